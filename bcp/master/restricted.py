"""The restricted master: the LP over the columns and cuts in hand, inside the box."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.matrix import Matrix
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Cut, CutSet, Rows
from bcp.lp import Basis, LinearProgram, unit_for
from bcp.master.box import Box
from bcp.model.arrays import Flags, Floats, Integers
from bcp.search import rates
from bcp.search.run import Run

ZERO = 1e-9


@dataclass(frozen=True, eq=False)
class Optimum:
    """A solution of the restricted master."""

    objective: float
    duals: Floats
    fractional: Fractional
    boxed: bool  # whether the box's columns are in use
    pivots: int


@dataclass(frozen=True, eq=False)
class CandidateColumns:
    """Columns with their entries in the master's rows."""

    columns: Columns
    matrix: Matrix

    def reduced_costs(self, duals: Floats) -> Floats:
        return self.columns.costs - self.matrix.worth(duals)

    def take(self, chosen: Integers) -> "CandidateColumns":
        return CandidateColumns(self.columns.take(chosen), self.matrix.take(chosen))


class Master:
    """Invariant: `networks` admits every column."""

    def __init__(self, run: Run, networks: Networks, rows: Rows, box: Box) -> None:
        self._run = run
        self.networks = networks
        self.rows = rows
        self.box = box
        self.columns = Columns.empty()
        self.cost_unit = unit_for(run.ceiling)
        self._lp = LinearProgram(run.limits, self.cost_unit)
        self._places: Integers = np.zeros(0, np.int64)  # of the columns, in the LP
        self._box_places: Integers = np.zeros((0, 2), np.int64)  # by row
        self._barred: Integers = np.zeros(0, np.int64)  # places of columns on their way out
        self._ages: Floats = np.zeros(0)  # by column: a running mean of its reduced cost
        self._maybe_basic: Flags = np.zeros(0, np.bool_)
        self.recent_work = 0.0  # a running mean, over solves
        self._lp.add_rows(rows.lower, rows.upper, np.zeros((len(rows), 0)), self._places)
        self._add_box_columns(len(rows))
        # The caps on routes are firm. Otherwise a route with negative reduced cost all over the box
        # would make the LP unbounded.
        self._lp.set_upper(self._box_places[rows.customers : rows.first_cut, 1], 0.0)

    def solve(self) -> Optimum:
        with self._run.statistics.timing("lp"):
            self._lp.set_costs(
                self._box_places.ravel(), self.box.costs(self.rows.largest_entries).ravel()
            )
            solution = self._lp.solve()
        self.recent_work = rates.smoothed(self.recent_work, self._charge(solution.pivots))
        reduced_costs = solution.reduced_costs[self._places]
        self._maybe_basic = reduced_costs == 0
        self._ages = rates.smoothed(self._ages, reduced_costs)
        values = solution.values[self._places]
        used = np.flatnonzero(values > ZERO)
        fractional = Fractional(self.columns.take(used), values[used], self.networks.vertices)
        boxed = bool(solution.values[self._box_places].max() > ZERO)
        if (nonbasic := solution.reduced_costs[self._barred] != 0).any():
            gone, self._barred = self._barred[nonbasic], self._barred[~nonbasic]
            self._delete(gone)
        return Optimum(solution.objective, solution.duals, fractional, boxed, solution.pivots)

    def with_coefficients(self, columns: Columns) -> CandidateColumns:
        with self._run.statistics.timing("columns"):
            return CandidateColumns(columns, self.rows.matrix(columns, self.networks))

    def accept(self, candidates: CandidateColumns) -> None:
        count = len(candidates.columns)
        with self._run.statistics.timing("columns"):
            self._lp.add_columns(candidates.columns.costs, candidates.matrix.dense(len(self.rows)))
        self._places = np.append(self._places, self._width + np.arange(count))
        self._ages = np.append(self._ages, np.zeros(count))
        self._maybe_basic = np.append(self._maybe_basic, np.ones(count, np.bool_))
        self.columns = Columns.concatenate([self.columns, candidates.columns])

    def add_columns(self, columns: Columns) -> None:
        self.accept(self.with_coefficients(columns))

    def holds(self, columns: Columns) -> Flags:
        """Which columns the LP seems to have already."""
        return _among(columns.fingerprints, self.columns.fingerprints)

    def retire_columns(self, keep: int) -> Columns:
        """Remove and return the columns of highest recent reduced cost, leaving about `keep`."""
        kept = self._maybe_basic.copy()
        kept[np.argsort(self._ages, kind="stable")[:keep]] = True
        retired = self.columns.take(~kept)
        self._keep_columns(kept)
        return retired

    def keep_only(self, pool: Columns) -> None:
        """Remove each column that no route of the pool matches in fleet, cost and customers."""
        self._keep_columns(_among(self.columns.fingerprints, pool.fingerprints))

    def move_to(self, networks: Networks) -> None:
        """Go over to smaller graphs or larger neighbourhoods."""
        self.networks = networks
        self._keep_columns(networks.admits(self.columns))

    def add_cuts(self, cuts: Sequence[Cut], centre: Floats | None = None) -> None:
        """`centre` holds a guess at their duals."""
        if not cuts:
            return
        with self._run.statistics.timing("columns"):
            added = CutSet(cuts)
            matrix = added.matrix(self.columns, self.networks).dense(len(added))
            self._lp.add_rows(
                added.lower, added.upper, np.ascontiguousarray(matrix.T), self._places
            )
        self.rows = self.rows.with_cuts((*self.rows.cuts.cuts, *cuts))
        self.box.add_rows(np.zeros(len(cuts)) if centre is None else centre)
        self._add_box_columns(len(cuts))

    def slack_cuts(self) -> Flags:
        """The cuts without which the last solution would still be optimal."""
        return self._lp.basic()[1][self.rows.first_cut :]

    def drop_cuts(self, dropped: Flags) -> None:
        """A row from branching stays whatever is asked, since it defines the node."""
        dropped = dropped & ~self.rows.cuts.branching
        if not dropped.any():
            return
        kept = np.append(np.ones(self.rows.first_cut, np.bool_), ~dropped)
        gone = self._box_places[~kept].ravel()
        self._box_places = self._box_places[kept]
        self._delete(gone)
        self._lp.delete_rows(np.flatnonzero(~kept))
        self.rows = self.rows.with_cuts([self.rows.cuts.cuts[i] for i in np.flatnonzero(~dropped)])
        self.box.keep_rows(kept)

    def basis(self) -> Basis:
        """With the box's columns first, as in a master built anew."""
        basis = self._lp.basis()
        return Basis(basis.columns[np.append(self._box_places, self._places)], basis.rows)

    def start_from(self, basis: Basis) -> None:
        """Take up the basis of a master with the same rows and columns."""
        self._lp.set_basis(basis)

    @property
    def _width(self) -> int:
        return len(self._places) + self._box_places.size + len(self._barred)

    def _charge(self, pivots: int) -> float:
        work = (rates.LP_SOLVE + rates.LP_PIVOT * pivots) * (self._lp.entries + 3 * self._width)
        self._run.statistics.work += work
        return work

    def _add_box_columns(self, count: int) -> None:
        rows = np.arange(len(self.rows) - count, len(self.rows))
        self._lp.add_unit_columns(np.repeat(rows, 2), np.tile([1.0, -1.0], count))
        places = self._width + np.arange(2 * count).reshape(count, 2)
        self._box_places = np.vstack((self._box_places, places))

    def _keep_columns(self, kept: Flags) -> None:
        """Deleting a basic column would lose the basis, so such a one is barred until it leaves."""
        if kept.all():
            return
        barred, gone = (self._places[~kept & at] for at in (self._maybe_basic, ~self._maybe_basic))
        if len(barred):
            self._lp.set_upper(barred, 0.0)
            self._barred = np.append(self._barred, barred)
        self._places, self._ages = self._places[kept], self._ages[kept]
        self._maybe_basic = self._maybe_basic[kept]
        self.columns = self.columns.take(kept)
        self._delete(gone)

    def _delete(self, places: Integers) -> None:
        self._lp.delete_columns(places)
        gone = np.sort(places)
        for remaining in self._places, self._box_places, self._barred:
            remaining -= np.searchsorted(gone, remaining)


def _among(values: Integers, others: Integers) -> Flags:
    others = np.sort(others)
    found: Flags = np.searchsorted(others, values) < np.searchsorted(others, values, side="right")
    return found
