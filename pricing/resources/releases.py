"""Releases, which delay the trip that visits a vertex."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s
from pricing.resources.contract import (
    MAX_RESOURCE,
    Delaying,
    Encoding,
    amount,
    amounts,
    arc_amounts,
    members_of,
)


@dataclass(frozen=True, eq=False)
class Releases(Delaying):
    """A trip's loading starts no earlier than the release of any vertex that it visits.

    A trip begins at the source, which it leaves after `loading`, or at one of the `reloads`, whose
    start is that of its loading. The times and closings are the graph's own, and the source's is
    that for the departure. It does not suit a graph with gaps, lateness or another delay.
    """

    time: ArrayLike  # by arc
    closes: ArrayLike  # by vertex
    releases: ArrayLike
    loading: int = 0
    reloads: Sequence[int] = ()

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        closes, loading = amounts("closes", self.closes, vertices), amount("loading", self.loading)
        releases = amounts("releases", self.releases, vertices)
        columns = [arc_amounts("time", self.time, tail), releases[head], closes[head]]
        columns.append(members_of("reloads", self.reloads, vertices)[head])
        levels = np.unique(releases)
        at_source = [-min(int(closes[0]) - loading, int(levels[-1])), loading]
        return Encoding("releases", 0, at_source, [0, -MAX_RESOURCE], columns, data=levels.tolist())

    def with_arcs(self, kept: Flags) -> Self:
        return replace(self, time=np.asarray(self.time)[kept])
