"""Proximal steps on the dual of the restricted master, by Hildreth's method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bcp.formulation.columns import Fractional
from bcp.formulation.matrix import Matrix
from bcp.formulation.rows import Rows
from bcp.master.restricted import CandidateColumns
from bcp.model.arrays import Flags, Floats, Integers
from bcp.search import rates
from pricing.extension import Extension, Struct

C = Extension("bcp.colgen._native", "proximal")
LANES = C.constant("LANES")
# A move takes this many steps. They shrink to this share of the first, so that the duals settle.
STEPS, TAPER = 28, 0.15
PULL = 0.15  # of each customer's visit, which the columns would cover if all were pulled in


class Variant(NamedTuple):
    """The LP with other bounds, without some columns, and with one more row, which comes last."""

    lower: Floats
    upper: Floats
    barred: Flags
    entries: Floats  # by column, in the last row


class Hildreth:
    def __init__(self, rows: Rows, centre: Floats, known: Fractional, matrix: Matrix) -> None:
        """Rows are scaled, so that each dual moves as far as it has to go.

        A vehicle's dual is a route's worth, and its row grows by the root of the length of the
        `known` routes. A row with large entries shrinks by them.
        """
        routes = rows.groups[:, known.columns.fleets] * known.values
        lengths = routes @ known.columns.paths.sizes / routes.sum(axis=1).clip(1e-9)
        self._rows, self._scales = rows, 1 / rows.largest_entries
        self._scales[rows.customers : rows.first_cut] = np.sqrt(lengths.clip(1))
        self.duals, self.columns, self.values = centre.copy(), known.columns, known.values.copy()
        self._matrix, self._reduced = matrix, np.zeros(len(known.columns))

    def add(self, candidates: CandidateColumns) -> None:
        self._matrix = Matrix.concatenate([self._matrix, candidates.matrix])
        self.columns = self.columns.concatenate([self.columns, candidates.columns])
        self.values = np.append(self.values, np.zeros(len(candidates.columns)))
        self._reduced = np.append(self._reduced, np.zeros(len(candidates.columns)))

    def ranking(self) -> Integers:
        """The columns by falling value, and then by rising reduced cost."""
        return np.lexsort((self._reduced, -self.values))

    def keep_best(self, count: int) -> None:
        kept = np.sort(self.ranking()[:count])
        self._matrix, self.columns = self._matrix.take(kept), self.columns.take(kept)
        self.values, self._reduced = self.values[kept], self._reduced[kept]

    def move(self, size: float, precision: float = 1.0, margin: float = 0.0) -> float:
        """Move the duals, by about `size` where a customer is not covered. Returns the work.

        `precision` is a multiple of the usual number of steps. Columns are pushed toward a reduced
        cost of `margin`.
        """
        state = C.struct("state", duals=self.duals, values=self.values, reduced=self._reduced)
        C.call("move", self._problem(size, precision, margin), state)
        return float(rates.CALL + rates.PROXIMAL_ENTRY * state.fields.work)

    def probe(
        self, variants: Sequence[Variant], size: float, precision: float
    ) -> tuple[Floats, float]:
        """The objectives of up to `LANES` variants after such a move, and the work.

        Nothing changes here.
        """
        lanes = [*variants, *[variants[0]] * (LANES - len(variants))]
        by_field, objectives = map(np.array, zip(*lanes, strict=True)), np.zeros(LANES)
        given = C.struct(
            "variants", **dict(zip(Variant._fields, by_field, strict=True)), objectives=objectives
        )
        state = C.struct("state", duals=self.duals, values=self.values)
        C.call("probe", self._problem(size, precision, 0.0), given, state)
        return objectives[: len(variants)], rates.CALL + rates.PROBE_ENTRY * state.fields.work

    def _problem(self, size: float, precision: float, margin: float) -> Struct:
        sizes, rows, matrix = (
            np.linspace(1, TAPER, int(precision * STEPS)),
            self._rows,
            self._matrix,
        )
        return C.struct(
            "problem", rows=len(rows), lower=rows.lower, upper=rows.upper, scales=self._scales,
            columns=len(self.columns), starts=matrix.rows.starts, indices=matrix.rows.items,
            entries=matrix.entries, costs=self.columns.costs,
            margin=margin, pull=PULL * rows.customers / max(1, len(self.columns.paths.items)),
            steps=len(sizes), sizes=sizes * size / sizes.sum(),
        )  # fmt: skip
