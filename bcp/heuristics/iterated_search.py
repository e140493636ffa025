"""PyVRP's iterated local search (Wouda, Lan and Kool 2024), on the integer problem."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import (
    OPERATORS,
    LocalSearch,
    NeighbourhoodParams,
    PerturbationManager,
    PerturbationParams,
    compute_neighbours,
)

from bcp.rules.distance import DistanceLimit
from bcp.rules.duration import DurationRule
from bcp.rules.several_loads import FurtherLoad
from bcp.scaling.problem import Fleet, Plan, Problem, Tour

# PyVRP's defaults suit runs of minutes: its penalties start very high and fall slowly.
PENALTIES = pyvrp.PenaltyParams(solutions_between_updates=50, penalty_decrease=0.8)
# A penalty is a multiple of what a unit of load or time costs on an arc, so no unit matters.
FIRST_PENALTY, PENALTY_RANGE = 10.0, 1e4  # it may grow or shrink by that factor
HISTORY = 50

warnings.filterwarnings("ignore", category=PenaltyBoundWarning)


class IteratedSearch:
    """Each window of a customer is a client of its own, of which PyVRP must choose one."""

    def __init__(self, problem: Problem, seed: int, neighbours: int = 25) -> None:
        self._problem = problem
        self._customers, self._data = translated(problem)
        self._random = pyvrp.RandomNumberGenerator(seed=seed)
        of_loads, of_time = _costs_of_units(problem)
        waiting = NeighbourhoodParams().weight_wait_time * of_time
        closeness = NeighbourhoodParams(waiting, neighbours)
        nearest = compute_neighbours(self._data, closeness)
        perturbation = PerturbationManager(PerturbationParams())
        self._search = LocalSearch(self._data, self._random, nearest, perturbation)
        for operator in OPERATORS:
            if operator.supports(self._data):
                self._search.add_operator(operator(self._data))
        # PyVRP multiplies a penalty by an excess in 64 bits.
        limits = [max(f.closes, f.capacity) for f in problem.fleets]
        limits += [rule.limit for f in problem.fleets for rule in f.rules_of(DistanceLimit)]
        most_excess = problem.size * (1 + max(*limits, *(limit for _, limit in problem.sums)))
        *for_loads, for_time = first = [FIRST_PENALTY * each for each in (*of_loads, of_time)]
        least = min(first) / PENALTY_RANGE
        most = max(least, min(PENALTY_RANGE * max(first), 2**60 / most_excess))
        self._penalties = pyvrp.PenaltyManager(
            (for_loads, for_time, 1.0),
            replace(PENALTIES, min_penalty=least, max_penalty=most),
        )

    def improve(
        self, start: Plan | None, iterations: int, stopped: Callable[[], bool]
    ) -> Plan | None:
        """Search from a plan that may be partial or infeasible, or from scratch."""
        solution = self._solution(start)
        limit = pyvrp.stop.MaxIterations(iterations)
        params = pyvrp.IteratedLocalSearchParams(history_length=HISTORY)
        search = pyvrp.IteratedLocalSearch(
            self._data, self._penalties, self._search, solution, params
        )
        return self._plan(search.run(lambda c: limit(c) or stopped(), collect_stats=False).best)

    def _solution(self, start: Plan | None) -> pyvrp.Solution:
        if start is None:
            solution = pyvrp.Solution.make_random(self._data, self._random)
        else:
            solution = pyvrp.Solution(self._data, [self._route(tour) for tour in start])
        if solution.is_feasible():
            return solution
        return self._search(solution, self._penalties.cost_evaluator(), exhaustive=True)

    def _plan(self, solution: pyvrp.Solution) -> Plan | None:
        return tuple(map(self._tour, solution.routes())) if solution.is_feasible() else None

    def _route(self, tour: Tour) -> pyvrp.Route:
        clients = np.searchsorted(self._customers, tour.customers).tolist()
        return pyvrp.Route(self._data, clients, tour.fleet)

    def _tour(self, route: pyvrp.Route) -> Tour:
        clients = [activity.idx for activity in route if activity.is_client()]
        return Tour(route.vehicle_type(), tuple(self._customers[client] for client in clients))


def _costs_of_units(problem: Problem) -> tuple[list[float], float]:
    """The mean cost of an arc into the depot or a customer, for a unit of each load and of time."""
    fleet = problem.fleets[0]
    cost, time = (matrix[1:].mean() or 1.0 for matrix in (fleet.cost, fleet.time))
    further = [rule.load for rule in fleet.rules_of(FurtherLoad)]
    loads = problem.demand, *(load.deliveries + load.pickups for load in further)
    return [cost / (amounts.mean() or 1.0) for amounts in loads], cost / time


def translated(problem: Problem) -> tuple[list[int], pyvrp.ProblemData]:
    """The customer of each client, and PyVRP's model, with one profile a fleet.

    It has the rules that keep `IN_PYVRP`, but not the costs of lateness and waiting. Where distance
    has a limit, it stands in for the cost.
    """
    clients: list[pyvrp.Client] = []
    groups: list[pyvrp.ClientGroup] = []
    loads = [rule.load for rule in problem.fleets[0].rules_of(FurtherLoad)]
    for customer in range(1, problem.size + 1):
        gaps = problem.gaps[problem.gaps[:, 0] == customer, 1:].ravel()
        ends = problem.opens[customer], *gaps, problem.closes[customer]
        windows = np.reshape(ends, (-1, 2))
        group, required = None, bool(problem.required[customer])
        if len(windows) > 1:
            group = len(groups)
            members = list(range(len(clients), len(clients) + len(windows)))
            groups.append(pyvrp.ClientGroup(members, required=required))
        clients += [
            pyvrp.Client(
                customer,
                [int(problem.demand[customer]), *(load.deliveries[customer] for load in loads)],
                [0, *(load.pickups[customer] for load in loads)],
                tw_early=opens,
                tw_late=max(opens, closes),
                prize=problem.skip_costs.get(customer, 0),
                required=required and group is None,
                group=group,
            )
            for opens, closes in windows.tolist()
        ]
    types = []
    costs: list[Any] = []  # PyVRP's stubs misstate the type of a matrix
    times: list[Any] = []
    for profile, fleet in enumerate(problem.fleets):
        count = max(1, min(fleet.count, problem.max_vehicles, problem.size))
        types.append(
            pyvrp.VehicleType(
                count,
                [fleet.capacity, *(load.capacities[profile] for load in loads)],
                tw_early=fleet.opens,
                tw_late=max(fleet.opens, fleet.closes),
                profile=profile,
                **_limits(fleet),
            )
        )
        forbidden = ~fleet.allowed & ~np.eye(problem.size + 1, dtype=np.bool_)
        lengths = next((rule.lengths for rule in fleet.rules_of(DistanceLimit)), fleet.cost)
        costs.append(np.where(forbidden, lengths.max(), lengths * fleet.allowed))
        times.append(np.where(forbidden, fleet.closes + 1, fleet.time))
    places = [pyvrp.Location(0, 0) for _ in range(problem.size + 1)]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], types, costs, times, groups)
    return [client.location for client in clients], data


def _limits(fleet: Fleet) -> dict[str, Any]:
    limits = {}
    for distance in fleet.rules_of(DistanceLimit):
        limits["max_distance"] = distance.limit
    for rule in fleet.rules_of(DurationRule):
        limits |= {"shift_duration": rule.limit, "start_late": rule.last_departure}
    return limits
