"""Grötschel and Padberg's lifted cycle cuts, found depth first (Fischetti and Toth 1997).

For customers i1 to ik, the cut counts the cycle through them, each arc back to an earlier one of
them from i2 to ik-1, and those among these that enter i1 twice. That is at most k - 1. Reversing
all arcs gives the other of the two kinds.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.cuts.paths import FEW_CUSTOMERS
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Integers


def d_k_cuts(point: Flow) -> Iterator[Inequality]:
    graph = point.graph
    for reverse, onward in enumerate((point.successors, point.predecessors)):
        for first in range(1, graph.network.sink):
            if cycle := _most_violated(onward, first):
                weights = _weights(cycle, graph.network.vertices)
                yield at_most("D_k", graph, weights.T if reverse else weights, len(cycle) - 1)


def _most_violated(onward: list[dict[int, float]], first: int) -> list[int] | None:
    """The violation is the flow from the others into the first, less what leaks from the path."""
    best, cycle = MIN_VIOLATION, None
    stack = [([first], 0.0, 0.0)]
    while stack:
        path, leaked, returned = stack.pop()
        if len(path) >= 3 and returned - leaked > best:
            best, cycle = returned - leaked, path
        arcs = onward[path[-1]]
        leaked += 1 - sum(arcs.get(earlier, 0.0) for earlier in path)
        for head, value in arcs.items() if len(path) < FEW_CUSTOMERS else ():
            if 0 < head < len(onward) - 1 and head not in path and 1 - (leaked - value) > best:
                stack.append(
                    ([*path, head], leaked - value, returned + onward[head].get(first, 0.0))
                )
    return cycle


def _weights(cycle: list[int], vertices: int) -> Integers:
    weights = np.zeros((vertices, vertices), np.int64)
    for place, tail in enumerate(cycle[:-1]):
        weights[tail, cycle[: place + 2]] = 1
    weights[cycle[1:], cycle[0]] += 1
    return weights
