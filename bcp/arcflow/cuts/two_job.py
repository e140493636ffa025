"""Balas's two-job cuts, carried over from start times to arcs (Ascheuer et al. 1999, 4.16).

The cut says that two customers cannot both come first. An arc puts one first if it leaves that one
too early to have followed the other, or enters the other too late to go on to that one. Of the arcs
at one vertex that put one first, and those at one vertex that put the other first, a tour takes at
most one. This implies the cut on start times, with each bounded by its arcs as in 4.15.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Flags, Integers


def two_job_cuts(point: Flow) -> Iterator[Inequality]:
    graph, arcs = point.graph, point.support
    vertices, values = np.arange(graph.network.vertices), point.values[arcs, None]
    # [one, other]: the flow that puts the one first, by leaving it and by entering the other.
    by_leaving, by_entering = np.zeros((2, len(vertices), len(vertices)))
    np.add.at(by_leaving, graph.tail[arcs], values * _too_early(graph, arcs[:, None], vertices))
    np.add.at(by_entering.T, graph.head[arcs], values * _too_late(graph, arcs[:, None], vertices))
    first = np.maximum(by_leaving, by_entering)
    for pair in np.argwhere(np.triu(first + first.T, 1) > 1 + MIN_VIOLATION).tolist():
        coefficients, every = np.zeros(graph.arcs, np.int8), np.arange(graph.arcs)
        for one, other in pair, pair[::-1]:
            if by_leaving[one, other] >= by_entering[one, other]:
                coefficients += (graph.tail == one) & _too_early(graph, every, other)
            else:
                coefficients += (graph.head == other) & _too_late(graph, every, one)
        yield Inequality("two-job", coefficients, 1)


def _too_early(graph: BucketGraph, arcs: Integers, other: Integers | int) -> Flags:
    """Whether the other vertex cannot come before the arc's tail."""
    network, tail, head = graph.network, graph.tail[arcs], graph.head[arcs]
    latest = np.minimum(network.closes[tail], network.closes[head] - network.time[tail, head])
    early = latest < network.opens[other] + network.quickest[other, tail]
    return np.asarray(early | (head == other))


def _too_late(graph: BucketGraph, arcs: Integers, other: Integers | int) -> Flags:
    """Whether the other vertex cannot come after the arc's head."""
    network, tail, head = graph.network, graph.tail[arcs], graph.head[arcs]
    late = graph.arrival[arcs] + network.quickest[head, other] > network.closes[other]
    return np.asarray(late | (tail == other))
