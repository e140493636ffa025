"""Lower bounds on the number of vehicles that need no search. Optional customers do not count."""

from collections.abc import Iterator

import numpy as np

from bcp.model.arrays import Flags
from bcp.scaling.lengths import length_limits
from bcp.scaling.problem import MAX_RESOURCE, Problem
from bcp.scaling.rule import Property

MOST_COMPARED = 600  # customers; quickest paths take the cube of that
CLIQUE_STARTS = 30


def least_vehicles(problem: Problem) -> int:
    if not problem.required.any():
        return 0
    compared = problem.keeps(Property.TIMES_ADD_UP) and problem.size <= MOST_COMPARED
    by_clique = _largest_clique(_apart(problem)) if compared else 1
    return max(by_load(problem), by_clique, *_by_length(problem))


def by_load(problem: Problem) -> int:
    filled = (-(-int(amounts @ problem.required) // limit) for amounts, limit in problem.sums)
    return max(int(problem.required.any()), *filled)


def _by_length(problem: Problem) -> Iterator[int]:
    """Between two required customers, a route may make other stops, and must leave those too."""
    for limit in length_limits(problem):
        detour = limit.leaving[[*problem.skip_costs, *problem.waypoints]].min(initial=np.inf)
        yield limit.paths_for(np.flatnonzero(problem.required), detour)


def _apart(problem: Problem) -> Flags:
    """The pairs of customers that no route can serve together, in either order."""
    times = [np.where(fleet.allowed, fleet.time, 2 * MAX_RESOURCE - 1) for fleet in problem.fleets]
    quickest = np.min(times, axis=0)[1:, 1:].astype(np.int32)
    for via in range(problem.size):
        np.minimum(quickest, quickest[:, via, None] + quickest[via], out=quickest)
    too_late = problem.opens[1:, None] + quickest > problem.closes[1:]
    apart: Flags = too_late & too_late.T
    for amounts, limit in problem.sums:
        apart |= amounts[1:, None] + amounts[1:] > limit
    apart &= problem.required[1:, None] & problem.required[1:]
    np.fill_diagonal(apart, False)
    return apart


def _largest_clique(joined: Flags) -> int:
    """The largest that a greedy search finds, from each of the vertices with most neighbours."""
    best = 1
    for start in np.argsort(-joined.sum(axis=1), kind="stable")[:CLIQUE_STARTS]:
        size, candidates = 1, np.flatnonzero(joined[start])
        while len(candidates):
            chosen = candidates[joined[np.ix_(candidates, candidates)].sum(axis=1).argmax()]
            size, candidates = size + 1, candidates[joined[chosen, candidates]]
        best = max(best, size)
    return best
