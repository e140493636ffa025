"""Mak's S1 cuts, as Kallehauge, Boland and Madsen carry them over to fleets.

The route through an infeasible path's first customer must leave the path somewhere, on an arc that
is feasible in time and load after the part of the path before it.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_least
from bcp.arcflow.cuts.paths import depth_first
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION


def s1_cuts(point: Flow) -> Iterator[Inequality]:
    network = point.graph.network
    opens, closes, demand = network.opens.tolist(), network.closes.tolist(), network.demand.tolist()
    for first in range(1, network.sink):
        # A path, the flow that escapes before its last customer, and its time and load there.
        stack = [([first], 0.0, opens[first], demand[first])]
        for path, escaped, clock, load in depth_first(stack, network):
            onward = []
            for head, value in point.successors[path[-1]].items():
                start = clock + int(network.time[path[-1], head])
                if (
                    head not in path
                    and start <= closes[head]
                    and load + demand[head] <= network.capacity
                ):
                    onward.append((head, value, start))
            escaped += sum(value for _, value, _ in onward)
            if escaped < 1 - MIN_VIOLATION:
                yield _cut(point.graph, path)
                continue
            for head, value, start in onward:
                # After a wait, the path that starts there is as late and has fewer escapes.
                if (
                    head != network.sink
                    and escaped - value < 1 - MIN_VIOLATION
                    and start > opens[head]
                ):
                    stack.append(([*path, head], escaped - value, start, load + demand[head]))


def _cut(graph: BucketGraph, path: list[int]) -> Inequality:
    """The cut of the path followed by any customer that it cannot reach."""
    network = graph.network
    escapes = np.zeros_like(network.allowed)
    clock, load = network.opens[path[0]], 0
    for place, tail in enumerate(path):
        load += network.demand[tail]
        starts = np.maximum(network.opens, clock + network.time[tail])
        escapes[tail] = (starts <= network.closes) & (load + network.demand <= network.capacity)
        escapes[tail, path[: place + 2]] = False
        clock = starts[path[min(place + 1, len(path) - 1)]]
    return at_least("S1", graph, escapes[graph.tail, graph.head], 1)
