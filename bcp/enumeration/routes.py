"""Closing a node by enumerating the routes within its gap, and searching their set partitions.

The cost of both grows like a power of the gap. So each is tried on a part of the gap first, and
goes on only while its forecast is less than what more cutting would cost. Such samples also raise
the bound, and the best plan is mostly made of routes of small reduced cost. An enumeration's reach
is the reduced cost that its routes are below.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from weakref import ref

import numpy as np

from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.labeling import GAP_SEARCHES, Labeling
from bcp.enumeration.parameters import OVERRUN, POWER, EnumerationParameters
from bcp.enumeration.partitions import search_in_steps
from bcp.formulation.columns import EnumeratedRoutes
from bcp.formulation.duals import DualBound
from bcp.formulation.rows import Rank1Row
from bcp.master import inspection
from bcp.scaling.rule import Property
from bcp.search import rates
from bcp.search.run import Run

SAMPLE_SHARE = 0.1  # of the routes and the effort that can be afforded


@dataclass(frozen=True)
class _Failure:
    """A search for partitions that did not close its node."""

    generation: ref[ColumnGeneration]
    gap: float
    effort: float

    def would_recur(self, generation: ColumnGeneration, gap: float, effort: float) -> bool:
        needed = OVERRUN * self.effort * (gap / self.gap) ** POWER
        return generation is self.generation() and needed > effort


class Enumeration:
    """Lives as long as the solve, and learns how fast the routes multiply with the gap."""

    def __init__(self, run: Run, labeling: Labeling) -> None:
        self._run, self._labeling = run, labeling
        self._parameters = run.settings.group(EnumerationParameters)
        self._sample: tuple[float, float] | None = None  # the last sample's reach and length
        self._overran = True  # until a sample has ended within its limits
        self._failure: _Failure | None = None
        self._sampled_at = self._sample_work = 0.0  # its end on the work clock, and what it took
        self._visit_work = rates.ENUMERATED_VISIT  # as last measured

    def attempt(self, generation: ColumnGeneration, effort: float) -> bool:
        """Try to close the node with about that much work. True if it has just got its pool."""
        run, dual_bound, pool = self._run, generation.dual_bound, generation.pool
        if dual_bound is None or run.tree.active_closed or not run.settings.enumeration:
            return False
        if not run.problem.keeps(Property.REORDERABLE):
            return False
        with suppress(MemoryError):
            if self._failure and self._failure.would_recur(
                generation, self._gap(dual_bound), effort
            ):
                return False
            if (routes := self._within_gap(generation, dual_bound, effort)) is None:
                return False
            search_in_steps(run, routes, dual_bound, effort)
            self._failure = _Failure(ref(generation), max(1.0, self._gap(dual_bound)), effort)
            if not (pool or run.tree.active_closed) and self._suits_as_pool(routes, dual_bound):
                run.statistics.events["pools"] += 1
                generation.use_pool(routes.columns)
                _lift_memories(generation)
                return True
        return False

    def _gap(self, dual_bound: DualBound) -> float:
        return self._run.incumbent.cutoff - dual_bound.value

    def _within_gap(
        self, generation: ColumnGeneration, dual_bound: DualBound, effort: float
    ) -> EnumeratedRoutes | None:
        run, pool = self._run, generation.pool
        if not pool:
            routes = self._enumerate_all(generation, dual_bound, effort)
            run.statistics.events["enumerations"] += routes is not None
            return routes
        networks, below = generation.master.networks, dual_bound.threshold(run.incumbent.cutoff)
        costs = inspection.reduced_costs(run, pool.columns, dual_bound.duals, networks)
        return EnumeratedRoutes.of(pool.columns, costs, below)

    def _suits_as_pool(
        self, routes: EnumeratedRoutes, dual_bound: DualBound, growth: float = 1.0
    ) -> bool:
        """Whether inspecting these routes is quicker than labeling.

        That is false for many long routes under many cuts. A sample stands for `growth` times as
        many routes.
        """
        return growth * inspection.work_for(routes.columns, dual_bound.duals) < self._bounding_work

    def _enumerate_all(
        self, generation: ColumnGeneration, dual_bound: DualBound, effort: float
    ) -> EnumeratedRoutes | None:
        """The routes within the gap, if samples show that they are few enough."""
        run, scale, parameters = self._run, dual_bound.duals.scale, self._parameters
        length, sampled = generation.optimum.fractional.route_length, False
        while not run.tree.active_closed:
            affordable = parameters.fewest_routes + effort / (self._visit_work * length)
            affordable = min(parameters.most_routes, affordable)
            widest = dual_bound.threshold(run.incumbent.cutoff)
            cover = self._reach_for(affordable, generation) * scale / widest
            if cover >= 1 and not self._overran:
                return self._enumerate(generation, dual_bound, widest, affordable)
            if sampled or not self._sample_is_due(cover, length):
                break
            started, wanted = run.statistics.work, SAMPLE_SHARE * affordable
            below = min(widest, math.ceil(self._reach_for(wanted, generation) * scale))
            sample = self._enumerate(generation, dual_bound, below, OVERRUN * wanted)
            if sample is not None and below == widest:
                return sample
            if sampled := sample is None or len(sample) > wanted / OVERRUN**2:
                promising = sample is not None and self._is_promising(sample, dual_bound, effort)
                self._sampled_at = run.statistics.work
                self._sample_work = self._sampled_at - started
                if not promising:
                    break
        return None

    def _sample_is_due(self, cover: float, length: float) -> bool:
        """The less of the gap can be afforded, the more other work must pass between samples."""
        free = self._parameters.fewest_routes * rates.ENUMERATED_VISIT * length
        earned = (self._run.statistics.work - self._sampled_at) * OVERRUN * cover**2
        return free + earned >= self._bounding_work + OVERRUN**2 * self._sample_work

    def _enumerate(
        self, generation: ColumnGeneration, dual_bound: DualBound, below: int, expected: float
    ) -> EnumeratedRoutes | None:
        """The routes below that reduced cost, unless they far exceed the expected number."""
        statistics, length = self._run.statistics, generation.optimum.fractional.route_length
        most, bounded_at = int(OVERRUN * expected), statistics.work + self._bounding_work
        work = self._bounding_work + most * length * self._visit_work
        with statistics.timing("enumeration"):
            networks = generation.master.networks
            routes = self._labeling.enumerate(dual_bound, networks, below, most, work)
        self._run.limits.check()
        # A failure says only that there are more, and with long routes there are far more.
        reach, self._overran = below / dual_bound.duals.scale, routes is None
        self._sample = (reach / OVERRUN, most) if routes is None else (reach, len(routes))
        if routes and len(routes) > expected / OVERRUN**3:
            each = (statistics.work - bounded_at) / len(routes.columns.paths.items)
            self._visit_work = max(rates.ENUMERATED_VISIT, each)
        return routes

    @property
    def _bounding_work(self) -> float:
        """What an enumeration takes before it lists any route."""
        return GAP_SEARCHES * self._labeling.stages.exact_work

    def _is_promising(self, sample: EnumeratedRoutes, dual_bound: DualBound, effort: float) -> bool:
        """Search a sample, and tell whether all routes would close the node or make a pool."""
        needed = search_in_steps(self._run, sample, dual_bound, OVERRUN * SAMPLE_SHARE * effort)
        if needed < OVERRUN * self._parameters.partition_effort * effort:
            return True
        widening = dual_bound.threshold(self._run.incumbent.cutoff) / sample.below
        suits = self._suits_as_pool(sample, dual_bound, widening**POWER)
        self._run.statistics.events["enumerations forecast to fail"] += not suits
        return suits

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
