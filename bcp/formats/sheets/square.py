"""A square matrix, from row to column: bare and in the stops' order, or labelled and in any."""

import math
import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from bcp.formats.sheets.entries import UNITS, Entries, Matrix, Part, first_gap
from bcp.formats.sheets.grid import HEADER_WITHIN, Grid, Row, is_blank
from bcp.formats.sheets.headings import stated_unit
from bcp.formats.sheets.numbers import Numbers
from bcp.formats.sheets.sites import Label, Sites
from bcp.formats.text import Place, is_number
from bcp.model.clock import parse_duration
from bcp.model.quantity import DISTANCE, Unit, find_unit
from bcp.wording import plural

_TITLE_ROWS = 6  # that may stand above the labels, and columns that may stand before them
_OCCASION = re.compile(r"(?<=[a-z] )(hour|day)$", re.IGNORECASE)  # no unit, as in "at rush hour"


@dataclass(frozen=True)
class _Layout:
    titles: list[str]  # any text that could name the unit
    rows: list[Row]
    columns: list[int]
    tails: list[Label]  # of the rows, if they have labels
    heads: list[Label]  # of the columns, likewise


def read_square(grid: Grid, part: Part, sites: Sites, unit: Unit | None) -> Matrix:
    place, delimiter = grid.place, _delimiter(grid)
    lines = list(grid.rows(delimiter))
    layout = _by_names(lines, sites) or _by_shape(place, lines, sites)
    rows, columns = layout.rows, layout.columns
    from_row, to_column = _orders(place, sites, layout.tails, layout.heads, len(rows))

    titles = [_OCCASION.sub("", title) for title in (place.sheet or "", *layout.titles)]
    stated = (stated_unit(title, UNITS[part]) for title in reversed(titles))
    numbers = Numbers(place, delimiter, lambda: (row[c] for row in rows for c in columns))
    entries = Entries(numbers, part, next(filter(None, stated), unit))
    # Each site is read once, however many stops it has.
    pairs = list(dict.fromkeys(zip(from_row, to_column, strict=True)))
    wanted = [columns[column] for _, column in pairs]
    values = np.array([entries.row([rows[r][c] for c in wanted], rows[r].line) for r, _ in pairs])
    if gap := first_gap(values):
        found = "an empty cell" if math.isnan(values[gap]) else f"{values[gap]:g}"
        raise place.error(
            f"the row has {found}; write a number of at least 0, or inf for a forbidden arc",
            rows[pairs[gap[0]][0]].line,
        )
    if len(pairs) < sites.count:
        site = {pair: index for index, pair in enumerate(pairs)}
        order = [site[pair] for pair in zip(from_row, to_column, strict=True)]
        values = values[np.ix_(order, order)]
    labelled = layout.tails or layout.heads
    shown = f"{len(rows)} sites, matched by label" if labelled else "in the stops' order"
    return Matrix(place, values, entries.unit, shown)


def _by_names(rows: list[Row], sites: Sites) -> _Layout | None:
    """Where a row and a column both hold the stops' names, nothing else about the shape matters."""

    def names_the_stops(labels: list[Label]) -> bool:
        found = sites.find(labels) if any(_is_text(label.text) for label in labels) else None
        return found is not None and any(_is_text(labels[index].text) for index in found)

    for at, header in enumerate(rows[:_TITLE_ROWS]):
        if not names_the_stops([Label(cell, header.line) for cell in header.cells if cell]):
            continue
        body = rows[at + 1 :]
        for edge in dict.fromkeys([*range(_TITLE_ROWS), len(header.cells) - 1]):
            tails = [Label(row[edge], row.line) for row in body if row[edge]]
            columns = [c for c, cell in enumerate(header.cells) if cell and c != edge]
            heads = [Label(header[column], header.line) for column in columns]
            if names_the_stops(tails) and names_the_stops(heads):
                titles = [*map(_first, rows[:at]), *(_first(r) for r in body if not r[edge])]
                entries = [row for row in body if row[edge]]
                return _Layout([*titles, header[edge]], entries, columns, tails, heads)
    return None


def _by_shape(place: Place, rows: list[Row], sites: Sites) -> _Layout:
    titles = []
    while len(rows) > 1 and sum(map(bool, rows[0].cells)) == 1 and _is_text(_first(rows[0])):
        titles.append(_first(rows.pop(0)))
    if not rows:
        raise place.error("the matrix is empty")
    # Columns that are empty throughout are padding.
    filled = [c for c in range(max(len(row.cells) for row in rows)) if any(row[c] for row in rows)]
    has_header, has_labels = _edges(place, rows, filled, sites)
    header = rows.pop(0) if has_header else None
    tails = [Label(row[filled[0]], row.line) for row in rows] if has_labels else []
    heads = []
    if header:
        cells = list(filter(None, header.cells))
        heads = [Label(cell, header.line) for cell in cells[-len(rows) :]]
        titles += cells[: -len(rows)]
        if len(heads) != len(rows):
            raise place.error(
                f"the header has {plural(len(heads), 'label')} for {plural(len(rows), 'row')}",
                header.line,
            )
    return _Layout(titles, rows, filled[has_labels:], tails, heads)


def _delimiter(grid: Grid) -> str:
    """The first that splits rows wide enough. A comma comes late, as it may mark decimals."""
    if len(grid.delimiters) == 1:
        return grid.delimiters[0]
    widths = {
        delimiter: max(
            (len(row.cells) for row in islice(grid.rows(delimiter), HEADER_WITHIN)), default=0
        )
        for delimiter in (*(d for d in grid.delimiters if d != ","), ",", " ")
    }
    height = sum(1 for _ in islice(grid.rows(" "), 2 * HEADER_WITHIN))
    least = max(2, (height - 3) // 2)
    return next(
        (d for d, width in widths.items() if width >= least and _splits_most(grid, d)),
        max(widths, key=widths.__getitem__),
    )


def _splits_most(grid: Grid, delimiter: str) -> bool:
    split = [len(row.cells) > 1 for row in islice(grid.rows(delimiter), HEADER_WITHIN)]
    return sum(split) > 1 and split[-2]


def _edges(place: Place, rows: list[Row], filled: list[int], sites: Sites) -> tuple[bool, bool]:
    """Whether the first row holds labels, and whether the first column does."""
    if abs(len(rows) - len(filled)) == 1:
        has_header, has_labels = len(rows) > len(filled), len(rows) < len(filled)
        edge = rows[0].cells if has_header else [row[filled[0]] for row in rows]
        labelled = any(map(_is_text, edge)) or sites.find([Label(c, 0) for c in edge if c])
        other = [row[filled[0]] for row in rows[1:]] if has_header else rows[0].cells[1:]
        if len(other) > 1 and all(map(_is_text, other)) and any(map(_is_text, edge)):
            sites.locate(place, [Label(cell, rows[0].line) for cell in other])  # names the stray
        elif labelled or (not sites.keys and sites.count == len(edge) and _are_distinct_ids(edge)):
            return has_header, has_labels
    elif len(rows) == len(filled):
        corner, *across = (rows[0][column] for column in filled)
        down = [row[filled[0]] for row in rows[1:]]
        if any(map(_is_text, (corner, *across, *down))):
            if len(rows) != sites.count or all(map(_is_text, down)) or set(down) == set(across):
                return True, True
            return False, False  # a mistyped entry, which will be named
        diagonal = [row[column] for row, column in zip(rows[1:], filled[1:], strict=True)]
        if not corner and down and (len(rows) != sites.count or (all(diagonal) and down == across)):
            return True, True
        if len(rows) == sites.count:
            return False, False
        if set(down) == set(across) and sites.find([Label(cell, 0) for cell in down]):
            return True, True
    if len(rows) == sites.count:
        raise place.error(
            f"the matrix has {plural(len(filled), 'column')}, but there are {sites.count} stops",
            rows[0].line,
        )
    raise place.error(
        f"the matrix has {plural(len(rows), 'row')}, but there are {sites.count} stops; "
        "label its rows and columns with their names, or give it one for each stop"
    )


def _orders(
    place: Place, sites: Sites, tails: list[Label], heads: list[Label], size: int
) -> tuple[list[int], list[int]]:
    """Each stop's row and column."""
    if not (tails or heads):
        return list(range(size)), list(range(size))
    rows = sites.locate(place, tails or heads)
    if not (tails and heads) or [label.text for label in tails] == [label.text for label in heads]:
        return rows, rows
    own = Sites(len(rows), [[tails[row].text for row in rows]], [])
    return rows, sites.find(heads) or own.locate(place, heads)


def _first(row: Row) -> str:
    return next(filter(None, row.cells))


def _are_distinct_ids(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(c.isdecimal() and int(c) for c in cells)


def _is_text(cell: str) -> bool:
    """Whether the cell could not be an entry."""
    if is_blank(cell) or is_number(cell) or cell.lower() in ("unreachable", "∞"):
        return False
    if not cell[0].isdigit() and not cell.startswith("PT"):
        return True
    ending = cell.lstrip("0123456789.,:'\u2019 \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}")
    return bool(ending) and not find_unit(ending, DISTANCE) and not parse_duration(cell)
