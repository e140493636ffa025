"""Tournament cuts on infeasible paths (Ascheuer et al. 1999), and their bucket form (Dash et al.).

The forward arcs among a path's vertices can number as many as its own arcs only if the path itself
is taken. Then it must be feasible, and be entered from outside by its latest start.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.cuts.lifted_path import lifted_path_cut
from bcp.arcflow.cuts.paths import depth_first
from bcp.arcflow.network import Network
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Flags


def tournament_cuts(point: Flow) -> Iterator[Inequality]:
    """Finds a cut whenever an integral point has a route that is late."""
    graph, network = point.graph, point.graph.network
    opens, closes = network.opens.tolist(), network.closes.tolist()
    entering: list[list[tuple[int, int, float]]] = [[] for _ in opens]
    columns = (
        each[point.support].tolist()
        for each in (graph.head, graph.tail, graph.arrival, point.values)
    )
    for head, tail, arrival, value in zip(*columns, strict=True):
        entering[head].append((tail, arrival, value))

    for end in range(1, network.vertices):
        # A path, how far its tournament is from full, its latest start, and its travel time.
        stack = [([end], 0.0, closes[end], 0)]
        for path, missing, latest, duration in depth_first(stack, network):
            if network.vehicles == 1 and len(path) > 1:
                latest = _leaving_time_for_others(network, path, latest, duration)
            if latest < opens[path[0]]:
                yield lifted_path_cut(graph, path) or at_most(
                    "tournament", graph, forward_arcs(network, path), len(path) - 2
                )
                continue
            if latest >= closes[path[0]] and len(path) > 1:
                continue  # the rest of the path does not bind, so the search from here covers it
            late = sum(value for _, arrival, value in entering[path[0]] if arrival > latest)
            if late - missing > MIN_VIOLATION:
                yield _late_entry_cut(point, path, latest)
            for tail in point.predecessors[path[0]]:
                if tail == 0 or tail in path:
                    continue
                covered = [head for head in path if head != network.sink] or path
                successors = point.successors[tail]
                lacking = missing + 1 - sum(successors.get(head, 0.0) for head in covered)
                if lacking < 1 - MIN_VIOLATION:
                    time = int(network.time[tail, path[0]])
                    stack.append(
                        ([tail, *path], lacking, min(closes[tail], latest - time), duration + time)
                    )


def _leaving_time_for_others(network: Network, path: list[int], latest: int, duration: int) -> int:
    """The latest start, given that whoever cannot come before the path must come after it."""
    after = network.opens + network.quickest[:, path[0]] > latest
    after[path] = False
    deadlines = network.closes - network.quickest[path[-1]]
    return int(deadlines.min(where=after, initial=latest + duration)) - duration


def forward_arcs(network: Network, path: list[int]) -> Flags:
    arcs = np.zeros_like(network.allowed)
    for place, tail in enumerate(path):
        arcs[tail, path[place + 1 :]] = True
    arcs[path[:-2], network.sink] = False  # many routes may end there
    return arcs


def _late_entry_cut(point: Flow, path: list[int], latest: int) -> Inequality:
    graph, network = point.graph, point.graph.network
    arcs = forward_arcs(network, path)
    arcs[path, path[0]] = True
    counted = arcs[graph.tail, graph.head] | (graph.head == path[0]) & (graph.arrival > latest)
    family = "bucket tournament" if graph.buckets > network.vertices else "tournament"
    return Inequality(family, counted.astype(np.int8), len(path) - 1)
