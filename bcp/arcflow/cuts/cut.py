"""An inequality on the arcs of a bucket graph, which every plan of interest satisfies."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.model.arrays import Flags, Integers

MAX_COEFFICIENT = np.iinfo(np.int8).max


class Inequality(NamedTuple):
    """`coefficients` times the arcs' values is at most `limit`."""

    family: str
    coefficients: NDArray[np.int8]
    limit: int

    def violation(self, point: Flow) -> float:
        return float(self.coefficients[point.support] @ point.values[point.support] - self.limit)


def at_most(family: str, graph: BucketGraph, weights: Flags | Integers, limit: int) -> Inequality:
    """`weights` is a matrix over pairs of vertices."""
    return Inequality(family, weights[graph.tail, graph.head].astype(np.int8), limit)


def at_least(family: str, graph: BucketGraph, arcs: Flags, count: int) -> Inequality:
    """At least `count` of the arcs are taken.

    A customer is left once. So where most arcs out of one are named, the others are counted
    instead, which makes the row sparser.
    """
    vertices = graph.network.vertices
    flipped = np.bincount(graph.tail, 2 * arcs - 1, vertices) > 0
    flipped[0] = False
    return Inequality(
        family, flipped[graph.tail].astype(np.int8) - arcs, int(flipped.sum()) - count
    )
