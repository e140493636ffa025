"""Subtour cuts, and their liftings to pi and sigma cuts (Balas, Fischetti and Pulleyblank 1995).

The route through customer j leaves a set around j for the last time after j, so on an arc that
touches nothing that cannot come after j. That is the weak pi cut, which holds for fleets. One
vehicle passes every customer of the set first, and the cut is lifted by them all. Sigma cuts are
the mirror image. On buckets, these are the simple bucket cuts of Dash et al. (2009).
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_least
from bcp.arcflow.cuts.flows import small_cuts
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Flags, Integers


def pi_cuts(point: Flow) -> Iterator[Inequality]:
    """Finds a cut whenever a subtour cut is violated."""
    graph = point.graph
    return _cuts("pi", point, graph.tail, graph.head, graph.network.sink, graph.never_after)


def sigma_cuts(point: Flow) -> Iterator[Inequality]:
    graph = point.graph
    return _cuts("sigma", point, graph.head, graph.tail, 0, graph.never_before)


def _cuts(
    family: str, point: Flow, tail: Integers, head: Integers, depot: int, barred: Flags
) -> Iterator[Inequality]:
    graph, arcs = point.graph, point.support
    network = graph.network
    customers = np.arange(1, network.sink)
    blocked = barred[1:-1, graph.leaves[arcs]] | barred[1:-1, graph.enters[arcs]]
    ends = np.column_stack((customers, np.full_like(customers, depot)))
    capacities = np.ascontiguousarray(point.values[arcs] * ~blocked)
    sides = small_cuts(
        network.vertices, tail[arcs], head[arcs], capacities, ends, 1 - MIN_VIOLATION
    )
    seen = set()
    for row in np.flatnonzero(sides.any(axis=1)):
        inside = sides[row]
        out = barred[inside].any(axis=0) if network.vehicles == 1 else barred[customers[row]]
        if (key := inside.tobytes() + out.tobytes()) not in seen:
            seen.add(key)
            crossing = inside[tail] & ~inside[head]
            lifted = crossing & ~out[graph.leaves] & ~out[graph.enters]
            name = family if network.vehicles == 1 else f"weak {family}"
            yield at_least("subtour" if (lifted == crossing).all() else name, graph, lifted, 1)
