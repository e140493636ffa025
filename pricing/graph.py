"""A directed graph with a time, a load, and any further resources."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s, Int64s, integers
from pricing.lists import Lists
from pricing.resources.carried import Carried
from pricing.resources.contract import MAX_RESOURCE, FurtherResource, amounts, inner_vertices
from pricing.resources.visits import Passing


@dataclass(frozen=True, eq=False, init=False)
class Graph:
    """Vertex 0 is the source and the last vertex the sink. Numbers lie in [0, 2**29].

    A path leaves the source when it opens, and starts at each vertex as early as it can: within
    the vertex's window, outside its breaks, and within the window of the arc it came by. Its
    demands add up to at most the capacity. An arc may have a window on that load too, from
    `arc_lightest` to `arc_heaviest` with its head's demand; a lighter path counts as that heavy.
    A path also keeps the rule of each of the further `resources`.

    Arcs may be parallel. Under every relaxation, a path may return to one of the `waypoints`, but
    only once it has been at a vertex that is none. To a member of a `Passing` it may return at any
    time.

    A path that visits a vertex of one of the `pairs` visits both, the first one first. It returns
    to the first only once it has been at the second.
    """

    tail: Int32s
    head: Int32s
    time: Int32s
    opens: Int32s
    closes: Int32s
    demand: Int32s
    capacity: int
    due: Int32s  # lateness is charged from here on
    breaks: Lists  # by vertex: ascending pairs a, b, strictly between which no path starts there
    arc_opens: Int32s
    arc_closes: Int32s
    arc_lightest: Int32s
    arc_heaviest: Int32s
    resources: tuple[FurtherResource, ...]
    waypoints: Flags  # by vertex
    pairs: Int32s  # rows of two vertices

    def __init__(
        self,
        *,
        tail: ArrayLike,
        head: ArrayLike,
        time: ArrayLike,
        opens: ArrayLike,
        closes: ArrayLike,
        demand: ArrayLike | None = None,
        capacity: int = MAX_RESOURCE,
        due: ArrayLike | None = None,
        breaks: Lists | None = None,
        arc_opens: ArrayLike | None = None,
        arc_closes: ArrayLike | None = None,
        arc_lightest: ArrayLike | None = None,
        arc_heaviest: ArrayLike | None = None,
        resources: Sequence[FurtherResource] = (),
        waypoints: ArrayLike | None = None,
        pairs: ArrayLike = (),
    ) -> None:
        vertices, arcs = np.size(opens), np.size(tail)
        for name, values, size, default in (
            ("tail", tail, arcs, 0),
            ("head", head, arcs, 0),
            ("time", time, arcs, 0),
            ("opens", opens, vertices, 0),
            ("closes", closes, vertices, 0),
            ("demand", demand, vertices, 0),
            ("due", due, vertices, MAX_RESOURCE),
            ("arc_opens", arc_opens, arcs, 0),
            ("arc_closes", arc_closes, arcs, MAX_RESOURCE),
            ("arc_lightest", arc_lightest, arcs, 0),
            ("arc_heaviest", arc_heaviest, arcs, MAX_RESOURCE),
        ):
            given = np.full(size, default, np.int32) if values is None else values
            object.__setattr__(self, name, amounts(name, given, size))
        if not 0 <= capacity <= MAX_RESOURCE:
            raise ValueError(f"capacity must lie between 0 and {MAX_RESOURCE}, not {capacity}")
        if vertices < 2 or (arcs and max(self.tail.max(), self.head.max()) >= vertices):
            raise ValueError("a graph needs a source, a sink, and a window for each end of an arc")
        object.__setattr__(self, "capacity", int(capacity))
        object.__setattr__(self, "breaks", breaks or Lists.sized(np.zeros(vertices, int), []))
        object.__setattr__(self, "resources", tuple(resources))
        flags = np.zeros(vertices, np.bool_) if waypoints is None else np.asarray(waypoints)
        if flags.dtype != np.bool_ or flags.shape != (vertices,) or flags[[0, -1]].any():
            raise ValueError("waypoints needs True or False for each vertex, and False at the ends")
        object.__setattr__(self, "waypoints", flags)
        object.__setattr__(self, "pairs", self._checked_pairs(pairs))

    def _checked_pairs(self, pairs: ArrayLike) -> Int32s:
        ends = integers("pairs", np.ravel(pairs), np.int32)
        inner_vertices("pairs", ends.tolist(), self.vertices)
        if (
            (len(ends) and np.shape(pairs)[1:] != (2,))
            or len(set(ends)) < len(ends)
            or self.waypoints[ends].any()
        ):
            raise ValueError("each pair needs two vertices of its own, and neither is a waypoint")
        rows = ends.reshape(-1, 2)
        for each in self.resources:
            if isinstance(each, Carried) and not np.array_equal(each.pairs, rows):
                raise ValueError("the pairs of Carried must be those of the graph")
        return rows

    @property
    def vertices(self) -> int:
        return len(self.opens)

    @property
    def arcs(self) -> int:
        return len(self.tail)

    @property
    def passing(self) -> tuple[Passing, ...]:
        """The resources that end cycles among waypoints, in place of the labels' memories."""
        return tuple(each for each in self.resources if isinstance(each, Passing))

    @property
    def keys(self) -> Int64s:
        """Each arc as `tail * vertices + head`."""
        return self.tail.astype(np.int64) * self.vertices + self.head

    def with_arcs(self, kept: Flags) -> Self:
        names = ("tail", "head", "time", "arc_opens", "arc_closes", "arc_lightest", "arc_heaviest")
        arrays = {name: getattr(self, name)[kept] for name in names}
        return replace(
            self, **arrays, resources=tuple(each.with_arcs(kept) for each in self.resources)
        )
