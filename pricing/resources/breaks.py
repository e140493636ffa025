"""Breaks, which delay a path and leave it a choice on each arc."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s
from pricing.resources.contract import Delaying, Encoding, amounts, arc_amounts, ends


@dataclass(frozen=True, eq=False)
class Breaks(Delaying):
    """Between the source and the sink a path takes each break in turn, and never during a service.

    `time` is the graph's own. It starts with the service at the arc's tail.
    """

    time: ArrayLike  # by arc
    service: ArrayLike  # by vertex
    breaks: Sequence[Sequence[int]]  # each as its length, its first start and its last start

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        service, count = amounts("service", self.service, vertices)[tail], len(self.breaks)
        drive = (arc_amounts("time", self.time, tail) - service).clip(0)
        data = amounts("breaks", np.ravel(self.breaks), 3 * count).tolist()
        columns = [service, drive, *ends(vertices, tail, head)]
        return Encoding("breaks", 0, [count], [count], columns, data=data, ways=count + 1)

    def with_arcs(self, kept: Flags) -> Self:
        return replace(self, time=np.asarray(self.time)[kept])
