"""Minimum cuts by shortest augmenting paths, many to a call."""

import numpy as np

from bcp.arcflow.point import TOLERANCE
from bcp.model.arrays import Flags, Floats, Integers
from bcp.system.compiled import kernel


@kernel
def small_cuts(
    vertices: int, tail: Integers, head: Integers, capacities: Floats, ends: Integers, enough: float
) -> Flags:
    """For each row of `capacities` and of `ends`: the first end's side of a cut below `enough`.

    The side is empty where that much flow gets from the first end to the second.
    """
    arcs = len(tail)
    # Residual arc 2a runs along arc a, and 2a + 1 against it.
    first, following = np.full(vertices, -1), np.empty(2 * arcs, np.int64)
    target, room = np.empty(2 * arcs, np.int64), np.empty(2 * arcs)
    for arc in range(arcs):
        target[2 * arc], target[2 * arc + 1] = head[arc], tail[arc]
    for arc in range(2 * arcs):
        following[arc], first[target[arc ^ 1]] = first[target[arc ^ 1]], arc
    sides = np.zeros((len(ends), vertices), np.bool_)
    queue, came_by = np.empty(vertices, np.int64), np.empty(vertices, np.int64)
    for row in range(len(ends)):
        source, sink, reached, flow = ends[row, 0], ends[row, 1], sides[row], 0.0
        for arc in range(arcs):
            room[2 * arc], room[2 * arc + 1] = capacities[row, arc], 0.0
        while flow < enough:
            queue[0], reached[source], done, count = source, True, 0, 1
            while done < count and not reached[sink]:
                arc, done = first[queue[done]], done + 1
                while arc >= 0:
                    if room[arc] > TOLERANCE and not reached[target[arc]]:
                        reached[target[arc]], came_by[target[arc]] = True, arc
                        queue[count], count = target[arc], count + 1
                    arc = following[arc]
            if not reached[sink]:
                break
            step, vertex = 1.0, sink
            while vertex != source:
                step, vertex = min(step, room[came_by[vertex]]), target[came_by[vertex] ^ 1]
            flow, vertex = flow + step, sink
            while vertex != source:
                room[came_by[vertex]] -= step
                room[came_by[vertex] ^ 1] += step
                vertex = target[came_by[vertex] ^ 1]
            reached[:] = False
    return sides
