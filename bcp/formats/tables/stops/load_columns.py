"""Tells which columns hold which load: its demand, its pickup and the capacity that limits it.

The columns of the k-th load get keys such as "demand 2". Every amount needs a capacity.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bcp.formats.tables.cells.headings import plain
from bcp.formats.tables.cells.table import Column, Table, listed
from bcp.model.quantity import LOAD, Quantity, find_unit
from bcp.wording import plural

_WORDS = {
    "mass": r"weight|wgt|\bwt\b|mass|payload",
    "volume": r"volume|vol\b|cub(e|ic)",
    "pallets": "pallet",
}
_DELIVERIES = "delivery", "deliveries"  # with no pickups beside it, it may be a note's number
_CHOSEN, _USUAL, _RARE = range(3)
_SEVERAL = 'for several loads give each a capacity, as in --capacity "900 kg, 8 m3"'


@dataclass(frozen=True, eq=False)
class _Amount:
    """A column, or one of the capacities that the option gives."""

    dimension: str | None  # such as "mass" or "pallets", if anything tells
    column: Column | None = None
    rank: int = _CHOSEN
    given: Quantity | None = None


def key(role: str, load: int) -> str:
    """That of a load's column in a `Table`. Loads count from 0."""
    return f"{role} {load + 1}" if load else role


def has_amount(cell: str) -> bool:
    return re.search(r"(?<![a-z])[1-9]", cell) is not None


def match_loads(
    stops: Table, fleet: Table | None, given: Sequence[Quantity | None]
) -> dict[str, Quantity | None]:
    """The loads by name, each with the option's capacity, which replaces any in the tables."""
    demands, pickups = _amounts(stops, "demand"), _amounts(stops, "pickup")
    vehicles = fleet if fleet and _amounts(fleet, "capacity") else stops
    options = [_Amount(q.unit.dimension if q and q.unit else None, given=q) for q in given]
    limits, goods = options or _amounts(vehicles, "capacity"), demands or pickups
    limit_of = _paired(goods, limits)
    if goods and len(limit_of) < len(options):
        raise stops.place.error(
            f"the capacity has {plural(len(options), 'load')}, which do not match the column(s) "
            f"{listed(a.column.heading for a in goods if a.column)}; name one for each, as in "
            '--column "demand 2=HEADING"',
            stops.header.line,
        )
    loads = [amount for amount in goods if amount in limit_of] or goods[:1]
    pickup_of = {load: a for a, load in _paired(pickups, loads).items()} if demands else {}
    capacities = [limit_of.get(load) for load in loads] or [next(iter(limits), None)]
    for table, role, amounts in (
        (stops, "demand" if demands else "pickup", loads),
        (stops, "pickup", [pickup_of.get(load) for load in loads]),
        (vehicles, "capacity", capacities),
    ):
        table.columns |= {key(role, k): a.column for k, a in enumerate(amounts) if a and a.column}

    for amount in *demands, *pickups:
        if amount.column and amount not in (*limit_of, *pickup_of.values()):
            _ask_for_capacity(stops, amount.column, bool(limit_of), bool(fleet))
    kinds = [load.dimension for load in loads] or [None]
    for table in filter(None, (stops, fleet)):
        for spare in _amounts(table, "capacity"):
            is_idle = not goods or (spare.dimension and not {None, spare.dimension} & {*kinds})
            if spare.column and spare.column.index in table.left and (options or is_idle):
                table.aside[spare.column.index] = "replaced" if options else "limits no load"
    names = (k if k and kinds.count(k) == 1 else str(n) for n, k in enumerate(kinds, 1))
    return {
        n.replace("mass", "weight"): a.given if a else None
        for n, a in zip(names, capacities, strict=True)
    }


def _amounts(table: Table, role: str) -> list[_Amount]:
    columns = [column for column in table.loads if column.meaning.role.name == role]
    if all(column.meaning.role.name != "pickup" for column in table.loads):
        columns = [c for c in columns if c.choice or plain(c.heading) not in _DELIVERIES]
    columns.sort(key=lambda column: (column.meaning.number, column.index))
    ranks = (_CHOSEN if c.choice else _USUAL if c.meaning.usual else _RARE for c in columns)
    return [_Amount(_dimension(table, c), c, rank) for c, rank in zip(columns, ranks, strict=True)]


def _dimension(table: Table, column: Column) -> str | None:
    """By the heading's unit, by that of a cell, or by a word of the heading."""
    endings = (re.sub(r"^[\d.,\s]+", "", cell) for cell in table.filled(column.index))
    units = (find_unit(ending, LOAD) for ending in endings if ending)
    if unit := column.unit or next(filter(None, units), None):
        return unit.dimension
    heading = column.heading.replace("_", " ")
    return next((kind for kind, words in _WORDS.items() if re.search(words, heading, re.I)), None)


def _paired(ones: list[_Amount], others: list[_Amount]) -> dict[_Amount, _Amount]:
    """By number, by dimension, and at last by order, or by being the likeliest that is left."""
    pairs: dict[_Amount, _Amount] = {}

    def pair(other: _Amount, candidates: list[_Amount]) -> None:
        free = sorted((one for one in candidates if one not in pairs), key=lambda one: one.rank)
        if free and other not in pairs.values():
            pairs[free[0]] = other
            tied = [one.column for one in free if one.column and one.rank == free[0].rank]
            if tied[1:]:
                cause = f"and {tied[0].heading!r} could each be the load; keep one, or {_SEVERAL}"
                tied[1].ask(cause, *(column.answer("ignore") for column in tied[1::-1]))

    for other in others:
        if other.column and (number := other.column.meaning.number) > 1:
            pair(other, [a for a in ones if a.column and a.column.meaning.number == number])
    for other in others if others[1:] or all(one.rank != _CHOSEN for one in ones) else ():
        pair(other, [one for one in ones if one.dimension and one.dimension == other.dimension])
    rest = [other for other in others if other not in pairs.values()]
    free = [one for one in ones if one not in pairs]
    if len(free) == len(rest) > 1 and not rest[0].column and not any(map(_clash, free, rest)):
        pairs.update(zip(free, rest, strict=True))
    elif len(bare := [o for o in rest if not (o.dimension and o.column and others[1:])]) == 1:
        # A lone pair whose units clash is refused when they are converted.
        fitting = [one for one in free if one.rank == _CHOSEN or not _clash(one, bare[0])]
        pair(bare[0], fitting or [a for a in free if a.column and a.column.unit and not ones[1:]])
    return pairs


def _clash(one: _Amount, other: _Amount) -> bool:
    return None not in (one.dimension, other.dimension) and one.dimension != other.dimension


def _ask_for_capacity(table: Table, column: Column, is_spare: bool, has_fleet: bool) -> None:
    amounts = list(filter(has_amount, table.filled(column.index)))
    if column.index in table.left:
        table.aside[column.index] = "ignored" if amounts else "empty"
    if amounts and not (is_spare and table.ignores_rest and not column.choice):
        cause = f"holds loads ({listed(amounts, 4)}), and no capacity limits them"
        if has_fleet or is_spare:
            cure = "give the fleet a column of capacities for them" if has_fleet else _SEVERAL
            column.ask(f"{cause}; {cure}", column.answer("ignore"))
        else:
            column.ask(cause, "--capacity AMOUNT", "--capacity inf", column.answer("ignore"))
