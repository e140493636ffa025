"""Finds the table in a grid: its header, and the rows that belong under it."""

import math
import re
from itertools import islice

from bcp.errors import InputError
from bcp.formats.sheets.columns import assigned, without_case
from bcp.formats.sheets.grid import HEADER_WITHIN, Grid, Row, is_blank
from bcp.formats.sheets.headings import Role, meanings
from bcp.formats.sheets.numbers import Numbers
from bcp.formats.sheets.table import Choices, Table
from bcp.formats.text import Place

_TOTAL = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)
_VALUE = re.compile(r"[+-]?\d[\d\s.,:]*([ap]m)?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]?(?!any|inf|noon|mid)[^\d\s]{1,8}3?[)\]]?", re.IGNORECASE)


def find_table(grid: Grid, roles: tuple[Role, ...], choices: Choices = ()) -> Table | None:
    """The table under the row with the most known headings, or None if no row is a header."""
    candidates = [
        (_known_headings(row, roles, choices), -row.line, delimiter)
        for delimiter in grid.delimiters
        for row in islice(grid.rows(delimiter), HEADER_WITHIN)
    ]
    known, minus_line, delimiter = max(candidates, default=(0, 0, ""))
    if not known:
        return None
    header, *rows = (row for row in grid.rows(delimiter) if row.line >= -minus_line)
    rows = [row for row in rows if row.cells != header.cells]
    if rows and _holds_units(header, rows[0], roles):
        header = _with_units(header, rows.pop(0))
    rows = _without_total(grid.place, delimiter, rows)
    for row in rows if len(grid.delimiters) > 1 else ():
        _check_quotes(grid.place, row, len(header.cells), delimiter)
    return assigned(Table(grid.place, delimiter, header, {}, [], [], rows), roles, choices)


def count_headings(grid: Grid, roles: tuple[Role, ...]) -> int:
    rows = islice(grid.rows(grid.delimiters[0]), HEADER_WITHIN)
    return max((_known_headings(row, roles, ()) for row in rows), default=0)


def widest_row(grid: Grid) -> Row:
    """The likeliest header of a grid in which no heading is known."""
    rows = (row for d in grid.delimiters for row in islice(grid.rows(d), HEADER_WITHIN))
    worded = (row for row in rows if not any(map(_VALUE.fullmatch, row.cells)))
    first = next(grid.rows(grid.delimiters[0]), Row(1, []))
    return max(worded, key=lambda row: sum(map(bool, row.cells)), default=first)


def _check_quotes(place: Place, row: Row, width: int, delimiter: str) -> None:
    """A missing quote makes a row too wide, or lets a cell swallow the rows below it."""
    if any(row.cells[width:]):
        raise place.error(
            f"the row has {len(row.cells)} cells and the header {width}; "
            f"put quotes around a cell that holds {delimiter!r}",
            row.line,
        )
    if row.unclosed and "\n" in row.cells[-1]:
        raise place.error("a quote is never closed; close it, or remove it", row.line)
    later_lines = (line for cell in row.cells for line in cell.split("\n")[1:])
    if any(line.count(delimiter) >= width - 1 > 0 for line in later_lines):
        place.warn("a quoted cell seems to hold further rows; check its quotes", row.line)


def _known_headings(row: Row, roles: tuple[Role, ...], choices: Choices) -> int:
    """0 for a row of data, even if a cell of it such as "Depot" could be a heading."""
    words = [cell for cell in row.cells if cell and not _VALUE.fullmatch(cell)]
    values = sum(map(bool, row.cells)) - len(words)
    if values >= len(words):
        return 0
    chosen = {without_case(heading) for _, heading in choices}
    known = sum(without_case(word) in chosen or bool(meanings(word, roles)) for word in words)
    return known if known > values else 0


def _holds_units(header: Row, row: Row, roles: tuple[Role, ...]) -> bool:
    """Whether the row under the header only names units, and only for columns of numbers."""
    pairs = zip(row.cells, header.cells, strict=False)
    filled = [(cell, heading) for cell, heading in pairs if cell not in ("", heading)]
    if not all(_UNIT.fullmatch(cell) for cell, _ in filled):
        return False
    found = [(cell, m.role) for cell, heading in filled for m in meanings(heading, roles)[:1]]
    numeric = [cell for cell, role in found if not role.text]
    named = any(cell != "-" for cell, role in found if role.text)
    return not named and (len(numeric) > 1 or any(not is_blank(cell) for cell in numeric))


def _with_units(header: Row, units: Row) -> Row:
    cells = [
        f"{heading} ({units[index].strip('()[]')})"
        if units[index] not in ("", "-", heading)
        else heading
        for index, heading in enumerate(header.cells)
    ]
    return Row(header.line, cells)


def _without_total(place: Place, delimiter: str, rows: list[Row]) -> list[Row]:
    """A last row called Total is skipped if it holds only sums. Otherwise it is refused."""
    *body, last = rows or [Row(0, [""])]
    label = next(filter(None, last.cells), "")
    if not _TOTAL.fullmatch(label):
        return rows
    numbers = Numbers(place, delimiter, lambda: (cell for row in rows for cell in row.cells))

    def is_sum(column: int) -> bool:
        try:
            *terms, total = (
                numbers.number(row[column], "", 0) for row in rows if not is_blank(row[column])
            )
        except InputError:
            return last[column].upper().startswith(("=SUM(", "=SUBTOTAL("))
        return math.isclose(sum(terms), total, rel_tol=1e-3)

    filled = [c for c, cell in enumerate(last.cells) if cell != label and not is_blank(cell)]
    if not all(map(is_sum, filled)):
        raise place.error(f"{label!r} looks like a sum; remove the row, or rename it", last.line)
    place.warn(f"skipping the row {label!r}, which holds the sums of the others", last.line)
    return body
