"""Demands, pickups and capacities: one load as a plain number, and several as a tuple."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from bcp.errors import InputError
from bcp.model import arguments
from bcp.model.arrays import Floats
from bcp.wording import figure, plural

Load = float | tuple[float, ...]


def as_load(amounts: Sequence[float] | Floats) -> Load:
    """From an amount for each load."""
    return float(amounts[0]) if len(amounts) == 1 else tuple(map(float, amounts))


def amounts_of(load: Load) -> tuple[float, ...]:
    return load if isinstance(load, tuple) else (load,)


def shown(load: Load) -> str:
    """12, or (12, 0.5)."""
    return f"({', '.join(map(figure, load))})" if isinstance(load, tuple) else figure(load)


def as_amount(name: str, value: Any) -> Load:
    return as_load([arguments.amount(name, each) for each in _entries(value) or [value]])


def as_capacity(value: Any) -> Load | None:
    """None if nothing is limited. One of several loads may have a limit of 0, or inf for none."""
    limits = [math.inf if limit is None else limit for limit in _entries(value) or [value]]
    limits = [
        arguments.amount("capacity", limit, positive=len(limits) == 1, finite=False)
        for limit in limits
    ]
    return as_load(limits) if any(map(math.isfinite, limits)) else None


def demands_and_pickups(
    demands: Any,
    pickups: Any,
    shipped: Sequence[Load],
    labels: Sequence[str],
    customers: Sequence[int],
) -> tuple[Floats, Floats]:
    """Two arrays of one shape: an entry for each stop, which with several loads is a row.

    The amounts that are `shipped` must have as many loads.
    """
    tables = (
        _table("demands", demands, labels, customers),
        _table("pickups", pickups, labels, customers),
    )
    given = [*zip(("demands", "pickups"), tables, strict=True)]
    given += [(f"shipment {k}", np.atleast_2d(amount)) for k, amount in enumerate(shipped)]
    # Zeros fit any number of loads, so that `dataclasses.replace` can change that number.
    widths = {name: table.shape[1] for name, table in given if table.any()}
    widths = widths or {"": max(table.shape[1] for name, table in given if name != "pickups")}
    name, width = next(iter(widths.items()))
    for other in (other for other in widths if widths[other] != width):
        raise InputError(
            f"{name} has {plural(width, 'load')} for each stop, and {other} has {widths[other]}; "
            "give both the same loads, with 0 where there is none"
        )
    shape = (len(labels), width) if width > 1 else (len(labels),)
    first, second = (table.reshape(shape) if table.any() else np.zeros(shape) for table in tables)
    return arguments.read_only(first), arguments.read_only(second)


def _table(name: str, values: Any, labels: Sequence[str], customers: Sequence[int]) -> Floats:
    """A row for each stop, and a column for each load."""
    stops = _entries(values) or []
    rows = [_entries(entry) for entry in stops]
    if not (width := max((len(row) for row in rows if row), default=0)):
        return arguments.per_stop(name, values, labels, customers)[:, None]
    if len(rows) != len(labels):
        raise InputError(f"{name} has {len(rows)} entries for {len(labels)} stops with depots")
    for stop, (entry, row) in enumerate(zip(stops, rows, strict=True)):
        if entry if row is None else len(row) != width:
            raise InputError(
                f"{name} has {entry!r} for {labels[stop]}, and {plural(width, 'load')} for "
                "another stop; give each stop all of them, with 0 where there is none",
                entry=(name, stop),
            )
    columns = zip(*(row or [0] * width for row in rows), strict=True)
    return np.column_stack(
        [arguments.per_stop(name, column, labels, customers) for column in columns]
    )


def _entries(value: Any) -> list[Any] | None:
    """Those of a list, an array or a data frame; None for anything else."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    return list(value) if isinstance(value, list | tuple) else None
