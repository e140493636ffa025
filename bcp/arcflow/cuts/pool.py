"""The cuts that have left the LP. Checking them again is cheaper than finding them again."""

import numpy as np

from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import CUTS_A_ROUND, MIN_VIOLATION
from bcp.model.arrays import Flags

MAX_BYTES = 2**27  # of the cuts that are kept outside the LP


class CutPool:
    """Once it is full, each new cut takes the place of the oldest."""

    def __init__(self, graph: BucketGraph) -> None:
        arcs = graph.arcs
        size = max(1, min(CUTS_A_ROUND * graph.network.vertices, MAX_BYTES // max(1, arcs)))
        self._arcs = np.arange(arcs)  # the rows of those that the LP still has
        self._coefficients = np.zeros((arcs, size), np.int8)  # a point reads few arcs, whole
        self._limits = np.full(size, np.inf)
        self._families = [""] * size
        self._added = 0

    def add(self, cuts: list[Inequality]) -> None:
        for cut in cuts:
            place = self._added % len(self._limits)
            self._families[place], self._coefficients[self._arcs, place], self._limits[place] = cut
            self._added += 1

    def keep_arcs(self, kept: Flags) -> None:
        self._arcs = self._arcs[kept]

    def take_violated(self, point: Flow) -> list[Inequality]:
        arcs, used = self._arcs, slice(self._added)
        activities = point.values[point.support] @ self._coefficients[arcs[point.support], used]
        violations = activities - self._limits[used]
        places = np.flatnonzero(violations > MIN_VIOLATION)
        places = places[np.argsort(-violations[places], kind="stable")[:CUTS_A_ROUND]]
        cuts = [
            Inequality(self._families[p], self._coefficients[arcs, p], int(self._limits[p]))
            for p in places
        ]
        self._limits[places] = np.inf
        return cuts
