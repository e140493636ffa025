"""Closing a node by enumerating the routes within its gap, and searching their set partitions.

The cost of both grows like a power of the gap. So each is measured on a part of the gap, and the
whole is tried only once that promises to take less than a branching. Such samples also raise the
bound, and the best plan is mostly made of routes of small reduced cost. An enumeration's reach is
the reduced cost that its routes are below.
"""

import math
from contextlib import suppress

import numpy as np

from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.labeling import GAP_SEARCHES, Labeling
from bcp.enumeration.parameters import OVERRUN, POWER, EnumerationParameters
from bcp.enumeration.partitions import Growth, search_in_steps
from bcp.formulation.columns import EnumeratedRoutes
from bcp.formulation.duals import DualBound
from bcp.formulation.rows import Rank1Row
from bcp.master import inspection
from bcp.scaling.rule import Property
from bcp.search import rates
from bcp.search.run import Run

SAMPLE_SHARE = 0.1  # of the routes and the effort that can be afforded


class Enumeration:
    """Lives as long as the solve, and learns how fast the routes multiply with the gap."""

    def __init__(self, run: Run, labeling: Labeling) -> None:
        self._run, self._labeling = run, labeling
        self._parameters = run.settings.group(EnumerationParameters)
        self._sample: tuple[float, float] | None = None  # the last sample's reach and length
        self.reach = 0.0  # the gap that the last attempt could have closed
        self._partitions = Growth()  # as last measured
        self._pool_reach = 0.0  # up to which the last sample's routes would have suited as a pool
        self._sampled_at = self._sample_work = 0.0  # its end on the work clock, and what it took
        self._visit_work = rates.ENUMERATED_VISIT  # as last measured

    def attempt(self, generation: ColumnGeneration, effort: float) -> bool:
        """Try to close the node with about that much work. True if it has just got its pool."""
        run, dual_bound = self._run, generation.dual_bound
        if dual_bound is None or run.tree.active_closed or not run.settings.enumeration:
            return False
        if not run.problem.keeps(Property.REORDERABLE):
            return False
        with suppress(MemoryError):
            routes = None
            cover = self._cover(generation, dual_bound, effort)
            self.reach = min(OVERRUN, cover) * self._gap(dual_bound) if self._sample else 0.0
            if cover < 1 or not self._sample:
                if not self._sample_is_due(cover):
                    return False
                routes = self._take_sample(generation, dual_bound, effort)
            if not run.tree.active_closed and self._cover(generation, dual_bound, effort) >= 1:
                if not self._is_whole(routes, dual_bound):
                    most = self._affordable(generation, effort)
                    routes = self._within(generation, dual_bound, math.inf, most)
                self._search(routes, dual_bound, effort)
            if routes is not None and self._is_whole(routes, dual_bound) and not generation.pool:
                run.statistics.events["enumerations"] += 1
                if not run.tree.active_closed and self._pool_reach >= self._gap(dual_bound):
                    run.statistics.events["pools"] += 1
                    generation.use_pool(routes.columns)
                    _lift_memories(generation)
                    return True
        return False

    def _gap(self, dual_bound: DualBound) -> float:
        """The reach that a whole enumeration has."""
        return max(1, dual_bound.threshold(self._run.incumbent.cutoff)) / dual_bound.duals.scale

    def _is_whole(self, routes: EnumeratedRoutes | None, dual_bound: DualBound) -> bool:
        cutoff = self._run.incumbent.cutoff
        return routes is not None and routes.below >= dual_bound.threshold(cutoff)

    def _affordable(self, generation: ColumnGeneration, effort: float) -> float:
        """How many routes may be enumerated."""
        each = self._visit_work * generation.optimum.fractional.route_length
        return min(self._parameters.most_routes, self._parameters.fewest_routes + effort / each)

    def _cover(self, generation: ColumnGeneration, dual_bound: DualBound, effort: float) -> float:
        """The share of the gap whose routes can be had, and then searched or used as a pool."""
        reach = self._partitions.size_for(self._parameters.partition_effort * effort)
        if not generation.pool:
            listed = self._reach_for(self._affordable(generation, effort), generation)
            reach = min(listed, max(reach, self._pool_reach))
        return reach / self._gap(dual_bound)

    def _take_sample(
        self, generation: ColumnGeneration, dual_bound: DualBound, effort: float
    ) -> EnumeratedRoutes | None:
        """Enumerate and search a part of the gap. A sample of very few routes is taken again."""
        statistics, routes, reach = self._run.statistics, None, 0.0
        started, wanted = statistics.work, SAMPLE_SHARE * self._affordable(generation, effort)
        farthest = self._partitions.size_for(OVERRUN * SAMPLE_SHARE * effort)
        while reach < (reach := min(farthest, self._reach_for(wanted, generation))):
            routes = self._within(generation, dual_bound, reach, OVERRUN * wanted)
            few = routes is not None and len(routes) <= wanted / OVERRUN**2
            if not few or self._is_whole(routes, dual_bound):
                break
        self._search(routes, dual_bound, effort)
        self._sampled_at, self._sample_work = statistics.work, statistics.work - started
        return routes

    def _search(
        self, routes: EnumeratedRoutes | None, dual_bound: DualBound, effort: float
    ) -> None:
        """Search their partitions, and note how far a pool would be quicker than labeling."""
        if routes is not None:
            work = inspection.work_for(routes.columns, dual_bound.duals) + rates.CALL
            widening = ((self._bounding_work + rates.CALL) / work) ** (1 / POWER)
            self._pool_reach = widening * routes.below / dual_bound.duals.scale
            effort *= self._parameters.partition_effort
            spare = OVERRUN * SAMPLE_SHARE * effort
            with self._run.statistics.timing("partitions"):
                self._partitions = search_in_steps(self._run, routes, dual_bound, effort, spare)

    def _sample_is_due(self, cover: float) -> bool:
        """The less of the gap can be afforded, the more other work must pass between samples."""
        earned = (self._run.statistics.work - self._sampled_at) * OVERRUN * cover**2
        needed = self._bounding_work + OVERRUN**2 * self._sample_work
        return self._parameters.free_work + earned >= needed

    def _within(
        self, generation: ColumnGeneration, dual_bound: DualBound, reach: float, expected: float
    ) -> EnumeratedRoutes | None:
        """The routes within the gap and that reach, or less if they far exceed the expected."""
        run, statistics, networks = self._run, self._run.statistics, generation.master.networks
        below = dual_bound.threshold(run.incumbent.cutoff)
        if pool := generation.pool:
            costs = inspection.reduced_costs(run, pool.columns, dual_bound.duals, networks)
            return EnumeratedRoutes.of(pool.columns, costs, below)
        below = math.ceil(min(below, reach * dual_bound.duals.scale))
        length = generation.optimum.fractional.route_length
        most, bounded_at = int(OVERRUN * expected), statistics.work + self._bounding_work
        work = self._bounding_work + OVERRUN * most * length * self._visit_work
        with statistics.timing("enumeration"):
            routes = self._labeling.enumerate(dual_bound, networks, below, most, work)
        self._run.limits.check()
        reach, count = (below / OVERRUN, most) if routes is None else (routes.below, len(routes))
        if reach < below / OVERRUN**3:  # ties have narrowed it to nothing, and may not be met again
            reach, count = below / OVERRUN**3, most
        self._sample = reach / dual_bound.duals.scale, count
        if routes and len(routes) > expected / OVERRUN**3:
            each = (statistics.work - bounded_at) / len(routes.columns.paths.items)
            self._visit_work = max(rates.ENUMERATED_VISIT, each)
        return routes

    @property
    def _bounding_work(self) -> float:
        """What an enumeration takes before it lists any route."""
        return GAP_SEARCHES * self._labeling.stages.exact_work

    def _reach_for(self, routes: float, generation: ColumnGeneration) -> float:
        """The reduced cost below which about that many routes are expected."""
        first = max(1.0, self._parameters.first_reach * _mean_inner_arc(generation))
        reach, count = self._sample or (first, self._parameters.fewest_routes)
        # Like the ways to write a number as a sum, they multiply as e to the root of the reach.
        return reach * math.log(math.e**2 + routes, math.e**2 + count) ** 2


def _mean_inner_arc(generation: ColumnGeneration) -> float:
    """The solution's mean cost of an arc between customers. A far depot does not change it."""
    problem, flows = generation.master.networks.problem, generation.optimum.fractional.flows
    tails, heads = np.nonzero(flows[1:-1, 1:-1])
    arcs = tails + 1, heads + 1
    costs = np.min(
        [np.where(f.allowed[arcs], f.cost[arcs], np.inf) for f in problem.fleets], axis=0
    )
    return float(costs @ flows[arcs] / max(1.0, flows[arcs].sum()))


def _lift_memories(generation: ColumnGeneration) -> None:
    """Give the rank-1 cuts their full strength, since memories do not speed up inspection."""
    master = generation.master
    cuts, duals = master.rows.cuts.cuts, master.box.centre[master.rows.first_cut :]
    lifted: dict[object, tuple[Rank1Row, float]] = {}
    for cut, dual, idle in zip(cuts, duals, generation.method.slack_cuts(), strict=True):
        if isinstance(cut, Rank1Row) and not idle:
            full, total = lifted.get(cut.base, (Rank1Row(*cut.base), 0.0))
            lifted[cut.base] = full, total + dual
    master.drop_cuts(np.array([isinstance(cut, Rank1Row) for cut in cuts], np.bool_))
    if lifted:
        rows, centre = zip(*lifted.values(), strict=True)
        master.add_cuts(rows, np.array(centre))
