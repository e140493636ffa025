"""What the resources of duration and waiting have in common."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s, Int64s
from pricing.resources.contract import Timed, amounts, arc_amounts


@dataclass(frozen=True, eq=False)
class Timing(Timed):
    """Times and windows, under which a path leaves the source as late as it can.

    Give the graph's own. The graph keeps paths within its windows, and these only measure them. So
    a path's duration stays the same when the graph's windows are narrowed. It leaves out any wait
    for the end of a break, or for an arc's window.
    """

    time: ArrayLike  # by arc
    opens: ArrayLike  # by vertex
    closes: ArrayLike

    def with_arcs(self, kept: Flags) -> Self:
        return replace(self, time=np.asarray(self.time)[kept])

    def _windows(self, vertices: int) -> tuple[Int32s, Int32s]:
        opens = amounts("opens", self.opens, vertices).copy()
        # No path visits a vertex whose window is empty, so any window will do for it.
        return opens, np.maximum(opens, amounts("closes", self.closes, vertices))

    def _columns(
        self, opens: Int32s, closes: Int32s, tail: Int32s, head: Int32s
    ) -> list[Int32s | Int64s]:
        time = arc_amounts("time", self.time, tail)
        return [time, opens[head], closes[head], opens[tail], closes[tail]]
