"""PyVRP's iterated local search (Wouda, Lan and Kool 2024), on the integer problem."""

import warnings
from collections.abc import Callable, Iterator
from itertools import count
from random import Random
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

from bcp.model.problem import Plan, Problem, Tour

# PyVRP's defaults suit runs of minutes: its penalties start very high and fall slowly.
PENALTIES = pyvrp.PenaltyParams(solutions_between_updates=50, penalty_decrease=0.8)
FIRST_PENALTY = 10.0  # for each unit of excess, relative to what such a unit costs on an arc
HISTORY = 50
# Annealing cools between these shares of the mean cost of serving a customer.
HOTTEST, COLDEST = 1.0, 0.04

warnings.filterwarnings("ignore", category=PenaltyBoundWarning)


class IteratedSearch:
    """Each window of a customer is a client of its own, of which PyVRP must choose one."""

    def __init__(self, problem: Problem, seed: int, neighbours: int = 25) -> None:
        self._problem = problem
        self._customers, self._data = translated(problem)
        self._random = pyvrp.RandomNumberGenerator(seed=seed)
        nearest = compute_neighbours(self._data, NeighbourhoodParams(num_neighbours=neighbours))
        perturbation = PerturbationManager(PerturbationParams())
        self._search = LocalSearch(self._data, self._random, nearest, perturbation)
        for operator in OPERATORS:
            if operator.supports(self._data):
                self._search.add_operator(operator(self._data))
        fleet = problem.fleets[0]
        cost, time = (1 + matrix.mean() for matrix in (fleet.cost, fleet.time))
        first = (
            [FIRST_PENALTY * cost / (1 + problem.demand.mean())],
            FIRST_PENALTY * cost / time,
            1.0,
        )
        self._penalties = pyvrp.PenaltyManager(first, PENALTIES)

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

    def anneal(
        self, start: Plan | None, leg: int, stopped: Callable[[], bool]
    ) -> Iterator[Plan | None]:
        """One endless search, which yields its best plan after each `leg` iterations.

        It cools in cycles of doubling length, so it is good whenever it is stopped.
        """
        best = current = self._solution(start)
        luck = Random(self._random.randint(2**30))
        for cycle in count():
            length = leg << cycle
            for iteration in range(1, length + 1):
                if stopped():
                    yield self._plan(best)
                    return
                evaluator = self._penalties.cost_evaluator()
                candidate = self._search(current, evaluator, exhaustive=False)
                self._penalties.register(candidate)
                best = min(best, candidate, key=evaluator.cost)
                heat = HOTTEST * (COLDEST / HOTTEST) ** (iteration / length)
                rise = heat * luck.expovariate(1) * best.distance_cost() / self._problem.size
                if evaluator.penalised_cost(candidate) < evaluator.penalised_cost(current) + rise:
                    current = candidate
                if iteration % leg == 0:
                    yield self._plan(best)
            current = best if best.is_feasible() else current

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


def translated(problem: Problem) -> tuple[list[int], pyvrp.ProblemData]:
    """The customer of each client, and PyVRP's model: one profile a fleet, and no lateness."""
    clients: list[pyvrp.Client] = []
    groups: list[pyvrp.ClientGroup] = []
    for customer in range(1, problem.size + 1):
        breaks = problem.breaks[problem.breaks[:, 0] == customer, 1:].ravel()
        ends = problem.opens[customer], *breaks, problem.closes[customer]
        windows = np.reshape(ends, (-1, 2))
        group = None
        if len(windows) > 1:
            group = len(groups)
            groups.append(pyvrp.ClientGroup(list(range(len(clients), len(clients) + len(windows)))))
        clients += [
            pyvrp.Client(
                customer,
                [int(problem.demand[customer])],
                tw_early=opens,
                tw_late=max(opens, closes),
                required=group is None,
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
                [fleet.capacity],
                tw_early=fleet.opens,
                tw_late=max(fleet.opens, fleet.closes),
                profile=profile,
            )
        )
        forbidden = ~fleet.allowed & ~np.eye(problem.size + 1, dtype=np.bool_)
        costs.append(np.where(forbidden, fleet.cost.max(), fleet.cost))
        times.append(np.where(forbidden, fleet.closes + 1, fleet.time))
    places = [pyvrp.Location(0, 0) for _ in range(problem.size + 1)]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], types, costs, times, groups)
    return [client.location for client in clients], data
