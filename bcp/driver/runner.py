"""Runs the searches of one solve, which share its limits and its log."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from bcp.checkpoints.checkpoint import Checkpoint
from bcp.driver.methods import GENERAL, ON_ARCS, method_for
from bcp.heuristics.elimination import few_routes
from bcp.model.instance import VehicleType
from bcp.parallel.pool import WorkerPool
from bcp.price_and_cut.solver import root_bound
from bcp.result import Stats
from bcp.scaling.problem import Plan, Problem
from bcp.scaling.rule import CostlyRule
from bcp.scaling.units import EXACT, Unit
from bcp.search.limits import Limits
from bcp.search.listener import Listener
from bcp.search.outcome import Outcome, Snapshot, Statistics
from bcp.search.progress import Monitor
from bcp.search.run import Run
from bcp.search.transcript import Transcript
from bcp.search.tree import OutOfWork
from bcp.settings import Settings
from pricing import Stopped

_VEHICLES = EXACT
_LP_TOLERANCE = 1e-4  # an LP value this little above a whole number is not rounded up
_FEW_CUSTOMERS = 25  # with more, the LP of routes can take far longer than another method's proof


@dataclass
class Runner:
    """It also adds up their work."""

    method: str
    settings: Settings
    limits: Limits
    monitor: Monitor
    threads: int
    seed: int
    may_switch: bool = False  # from the general method to branch-and-cut
    checkpoint: Checkpoint | None = None
    pool: WorkerPool | None = None
    listener: Listener | None = None
    transcript: Transcript | None = None  # of the one search that a certified solve makes
    spares: Sequence[VehicleType] | None = None  # of which more could be had; by default all types
    statistics: list[Statistics] = field(default_factory=list)

    def check_limits(self) -> None:
        """Before a search. No limit may keep a solve from the routes that it has saved."""
        if not (self.checkpoint and self.checkpoint.plans):
            self.limits.check()

    def few_vehicles(self, problem: Problem, initial: Plan | None, least: int) -> Plan | None:
        """A good plan from local search alone, which takes away vehicles down to `least`."""
        checkpoint = self.checkpoint
        if checkpoint:
            plans = [plan for plan in checkpoint.plans if problem.plan_cost(plan) is not None]
            plans += [] if initial is None else [initial]
            initial = min(plans, key=lambda p: (len(p), problem.plan_cost(p)), default=None)
        if "local-search" not in self.settings.heuristics or (
            checkpoint and checkpoint.search_has_begun()
        ):
            return initial
        statistics = Statistics()
        self.statistics.append(statistics)

        def report(plan: Plan | None) -> None:
            snapshot = Snapshot(self.limits.elapsed, 0, 0, least, len(plan) if plan else None)
            self.monitor.report("vehicles", _VEHICLES, snapshot)
            if self.listener and plan is not None:
                self.listener.offer(plan)
            if checkpoint:
                checkpoint.keep_plan("few vehicles", plan)

        with statistics.timing("heuristic"):
            return few_routes(problem, initial, least, self.limits, self.seed, report)

    def count_vehicles(self, problem: Problem, initial: Plan | None, share: float) -> Outcome:
        """A search whose cost and bound count vehicles, in that share of the remaining time."""
        with self.limits.part(share) as limits:
            counting = _counting_vehicles(problem)
            return self.search("vehicles", counting, _VEHICLES, initial, limits, problem)

    def vehicles_needed(self, problem: Problem) -> float:
        """A lower bound on the vehicles needed, or inf if the problem has no plan."""
        if self.method != GENERAL and problem.size > _FEW_CUSTOMERS:
            return 0
        try:
            bound = root_bound(_counting_vehicles(problem), self.settings, self.limits)
        except Stopped:
            return 0
        return math.ceil(bound - _LP_TOLERANCE) if math.isfinite(bound) else bound

    def stats(self, before_cuts: float | None = None, after_cuts: float | None = None) -> Stats:
        phases = {phase for each in self.statistics for phase in each.seconds}
        return Stats(
            seconds=self.limits.elapsed,
            bound_before_cuts=before_cuts,
            bound_after_cuts=after_cuts,
            nodes=sum(int(each.nodes) for each in self.statistics),
            iterations=sum(int(each.iterations) for each in self.statistics),
            columns=sum(int(each.columns) for each in self.statistics),
            labels=sum(int(each.labels) for each in self.statistics),
            cuts=_added([each.cuts for each in self.statistics]),
            branchings=_added([each.branchings for each in self.statistics]),
            events=_added([each.events for each in self.statistics]),
            phase_seconds={p: sum(t.seconds[p] for t in self.statistics) for p in sorted(phases)},
        )

    def search(
        self,
        objective: str,
        problem: Problem,
        unit: Unit,
        initial: Plan | None,
        limits: Limits,
        costed: Problem | None = None,
    ) -> Outcome:
        report, checkpoint = partial(self.monitor.report, objective, unit), self.checkpoint

        def on_snapshot(snapshot: Snapshot) -> None:
            if checkpoint:
                checkpoint.save_if_due()
            report(snapshot)

        options: dict[str, Any] = {"threads": self.threads, "seed": self.seed, "initial": initial}
        if self.listener:
            nodes = sum(each.nodes for each in self.statistics)
            options["observer"] = self.listener.observer(objective, unit, nodes)
            options["on_plan"] = self.listener.offer
        run = Run(problem, self.settings, limits, on_snapshot=on_snapshot, **options)
        run.tree.transcript = self.transcript
        self.statistics.append(run.statistics)
        if checkpoint:
            checkpoint.resume(run)
        try:
            may_switch = self.may_switch and not costed
            outcome = method_for(self.method, costed, may_switch, self.pool)(run)
        except OutOfWork:
            self.method = ON_ARCS
            outcome = method_for(ON_ARCS, pool=self.pool)(run)
        if checkpoint:
            checkpoint.end_search()
        self.limits.nodes -= outcome.statistics.nodes
        if outcome.cost is not None and not outcome.stop_reason:
            outcome = replace(outcome, bound=outcome.cost)
            end = Snapshot(
                self.limits.elapsed, outcome.statistics.nodes, 0, outcome.bound, outcome.cost
            )
            report(end, last=True)
        return outcome


def _counting_vehicles(problem: Problem) -> Problem:
    """The problem in which leaving a depot costs 1, and all else is free."""
    leaving = np.arange(problem.size + 1)[:, None] == 0
    fleets = tuple(
        replace(
            fleet,
            cost=(fleet.allowed & leaving).astype(np.int64),
            rules=tuple(r.free() if isinstance(r, CostlyRule) else r for r in fleet.rules),
        )
        for fleet in problem.fleets
    )
    skip_costs = dict.fromkeys(problem.skip_costs, 0)
    return replace(problem, fleets=fleets, lateness=0 * problem.lateness, skip_costs=skip_costs)


def _added(counters: list[Counter[str]]) -> dict[str, int]:
    return {key: int(count) for key, count in sorted(sum(counters, Counter()).items())}
