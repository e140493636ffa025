"""Odd closed alternating trail cuts (Balas 1989), as shortest odd cycles among conflicting arcs.

Two arcs between customers conflict if they share a tail or a head, or reverse each other. Each
conflict is an inequality with right side 1. Half the sum of an odd number of them, rounded down, is
the cut; the arcs that two of them share include the chords.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bcp.arcflow.cuts.cut import MAX_COEFFICIENT, Inequality, at_most
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION

Conflicts = list[list[tuple[int, float]]]


def odd_cat_cuts(point: Flow) -> Iterator[Inequality]:
    tails, heads = np.add(np.nonzero(point.fractional[1:-1, 1:-1]), 1)
    values = point.flow[tails, heads]
    clash = np.equal.outer(tails, tails) ^ np.equal.outer(heads, heads)
    clash |= np.equal.outer(tails, heads) & np.equal.outer(heads, tails)
    conflicts: Conflicts = [[] for _ in values]
    for one, other in np.argwhere(clash).tolist():
        conflicts[one].append((other, max(0.0, float(1 - values[one] - values[other]))))
    covered: set[int] = set()
    for arc in range(len(values)):
        if arc not in covered and (trail := _odd_trail(conflicts, arc)):
            covered.update(trail)
            yield _cut(point.graph, [(tails[each], heads[each]) for each in trail])


def _odd_trail(conflicts: Conflicts, start: int) -> list[int] | None:
    """A closed walk of odd length whose conflicts have less than 1 of slack in all, by Dijkstra."""
    queue = [(0.0, [start])]
    settled = set()
    while queue:
        slack, walk = heapq.heappop(queue)
        state = walk[-1], len(walk) % 2
        if state == (start, 0):
            return walk
        if state not in settled and len(walk) < MAX_COEFFICIENT:  # no coefficient can be larger
            settled.add(state)
            for arc, more in conflicts[walk[-1]]:
                if slack + more < 1 - 2 * MIN_VIOLATION and (arc, 1 - state[1]) not in settled:
                    heapq.heappush(queue, (slack + more, [*walk, arc]))
    return None


def _cut(graph: BucketGraph, trail: list[tuple[int, int]]) -> Inequality:
    total = np.zeros(graph.network.allowed.shape, np.int64)
    for one, other in pairwise(trail):
        if one[0] == other[0]:
            total[one[0]] += 1
        elif one[1] == other[1]:
            total[:, one[1]] += 1
        else:
            total[one] += 1
            total[other] += 1
    return at_most("odd CAT", graph, total // 2, (len(trail) - 1) // 2)
