"""V-lifted tournament cuts (Ascheuer, Fischetti and Grötschel 1997, section 4.2).

Take an infeasible path, and a detour u, h, w round one of its arcs (u, w). If the path with the
detour is infeasible too, its tournament cut may count those three arcs once more, for 1 more on the
right side. Here a detour is no quicker than its arc, so every choice among several stays late.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.cuts.paths import depth_first
from bcp.arcflow.cuts.tournament import forward_arcs
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION

Detours = dict[int, tuple[int, int]]  # by the customer passed, the arc that it goes round


def v_lifted_cuts(point: Flow) -> Iterator[Inequality]:
    network, successors = point.graph.network, point.successors
    opens, closes = network.opens.tolist(), network.closes.tolist()
    for first in range(1, network.sink):
        # A path, its detours, how far the cut's left side is from full, and its earliest end.
        stack = [([first], Detours(), 0.0, opens[first])]
        for path, detours, missing, clock in depth_first(stack, network):
            tail, taken = path[-1], {*path, *detours, network.sink}
            if clock > closes[tail]:
                if detours:
                    yield _cut(point, path, detours)
                continue
            for head in successors[tail]:
                start = clock + int(network.time[tail, head])
                if head in taken or start <= opens[head]:  # after a wait, a shorter path will do
                    continue
                gain, via = _best_detour(point, tail, head, taken)
                forward = sum(successors[each].get(head, 0.0) for each in path)
                if (lacking := missing + 1 - forward - gain) < 1 - MIN_VIOLATION:
                    more = detours if via is None else detours | {via: (tail, head)}
                    stack.append(([*path, head], more, lacking, start))


def _best_detour(point: Flow, tail: int, head: int, taken: set[int]) -> tuple[float, int | None]:
    """What lifting the arc adds to the violation, and the customer that the detour passes."""
    time, leaving = point.graph.network.time, point.successors[tail]
    best: tuple[float, int | None] = 0.0, None
    for via, value in leaving.items():
        gain = leaving[head] + value + point.successors[via].get(head, -1.0) - 1
        no_quicker = time[tail, via] + time[via, head] >= time[tail, head]
        if gain > best[0] + MIN_VIOLATION and no_quicker and via not in taken:
            best = gain, via
    return best


def _cut(point: Flow, path: list[int], detours: Detours) -> Inequality:
    weights = forward_arcs(point.graph.network, path).astype(np.int64)
    for via, (tail, head) in detours.items():
        weights[[tail, via, tail], [via, head, head]] += 1
    return at_most("V-lifted", point.graph, weights, len(path) - 2 + len(detours))
