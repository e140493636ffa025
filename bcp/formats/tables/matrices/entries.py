"""The entries of a matrix, whatever its layout: their values, their unit, and their gaps."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bcp.formats.tables.cells.grid import is_blank
from bcp.formats.tables.cells.numbers import Numbers
from bcp.formats.text import Place
from bcp.model.arguments import FORBIDDEN, usual_mark
from bcp.model.arrays import Floats
from bcp.model.quantity import DISTANCE, NOISE, TIME, Names, Unit, convert

Part = Literal["distances", "times"]
UNITS: dict[Part, Names] = {"distances": DISTANCE, "times": TIME}

_NO_WAY = {"null", "none", "unreachable", "∞"}  # as routing services mark a trip with no road
_AS_NUMBER = {"": "nan", "-": "nan", "null": "inf"}
_PLAIN = re.compile(r"[\d.\nainf]+")
_APART = 3  # times the next lower entry, from which one such as 9999 is asked about
_THREE_DECIMALS = re.compile(r"\.\d{3}\b")


@dataclass(frozen=True)
class Matrix:
    place: Place
    values: Floats  # from row to column, in the order of the instance's stops
    unit: Unit | None
    layout: str  # as the log shows it

    def converted(self, unit: Unit | None) -> Floats:
        """This uses the values up, since a copy of the largest matrix would take 191 MiB."""
        values = self.values
        if self.unit and unit and unit != self.unit:
            values *= self.unit.size
            values /= unit.size
            for row in values:  # 0.35 h are 21 min exactly, and 20 s stay a third of one
                short = row.round(11)
                np.copyto(row, short, where=np.isclose(short, row, rtol=NOISE, atol=0))
        return values


def forbid_marked(matrices: Sequence[Matrix], given: float | None) -> None:
    """Entries from the given mark up, or else from a usual one, become infinite in place."""
    marked = [(m.values >= given) & np.isfinite(m.values) for m in matrices if given]
    if marked[1:] and all(arcs.any() for arcs in marked) and (marked[0] != marked[1]).any():
        cause = f"entries from {given:g} up are other arcs here than in the distances"
        raise matrices[1].place.error(f"{cause}; write inf for a forbidden arc in place of a mark")
    for values, place in ((matrix.values, matrix.place) for matrix in matrices):
        values[values >= (given or usual_mark(values))] = math.inf
        top = values.max(where=values < math.inf, initial=0)
        is_round = not given and re.fullmatch(r"9{3,}|10{5,}", text := f"{top:.15g}")
        if is_round and 0 < values.max(where=values < top, initial=0) < top / _APART:
            cause = f"the entry {text} is far above the rest, and could mark a missing arc"
            place.ask(cause, f"--forbidden-from {text}", "--forbidden-from inf")


class Entries:
    """Reads cells in one unit: the given one, or else the first that a cell names."""

    def __init__(self, numbers: Numbers, part: Part, unit: Unit | None) -> None:
        self.unit = unit
        self._numbers, self._units = numbers, UNITS[part]
        self._given = unit is not None
        self._bare_line: int | None = None

    def values(self, cells: list[str], lines: Sequence[int]) -> Floats:
        """An empty cell is nan."""
        text = "\n".join(map(_AS_NUMBER.get, cells, cells))
        if "," in text and "." not in text and self._numbers.decimal_mark == ",":
            text = text.replace(",", ".")
        elif _THREE_DECIMALS.search(text) and self._numbers.decimal_mark != ".":
            text = ""
        if _PLAIN.fullmatch(text) and (self._given or self.unit is None):
            with suppress(ValueError):  # the slow way names the culprit
                values = np.array(text.split("\n"), float).reshape(len(cells))
                if (bare := (values > 0) & (values < FORBIDDEN)).any():
                    self._bare_line = lines[int(bare.argmax())]
                return values
        return np.array(list(map(self._value, cells, lines)))

    def _value(self, cell: str, line: int) -> float:
        if cell.lower() in _NO_WAY:
            return math.inf
        if is_blank(cell):
            return math.nan
        value, unit = self._numbers.quantity(cell, self._units, "an entry", line)
        self.unit = self.unit or unit
        if unit is None and 0 < value < FORBIDDEN:
            self._bare_line = line
        if self.unit and self._bare_line and not self._given:
            cause = "some entries have a unit and some have none; give all of them one"
            raise self._numbers.place.error(cause, self._bare_line)
        return convert(value, unit, self.unit)


def first_gap(values: Floats) -> tuple[int, int] | None:
    """Completes the matrix in place, and returns an entry that is still missing or negative.

    Where no pair of sites has a value in both directions, one value stands for both.
    """
    np.fill_diagonal(values, 0)
    missing = np.isnan(values)
    if missing.any() and np.count_nonzero(~missing & ~missing.T) == len(values):
        values[missing] = values.T[missing]
    return next(((int(i), int(j)) for i, j in np.argwhere(~(values >= 0))[:1]), None)


def in_order(values: Floats, order: list[int]) -> Floats:
    """The matrix with a row and a column for each stop, from the site of each."""
    return values if order == list(range(len(values))) else values[np.ix_(order, order)]
