"""The objectives, each as one or two searches of the integer problem under shared limits."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

import numpy as np

from bcp.master.solver import root_bound
from bcp.methods import GENERAL, run_method
from bcp.model.problem import Plan, Problem
from bcp.model.units import Unit
from bcp.progress import Monitor
from bcp.result import Stats
from bcp.search.limits import Limits
from bcp.search.outcome import Outcome, Snapshot, Tally
from bcp.settings import Settings
from pricing import Stopped

OBJECTIVES = ("distance", "vehicles")

_VEHICLES = Unit(Fraction(1), exact=True)
_LP_TOLERANCE = 1e-4  # an LP value this little above a whole number is not rounded up
_FEW_CUSTOMERS = 25  # with more, the LP of routes can take far longer than another method's proof


@dataclass
class Searches:
    """The searches of one solve, and the sum of their work."""

    method: str
    settings: Settings
    limits: Limits
    monitor: Monitor
    threads: int
    seed: int
    tallies: list[Tally] = field(default_factory=list)

    def least_cost(self, problem: Problem, unit: Unit, initial: Plan | None) -> Outcome:
        return self._search("distance", problem, unit, initial)

    def fewest_vehicles(self, problem: Problem, initial: Plan | None) -> Outcome:
        """A search whose cost and bound count vehicles. The caller's gap is not meant for it."""
        gap, self.limits.gap = self.limits.gap, 0.0
        try:
            return self._search("vehicles", _counting_vehicles(problem), _VEHICLES, initial)
        finally:
            self.limits.gap = gap

    def vehicles_needed(self, problem: Problem) -> float:
        """A lower bound on the vehicles needed, or inf if no number of them will do."""
        if self.method != GENERAL and problem.size > _FEW_CUSTOMERS:
            return 0
        fleets = tuple(replace(fleet, count=problem.size) for fleet in problem.fleets)
        unlimited = replace(problem, fleets=fleets, max_vehicles=problem.size)
        try:
            bound = root_bound(_counting_vehicles(unlimited), self.settings, self.limits)
        except Stopped:
            return 0
        return math.ceil(bound - _LP_TOLERANCE) if math.isfinite(bound) else bound

    def stats(self, before_cuts: float | None = None, after_cuts: float | None = None) -> Stats:
        phases = {phase for tally in self.tallies for phase in tally.seconds}
        return Stats(
            seconds=self.limits.elapsed,
            bound_before_cuts=before_cuts,
            bound_after_cuts=after_cuts,
            nodes=sum(int(tally.nodes) for tally in self.tallies),
            iterations=sum(int(tally.iterations) for tally in self.tallies),
            columns=sum(int(tally.columns) for tally in self.tallies),
            labels=sum(int(tally.labels) for tally in self.tallies),
            cuts=_added([tally.cuts for tally in self.tallies]),
            branchings=_added([tally.branchings for tally in self.tallies]),
            events=_added([tally.events for tally in self.tallies]),
            phase_seconds={p: sum(t.seconds[p] for t in self.tallies) for p in sorted(phases)},
        )

    def _search(
        self, objective: str, problem: Problem, unit: Unit, initial: Plan | None
    ) -> Outcome:
        if initial is not None and problem.plan_cost(initial) is None:
            initial = None
        report = partial(self.monitor.report, objective, unit)
        outcome = run_method(
            self.method,
            problem,
            self.settings,
            self.limits,
            threads=self.threads,
            seed=self.seed,
            initial=initial,
            on_snapshot=report,
        )
        self.tallies.append(outcome.tally)
        self.limits.nodes -= outcome.tally.nodes
        if outcome.cost is not None and not outcome.stop_reason:
            outcome = replace(outcome, bound=outcome.cost)
            end = Snapshot(self.limits.elapsed, outcome.tally.nodes, 0, outcome.bound, outcome.cost)
            report(end, last=True)
        return outcome


def _counting_vehicles(problem: Problem) -> Problem:
    """The problem in which leaving a depot costs 1, and all else is free."""
    leaving = np.arange(problem.size + 1)[:, None] == 0
    fleets = (replace(f, cost=(f.allowed & leaving).astype(np.int64)) for f in problem.fleets)
    return replace(problem, fleets=tuple(fleets), lateness=np.zeros_like(problem.lateness))


def _added(counters: list[Counter[str]]) -> dict[str, int]:
    return {key: int(count) for key, count in sorted(sum(counters, Counter()).items())}
