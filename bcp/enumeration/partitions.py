"""The best plan made of enumerated routes, by a search for set partitions within the gap.

A plan costs the dual bound, plus its routes' reduced costs, plus each cut's dual times the slack
that it leaves there. No term is negative, so a partial plan is dropped once they reach the gap.
The search ignores rows from branching. A plan outside the node is still a plan.
"""

import math
from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from bcp.enumeration.parameters import OVERRUN, POWER
from bcp.formulation.columns import EnumeratedRoutes
from bcp.formulation.duals import DualBound
from bcp.scaling.problem import Plan
from bcp.search import rates
from bcp.search.run import Run
from pricing.extension import Extension

C = Extension("bcp.enumeration._native", "partition")
# A search that is expected to take this much work is made in parts, for the threads. One of them
# may have half of it.
SPLIT_WORK, PARTS = 0.1, 4
# Each search covers this many times as much of the gap as the last, and the first about this share.
WIDENING, FIRST_SHARE = 1.5, 0.2
LEAST_POWER = POWER + 1.5  # of that part, by which its work is expected to grow


class _Found(NamedTuple):
    plan: Plan  # empty if none was better
    finished: bool
    work: float


class PartitionSearch:
    def __init__(self, run: Run, routes: EnumeratedRoutes, dual_bound: DualBound) -> None:
        """Raises MemoryError if there is no room for its table."""
        self._run, self._columns, self._dual_bound = run, routes.columns, dual_bound
        # Charges are rounded down to 30 bits, and budgets up.
        widest, rows = dual_bound.threshold(run.incumbent.cutoff), dual_bound.duals.rows
        self._shift = max(0, widest.bit_length() + 1 - C.constant("MAX_BUDGET").bit_length())
        cuts, penalties = dual_bound.duals.charging_cuts(C.constant("MAX_CUTS"))
        # The search knows only the customers, and numbers them from 1.
        waypoints, customers = run.problem.is_waypoint, len(run.problem.customers)
        numbers = np.cumsum(~waypoints, dtype=np.int32) - 1
        paths = routes.columns.paths.without(waypoints)
        weights = np.zeros((customers + 1, len(cuts)), np.uint8)
        weights[numbers[cuts.members.items], cuts.members.owners] = cuts.weights
        self._problem = C.struct(
            "problem",
            customers=customers,
            routes=len(routes),
            starts=paths.starts,
            visits=numbers[paths.items] if waypoints.any() else paths.items,
            reduced=(routes.reduced_costs.clip(0, widest) >> self._shift).astype(np.int32),
            fleet=routes.columns.fleets.astype(np.int32),
            costs=routes.columns.costs,
            fleets=rows.groups.shape[1],
            vehicle_fleets=rows.vehicle_fleets,
            most_routes=int(rows.most[0]),
            most=rows.most[-rows.groups.shape[1] :].astype(np.int32),
            cuts=len(cuts),
            weights=weights,
            denominators=cuts.denominators,
            penalties=(penalties.clip(max=widest) >> self._shift).astype(np.int32),
        )
        self._table = C.new("table", self._problem, run.limits.spare_memory // 2)
        run.statistics.work += rates.INSPECTED_VISIT * len(routes.columns.paths.items)

    def search(self, target: int, max_work: float, parts: int = 1) -> bool:
        """Offer the best plan found. If true, these routes make no better one below `target`."""
        run = self._run
        threshold = self._dual_bound.threshold(min(target, run.incumbent.cutoff))
        if threshold <= 0:
            return True
        search = partial(self._search_part, threshold, max_work / min(parts, 2), parts)
        found = run.map(search, range(parts), attrgetter("work"))
        for each in found:
            run.offer(each.plan or None, "partitions")
        run.limits.check()
        return all(each.finished for each in found)

    def _search_part(self, threshold: int, max_work: float, parts: int, part: int) -> _Found:
        run, chosen = self._run, np.zeros(self._run.problem.size, np.int32)
        options = C.struct(
            "options",
            budget=((threshold - 1) >> self._shift) + 1,
            part=part,
            parts=parts,
            cutoff=run.incumbent.cutoff,
            max_work=int(max_work / rates.PARTITION_UNIT),
            max_bytes=run.limits.spare_memory // (2 * parts),
            stop=run.limits.flag,
        )
        result = C.struct("result", chosen=chosen)
        finished = C.call("search", self._table, options, result, stop=run.limits.flag)
        plan = tuple(map(self._columns.tour, chosen[: result.fields.count]))
        if plan and ((cost := run.problem.plan_cost(plan)) is None or cost >= run.incumbent.cutoff):
            raise RuntimeError("a partition of enumerated routes is not the plan that it seemed")
        return _Found(plan, finished, rates.PARTITION_UNIT * result.fields.work)


class Growth(NamedTuple):
    """How the work of a search grows with its size, which is the part of the gap that it covers."""

    size: float = 1.0
    work: float = 0.0
    power: float = LEAST_POWER

    def work_for(self, size: float) -> float:
        return float(self.work * (size / self.size) ** self.power)

    def size_for(self, work: float) -> float:
        return self.size * (work / self.work) ** (1 / self.power) if self.work else math.inf

    def followed_by(self, size: float, work: float) -> "Growth":
        """The next search is expected to grow by one power more than this one has."""
        if not (self.work and work and size > self.size):
            return Growth(size, work)
        power = math.log(work / self.work, size / self.size) + 1
        return Growth(size, work, min(max(power, LEAST_POWER), 2 * POWER))


def search_in_steps(
    run: Run, routes: EnumeratedRoutes, dual_bound: DualBound, effort: float, spare: float
) -> Growth:
    """Search ever more of the gap. As far as the routes are complete, that raises the bound.

    If the whole gap is expected to take more than the `effort`, it ends within the `spare` work.
    """
    started, growth, reach = run.statistics.work, Growth(), dual_bound.cutoff(routes.below)
    for target, partitions in _steps(run, routes, dual_bound):
        size, spent = max(1.0, target - dual_bound.value), run.statistics.work - started
        whole = growth.work_for(run.incumbent.cutoff - dual_bound.value)
        left = (effort if spent + whole < effort else spare) - spent
        if (expected := growth.work_for(size)) >= left:
            break
        finished = partitions.search(target, left, PARTS if expected > SPLIT_WORK else 1)
        work = run.statistics.work - started - spent
        # A search that goes beyond the routes' reach lacks some, and so is easier.
        felt = min(size, math.sqrt(size * max(1.0, reach - dual_bound.value)))
        growth = growth.followed_by(felt, work if finished else OVERRUN * work)
        if not finished:
            break
        run.tree.raise_bound(min(target, reach))
    run.statistics.events["nodes closed by partitions"] += run.tree.active_closed
    return growth


def look_for_partitions(
    run: Run, routes: EnumeratedRoutes, guess: DualBound, effort: float
) -> bool:
    """Likewise, but only for plans, so the bound need not hold. True if it covers the gap."""
    deadline = run.statistics.work + effort
    steps = _steps(run, routes, guess)
    return all(each.search(target, deadline - run.statistics.work) for target, each in steps)


def _steps(
    run: Run, routes: EnumeratedRoutes, dual_bound: DualBound
) -> Iterator[tuple[int, PartitionSearch]]:
    """Rising costs below which to search, up to the incumbent's."""
    least, partitions = dual_bound.bound, PartitionSearch(run, routes, dual_bound)
    gap, reach = run.incumbent.cutoff - least, dual_bound.cutoff(routes.below) - least
    first = max(1.0, min(FIRST_SHARE * gap, reach / WIDENING))
    for step in range(round(math.log(max(1, gap / first), WIDENING)), -1, -1):
        target = min(run.incumbent.cutoff, least + math.ceil(gap / WIDENING**step))
        yield target, partitions
        if run.incumbent.cutoff <= target:
            return
