"""Gives columns their roles, by the user's choice or by their headings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from bcp.errors import InputError
from bcp.formats.tables.cells.grid import Row, is_blank
from bcp.formats.tables.cells.headings import Meaning, Role, meanings, plain, stated_unit
from bcp.formats.tables.cells.table import Choices, Column, Table, listed

IGNORE, SHOW = "ignore", "show"  # in place of a role
_SAMPLE = 50  # cells that are tried against a rare spelling


def as_choices(name: str, given: object, example: str, roles: Sequence[str] = ()) -> Choices:
    """If `roles` are given, no others are allowed."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"{name} is {given!r}; use a dict such as {example}")
    if roles and (unknown := {*(given or ())} - {*roles}):
        raise InputError(f"{name} has no role {unknown.pop()!r}; use {', '.join(roles)}")
    return [
        (str(role).strip(), str(value).strip())
        for role, values in (given or {}).items()
        for value in (values if isinstance(values, list | tuple) else [values])
    ]


def assign(table: Table, roles: tuple[Role, ...], choices: Choices) -> None:
    """The user's choices come first, then usual spellings, and then rare ones."""
    table.ignores_rest = (IGNORE, "*") in choices
    for role, heading in choices:
        if (index := find_column(table.header, heading)) is None:
            continue
        if role == IGNORE:
            table.aside[index] = "ignored"
        elif role == SHOW:
            table.shown.append(index)
        elif meaning := _chosen_meaning(role, table.header[index], roles):
            _choose(table, _column(table, index, meaning, role))
        else:
            continue
        table.chosen.append((role, heading))
    taken = {*table.aside, *(column.index for column in (*table.loads, *table.columns.values()))}
    for column in sorted(_guesses(table, roles), key=lambda column: not column.meaning.usual):
        if column.index not in taken and column.meaning.role.per_load:
            table.loads.append(column)
        elif column.index not in taken:
            table.columns.setdefault(column.meaning.key, column)


def check_choices(
    tables: Sequence[Table], choices: Choices, roles: Sequence[Role], later: Sequence[Role]
) -> None:
    """A column that has been given a role must exist, unless the role is among those read `later`.

    One that is ignored or shown may be absent, so that the same options serve another day's file.
    """
    for role, heading in choices:
        taken = any((role, heading) in table.chosen for table in tables)
        if taken or role in (IGNORE, SHOW, *(other.name for other in later)):
            continue
        if not meanings(role, tuple(roles)):
            names = ", ".join(dict.fromkeys(role.name for role in (*roles, *later)))
            raise InputError(f"no column has the role {role!r}; use {names}, {SHOW} or {IGNORE}")
        headings = listed(cell for table in tables for cell in table.header.cells)
        raise tables[0].place.error(
            f"no column that could be the {role} is headed {heading!r}; there are {headings}",
            tables[0].header.line,
        )


def find_column(header: Row, heading: str) -> int | None:
    for form in str, without_case, plain:
        if form(heading) and (forms := [form(cell) for cell in header.cells]).count(form(heading)):
            return forms.index(form(heading))
    return None


def without_case(text: str) -> str:
    return " ".join(text.casefold().split())


def _column(table: Table, index: int, meaning: Meaning, choice: str = "") -> Column:
    return Column(table.place, table.header.line, index, table.header[index], meaning, choice)


def _choose(table: Table, column: Column) -> None:
    key = column.meaning.key
    if column.meaning.role.per_load:
        table.loads = [*(other for other in table.loads if other.index != column.index), column]
    elif (first := table.columns.setdefault(key, column)).index != column.index:
        raise table.place.error(
            f"{first.heading!r} and {column.heading!r} are both given as the {key}; "
            "choose one, or number windows as in 'window 2'",
            table.header.line,
        )
    else:  # a later choice may add the unit
        table.columns[key] = column


def _guesses(table: Table, roles: tuple[Role, ...]) -> Iterator[Column]:
    for index, heading in enumerate(table.header.cells):
        for meaning in meanings(heading, roles):
            if meaning.usual or _fits(table, index, meaning.role):
                yield _column(table, index, meaning)
                break


def _fits(table: Table, index: int, role: Role) -> bool:
    def matches(pattern: str, cell: str) -> bool:
        return bool(re.fullmatch(pattern, cell, re.IGNORECASE | re.DOTALL))

    typed = filter(None, (row[index] for row in table.rows))
    cells = list(
        islice((c for c in typed if not is_blank(c) or matches(role.keywords, c)), _SAMPLE)
    )
    fitting = sum(matches(role.fitting, c) or matches(role.keywords, c) for c in cells)
    return 2 * fitting >= len(cells) > 0


def _chosen_meaning(spelling: str, heading: str, roles: tuple[Role, ...]) -> Meaning | None:
    """A unit may stand beside the role, as in "service (s)", or else in the heading."""
    if not (found := meanings(spelling, roles)):
        return None
    role = found[0].role
    own = [meaning.unit for meaning in meanings(heading, roles) if meaning.role is role]
    unit = found[0].unit or (own[0] if own else stated_unit(heading, role.units))
    return replace(found[0], unit=unit, usual=True)
