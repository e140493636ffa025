"""Tells which rows of a table of stops are depots."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from bcp.errors import InputError
from bcp.formats.options import Depot
from bcp.formats.sheets.grid import Row, is_blank
from bcp.formats.sheets.positions import parse_pair
from bcp.formats.sheets.roles import NAMING
from bcp.formats.sheets.table import Table
from bcp.formats.text import excerpt
from bcp.model.arguments import Window

_WORD = r"(?:depot|dépôt|warehouse|distribution cent(?:re|er))"
_OTHER_WORDS = r"yard|hub|base|hq|dc|home|start|origin|plant|factory"
_PLAINLY = re.compile(rf"{_WORD}(\W*\d+|[\W_]+\w)?", re.IGNORECASE)  # Depot, Depot 2, Depot B
_PARTLY = re.compile(rf"(?<![a-z]){_WORD}(?![a-z])", re.IGNORECASE)  # Main Depot, Warehouse Gym
_FIRSTLY = re.compile(f"^{_WORD}", re.IGNORECASE)  # Depot North
_FAINTLY = re.compile(rf"\b({_OTHER_WORDS})\b|^d?0$", re.IGNORECASE)
_TYPE = re.compile(rf"(main |home )?{_WORD}(\W*\w+)?", re.IGNORECASE)
_DOUBTFUL_TYPE = re.compile(r"d|hub|base|dc|yard", re.IGNORECASE)
_SHOP = re.compile(rf"\b(home|office|auto|food|furniture|restaurant) {_WORD}", re.IGNORECASE)
_YES = {"1", "x", "y", "yes", "true"}
_NO = {"0", "n", "no", "false"}
_CURE = "--depot NAME, or --depot LAT,LON if it has no row"

Point = tuple[float, float]


@dataclass(frozen=True)
class Depots:
    rows: list[int]  # their positions in the table
    reason: str  # as the log shows it
    added: list[tuple[str, Point | None]] = field(default_factory=list)  # those that have no row
    unused: list[int] = field(default_factory=list)  # rows marked as depots, but not chosen


@dataclass(frozen=True)
class Traits:
    """What tells a depot's row from a customer's."""

    has_demand: bool
    has_service: bool
    hours: Window | None


def as_depots(given: Depot | Sequence[Depot] | None) -> list[str | Point]:
    if given is None or isinstance(given, str | int | Integral):
        return [] if given is None else [str(given).strip()]
    try:
        parts: list[Any] = list(given)
    except TypeError:
        raise InputError(f"depot is {given!r}; use a name, or (latitude, longitude)") from None
    numbers = [float(part) for part in parts if isinstance(part, Real)]
    if len(numbers) == len(parts) == 2:
        return [(numbers[0], numbers[1])]
    return [depot for part in parts for depot in as_depots(part)]


def chosen_depots(
    table: Table, wanted: list[str | Point], marked: list[int], has_positions: bool
) -> Depots:
    """Without positions, a name that no row has may still label a row of the matrix."""
    rows: list[int] = []
    added: list[tuple[str, Point | None]] = []
    for depot in wanted:
        if isinstance(depot, str) and (found := _rows_called(table, depot)):
            if len(found) > 1:
                lines = " and ".join(str(table.rows[index].line) for index in found[:2])
                raise table.place.error(f"lines {lines} are both called {depot!r}; give an id")
            rows += [index for index in found if index not in rows]
        elif isinstance(depot, str) and not has_positions:
            added.append((depot, None))
        elif has_positions and (point := parse_pair(depot) if isinstance(depot, str) else depot):
            added.append((f"Depot {len(added) + 1}" if len(wanted) > 1 else "Depot", point))
        else:
            raise table.place.error(f"no row is called {excerpt(str(depot))}; give {_CURE}")
    for index, row in enumerate(table.rows):
        if index not in rows + marked and (name := _name_like(table, row, _PLAINLY)):
            table.place.warn(f"{name!r} is served as a customer, as --depot is another", row.line)
    return Depots(rows, "as given", added, [index for index in marked if index not in rows])


def marked_rows(table: Table, has_demand: Sequence[bool]) -> list[int]:
    """A type such as D or hub marks depots only if it could not as well be that of customers."""
    _check_marks(table)
    marked, doubtful, named = [], [], False
    for index, row in enumerate(table.rows):
        kind = table.cell(row, "type")
        if _TYPE.fullmatch(kind) or table.cell(row, "depot").lower() in _YES:
            marked.append(index)
        elif _DOUBTFUL_TYPE.fullmatch(kind):
            doubtful.append(index)
        elif _name_like(table, row, _PLAINLY):
            named = True
    customers = 2 * len(doubtful) > len(table.rows) or any(has_demand[i] for i in doubtful)
    return marked or ([] if named or customers else doubtful)


def _check_marks(table: Table) -> None:
    """A column headed depot may be meant to say which depot serves each stop."""
    cells = [(table.cell(row, "depot"), row.line) for row in table.rows]
    for cell, line in cells:
        if not (is_blank(cell) or cell.lower() in _YES | _NO):
            heading = table.heading("depot")
            fault = (
                f"{heading} is {excerpt(cell)}, but this column only marks depots, with yes or no; "
                f"to tie stops to depots use skills, and give --column 'ignore={heading}'"
            )
            if any(other.lower() in _YES for other, _ in cells):
                raise table.place.error(fault, line)
            table.place.warn(fault, line)
            return


def guessed_depots(table: Table, traits: Sequence[Traits]) -> Depots:
    """A row that orders nothing and is named like a depot, or else the first."""
    free = [index for index, row in enumerate(traits) if not row.has_demand]
    plainly, partly = (
        [index for index in free if _name_like(table, table.rows[index], pattern)]
        for pattern in (_PLAINLY, _PARTLY)
    )
    # A customer may be called Home Depot, so a row that is more like a depot comes before it.
    rivals = [0] if 0 in free else []
    named = plainly + [
        index
        for index in partly
        if index not in plainly
        and not any(_outranks(table, traits, other, index) for other in plainly + partly + rivals)
    ]
    if len(named) > 1:
        first, second = (table.rows[index] for index in sorted(named)[:2])
        raise table.place.error(
            f"{_called(table, first)} and {_called(table, second)} could both be depots; "
            "give --depot NAME for each one that is, or mark them in a column 'type'",
            second.line,
        )
    if not named and not rivals:
        raise table.place.error(
            "no row is a depot: none is marked or named as one, and the first has a demand; "
            f"give {_CURE}",
            table.rows[0].line,
        )
    depot = named[0] if named else 0
    _warn_of_rivals(table, traits, depot, partly if plainly else partly + rivals, free)
    return Depots([depot], "by its name" if named else "as the first row")


def _called(table: Table, row: Row) -> str:
    name = next(filter(None, (table.cell(row, role) for role in NAMING)), None)
    return excerpt(name) if name else f"the stop on line {row.line}"


def _warn_of_rivals(
    table: Table, traits: Sequence[Traits], depot: int, named: list[int], free: list[int]
) -> None:
    rivals = [
        index for index in named if index != depot and (index or not _is_more(traits, depot, 0))
    ]
    row = table.rows[depot]
    if not (_name_like(table, row, _FAINTLY) or _name_like(table, row, _PARTLY)):
        rivals += [
            index
            for index in free
            if index != depot
            and not _is_more(traits, depot, index)
            and (_is_more(traits, index, depot) or _name_like(table, table.rows[index], _FAINTLY))
        ]
        if not rivals and traits[depot].has_service and len(free) == len(traits) > 1:
            table.place.warn(f"taking {_called(table, row)} for the depot; or give {_CURE}")
    if rivals:
        table.place.warn(
            f"taking {_called(table, row)} for the depot, and "
            f"{_called(table, table.rows[rivals[0]])} for a customer; if not, give --depot NAME",
            row.line,
        )


def _outranks(table: Table, traits: Sequence[Traits], one: int, other: int) -> bool:
    """Whether one row is a likelier depot than another, whose name only holds the word."""
    if one == other or _is_more(traits, other, one):
        return False
    row, rival = table.rows[one], table.rows[other]
    if _name_like(table, row, _PLAINLY):
        return not _name_like(table, rival, _FIRSTLY) or _is_more(traits, one, other)
    if _name_like(table, rival, _SHOP):
        return not (one and _name_like(table, row, _SHOP))
    if _name_like(table, row, _PARTLY):  # two depots may differ in their hours
        return traits[other].has_service and not traits[one].has_service
    return _is_more(traits, one, other) or bool(_name_like(table, row, _FAINTLY))


def _is_more(traits: Sequence[Traits], one: int, other: int) -> bool:
    """Whether one row is more like a depot: it alone has no service, or it is open longer."""
    first, second = traits[one], traits[other]
    if first.has_service != second.has_service:
        return second.has_service
    if not (first.hours and second.hours) or first.hours == second.hours:
        return False
    return first.hours[0] <= second.hours[0] and second.hours[1] <= first.hours[1] < math.inf


def _name_like(table: Table, row: Row, pattern: re.Pattern[str]) -> str | None:
    match = pattern.fullmatch if pattern is _PLAINLY else pattern.search
    return next((cell for role in NAMING if match(cell := table.cell(row, role))), None)


def _rows_called(table: Table, name: str) -> list[int]:
    """By the first column that has the name. Columns with no role count too, such as an address."""
    numeric = {column.index for column in table.columns.values() if not column.meaning.role.text}
    naming = [table.columns[role].index for role in NAMING if role in table.columns]
    for column in (*naming, *(c for c in range(len(table.header.cells)) if c not in numeric)):
        cells = [row[column].casefold() for row in table.rows]
        if found := [index for index, cell in enumerate(cells) if cell == name.casefold()]:
            return found
    return []
