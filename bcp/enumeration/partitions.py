"""The best plan made of enumerated routes, by a search for set partitions within the gap.

A plan costs the dual bound, plus its routes' reduced costs, plus each cut's dual times the slack
that it leaves there. No term is negative, so a partial plan is dropped once they reach the gap.
The search ignores rows from branching. A plan outside the node is still a plan.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from bcp.enumeration.parameters import POWER, EnumerationParameters
from bcp.formulation.columns import EnumeratedRoutes
from bcp.formulation.duals import DualBound
from bcp.scaling.problem import Plan
from bcp.search import rates
from bcp.search.run import Run
from pricing.extension import Extension

C = Extension("bcp.enumeration._native", "partition")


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

    def search(self, target: int, max_work: float) -> bool:
        """Offer the best plan found. If true, these routes make no better one below `target`."""
        run = self._run
        threshold = self._dual_bound.threshold(min(target, run.incumbent.cutoff))
        if threshold <= 0:
            return True
        # The parts do not depend on whether the second thread is free, so that runs repeat.
        parts = min(run.threads.count, 2)
        search = partial(self._search_part, threshold, max_work, parts)
        found = run.threads.map(search, range(parts))
        run.statistics.work += max(each.work for each in found)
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


def search_in_steps(
    run: Run, routes: EnumeratedRoutes, dual_bound: DualBound, effort: float
) -> float:
    """Search ever more of the gap. As far as the routes are complete, that raises the bound.

    Returns a forecast of the work that a search of the whole gap would take.
    """
    parameters = run.settings.group(EnumerationParameters)
    deadline = run.statistics.work + parameters.partition_effort * effort
    gap, reach = run.incumbent.cutoff - dual_bound.bound, dual_bound.cutoff(routes.below)
    with run.statistics.timing("partitions"):
        partitions = PartitionSearch(run, routes, dual_bound)
        done: list[tuple[float, float]] = []  # each search's part of the gap, and its work
        for step in parameters.partition_steps:
            target = min(run.incumbent.cutoff, dual_bound.bound + math.ceil(step * gap))
            size, started = max(1.0, target - dual_bound.value), run.statistics.work
            left = deadline - started
            if _forecast(done, size) >= left or not partitions.search(target, left):
                break
            run.tree.raise_bound(min(target, reach))
            done.append((size, run.statistics.work - started))
            if run.incumbent.cutoff <= target:
                break
    run.statistics.events["nodes closed by partitions"] += run.tree.active_closed
    return _forecast(done, max(1.0, run.incumbent.cutoff - dual_bound.value))


def _forecast(done: list[tuple[float, float]], size: float) -> float:
    """The next search's work, at one power more than that by which the last two have grown."""
    if not done:
        return 0.0
    (small, little), (large, much) = done[-2:][0], done[-1]
    power = math.log(much / little, large / small) + 1 if little and much and large > small else 0
    return float(much * (size / large) ** min(max(power, POWER), 2 * POWER))
