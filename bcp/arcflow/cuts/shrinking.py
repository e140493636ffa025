"""The precedence cuts that shrinking reveals (Ascheuer et al. 1999, 4.23 to 4.26).

A set of customers is saturated if its arcs carry one less than its size, as they do if it is
visited in one piece. Two such sets with a flow of 1 between them are shrunk to one, which has the
precedences of both. Sets that are visited in one piece cannot each precede the other, and no arc
between them runs against a precedence or skips a set that lies between them. Only precedence
cycles of two sets are looked for.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.point import TOLERANCE, Flow
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Flags, Floats

# Sets, each named by one of its customers, and perhaps the arc between two of them that is barred.
Conflict = tuple[list[int], tuple[int, int] | None]


def shrinking_cuts(point: Flow) -> Iterator[Inequality]:
    graph = point.graph
    flow, precedes = point.flow[1:-1, 1:-1].copy(), graph.network.never_after[1:-1, 1:-1].copy()
    set_of = np.arange(len(flow))
    while (between := flow + flow.T).max(initial=0) > 1 - TOLERANCE:
        kept, gone = divmod(int(between.argmax()), len(flow))
        set_of[set_of == gone] = kept
        for matrix in flow, flow.T, precedes, precedes.T:
            matrix[kept] += matrix[gone]
            matrix[gone] = matrix[kept, kept] = 0
        if conflict := _conflict(flow, precedes, kept):
            sets, barred = conflict
            members = np.isin(set_of, sets)
            arcs = np.equal.outer(set_of, set_of) & members
            if barred:
                arcs |= np.outer(set_of == barred[0], set_of == barred[1])
            limit = int(members.sum()) - len(sets) - (barred is None)
            yield at_most("shrinking", graph, np.pad(arcs, 1), limit)
            flow[kept] = flow[:, kept] = 0  # a larger set would only give a weaker cut


def _conflict(flow: Floats, precedes: Flags, new: int) -> Conflict | None:
    """A conflict in which the set that was just made takes part."""
    for other in np.flatnonzero(precedes[new] & precedes[:, new]).tolist():
        return [new, other], None
    used = flow > MIN_VIOLATION
    for tail, head in np.argwhere(used & np.outer(precedes[:, new], precedes[new])).tolist():
        return [tail, new, head], (tail, head)
    leaving = [(new, head) for head in np.flatnonzero(used[new]).tolist()]
    entering = [(tail, new) for tail in np.flatnonzero(used[:, new]).tolist()]
    for tail, head in leaving + entering:
        if precedes[head, tail]:
            return [tail, head], (tail, head)
        for skipped in np.flatnonzero(precedes[tail] & precedes[:, head]).tolist():
            return [tail, skipped, head], (tail, head)
    return None
