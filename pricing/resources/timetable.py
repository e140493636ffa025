"""Any mix of the rules on time, in one resource. `timetable.c` has the method and the layout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s, Int64s, integers
from pricing.resources.contract import (
    MAX_RESOURCE,
    Delaying,
    Encoding,
    amount,
    amounts,
    arc_amounts,
    members_of,
)

_HEADER, _TASK = 7, 11  # numbers, as in a `Day` and in an `Activity`
_PIECE_WORDS = 7


@dataclass(frozen=True, eq=False)
class Timetable(Delaying):
    """A path keeps its breaks, set-ups and releases, and pays for its cheapest timing.

    Its tasks are the vertices and then the breaks. Those of the vertices have the graph's own
    windows, but the source's is for the departure. A break is taken as under `Breaks`, or before
    the departure, or after the end. Releases are as under `Releases`. A set-up lengthens the
    service, unless the vertex before has the same site.

    The duration is at most the limit. The path is charged the wage for each unit of it that its
    arcs' times leave out. It may leave later for that, and is then charged the lateness that this
    adds. So with a rate of 1, `due` and `lateness` are those of the graph and the prices.
    """

    time: ArrayLike  # by arc; it starts with the service at the tail
    windows: ArrayLike  # sorted rows of a task, its first start and its last start
    lengths: ArrayLike  # by task: of the service, or of the break
    setups: ArrayLike  # by vertex, as are the next four
    sites: ArrayLike
    releases: ArrayLike
    due: ArrayLike
    lateness: ArrayLike
    loading: int = 0
    reloads: Sequence[int] = ()
    limit: int = MAX_RESOURCE
    wage: int = 0

    @property
    def counts_duration(self) -> bool:
        return self.wage > 0 or self.limit < MAX_RESOURCE

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        size = max(vertices, np.size(self.lengths))
        given = amounts("windows", np.ravel(self.windows), np.size(self.windows)).reshape(-1, 3)
        owners, windows = given[:, 0], given[:, 1:]
        if (np.diff(owners) < 0).any() or (owners >= size).any():
            raise ValueError(f"windows must be sorted by task, of which there are {size}")
        tasks = self._tasks(vertices, np.bincount(owners, minlength=size))
        releases = np.unique(np.append(self.releases, 0))
        breaks, loading = size - vertices, amount("loading", self.loading)
        last_opening = min(MAX_RESOURCE, max(windows[:, 0].max(initial=0), releases[-1] + loading))
        data = [vertices, breaks, amount("a duration's limit", self.limit), last_opening, loading]
        data += [len(releases), _HEADER + tasks.size + windows.size]
        return Encoding(
            "departures" if self.counts_duration else "timetable",
            limit=0,
            at_source=(words := [breaks, 0, 0] + [0] * _PIECE_WORDS * self.counts_duration),
            at_sink=words,
            columns=[arc_amounts("time", self.time, tail), tail, head],
            data=np.concatenate([data, tasks.ravel(), windows.ravel(), releases]).tolist(),
            ways=int(tasks[:, -3].max()) * (breaks + 1) ** 2 * len(releases),
            toll=self.wage,
        )

    def _tasks(self, vertices: int, windows: Int64s) -> Int64s:
        """A row for each, given how many windows each has."""
        names = "setups", "sites", "releases", "due"
        setups, sites, releases, due = (amounts(n, getattr(self, n), vertices) for n in names)
        lateness = integers("lateness", self.lateness, np.int64, vertices) * self.counts_duration
        reloads = members_of("reloads", self.reloads, vertices)
        # Each closing that another window follows ends a piece, and so does a due time. Where a
        # limit may force lateness, so does the end of a wait.
        closings = (windows - 1).clip(0) * self.counts_duration
        pieces = 1 + closings[:vertices] + closings[vertices:].sum()
        pieces = pieces * (1 + (self.limit < MAX_RESOURCE and lateness.any())) + (lateness > 0)
        own = setups, sites, releases, reloads, due, *np.divmod(lateness, MAX_RESOURCE), pieces
        tasks = np.zeros((len(windows), _TASK), np.int64)
        tasks[:, 0] = amounts("lengths", self.lengths, len(windows))
        tasks[:vertices, 1:-2] = np.transpose(own)
        tasks[:, -1] = _HEADER + tasks.size + 2 * windows.cumsum()
        tasks[:, -2] = tasks[:, -1] - 2 * windows
        return tasks

    def with_arcs(self, kept: Flags) -> Self:
        return replace(self, time=np.asarray(self.time)[kept])
