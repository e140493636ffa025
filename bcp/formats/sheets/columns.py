"""Gives each column of a table its role, by the user's choice or by its heading."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from bcp.errors import InputError
from bcp.formats.options import Columns
from bcp.formats.sheets.grid import Row, is_blank
from bcp.formats.sheets.headings import Meaning, Role, meanings, plain, stated_unit
from bcp.formats.sheets.table import Choices, Column, Table, listed

IGNORE = "ignore"  # in place of a role
_SAMPLE = 50  # cells that are tried against a rare spelling


def as_choices(columns: Columns | None) -> Choices:
    if not isinstance(columns, Mapping | None):
        raise InputError(f"columns is {columns!r}; use a dict such as {{'demand': 'Crates'}}")
    return [
        (str(role), str(heading))
        for role, headings in (columns or {}).items()
        for heading in (headings if isinstance(headings, list | tuple) else [headings])
    ]


def assigned(table: Table, roles: tuple[Role, ...], choices: Choices) -> Table:
    """The user's choices come first, then usual spellings, and then rare ones."""
    columns: dict[str, Column] = {}
    loads: list[Column] = []
    settled, chosen = set(), []
    for choice in choices:
        if (index := _find(table.header, choice[1])) is not None:
            if choice[0] != IGNORE:
                if (meaning := _chosen_meaning(choice[0], table.header[index], roles)) is None:
                    continue
                column = Column(index, table.header[index], meaning, chosen=True)
                if meaning.role.per_load:
                    loads.append(column)
                elif (first := columns.setdefault(meaning.key, column)).index != index:
                    raise table.place.error(
                        f"{first.heading!r} and {column.heading!r} are both given as the "
                        f"{meaning.key}; choose one, or number windows as in 'window 2'",
                        table.header.line,
                    )
            settled.add(index)
            chosen.append(choice)
    decided = set(columns)
    guesses = [column for column in _guesses(table, roles) if column.index not in settled]
    loads += [column for column in guesses if column.meaning.role.per_load]
    settled.update(column.index for column in loads)
    guesses = [column for column in guesses if column.index not in settled]
    for column in sorted(guesses, key=lambda column: not column.meaning.usual):
        key, role = column.meaning.key, column.meaning.role
        first = columns.setdefault(key, column)
        rival = first is not column and first.meaning.usual == column.meaning.usual
        spare = role.repeats or (role.text and not column.meaning.usual)
        if rival and key not in decided and not spare:
            raise table.place.error(
                f"the columns {first.heading!r} and {column.heading!r} both give the {key}; "
                f"choose one, as in --column '{key}={first.heading}'",
                table.header.line,
            )
        if first is column or role.repeats:
            settled.add(column.index)
    unknown = [index for index in range(len(table.header.cells)) if index not in settled]
    return replace(table, columns=columns, unknown=unknown, chosen=chosen, load_columns=loads)


def check_choices(
    tables: Sequence[Table], choices: Choices, roles: Sequence[Role], later: Sequence[Role]
) -> None:
    """Each choice must have been taken by a table, unless its role is among those read `later`."""
    for role, heading in choices:
        taken = any((role, heading) in table.chosen for table in tables)
        if taken or role in (other.name for other in later):
            continue
        if role != IGNORE and not meanings(role, tuple(roles)):
            names = ", ".join(dict.fromkeys(role.name for role in (*roles, *later)))
            raise InputError(f"no column has the role {role!r}; use {names} or {IGNORE}")
        headings = listed(cell for table in tables for cell in table.header.cells)
        raise tables[0].place.error(
            f"no column that could be the {role} is headed {heading!r}; there are {headings}",
            tables[0].header.line,
        )


def warn_of_unknown(tables: Iterable[Table], cure: str, harmless: str = "(?!)") -> None:
    """Names the columns that were passed over, but for those whose headings are `harmless`."""
    for table in tables:
        headings = [table.header[index] for index in table.unknown]
        if ignored := [h for h in headings if h and not re.fullmatch(harmless, plain(h))]:
            table.place.warn(
                f"ignoring the column(s) {listed(ignored)}; if one should count, {cure}"
            )


def without_case(heading: str) -> str:
    return " ".join(heading.casefold().split())


def _guesses(table: Table, roles: tuple[Role, ...]) -> Iterator[Column]:
    for index, heading in enumerate(table.header.cells):
        filled = (row[index] for row in table.rows if not is_blank(row[index]))
        cells = list(islice(filled, _SAMPLE))
        for meaning in meanings(heading, roles):
            fitting = sum(bool(re.fullmatch(meaning.role.fitting, c, re.I | re.S)) for c in cells)
            if meaning.usual or 2 * fitting >= len(cells) > 0:
                yield Column(index, heading, meaning)
                break


def _chosen_meaning(spelling: str, heading: str, roles: tuple[Role, ...]) -> Meaning | None:
    """A unit may stand beside the role, as in "service (s)", or else in the heading."""
    if not (found := meanings(spelling, roles)):
        return None
    role = found[0].role
    own = [meaning.unit for meaning in meanings(heading, roles) if meaning.role is role]
    unit = found[0].unit or (own[0] if own else stated_unit(heading, role.units))
    return replace(found[0], unit=unit, usual=True)


def _find(header: Row, heading: str) -> int | None:
    for form in str, without_case, plain:
        if form(heading) and (forms := [form(cell) for cell in header.cells]).count(form(heading)):
            return forms.index(form(heading))
    return None
