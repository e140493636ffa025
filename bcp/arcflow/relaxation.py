"""The LP on a bucket graph's arcs, and the bounds that its duals prove.

Rows: each customer is entered once, flow is kept in each customer's bucket, the number of routes
lies in a range, and cuts. Any duals of the right signs give a Lagrangian bound, here in integers.
"""

from dataclasses import dataclass

import numpy as np

from bcp.arcflow.cuts.cut import MAX_COEFFICIENT, Inequality
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import TOLERANCE, Flow
from bcp.lp import LinearProgram, SimplexFailure
from bcp.model.arrays import Flags, Floats, Integers
from bcp.search.run import Run

SCALE = 2**10  # duals are rounded to multiples of 1 / SCALE, so every bound is a sum of integers
MAX_SUM = 2**60  # duals are clipped so that no reduced cost comes near the end of 64 bits
MEAN_COST = 100  # of an arc as HiGHS sees it, at most: its tolerances are absolute
IDLE_SOLVES = 6  # a cut that has been slack so often in a row leaves the LP


@dataclass(frozen=True, eq=False)
class ArcBound:
    """SCALE times a plan's cost is at least `bound` plus its arcs' positive reduced costs."""

    bound: int
    reduced_costs: Integers  # by arc
    visit_duals: Integers  # by vertex
    binding: list[tuple[Inequality, int]]  # the cuts that have a multiplier, each with it

    def useful(self, below: int) -> Flags:
        """The arcs that a plan below the threshold might take."""
        return np.asarray(self.reduced_costs < min(below - self.bound, 2 * MAX_SUM))


class ArcRelaxation:
    def __init__(self, run: Run, graph: BucketGraph) -> None:
        network = graph.network
        self.graph = graph
        self.usable = np.ones(graph.arcs, np.bool_)
        self.routes = max(1, -(-int(network.demand.sum()) // network.capacity)), network.vehicles
        self._run = run
        self._costs = network.cost[graph.tail, graph.head]
        self._cuts: list[Inequality] = []
        self._idle = np.zeros(0, np.int64)

        # Row 0 counts routes. Then come the customers, and then their buckets.
        customers, last = network.vertices - 2, graph.buckets - 1
        self._first_cut = customers + last
        self._entries = np.array([1, 1, -1])
        self._rows = np.column_stack((
            np.where(graph.enters < last, graph.head, -1),
            np.where(graph.leaves > 0, customers + graph.leaves, 0),
            np.where(graph.enters < last, customers + graph.enters, -1),
        ))  # fmt: skip
        sides = (np.arange(self._first_cut) <= customers).astype(np.float64)
        self._lp = LinearProgram(
            run.limits, max(1.0, self._costs.sum() / (MEAN_COST * graph.arcs + 1))
        )
        self._lp.use_devex()
        self._lp.add_rows(sides, sides, np.zeros((len(sides), 0)), np.zeros(0, np.int64))
        self._lp.add_sparse_columns(self._costs, self._rows, self._entries.astype(np.float64))
        self._set_routes(self.routes)

    def restrict(self, usable: Flags, routes: tuple[int, int]) -> None:
        for changed, upper in (usable & ~self.usable, 1.0), (self.usable & ~usable, 0.0):
            if changed.any():
                self._lp.set_upper(np.flatnonzero(changed), upper)
        self.usable = usable
        if routes != self.routes:
            self._set_routes(routes)

    def keep_arcs(self, kept: Flags) -> None:
        """Delete the others for good."""
        self._lp.delete_columns(np.flatnonzero(~kept))
        self.graph = self.graph.with_arcs(kept)
        self.usable = self.usable[kept]
        self._costs, self._rows = self._costs[kept], self._rows[kept]
        self._cuts = [cut._replace(coefficients=cut.coefficients[kept]) for cut in self._cuts]

    def add_cuts(self, cuts: list[Inequality]) -> None:
        limits = np.array([cut.limit for cut in cuts], np.float64)
        rows = np.array([cut.coefficients for cut in cuts])
        self._lp.add_rows(np.full(len(cuts), -np.inf), limits, rows, np.arange(self.graph.arcs))
        self._cuts += cuts
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.int64))

    def drop_idle_cuts(self) -> list[Inequality]:
        idle = self._idle >= IDLE_SOLVES
        dropped = [self._cuts[index] for index in np.flatnonzero(idle)]
        if dropped:
            self._lp.delete_rows(self._first_cut + np.flatnonzero(idle))
            self._cuts = [self._cuts[index] for index in np.flatnonzero(~idle)]
            self._idle = self._idle[~idle]
        return dropped

    def solve(self) -> tuple[Flow, ArcBound] | None:
        """None if the LP is proven infeasible."""
        if self.routes[0] > self.routes[1] or not self.graph.arcs:
            return None
        with self._run.statistics.timing("lp"):
            values, duals, _ = self._lp.solve_or_refute()
        if values is None:
            ray = duals * (self._largest_dual / np.abs(duals).max())
            if self._dual_bound(0 * self._costs, ray).bound <= 0:
                raise SimplexFailure("HiGHS calls an LP infeasible, but its ray does not prove it")
            return None
        point = Flow(self.graph, values)
        arcs, weights = point.support, values[point.support]
        slack = [cut.limit - cut.coefficients[arcs] @ weights > TOLERANCE for cut in self._cuts]
        self._idle = (self._idle + 1) * np.array(slack, np.bool_)
        return point, self._dual_bound(SCALE * self._costs, SCALE * duals)

    def estimate(self, usable: Flags) -> float:
        """Roughly what the LP would cost on fewer arcs. It proves nothing, and changes nothing."""
        with self._run.statistics.timing("branching"):
            before, basis = self.usable, self._lp.snapshot()
            self.restrict(usable, self.routes)
            objective, _ = self._lp.estimate(max_pivots=self.graph.network.vertices)
            objective = np.inf if self._lp.infeasible else objective
            self.restrict(before, self.routes)
            self._lp.restore(basis)
        return objective

    def _set_routes(self, routes: tuple[int, int]) -> None:
        self.routes = routes
        self._lp.set_row_bounds(np.array([0]), *np.array(routes, np.float64)[:, None])

    @property
    def _largest_dual(self) -> int:
        return MAX_SUM // (len(self._entries) + MAX_COEFFICIENT * len(self._cuts))

    def _dual_bound(self, costs: Integers, estimates: Floats) -> ArcBound:
        most = self._largest_dual
        duals = np.rint(np.nan_to_num(estimates).clip(-most, most)).astype(np.int64)
        customers = self.graph.network.vertices - 2
        visits = duals[1 : customers + 1]
        bound = sum(visits.tolist()) + min(int(duals[0]) * count for count in self.routes)
        reduced = costs - np.append(duals, 0)[self._rows] @ self._entries
        multipliers = -duals[self._first_cut :]
        binding = [(self._cuts[i], int(multipliers[i])) for i in np.flatnonzero(multipliers > 0)]
        for cut, multiplier in binding:
            bound -= multiplier * cut.limit
            reduced += multiplier * cut.coefficients.astype(np.int64)
        bound += sum(reduced[self.usable & (reduced < 0)].tolist())
        return ArcBound(bound, reduced, np.pad(visits, 1), binding)
