"""Whether the load binds. Where it does not, labels are far fewer without it."""

from dataclasses import replace

import numpy as np

from bcp.master.columns import Columns
from bcp.model.problem import Fleet, Integers, Problem
from pricing import Found, Options, Pricer, Prices

# Beams heed the load once this share of their routes has no room for one more customer.
FULL_SHARE = 0.3
TOLL_SHARE = 0.8  # from this share on, they also charge for the room that a label has used up
MEMORY = 0.3  # the newest search's weight in that share
# Exact labeling takes load on for good once leaving it out has failed this often, and this share.
FAILURES = 2
FAILURE_SHARE = 0.25
# It is never left out if time alone would allow routes this many times as long.
MOST_STRETCH = 4.0


def is_essential(problem: Problem, fleet: Fleet) -> bool:
    """Whether time alone would let routes grow far longer than the load does."""
    quickest = np.where(fleet.allowed, fleet.time, fleet.closes)[1:, 1:].min(axis=1)
    stops = (fleet.closes - fleet.opens) / max(1, quickest.mean())
    return bool(stops * problem.demand[1:].mean() > MOST_STRETCH * fleet.capacity)


def shortest_under_toll(pricer: Pricer, toll: int, prices: Prices, options: Options) -> Found:
    """A heuristic search that ranks labels as if each unit of load cost `toll` more.

    By cost alone a beam fills with heavy labels, which have collected most and can go no further.
    """
    graph = pricer.graph
    halves = toll // 2 * graph.demand.astype(np.int64)
    tolled = replace(prices, arcs=prices.arcs + halves[graph.tail] + halves[graph.head])
    below = options.below + toll * min(graph.capacity, int(graph.demand.sum()))
    # Unless the paths are spread, light ones crowd out those that pay.
    found = pricer.shortest(tolled, replace(options, below=below, spread=True))
    costs = pricer.costs(prices, found.paths)
    paying = np.argsort(costs, kind="stable")[: np.count_nonzero(costs < options.below)]
    return replace(found, paths=found.paths.take(paying), costs=costs[paying], bound=None)


class LoadRecord:
    def __init__(self, problem: Problem) -> None:
        self._demand = problem.demand
        self._capacities = np.array([fleet.capacity for fleet in problem.fleets])
        self._full_share = 0.0
        self._tries = self._failures = 0
        self._essential = any(is_essential(problem, fleet) for fleet in problem.fleets)

    @property
    def fills_routes(self) -> bool:
        return self._full_share >= FULL_SHARE

    @property
    def spoils_proofs(self) -> bool:
        return self._essential or self._failures >= max(FAILURES, FAILURE_SHARE * self._tries)

    def toll(self, duals: Integers) -> int:
        """What a unit of load is worth: the slope of the customers' scaled duals by demand."""
        demand = self._demand[1:]
        if self._full_share < TOLL_SHARE or not np.ptp(demand):
            return 0
        prizes, excess = duals[: len(demand)], demand - demand.mean()
        return max(0, int(min(excess @ prizes / (excess @ excess), prizes.sum() / demand.sum())))

    def note_routes(self, columns: Columns) -> None:
        if len(columns):
            loads = np.bincount(columns.paths.owners, self._demand[columns.paths.items])
            full = self._capacities[columns.fleets] - loads < self._demand.mean()
            self._full_share += MEMORY * (float(full.mean()) - self._full_share)

    def note_proof(self, overloaded: bool) -> None:
        """An exact search left the load out, and its best route may have been too heavy."""
        self._tries += 1
        self._failures += overloaded
