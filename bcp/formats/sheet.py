"""CSV as spreadsheets save it: any usual delimiter, decimal commas, clock times, blank rows."""

import csv
import io
import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from bcp.formats.text import Document, excerpt, is_number

DELIMITERS = ",;\t|"
HEADER_WITHIN = 30  # rows; what stands above the header is a title

_BLANKS = {"", "-", "na", "n/a", "null", "none"}
_CLOCK = re.compile(r"(\d{1,3})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?", re.I)
_TOTAL = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,250 and 1.250 read both ways


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def __getitem__(self, column: int | None) -> str:
        """A cell, or "" if there is no such column or the row ends before it."""
        return "" if column is None or column >= len(self.cells) else self.cells[column]


def split_rows(document: Document, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything."""
    reader = csv.reader(io.StringIO(document.text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells) and not re.fullmatch(r"sep=.?", delimiter.join(cells)):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise document.error(f"not valid CSV ({error}); look for an unclosed quote", line) from None


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def is_clock(cell: str) -> bool:
    match = _CLOCK.fullmatch(cell)
    return bool(match and (match[2] or match[4]))


def plain(heading: str) -> str:
    """A heading without its case, accents, punctuation, or a unit in brackets."""
    letters = unicodedata.normalize("NFKD", _BRACKETED.sub("", heading).lower())
    return re.sub(r"[\W_]", "", letters)


@dataclass(frozen=True)
class Cells:
    """Reads numbers and times by the decimal mark that a file's numeric cells show."""

    document: Document
    delimiter: str
    sample: Callable[[], Iterable[str]]  # the numeric cells

    def number(self, cell: str, what: str, line: int, *, grouped: bool = True) -> float:
        """`grouped` says whether the quantity can run into thousands."""
        word = re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(\D|$))", "", cell)
        if grouped and (match := _GROUPED.fullmatch(word)):
            mark = self._decimal_mark
            if mark is None:
                raise self.document.error(
                    f"{what} is {cell}, which could be thousands or decimals; "
                    f"write {word.replace(match[1], '')} or {word}0",
                    line,
                )
            word = word if mark == match[1] else word.replace(match[1], "")
        elif match := re.fullmatch(r"[+-]?\d{1,3}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", word):
            word = word.replace(match[1], "") if match[2] or match[3] else word
        if not is_number(word := word.replace(",", ".")):
            found = excerpt(cell) if cell else "empty"
            raise self.document.error(f"{what} is {found}; write a number", line)
        return float(word)

    def time(self, cell: str, what: str, line: int) -> float:
        """A number, or minutes for 08:30, 08:30:15 or 8:30 PM."""
        match = _CLOCK.fullmatch(cell)
        if not (match and is_clock(cell)):
            if ":" in cell or re.search(r"\d[-/]\d", cell):
                raise self.document.error(
                    f"{what} is {excerpt(cell)}; write a time with no date, such as 08:30", line
                )
            return self.number(cell, what, line)
        hours, minutes = int(match[1]), int(match[2] or 0)
        seconds = float((match[3] or "0").replace(",", "."))
        if max(minutes, seconds) >= 60 or (match[4] and hours > 12):
            raise self.document.error(f"{what} is {cell}, which is not a time of day", line)
        if match[4]:
            hours = hours % 12 + 12 * (match[4].lower() == "p")
        return hours * 60 + minutes + seconds / 60

    @cached_property
    def _decimal_mark(self) -> str | None:
        marks = {
            match[1]
            for cell in self.sample()
            if not _GROUPED.fullmatch(cell)
            and (
                match := re.fullmatch(r"[+-]?(?:\d*|[\d.,]+[.,]\d{3}(?![.,]\d{3}$))([.,])\d+", cell)
            )
        }
        if len(marks) == 1:
            return marks.pop()
        return "." if self.delimiter == "," and "," not in "".join(self.sample()) else None


@dataclass(frozen=True)
class Sheet:
    """A table with a header, whose columns are known by what they mean."""

    document: Document
    delimiter: str
    header: Row
    columns: dict[str, int]
    rows: list[Row]

    def cell(self, row: Row, meaning: str) -> str:
        return row[self.columns.get(meaning)]

    def heading(self, meaning: str) -> str:
        return self.header[self.columns.get(meaning)]

    def cells(self, text_columns: Iterable[str]) -> Cells:
        """A reader for the cells of all known columns but these."""
        numeric = [self.columns[meaning] for meaning in self.columns.keys() - set(text_columns)]
        return Cells(
            self.document, self.delimiter, lambda: (row[c] for row in self.rows for c in numeric)
        )


def find_sheet(document: Document, meaning_of: Callable[[str], str | None]) -> Sheet | None:
    """The table under the row with the most known headings, or None if no row has any."""
    candidates = [
        (sum(meaning_of(cell) is not None for cell in row.cells), -row.line, delimiter)
        for delimiter in DELIMITERS
        for row in islice(split_rows(document, delimiter), HEADER_WITHIN)
    ]
    known, minus_line, delimiter = max(candidates, default=(0, 0, ""))
    if not known:
        return None
    header, *rows = (row for row in split_rows(document, delimiter) if row.line >= -minus_line)
    meanings = [meaning_of(heading) for heading in header.cells]
    for meaning, count in Counter(filter(None, meanings)).items():
        if count > 1:
            twins = [repr(h) for h, m in zip(header.cells, meanings, strict=True) if m == meaning]
            raise document.error(
                f"the columns {' and '.join(twins)} both give the {meaning}; rename or remove one",
                header.line,
            )
    _check_rows(document, delimiter, header, rows)
    ignored = [
        repr(h) for h, meaning in zip(header.cells, meanings, strict=True) if h and not meaning
    ]
    if ignored:
        logging.getLogger("bcp").warning(
            "%s: ignoring the column(s) %s", document.path, ", ".join(ignored)
        )
    columns = {meaning: index for index, meaning in enumerate(meanings) if meaning}
    return Sheet(document, delimiter, header, columns, [r for r in rows if r.cells != header.cells])


def _check_rows(document: Document, delimiter: str, header: Row, rows: list[Row]) -> None:
    for row in rows:
        if any(row.cells[len(header.cells) :]):
            raise document.error(
                f"the row has {len(row.cells)} cells and the header {len(header.cells)}; "
                f"put quotes around a cell that holds {delimiter!r}",
                row.line,
            )
    if rows and _TOTAL.fullmatch(label := next(filter(None, rows[-1].cells))):
        raise document.error(
            f"{label!r} looks like a sum; remove the row, or rename it", rows[-1].line
        )
