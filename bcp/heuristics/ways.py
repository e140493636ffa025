"""The best ways between two stops, also by waypoints, on which local search plans its routes."""

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.scaling.arcs import bands
from bcp.scaling.problem import Fleet, Problem

NEAREST = 6  # waypoints that are tried from each stop, so that the time does not grow with them
MOST_IN_A_ROW = 2  # as in walk.c
_NO_WAY = 2**60


def best_ways(problem: Problem, fleet: Fleet) -> tuple[Integers, Integers, Flags]:
    """As a fleet's `cost`, `time` and `allowed`. The cheapest way need not be the quickest."""
    if not problem.waypoints:
        return fleet.cost, fleet.time, fleet.allowed
    waypoints = np.array(problem.waypoints)
    cost, time = (_least(each, fleet.allowed, waypoints) for each in (fleet.cost, fleet.time))
    allowed = (cost < _NO_WAY) & (time < _NO_WAY)
    np.fill_diagonal(allowed, False)
    return _shared(cost * allowed, fleet.cost), _shared(time * allowed, fleet.time), allowed


def _shared(matrix: Integers, direct: Integers) -> Integers:
    """Mostly no way is better than the direct one, and then no second matrix is kept."""
    return direct if np.array_equal(matrix, direct) else matrix


def _least(lengths: Integers, allowed: Flags, waypoints: Integers) -> Integers:
    least: Integers = np.where(allowed, lengths, _NO_WAY)
    nearest = waypoints[np.argsort(least[:, waypoints], kind="stable")[:, :NEAREST]]
    first_arcs = np.take_along_axis(least, nearest, axis=1)
    for _ in range(min(MOST_IN_A_ROW, len(waypoints))):
        for rows in bands(len(least), lambda: None):
            onward = first_arcs[rows, :, None] + least[nearest[rows]]
            np.minimum(least[rows], onward.min(axis=1), out=least[rows])
    return least
