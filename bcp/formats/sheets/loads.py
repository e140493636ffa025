"""Brings each load's amounts and capacities to one unit: that of the demands, if they have one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bcp.errors import InputError
from bcp.formats.options import Capacity
from bcp.formats.sheets.load_columns import key
from bcp.formats.sheets.numbers import Numbers
from bcp.formats.sheets.stops import StopRow
from bcp.formats.sheets.table import Column, Table, listed
from bcp.formats.text import Place
from bcp.model import arguments
from bcp.model.quantity import LOAD, Quantity, Unit, common_unit, incompatible

_NEGLIGIBLE = 0.01  # of a vehicle; where no demand is more, the units probably differ


@dataclass(frozen=True)
class Load:
    """A demand or a capacity, and where it was given."""

    amount: Quantity | None
    place: Place
    line: int | None = None


@dataclass(frozen=True)
class Loads:
    """One load, such as the weight: for each stop, and for each vehicle type."""

    unit: Unit | None
    demands: list[float]
    pickups: list[float]
    capacities: list[float | None]

    @property
    def largest(self) -> float:
        return max(*self.demands, *self.pickups)


def given_capacities(table: Table, given: Capacity | None) -> list[Quantity | None]:
    """The option's value for each load. A lone comma parts them only if there are several."""
    if isinstance(given, str):
        several = sum(column.meaning.role.name == "demand" for column in table.load_columns) > 1
        comma = r"|,(?!\d{3}\b)" if several and not re.search(r"[a-z]|, |;", given, re.I) else ""
        given = re.split(rf";|, |(?<=[a-z]),|(?<=m3),| and {comma}", given)
    if given is None:
        return []
    parts = list(given) if isinstance(given, list | tuple) else [given]
    return [_capacity(table.place, part, alone=len(parts) == 1) for part in parts]


def settle_loads(
    table: Table, stops: Sequence[StopRow], capacities: Sequence[Load], index: int
) -> Loads:
    demands = [Load(stop.demands.get(index), table.place, stop.line) for stop in stops]
    pickups = [Load(stop.pickups.get(index), table.place, stop.line) for stop in stops]
    column = table.columns.get(key("demand", index)) or table.columns.get(key("pickup", index))
    own = (column and column.unit) or _unit_of(demands) or _unit_of(pickups)
    theirs = _unit_of(capacities)
    unit = own or theirs
    for load in (*demands, *pickups, *capacities):
        given = load.amount.unit if load.amount else None
        if unit and given and incompatible(given.dimension, unit.dimension):
            raise load.place.error(
                f"{given} cannot be converted to {unit}; "
                "give the demands and the capacities in one kind of unit",
                load.line,
            )
    if own and theirs and own.dimension != theirs.dimension:
        table.place.warn(f"taking the {own} of the demands and the vehicles' {theirs} for the same")
    loads = Loads(
        unit,
        [load.amount.to(unit) if load.amount else 0.0 for load in demands],
        [load.amount.to(unit) if load.amount else 0.0 for load in pickups],
        [load.amount.to(unit, theirs) if load.amount else None for load in capacities],
    )
    _warn_if_idle(table, loads, column, one_sided=bool(own) != bool(theirs))
    return loads


def column_capacity(table: Table, index: int) -> Load:
    """The capacity of every vehicle, where the table of stops repeats it in a column."""
    role = key("capacity", index)
    given = [(amount, row.line) for row in table.rows if (amount := table.quantity(row, role))]
    given = [(amount, line) for amount, line in given if amount.value]
    for amount, line in given:
        if amount != given[0][0]:
            raise table.place.error(
                f"{table.heading(role)} differs from row to row, but a capacity belongs to "
                "vehicles; give --capacity or --fleet, and --column demand=HEADING if it is a load",
                line,
            )
    return Load(given[0][0], table.place, given[0][1]) if given else Load(None, table.place)


def _capacity(place: Place, given: object, alone: bool) -> Quantity | None:
    if not isinstance(given, str):
        if given is None:
            return None
        return Quantity(arguments.amount("capacity", given, positive=alone, finite=False))
    try:
        return Numbers(place, ",", list).quantity(given.strip(), LOAD, "capacity", 0)
    except InputError:
        raise InputError(
            f"capacity is {given!r}; write it as in 900, '900 kg' or '900 kg, 8 m3'"
        ) from None


def _unit_of(loads: Sequence[Load]) -> Unit | None:
    """Bare numbers share the unit of the others, if those have only one."""
    units = dict.fromkeys(load.amount.unit for load in loads if load.amount and load.amount.unit)
    for load in loads if len(units) > 1 else ():
        if load.amount and load.amount.value and not load.amount.unit:
            raise load.place.error(
                f"{load.amount.value:g} has no unit, and other rows are in "
                f"{' and '.join(map(str, units))}; write its unit too",
                load.line,
            )
    if len({unit.dimension for unit in units}) > 1:
        return next(iter(units))
    return common_unit(units)


def _warn_if_idle(table: Table, loads: Loads, column: Column | None, one_sided: bool) -> None:
    """Warns where demands or capacities are given, and yet limit nothing."""
    least = min(filter(None, loads.capacities), default=None)
    if column and loads.largest and all(capacity is None for capacity in loads.capacities):
        which = f" for {column.heading!r}" if key("demand", 1) in table.columns else ""
        table.place.warn(f"no capacity was given{which}, so the demands limit nothing")
    elif least is not None and column is None:
        headings = listed(table.header[index] for index in table.unknown)
        table.place.warn(
            "no column gives a demand, so the capacity limits nothing; "
            f"name one{f' of {headings}' if headings else ''} with --column demand=HEADING"
        )
    elif least and column and one_sided and _are_far_apart(loads):
        table.place.warn(
            f"taking both the capacity of {least:g} and demands of at most {loads.largest:g} "
            f"to be in {loads.unit}; if they differ, give each its unit, as in --capacity '900 kg' "
            f"and --column 'demand (t)={column.heading}'"
        )


def _are_far_apart(loads: Loads) -> bool:
    demand, capacities = loads.largest, list(filter(None, loads.capacities))
    return 0 < demand < _NEGLIGIBLE * min(capacities) or _NEGLIGIBLE * demand > max(capacities)
