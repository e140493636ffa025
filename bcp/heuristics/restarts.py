"""Short searches that start from a solution of the LP."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bcp.formulation.columns import Fractional
from bcp.heuristics.rounding import rounded
from bcp.heuristics.ruin import RuinAndRecreate
from bcp.scaling.problem import Plan, Problem
from bcp.scaling.rule import Property
from bcp.search import rates
from bcp.search.run import Run

if TYPE_CHECKING:
    from bcp.heuristics.iterated_search import IteratedSearch

HEAT = 0.3  # as a share of the mean cost of an arc
ITERATIONS = 200  # of PyVRP
NEIGHBOURS = 25  # with which PyVRP tries a customer's moves


class Restart(NamedTuple):
    search: Callable[[], Plan | None]  # for any one thread
    work: float  # a forecast


class Restarts:
    """Each restart must have ended before the next is made."""

    def __init__(self, run: Run, seed: int, leg_work: float, stopped: Callable[[], bool]) -> None:
        self._run, self._seed, self._leg_work, self._stopped = run, seed, leg_work, stopped

    def near(self, guide: Fractional) -> Restart:
        """A search from a random rounding of that solution."""
        run = self._run
        run.statistics.events["restarts from the LP"] += 1
        start = rounded(guide, run.problem, run.random)
        # PyVRP can pass through infeasible plans, and so find one.
        if run.incumbent.plan is None and run.problem.keeps(Property.IN_PYVRP):
            work = ITERATIONS * rates.pyvrp_iteration(run.problem.size, NEIGHBOURS)
            return Restart(lambda: self.by_pyvrp(start, ITERATIONS), work)
        # Where the LP does with fewer vehicles than the best plan, half the restarts must as well.
        most, vehicles = run.problem.max_vehicles, max(1, round(guide.routes))
        if vehicles < len(run.incumbent.plan or ()) and run.random.random() < 0.5:
            most = vehicles
        return Restart(lambda: self._cooled(start, most), self._leg_work)

    def by_pyvrp(self, start: Plan | None, iterations: int) -> Plan | None:
        return self._pyvrp.improve(start, iterations, self._stopped)

    def _cooled(self, start: Plan, most_routes: int) -> Plan | None:
        self._ruin.start(start, most_routes)
        self._ruin.cool(self._leg_work, HEAT, self._stopped)
        return self._ruin.best()

    @cached_property
    def _ruin(self) -> RuinAndRecreate:
        return RuinAndRecreate(self._run.problem, self._seed + 2, self._run.limits.flag)

    @cached_property
    def _pyvrp(self) -> "IteratedSearch":
        from bcp.heuristics.iterated_search import IteratedSearch

        return IteratedSearch(self._run.problem, self._seed + 1, NEIGHBOURS)


def cheapest(problem: Problem, plans: Iterable[Plan | None]) -> Plan | None:
    return min(filter(None, plans), key=lambda plan: problem.plan_cost(plan) or 0, default=None)
