"""Strengthened (pi, sigma) cuts, for one vehicle (Ascheuer, Fischetti and Grötschel 1999).

If i precedes j, the tour holds a path from i to j. It uses only arcs that can come after i and
before j, and that can be reached from i soon enough to reach j in time.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_least
from bcp.arcflow.cuts.flows import small_cuts
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import CUTS_A_ROUND, MIN_VIOLATION
from bcp.model.arrays import Flags, Integers


def pi_sigma_cuts(point: Flow) -> Iterator[Inequality]:
    graph, arcs = point.graph, point.support
    precedes = graph.network.never_after[1:-1, 1:-1].astype(np.float32)
    # The cuts of a pair with a customer in between follow from those of the two shorter pairs.
    pairs = np.ascontiguousarray(np.argwhere((precedes > 0) & (precedes @ precedes == 0))) + 1
    capacities = np.ascontiguousarray(point.values[arcs] * _between(graph, pairs, arcs))
    ends = graph.tail[arcs], graph.head[arcs]
    sides = small_cuts(graph.network.vertices, *ends, capacities, pairs, 1 - MIN_VIOLATION)
    violated = np.flatnonzero(sides.any(axis=1))
    # Neighbouring pairs give much the same cut, so a round's cuts are spread over the pairs.
    for row in violated[:: 1 + len(violated) // CUTS_A_ROUND]:
        crossing = sides[row, graph.tail] & ~sides[row, graph.head]
        crossing[crossing] = _between(graph, pairs[[row]], np.flatnonzero(crossing))[0]
        yield at_least("pi-sigma", graph, crossing, 1)


def _between(graph: BucketGraph, pairs: Integers, arcs: Integers) -> Flags:
    """[pair, arc]: whether the arc can lie on the way from the pair's first to its second."""
    network = graph.network
    first, second = pairs[:, :1], pairs[:, 1:]
    tail, head, leaves, enters = (
        a[arcs] for a in (graph.tail, graph.head, graph.leaves, graph.enters)
    )
    start = np.maximum(graph.start[leaves], network.opens[first] + network.quickest[first, tail])
    arrival = np.maximum(network.opens[head], start + network.time[tail, head])
    usable = arrival <= np.minimum(
        network.closes[head], network.closes[second] - network.quickest[head, second]
    )
    for bucket in leaves, enters:
        usable &= ~graph.never_after[first, bucket] & ~graph.never_before[second, bucket]
    return np.asarray(usable & (head != first) & (tail != second))
