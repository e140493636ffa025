"""Numbers and quantities in cells, read by the decimal mark that the table as a whole shows."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from bcp.errors import InputError
from bcp.formats.tables.cells.grid import Stored
from bcp.formats.tables.cells.headings import stated_unit
from bcp.formats.text import Place, excerpt, is_number
from bcp.model.clock import parse_duration
from bcp.model.quantity import DISTANCE, TIME, Names, Quantity, find_unit

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,250 and 1.250 read both ways
_DECIMAL = re.compile(r"[+-]?(?:\d*|[\d.,]+[.,]\d{3}(?![.,]\d{3}$))([.,])\d+")
_DOTTED_CLOCK = re.compile(r"\d\d?\.[0-5]\d")
_WITH_UNIT = re.compile(r"([+-]?[\d.,'\u2019\s]*\d)\s*([^\W\d].*)")
_SAMPLE = 100_000  # cells that may show the decimal mark
CURRENCY = re.compile(r"[$€£¥₹]|\b(usd|eur|gbp|chf|aud|cad|kr)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Numbers:
    place: Place
    delimiter: str
    sample: Callable[[], Iterable[str]]  # the numeric cells
    usual_mark: str | None = None  # for decimals, unless those cells show another

    def number(self, cell: str, what: str, line: int, *, grouped: bool = True) -> float:
        """`grouped` says whether the quantity can run into thousands."""
        if cell.isdecimal() or (isinstance(cell, Stored) and is_number(cell.split()[0])):
            return float(cell.split()[0])
        word = re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(\D|$))", "", narrow(cell))
        if grouped and (match := _GROUPED.fullmatch(word)):
            mark = self.decimal_mark
            if mark is None:
                raise self.place.error(
                    f"{what} is {cell}, which could be thousands or decimals; "
                    f"write {word.replace(match[1], '')} or {word}0",
                    line,
                )
            word = word if mark == match[1] else word.replace(match[1], "")
        elif match := re.fullmatch(r"[+-]?\d{1,3}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", word):
            word = word.replace(match[1], "") if match[2] or match[3] else word
        if not is_number(word := word.replace(",", ".")):
            cure = "write a number"
            if cell.startswith("="):
                cure += ", or save the file from a spreadsheet program so that it has the value"
            raise self.place.error(f"{what} is {excerpt(cell) if cell else 'empty'}; {cure}", line)
        return float(word)

    def quantity(self, cell: str, units: Names, what: str, line: int) -> Quantity:
        """A number, with its unit if the cell names one. A time may also read 0:15 or PT15M."""
        if isinstance(cell, Stored):
            shown = CURRENCY.sub("", cell.partition(" ")[2]).strip()
            unit = stated_unit(shown, units) if shown else None
            if shown and not unit and units in (TIME, DISTANCE):
                cause = f"{what} is shown as {cell!r}; use one of {', '.join(map(str, units))}"
                raise self.place.error(cause, line)
            return Quantity(self.number(cell, what, line), unit)
        if (match := _WITH_UNIT.fullmatch(cell)) and (unit := find_unit(match[2], units)):
            return Quantity(self.number(match[1], what, line), unit)
        if units is TIME and not is_number(cell):
            try:
                if duration := parse_duration(cell):
                    return duration
            except ValueError as error:
                raise self.place.error(f"{what} is {cell}, which {error}", line) from None
        return Quantity(self.number(cell, what, line))

    def price(self, cell: str, units: Names, what: str, line: int) -> Quantity:
        """An amount of money, with the unit that it is charged by if the cell names one."""
        if is_number(cell) or isinstance(cell, Stored):
            return Quantity(self.number(cell, what, line), stated_unit(cell, units))
        amount, *per = re.split(r"\s*(?:/|\bper\b)\s*", CURRENCY.sub("", cell).strip(), maxsplit=1)
        unit = find_unit(per[0], units) if per else None
        return Quantity(self.number(amount if unit or not per else cell, what, line), unit)

    @cached_property
    def decimal_mark(self) -> str | None:
        """None if the table does not show it."""
        typed = {cell for cell in islice(self.sample(), _SAMPLE) if not isinstance(cell, Stored)}
        words = {_without_unit(cell) for cell in typed}
        marks = {
            word: match[1]
            for word in words
            if not _GROUPED.fullmatch(word) and (match := _DECIMAL.fullmatch(word))
        }
        # 12.30 may be a time of day in a table with decimal commas.
        sure = {mark for word, mark in marks.items() if not _DOTTED_CLOCK.fullmatch(word)}
        if len(shown := sure or set(marks.values())) == 1:
            return shown.pop()
        is_plain = self.delimiter == "," and not any("," in word for word in words)
        return self.usual_mark or ("." if is_plain else None)


def given_quantity(
    name: str, text: str, units: Names, example: str, price: bool = False
) -> Quantity:
    """The value of an option, which is written as a cell would be."""
    numbers = Numbers(Place(Path()), ",", list)
    try:
        return (numbers.price if price else numbers.quantity)(text.strip(), units, name, 0)
    except InputError:
        raise InputError(f"{name} is {text!r}; write it as in {example}") from None


def narrow(cell: str) -> str:
    """With plain digits and marks for the wide ones that East Asian keyboards type."""
    if cell.isascii():
        return cell
    return unicodedata.normalize("NFKC", cell).replace("\N{MINUS SIGN}", "-")


def _without_unit(cell: str) -> str:
    match = _WITH_UNIT.fullmatch(cell := CURRENCY.sub("", cell).strip())
    return match[1] if match else cell
