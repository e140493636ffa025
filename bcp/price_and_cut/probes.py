"""What a branching's side would gain, as far as the columns in hand can tell.

A probe is one move of the duals under the side's restriction. It needs no solution of the LP to
start from, and under many cuts it sees much further than simplex pivots do in the same time.
"""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.hildreth import LANES, Variant
from bcp.colgen.proximal import LONGEST_STEP, started
from bcp.formulation.columns import Columns
from bcp.formulation.networks import Networks
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from bcp.formulation.rows import ArcRow
from bcp.model.arrays import Flags, Floats
from bcp.search.run import Run
from pricing import Lists

# A probe's move is so many times as long as a usual one, and has this share of its steps. The row
# of a branching is scaled by the third number, since its dual has further to go than a customer's.
REACH, PRECISION, ROW_SCALE = 3.0, 0.5, 2.0
NO_ROW = ArcRow(np.zeros(0, np.int64), np.zeros(0, np.int64))


class Probes:
    def __init__(self, run: Run, generation: ColumnGeneration) -> None:
        self._run, self._rows = run, generation.master.rows
        self._size = LONGEST_STEP * generation.convergence.customer_cost
        self._steps = started(generation.master, generation.optimum.duals, generation.known)
        self._routes = _Routes(self._steps.columns, generation.master.networks)
        run.statistics.work += self._steps.move(self._size)
        self._unrestricted = self._objectives([Restriction()])[0]

    def gains(self, sides: Sequence[Restriction]) -> Floats:
        impossible = [self._rows.restricted(side).contradictory for side in sides]
        return np.where(impossible, np.inf, self._objectives(sides) - self._unrestricted)

    def _objectives(self, sides: Sequence[Restriction]) -> Floats:
        def probe(first: int) -> tuple[Floats, float]:
            self._run.limits.check()
            return self._steps.probe(variants[first : first + LANES], REACH * self._size, PRECISION)

        variants = list(map(self._variant, sides))
        answers = self._run.map(probe, range(0, len(sides), LANES), work=itemgetter(1))
        return np.concatenate([objectives for objectives, _ in answers])

    def _variant(self, side: Restriction) -> Variant:
        rows, row = self._rows.restricted(side), side.row or NO_ROW
        scale = ROW_SCALE / np.abs(row.coefficients).max(initial=1)
        return Variant(
            np.append(rows.lower, scale * row.lower),
            np.append(rows.upper, scale * row.upper),
            self._routes.barred(side),
            scale * self._routes.entries(row),
        )


class Violations:
    """By how much a solution breaks each side."""

    def __init__(self, point: Point) -> None:
        self._point, self._counts = point, point.rows.routes(point.fractional)
        self._routes = _Routes(point.fractional.columns, point.networks)

    @property
    def of_rows(self) -> float:
        """By how much it breaks the node's own rows for customers and routes."""
        fractional, rows = self._point.fractional, self._point.rows
        visits = np.append(fractional.flows.sum(axis=0)[1:-1], self._counts)
        lower, upper = rows.lower[: rows.first_cut], rows.upper[: rows.first_cut]
        return float(np.maximum(lower - visits, visits - upper).max())

    def of(self, side: Restriction) -> float:
        point, rows = self._point, self._point.rows.restricted(side)
        return float(
            max(
                *(rows.fewest - self._counts),
                *(self._counts - rows.most),
                side.row.excess(point.flows) if side.row else 0,
                point.fractional.values @ self._routes.barred(side),
            )
        )


class _Routes:
    """What a restriction means for each of some routes."""

    def __init__(self, columns: Columns, networks: Networks) -> None:
        self._columns, self._networks = columns, networks
        arcs = columns.arcs(networks.vertices)
        order = np.argsort(arcs.items, kind="stable")
        self._arcs, firsts = np.unique(arcs.items[order], return_index=True)
        self._takers = Lists(np.append(firsts, len(order)), arcs.owners[order].astype(np.int32))

    def barred(self, side: Restriction) -> Flags:
        if side.changes_more_than_arcs:
            return ~self._networks.restricted(side).admits(self._columns)
        barred = np.zeros(len(self._columns), np.bool_)
        if side.forbidden is not None:
            chosen = np.isin(self._arcs, side.forbidden, kind="table")
            barred[self._takers.take(chosen).items] = True
        if side.fleets is not None:
            barred &= np.isin(self._columns.fleets, side.fleets)
        return barred

    def entries(self, row: ArcRow) -> Floats:
        if not len(row.arcs):
            return np.zeros(len(self._columns))
        weights = np.bincount(row.arcs, row.coefficients, self._networks.vertices**2)[self._arcs]
        takers = self._takers.take(weights != 0)
        each = weights[weights != 0][takers.owners]
        return np.bincount(takers.items, each, len(self._columns)).astype(np.float64)
