"""Which cycles a path may contain.

In an ng-path (Baldacci, Mingozzi and Roberti 2011) a vertex is remembered, and cannot be visited
again, while every vertex since has it as a neighbour. Neighbourhoods are boolean matrices here:
`remembers[v, u]` says that u is a neighbour of v.
"""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing.arrays import Flags, Int32s, Int64s
from pricing.graph import Graph
from pricing.lists import Lists

# For elementary paths, neighbourhoods of this size grow until the best path has no cycle.
ELEMENTARY_START = 8
# Forbidding a cycle past this length enlarges many neighbourhoods, so a path gets one such at most.
LONG_CYCLE = 8


@dataclass(frozen=True)
class Relaxation:
    cycle: int = 0  # no cycle has this many arcs or fewer
    ng_size: int = 1  # counts the vertex itself
    elementary: bool = False

    @classmethod
    def named(cls, name: str) -> Self:
        if name == "none":
            return cls()
        if name == "elementary":
            return cls(ng_size=ELEMENTARY_START, elementary=True)
        if match := re.fullmatch(r"([2-5])-cycle", name):
            return cls(cycle=int(match[1]))
        if match := re.fullmatch(r"ng-([1-9][0-9]*)", name):
            return cls(ng_size=int(match[1]))
        raise ValueError(
            f"unknown relaxation {name!r}: use 'none', '2-cycle' to '5-cycle', "
            "'ng-K' as in 'ng-8', or 'elementary'"
        )


def nearest(graph: Graph, size: int, lengths: Int32s | Int64s) -> Flags:
    """For each inner vertex, the `size` - 1 others with the shortest round trip."""
    length = np.full((graph.vertices, graph.vertices), np.inf, np.float32)
    length[graph.tail, graph.head] = lengths
    round_trip = length + length.T
    round_trip[:, graph.waypoints] = np.inf  # `Pricer` says who remembers those
    if size < 2:
        return np.zeros(length.shape, np.bool_)
    count = min(size - 1, graph.vertices)
    farthest = np.partition(round_trip, count - 1, axis=1)[:, count - 1, None]
    remembers: Flags = round_trip < farthest
    tied, room = round_trip == farthest, count - remembers.sum(axis=1, keepdims=True)
    remembers |= tied & (tied.cumsum(axis=1, dtype=np.int16) <= room)
    remembers &= np.isfinite(round_trip)
    return remembers


def instant_cycles(graph: Graph) -> Flags:
    """The neighbourhoods that forbid each cycle that takes no time, which would never end."""
    instant = graph.time == 0
    tail, head = graph.tail[instant], graph.head[instant]
    while not (on_cycle := np.isin(tail, head) & np.isin(head, tail)).all():
        tail, head = tail[on_cycle], head[on_cycle]
    group = np.arange(graph.vertices)
    while (group[tail] != group[head]).any():
        np.minimum.at(group, tail, group[head])
        np.minimum.at(group, head, group[tail])
    return np.equal.outer(group, group) & ~np.eye(graph.vertices, dtype=np.bool_)


def has_cycle(paths: Lists, waypoints: Flags) -> Flags:
    """Whether each path returns to a vertex that is no waypoint."""
    vertices = len(waypoints)
    visits = np.sort((paths.owners * vertices + paths.items)[~waypoints[paths.items]])
    cyclic = np.zeros(len(paths), np.bool_)
    cyclic[visits[1:][visits[1:] == visits[:-1]] // vertices] = True
    return cyclic


def forbid_cycles(remembers: Flags, paths: Lists, max_size: int, waypoints: Flags) -> Flags:
    """Neighbourhoods grown, up to `max_size`, against each path's shortest cycles in turn.

    That of a waypoint may grow to any size, since routes from all around pass through it.
    """
    grown, is_waypoint = remembers.copy(), waypoints.tolist()
    memories = [set(np.flatnonzero(row).tolist()) for row in remembers]
    for path in map(np.ndarray.tolist, paths.take(has_cycle(paths, waypoints))):
        last_seen: dict[int, int] = {}
        cycles = []
        for place, vertex in enumerate(path):
            if vertex in last_seen and not is_waypoint[vertex]:
                cycles.append((vertex, path[last_seen[vertex] + 1 : place]))
            last_seen[vertex] = place
        for vertex, between in sorted(cycles, key=lambda cycle: len(cycle[1])):
            forgetful = [each for each in between if vertex not in memories[each]]
            if all(is_waypoint[each] or len(memories[each]) + 1 < max_size for each in forgetful):
                for each in forgetful:
                    memories[each].add(vertex)
                    grown[each, vertex] = True
                if len(between) > LONG_CYCLE:
                    break
    return grown
