"""Ruin and recreate (Christiaens and Vanden Berghe 2020), in C on the integer problem.

It builds a first plan at any size, honours every feature, and can take a vehicle away.
"""

from collections.abc import Callable, Iterator
from itertools import count, pairwise

import numpy as np

from bcp.heuristics.ruin_binding import C, problem_struct
from bcp.scaling.problem import Plan, Problem, Tour
from bcp.search import rates
from bcp.search.limits import Limits
from pricing import Lists
from pricing.arrays import Int32s

HOTTEST, COLDEST = 1.5, 0.05  # as shares of the mean cost of an arc in use
LEG_WORK, LONGEST_LEG = (
    1.2e-3,
    0.5,
)  # a leg is a stretch of the search: for each customer, and in all
ELIMINATION_SHARE = 0.3  # of a cycle's work, that may then go into saving a vehicle
CALL_WORK = 0.01  # between two looks at whether the caller still wants a plan


def leg_work(problem: Problem) -> float:
    return min(LONGEST_LEG, LEG_WORK * problem.size)


class RuinAndRecreate:
    """One search, for one thread at a time. It ends each call early once `stop` is set."""

    def __init__(self, problem: Problem, seed: int, stop: Int32s) -> None:
        self._size = self._most_routes = problem.size
        self._cost, self._costly_vehicles = problem.plan_cost, _vehicles_are_costly(problem)
        self._constraints = problem.constraints
        self._problem = problem_struct(problem, stop)
        self._search = C.new("search", self._problem, seed)

    def start(self, plan: Plan, most_routes: int) -> None:
        """Begin again from as much of a plan as is feasible, and insert the other customers."""
        self._most_routes, routes = most_routes, Lists.of(tour.customers for tour in plan)
        fleets, sizes = np.array([[tour.fleet for tour in plan], routes.sizes], np.int32)
        start = C.struct(
            "plan", routes=len(plan), fleets=fleets, sizes=sizes, customers=routes.items
        )
        C.call("start", self._search, start, most_routes)

    def run(self, work: float, hottest: float = HOTTEST, coldest: float = COLDEST) -> None:
        """Anneal between two shares of an arc's mean cost, or first make room for everyone."""
        C.call("run", self._search, 1 + int(work / rates.ruin_unit(self._size)), hottest, coldest)

    def cool(self, work: float, hottest: float, stopped: Callable[[], bool]) -> None:
        """One cycle of annealing."""
        calls = 1 + int(work / CALL_WORK)
        for hotter, colder in pairwise(np.geomspace(hottest, COLDEST / 2, calls + 1)):
            if not stopped():
                self.run(work / calls, hotter, colder)

    def anneal(self, leg: float, stopped: Callable[[], bool]) -> Iterator[Plan | None]:
        """Go on from the start without end, and yield the best plan after each `leg` of work.

        It cools in cycles of doubling length, so it is good whenever it is stopped.
        """
        calls = 1 + int(leg / CALL_WORK)
        for legs in (2**cycle for cycle in count()):
            # A short cycle starts cooler, for it could not mend what the heat breaks.
            hottest = max(COLDEST, HOTTEST * min(1, 2 * legs * leg / (LEG_WORK * self._size)))
            heats = np.geomspace(hottest, COLDEST, legs * calls + 1)
            for call, (hotter, colder) in enumerate(pairwise(heats), 1):
                self.run(leg / calls, hotter, colder)
                if stopped():
                    yield self.best()
                    return
                if call % calls == 0:
                    yield self.best()
            if best := self.best():
                self._start_again(best, legs * leg)

    def _start_again(self, best: Plan, work: float) -> None:
        """No small step saves a vehicle. So where they are costly, first try to do with fewer."""
        most_routes = self._most_routes
        for _ in range(len(best) - 1 if self._costly_vehicles else 0):
            self.start(_without_shortest(best), len(best) - 1)
            self.run(ELIMINATION_SHARE * work)
            if not (fewer := self.best()):
                break
            self.run(ELIMINATION_SHARE * work / len(best), COLDEST)
            fewer = self.best() or fewer
            if (self._cost(fewer) or 0) >= (self._cost(best) or 0):
                break
            best = fewer
        self.start(best, most_routes)

    def eliminate(self, leg: float, stopped: Callable[[], bool]) -> Iterator[Plan | None]:
        """Take away one route after another, and yield the best plan after each `leg` of work."""
        calls, best = 1 + int(leg / CALL_WORK), None
        for call in count(1):
            if found := self.best():
                best = found
                if len(best) > 1:
                    self.start(_without_shortest(best), len(best) - 1)
            self.run(leg / calls)
            if stopped():
                yield self.best() or best
                return
            if call % calls == 0:
                yield self.best() or best

    def best(self) -> Plan | None:
        """The cheapest plan since the start, or None if some customer has always been absent."""
        fleets, sizes, customers = np.zeros(
            (3, C.constant("STOPS_A_CUSTOMER") * self._size), np.int32
        )
        plan = C.struct("plan", fleets=fleets, sizes=sizes, customers=customers)
        C.call("best", self._search, plan)
        if not plan.fields.routes:
            return None
        routes = Lists.sized(sizes[: plan.fields.routes], customers[: sizes.sum()])
        best = tuple(Tour(int(fleets[i]), tuple(route.tolist())) for i, route in enumerate(routes))
        # The search's own sums leave out the ways by waypoints.
        return best if all(each.allows(best) for each in self._constraints) else None


def first_plan(problem: Problem, seed: int, limits: Limits) -> Plan | None:
    search = RuinAndRecreate(problem, seed, limits.flag)
    search.start((), problem.max_vehicles)
    return next(search.anneal(leg_work(problem), lambda: limits.reason is not None))


def _without_shortest(plan: Plan) -> Plan:
    return tuple(sorted(plan, key=lambda tour: len(tour.customers))[1:])


def _vehicles_are_costly(problem: Problem) -> bool:
    """Whether just leaving and returning cost more than a usual way home, as at a far depot."""
    ends = ((f.cost[0, f.allowed[0]], f.cost[f.allowed[:, 0], 0]) for f in problem.fleets)
    return any(
        len(out) and len(back) and out.min() + back.min() > back.mean() for out, back in ends
    )
