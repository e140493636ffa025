"""The entries of columns in the master's rows. Nearly all are zero, and those are not stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from bcp.model.arrays import Flags, Floats, Integers
from pricing import Lists
from pricing.arrays import Int32s

# Pairs of a column and a row, in two arrays.
Cells = tuple[Integers, Integers | Int32s]


@dataclass(frozen=True, eq=False)
class Matrix:
    rows: Lists  # by column
    entries: Int32s  # parallel to those

    @classmethod
    def of(cls, columns: int, ones: Sequence[Cells], others: Cells, entries: Integers) -> Self:
        """The sum of a 1 in each cell of `ones`, and of the `entries` in the `others`."""
        *each, further = (column << 32 | row for column, row in (*ones, others))
        cells = np.sort(np.concatenate((*each, further)))
        firsts = np.flatnonzero(np.diff(cells, prepend=-1, append=-2))
        cells, sums = cells[firsts[:-1]], np.diff(firsts)
        np.add.at(sums, np.searchsorted(cells, further), entries - 1)
        starts = np.searchsorted(cells, np.arange(columns + 1) << 32)
        return cls(Lists(starts, cells.astype(np.int32)), sums.astype(np.int32))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        entries = np.concatenate([part.entries for part in parts])
        return cls(Lists.concatenate([part.rows for part in parts]), entries)

    def take(self, chosen: Integers | Flags) -> Self:
        entries = Lists(self.rows.starts, self.entries).take(chosen)
        return type(self)(self.rows.take(chosen), entries.items)

    def worth(self, duals: Floats) -> Floats:
        """What each column earns at these duals."""
        products = self.entries * duals[self.rows.items]
        return np.bincount(self.rows.owners, products, len(self.rows)).astype(np.float64)

    def dense(self, height: int) -> Int32s:
        """With a line for each column."""
        lines = np.zeros((len(self.rows), height), np.int32)
        lines[self.rows.owners, self.rows.items] = self.entries
        return lines
