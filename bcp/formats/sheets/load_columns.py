"""Tells which columns hold which load: its demand, its pickup and the capacity that limits it.

A table often has more amounts than the vehicles limit, such as a count of parcels beside a weight.
So the capacities decide which of them are loads. The columns of the k-th load get keys such as
"demand 2", and those that belong to no load become unknown, which is named in a warning.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from bcp.errors import InputError
from bcp.formats.sheets.grid import Row
from bcp.formats.sheets.headings import plain
from bcp.formats.sheets.table import Column, Table, listed
from bcp.model.quantity import LOAD, Quantity, find_unit, incompatible
from bcp.wording import plural

_WORDS = {
    "mass": r"weight|wgt|\bwt\b|mass|payload",
    "volume": r"volume|vol\b|cub(e|ic)",
    "pallets": "pallet",
}
_CHOSEN, _USUAL, _RARE = range(3)


@dataclass(frozen=True, eq=False)
class _Amount:
    """A column, or one of the capacities that an option gives."""

    dimension: str | None  # such as "mass" or "pallets", if anything tells
    rank: int = _CHOSEN
    number: int = 1  # as in "demand 2"
    column: Column | None = None


_Pairs = dict[_Amount, _Amount]


@dataclass(frozen=True)
class Matched:
    tables: list[Table]  # the stops, and the fleet if there is one
    names: list[str]  # of the loads
    capacities: list[Quantity | None]  # those of the option, in the order of the loads


def key(role: str, load: int) -> str:
    """That of a load's column in a `Table`. Loads count from 0."""
    return f"{role} {load + 1}" if load else role


def read_loads(table: Table, row: Row, role: str, loads: int) -> dict[int, Quantity]:
    """By load, without the empty cells."""
    amounts = ((load, table.quantity(row, key(role, load))) for load in range(loads))
    return {load: amount for load, amount in amounts if amount}


def match_loads(tables: Sequence[Table], given: Sequence[Quantity | None]) -> Matched:
    """`given` are the capacities of the option, which take the place of any in the tables."""
    stops, vehicles = tables[0], tables[-1]
    demands, pickups = _amounts(stops, "demand"), _amounts(stops, "pickup")
    if not pickups:  # alone, such a column is more likely the number of a delivery note
        demands = [a for a in demands if a.rank != _RARE or not _is_headed(a, "deliver(y|ies)")]
    option = {_Amount(q.unit.dimension if q and q.unit else None): q for q in given}
    limits = list(option) or _amounts(vehicles, "capacity")

    goods = demands or pickups
    limit_of = _paired(goods, limits, stops, vehicles) if goods and limits else {}
    if goods and len(limit_of) < len(option):
        raise stops.place.error(
            f"the capacity has {plural(len(option), 'load')}, which do not match the column(s) "
            f"{_headings(goods)}; name one for each, as in --column 'demand 2=HEADING'",
            stops.header.line,
        )
    loads = [a for a in goods if a in limit_of or a.rank == _CHOSEN] if limits else _best(goods)
    pickup_of = dict(zip(loads, loads, strict=True))
    if demands:
        pickup_of = {b: a for a, b in _paired(pickups, loads, stops, stops).items()}
    capacities = [limit_of.get(load) for load in loads] or [*_best(limits)[:1]]

    stops = _keyed(stops, "demand", loads if demands else [])
    stops = _keyed(stops, "pickup", [pickup_of.get(load) for load in loads])
    matched = [stops, *tables[1:]]
    for index, table in enumerate(matched):
        counts = index == len(matched) - 1 and not option
        own = capacities if counts else _best(_amounts(table, "capacity"))
        matched[index] = _keyed(table, "capacity", own)
    return Matched(matched, _names(loads), [option.get(a) if a else None for a in capacities])


def _amounts(table: Table, role: str) -> list[_Amount]:
    columns = [column for column in table.load_columns if column.meaning.role.name == role]
    return [
        _Amount(
            _dimension(table, column),
            _CHOSEN if column.chosen else _USUAL if column.meaning.usual else _RARE,
            column.meaning.number,
            column,
        )
        for column in sorted(columns, key=lambda column: (column.meaning.number, column.index))
    ]


def _dimension(table: Table, column: Column) -> str | None:
    """By the heading's unit, by that of a cell, or by a word of the heading."""
    endings = (re.sub(r"^[\d.,\s]+", "", row[column.index]) for row in table.rows)
    units = (find_unit(ending, LOAD) for ending in endings if ending)
    if unit := column.unit or next(filter(None, units), None):
        return unit.dimension
    heading = column.heading.replace("_", " ")
    return next((kind for kind, words in _WORDS.items() if re.search(words, heading, re.I)), None)


def _paired(ones: list[_Amount], others: list[_Amount], here: Table, there: Table) -> _Pairs:
    """By the one likeliest of each, by number, by dimension, and at last by their order."""
    pairs: _Pairs = {}

    def left(test: Callable[[_Amount], bool]) -> tuple[list[_Amount], list[_Amount]]:
        return (
            [a for a in ones if a not in pairs and test(a)],
            [b for b in others if b not in pairs.values() and test(b)],
        )

    def pair_if_alone(test: Callable[[_Amount], bool]) -> None:
        first, second = map(_best, left(test))
        if len(first) == len(second) == 1:
            insisted = first[0].rank == _CHOSEN and len(others) == 1
            if insisted or not _clash(first[0], second[0]):
                pairs[first[0]] = second[0]

    pair_if_alone(lambda _: True)
    for other in others:
        if other.number > 1:
            pair_if_alone(partial(_share, "number", other))
    for other in others:
        if other.dimension:
            pair_if_alone(partial(_share, "dimension", other))
    by_option = not any(other.column for other in others)
    first, second = left(lambda amount: not pairs or by_option or amount.rank != _RARE)
    if not (by_option and len(first) == len(second)):
        first, second = _best(first), _best(second)
    lone = not pairs and len(first) == 1  # its units are checked when they are converted
    if len(first) == len(second) and (lone or not any(map(_clash, first, second))):
        pairs.update(zip(first, second, strict=True))
    if ones and not pairs and not (by_option and len(others) > 1):
        raise _rivalry(here, first) if len(first) > 1 else _rivalry(there, second)
    return pairs


def _share(field: str, one: _Amount, other: _Amount) -> bool:
    return bool(getattr(one, field) == getattr(other, field))


def _best(amounts: list[_Amount]) -> list[_Amount]:
    return [amount for amount in amounts if amount.rank == min(a.rank for a in amounts)]


def _clash(one: _Amount, other: _Amount) -> bool:
    return incompatible(one.dimension, other.dimension)


def _rivalry(table: Table, amounts: list[_Amount]) -> InputError:
    first, second = [amount.column for amount in amounts if amount.column][:2]
    role = first.meaning.role.name
    return table.place.error(
        f"the columns {first.heading!r} and {second.heading!r} both give the {role}; choose one, "
        f"as in --column '{role}={first.heading}', or for several loads give every demand, pickup "
        "and capacity a unit or a number, as in 'capacity (kg)' or 'pickup 2'",
        table.header.line,
    )


def _keyed(table: Table, role: str, amounts: Sequence[_Amount | None]) -> Table:
    taken = {key(role, k): a.column for k, a in enumerate(amounts) if a and a.column}
    own = {column.index for column in table.load_columns if column.meaning.role.name == role}
    unknown = own.difference(column.index for column in taken.values()).union(table.unknown)
    return replace(table, columns=table.columns | taken, unknown=sorted(unknown))


def _is_headed(amount: _Amount, pattern: str) -> bool:
    return bool(amount.column and re.fullmatch(pattern, plain(amount.column.heading)))


def _headings(amounts: list[_Amount]) -> str:
    return listed(amount.column.heading for amount in amounts if amount.column)


def _names(loads: list[_Amount]) -> list[str]:
    """Such as "weight", or else the load's number."""
    kinds = [load.dimension for load in loads] or [None]
    return [
        kind.replace("mass", "weight") if kind and kinds.count(kind) == 1 else str(number)
        for number, kind in enumerate(kinds, 1)
    ]
