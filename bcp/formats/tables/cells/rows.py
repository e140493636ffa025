"""Accounts for each kind of row: hidden, struck out, or marked by a word in a column of kinds."""

import re
from collections.abc import Container, Mapping, Sequence

from bcp.formats.questions import option
from bcp.formats.tables.cells.columns import IGNORE, without_case
from bcp.formats.tables.cells.grid import Row, is_blank
from bcp.formats.tables.cells.table import Choices, Table, listed
from bcp.wording import plural

KEEP = "keep"
ROLES = (IGNORE, "depot", "end", "pickup", KEEP)  # of a row that has several, the first counts
_MARKS = {"hidden": "hidden", "struck": "struck out"}
_MOST_ASKED = 8  # words of one column


def sort_rows(
    table: Table, choices: Choices, known: Mapping[str, str], columns: Sequence[int] = ()
) -> None:
    """Fills in `table.kinds`, and removes the rows that are ignored.

    `known` has a pattern for the words of each role. In the given `columns`, and in any other that
    a choice names, every word must have a role.
    """
    roles = {without_case(kind): role for role, kind in choices}
    table.kept = {kind for kind, role in roles.items() if role == KEEP}
    headings = [without_case(heading) for heading in table.header.cells]
    named = [c for c in table.left if any(kind.startswith(f"{headings[c]}:") for kind in roles)]
    table.aside |= {column: "kinds of row" for column in (*columns, *named) if column in table.left}

    unknown: dict[tuple[int, str], Row] = {}
    for row in table.rows:
        words = dict(zip(range(len(headings)), map(without_case, row.cells), strict=False))
        given = {c: roles.get(f"{headings[c]}:{w}") or roles.get(w) for c, w in words.items()}
        found = {roles.get(kind) for kind in (*row.marks, f"line {row.line}")}
        found = (found - {KEEP} if row.marks else found) | {*given.values()}
        for column in (*columns, *named):
            if is_blank(row[column]) or given[column]:
                continue
            role = next((r for r, p in known.items() if re.fullmatch(p, row[column], re.I)), None)
            found.add(role := role or roles.get(f"{headings[column]}:*") or roles.get("*"))
            if role is None and IGNORE not in found:
                unknown.setdefault((column, words[column]), row)
        table.collecting |= {row.line} if "pickup" in found else set()
        if kind := next((role for role in ROLES if role in found), None):
            table.kinds[row.line] = kind
    table.ignored = [row for row in table.rows if table.kinds.get(row.line) == IGNORE]
    table.rows = [row for row in table.rows if table.kinds.get(row.line) != IGNORE]
    if not table.rows:
        raise table.place.error("every row is ignored")
    _ask_of_words(table, unknown, known)
    _ask_of_marks(table, roles)


def _ask_of_words(table: Table, unknown: dict[tuple[int, str], Row], known: Container[str]) -> None:
    for (column, _), row in list(unknown.items())[:_MOST_ASKED]:
        heading, word = table.header[column], row[column]
        kinds = [f"{r}={heading}:{word}" for r in ROLES if r in (KEEP, IGNORE) or r in known]
        answers = [option("rows", kind) for kind in (*kinds, f"{KEEP}={heading}:*")]
        table.place.ask(f"{heading} is {word!r}, an unknown kind of row", *answers, line=row.line)


def _ask_of_marks(table: Table, settled: Container[str]) -> None:
    for mark, state in _MARKS.items():
        if mark not in settled and (rows := [row for row in table.rows if mark in row.marks]):
            count, names = plural(len(rows), "row"), listed(map(table.name, rows), 4)
            cause = f"{count} ({names}) {'are' if rows[1:] else 'is'} {state}"
            answers = (option("rows", f"{role}={mark}") for role in (IGNORE, KEEP))
            table.place.ask(cause, *answers, line=rows[0].line)
