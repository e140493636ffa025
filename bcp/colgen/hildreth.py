"""Proximal steps on the dual of the restricted master, by Hildreth's method."""

import numpy as np

from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.rows import Rows
from bcp.master.restricted import CandidateColumns
from bcp.model.arrays import Floats, Integers
from bcp.search import rates
from pricing import Lists
from pricing.extension import Extension

C = Extension("bcp.colgen._native", "proximal")
# A move takes this many steps. They shrink to this share of the first, so that the duals settle.
STEPS, TAPER = 28, 0.15


class Hildreth:
    def __init__(self, rows: Rows, centre: Floats, room: int, known: Fractional) -> None:
        """Columns are cut back to `room`, once there are half as many again.

        A vehicle's dual is a route's worth and not a customer's. So that it moves as much further,
        its row is scaled by the root of the length of the `known` routes.
        """
        self._room, self._rows, self._scales = room, rows, np.ones(len(rows), np.int32)
        routes = rows.groups[:, known.columns.fleets] * known.values
        lengths = routes @ np.diff(known.columns.paths.starts) / routes.sum(axis=1).clip(1e-9)
        self._scales[rows.customers : rows.first_cut] = np.sqrt(lengths.clip(1)).round()
        self.duals = centre.copy()
        self.columns = Columns.empty()
        self.values: Floats = np.zeros(0)
        self._reduced: Floats = np.zeros(0)
        self._indices = self._entries = Lists.of([])

    def add(self, candidates: CandidateColumns, values: Floats | float = 0.0) -> None:
        if 2 * len(self.columns) > 3 * self._room:
            self._keep(np.sort(self.ranking()[: self._room]))
        count, places = len(candidates.columns), np.flatnonzero(candidates.matrix != 0)
        starts = np.searchsorted(places, np.arange(count + 1) * len(self._rows))
        rows = (places % len(self._rows)).astype(np.int32)
        self._indices = Lists.concatenate([self._indices, Lists(starts, rows)])
        self._entries = Lists.concatenate(
            [self._entries, Lists(starts, candidates.matrix.flat[places] * self._scales[rows])]
        )
        self.columns = Columns.concatenate([self.columns, candidates.columns])
        self.values = np.append(self.values, np.broadcast_to(values, count))
        self._reduced = np.append(self._reduced, np.zeros(count))

    def move(self, size: float, precision: float = 1.0) -> float:
        """Move the duals, by about `size` where a customer is not covered. Returns the work.

        `precision` is a multiple of the usual number of steps.
        """
        sizes = np.linspace(1, TAPER, int(precision * STEPS))
        sizes *= size / sizes.sum()
        self.duals, targets = self.duals / self._scales, np.zeros(len(self._rows))
        rows, matrix = self._rows, self._indices
        lower, upper = rows.lower * self._scales, rows.upper * self._scales
        problem = C.struct(
            "problem", rows=len(rows), lower=lower, upper=upper, columns=len(matrix),
            starts=matrix.starts, indices=matrix.items, entries=self._entries.items,
            costs=self.columns.costs,
        )  # fmt: skip
        state = C.struct(
            "state", duals=self.duals, targets=targets, values=self.values, reduced=self._reduced,
            norms=np.zeros(len(matrix)), centre=0 * targets, order=np.zeros(len(matrix), np.int32),
            random=len(matrix),
        )  # fmt: skip
        C.call("steps", problem, sizes, len(sizes), state)
        self.duals *= self._scales
        return float(rates.CALL + rates.PROXIMAL_ENTRY * state.fields.work)

    def ranking(self) -> Integers:
        """The columns by falling value, and then by rising reduced cost."""
        return np.lexsort((self._reduced, -self.values))

    def _keep(self, kept: Integers) -> None:
        self._indices, self._entries = self._indices.take(kept), self._entries.take(kept)
        self.columns = self.columns.take(kept)
        self.values, self._reduced = self.values[kept], self._reduced[kept]
