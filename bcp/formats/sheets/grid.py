"""Rows of cells as text: the one form into which CSV, workbooks and data frames are put."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from numbers import Number
from typing import Any

from bcp.formats.text import Document, Place, cleaned
from bcp.wording import moment

DELIMITERS = (",", ";", "\t", "|")
HEADER_WITHIN = 30  # rows; what stands above the header is a title

_BLANKS = {"", "-", "\N{EN DASH}", "\N{EM DASH}", "na", "n/a", "null", "none"}


class Stored(str):
    """A cell that was stored as a number, so that its point is a decimal point."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    unclosed: bool = False  # whether the file ended inside a quoted cell of this row

    def __getitem__(self, column: int | None) -> str:
        """A cell, or "" if there is no such column or the row ends before it."""
        return "" if column is None or column >= len(self.cells) else self.cells[column]


@dataclass(frozen=True)
class Grid:
    place: Place
    rows: Callable[[str], Iterator[Row]]  # those that hold anything, if split at that delimiter
    delimiters: tuple[str, ...] = (",",)  # those that are worth trying


def text_grid(document: Document) -> Grid:
    return Grid(document, partial(_split, document), DELIMITERS)


def stored_grid(place: Place, rows: Iterable[Row]) -> Grid:
    filled = [row for row in rows if any(row.cells)]
    return Grid(place, lambda _: iter(filled))


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def as_cell(value: Any) -> str:
    """A stored value as the text that a CSV file would hold."""
    if isinstance(value, str):
        return value.strip() if value.isascii() and value.isprintable() else cleaned(value).strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, Number):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, dt.timedelta):
        minutes = value.total_seconds() / 60
        return moment(minutes, clock=True) if minutes >= 0 else str(value)
    if isinstance(value, dt.datetime | dt.time):
        whole_minute = not (value.second or value.microsecond)
        return value.isoformat(timespec="minutes" if whole_minute else "auto").replace("T", " ")
    return "" if value is None else str(value)


def _split(document: Document, delimiter: str) -> Iterator[Row]:
    line, ended = 1, False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(document.text)
        ended = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells) and not re.fullmatch(r"sep=.?", delimiter.join(cells)):
                yield Row(line, cells, unclosed=ended)
            line = reader.line_num + 1
    except csv.Error as error:
        raise document.error(f"not valid CSV ({error}); look for an unclosed quote", line) from None
