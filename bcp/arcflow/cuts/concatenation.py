"""Cuts on paths that fit into a tour one by one, but not together (Ascheuer et al. 1999, 4.14).

If no order of some disjoint paths keeps the windows, even by the quickest ways between them, then
their tournaments cannot all be full. The paths are those of the arcs that the point takes whole.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.cuts.paths import FEW_CUSTOMERS
from bcp.arcflow.cuts.tournament import forward_arcs
from bcp.arcflow.network import Network
from bcp.arcflow.point import TOLERANCE, Flow


class Piece(NamedTuple):
    path: list[int]
    latest_start: int
    earliest_end: int
    duration: int  # with no wait

    @classmethod
    def of(cls, network: Network, path: list[int]) -> "Piece":
        driven = np.append(0, network.time[path[:-1], path[1:]].cumsum())
        latest, earliest = network.closes[path] - driven, network.opens[path] - driven + driven[-1]
        return cls(path, int(latest.min()), int(earliest.max()), int(driven[-1]))

    def slack(self, other: "Piece") -> int:
        """The time between the two, in the order that leaves more."""
        return max(other.latest_start - self.earliest_end, self.latest_start - other.earliest_end)


def concatenation_cuts(point: Flow) -> Iterator[Inequality]:
    network = point.graph.network
    pieces = [Piece.of(network, path) for path in _whole_paths(point)]
    for piece in (piece for piece in pieces if len(piece.path) > 1):
        rivals = sorted((other for other in pieces if other is not piece), key=piece.slack)
        nearest = rivals[:FEW_CUSTOMERS]
        groups = ([piece, *others] for size in (1, 2) for others in combinations(nearest, size))
        if clash := next((group for group in groups if not _fit(network, group)), None):
            paths = [each.path for each in _trimmed(network, clash)]
            arcs = np.any([forward_arcs(network, path) for path in paths], axis=0)
            yield at_most("concatenation", point.graph, arcs, sum(map(len, paths)) - len(paths) - 1)


def _whole_paths(point: Flow) -> Iterator[list[int]]:
    """A customer on no whole arc is a path of its own."""
    tails, heads = np.add(np.nonzero(point.flow[1:-1, 1:-1] > 1 - TOLERANCE), 1)
    successor = dict(zip(tails.tolist(), heads.tolist(), strict=True))
    for first in sorted({*range(1, point.graph.network.sink)} - {*successor.values()}):
        path = [first]
        while path[-1] in successor:
            path.append(successor[path[-1]])
        yield path


def _fit(network: Network, pieces: list[Piece]) -> bool:
    for order in permutations(pieces):
        clock = order[0].earliest_end
        for last, piece in pairwise(order):
            clock += int(network.quickest[last.path[-1], piece.path[0]])
            if clock > piece.latest_start:
                break
            clock = max(piece.earliest_end, clock + piece.duration)
        else:
            return True
    return False


def _trimmed(network: Network, pieces: list[Piece]) -> list[Piece]:
    """Shorter paths that still do not fit. They give a stronger cut."""
    for place in range(len(pieces)):
        for rest in slice(1, None), slice(-1):
            while len(pieces[place].path) > 1:
                shorter = pieces.copy()
                shorter[place] = Piece.of(network, pieces[place].path[rest])
                if _fit(network, shorter) or all(len(each.path) == 1 for each in shorter):
                    break
                pieces = shorter
    return pieces
