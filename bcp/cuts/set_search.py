"""Compiled loops for the cuts that bound the flow into a set of customers."""

import numpy as np

from bcp.cuts.compiled import kernel
from bcp.model.problem import Floats, Integers

NO_ARC = -1


@kernel
def grow_sets(flows: Floats, orders: Integers, inflows: Floats) -> None:
    """From each customer, keep adding the one most tied to the set (Laporte et al. 1985)."""
    customers, largest = orders.shape
    ties = np.empty(customers + 1)
    for seed in range(customers):
        for other in range(customers + 1):
            ties[other] = 0.0
        added, inflow = seed + 1, 0.0
        for size in range(largest):
            inflow += 1.0 - ties[added]
            orders[seed, size], inflows[seed, size] = added, inflow
            ties[added] = -np.inf
            best = added
            for other in range(1, customers + 1):
                ties[other] += flows[added, other] + flows[other, added]
                if ties[other] > ties[best]:
                    best = other
            if ties[best] < 1e-9:
                break
            added = best


@kernel
def may_be_covered(
    times: Integers, stops: Integers, capacity: int, paths: int, max_steps: int
) -> bool:
    """False only if no `paths` paths can visit all stops; True also if the search gives up.

    A stop is a row of: opens, closes, demand, least time to enter it. Depth first: choice c takes
    stop c % count next, and starts a new path there if c >= count.
    """
    count = len(stops)
    visited = np.zeros(count, np.int64)
    stack = np.zeros((count + 1, 5), np.int64)  # next choice, stop, time, load, paths begun
    stack[0, 0] = count
    depth = 0
    for _ in range(max_steps):
        choice, here, clock, load, begun = stack[depth]
        if choice == (2 * count if begun < paths else count):
            if depth == 0:
                return False
            visited[here] = 0
            depth -= 1
            continue
        stack[depth, 0] += 1
        stop = choice % count
        if choice >= count:
            clock, load, begun = 0, 0, begun + 1
        elif times[here, stop] == NO_ARC:
            continue
        else:
            clock += times[here, stop]
        clock, load = max(clock, stops[stop, 0]), load + stops[stop, 2]
        if visited[stop] or clock > stops[stop, 1] or load > capacity:
            continue
        stranded = False
        if begun == paths:
            for other in range(count):
                if other != stop and not visited[other]:
                    stranded |= clock + stops[other, 3] > stops[other, 1]
        if stranded:
            continue
        visited[stop] = 1
        depth += 1
        if depth == count:
            return True
        stack[depth, 0], stack[depth, 1], stack[depth, 2] = 0, stop, clock
        stack[depth, 3], stack[depth, 4] = load, begun
    return True
