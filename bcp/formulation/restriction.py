"""A branching decision, as plain data.

The tree's invariant is that some open node holds an optimal plan. Under decisions on the graphs and
on the number of vehicles, a route that is reordered within its graph stays in its node. Under a row
it may not, so no step within such a node may give up a plan for another of the same cost. It may
for a cheaper one, wherever that lies, since the first was then not optimal.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from bcp.model.arrays import Integers
from pricing import Excluded, Graph, Load, Together
from pricing.resources.contract import inner_vertices

if TYPE_CHECKING:
    from bcp.formulation.rows import ArcRow


@dataclass(frozen=True, eq=False, kw_only=True)
class Restriction:
    forbidden: Integers | Sequence[int] | None = None  # arcs, as `tail * vertices + head`
    fleets: tuple[int, ...] | None = None  # whose arcs or route are meant; None for all
    window: tuple[int, int, int] | None = None  # a customer, its earliest and its latest start
    vehicles: tuple[int, float, float] | None = None  # a group of fleets, fewest and most routes
    row: ArcRow | None = None  # a bound on the flow over some arcs
    together: tuple[int, int] | None = None  # two customers that share a route
    apart: tuple[int, int] | None = None  # two customers that do not
    excluded: tuple[int, ...] | None = None  # the stops of a route that no vehicle drives

    def __post_init__(self) -> None:
        if self.row is not None:
            object.__setattr__(self, "row", replace(self.row, branching=True))
        for pair in self.pairs:
            if len(pair) != 2 or pair[0] == pair[1]:
                raise ValueError(f"together and apart take two different customers, not {pair}")

    @property
    def rows(self) -> list[ArcRow]:
        """Those that the master must add to its cuts."""
        return [self.row] if self.row else []

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [pair for pair in (self.together, self.apart) if pair is not None]

    @property
    def changes_graphs(self) -> bool:
        return self.forbidden is not None or self.changes_more_than_arcs

    @property
    def changes_more_than_arcs(self) -> bool:
        """Of the graphs."""
        return bool(self.window or self.pairs or self.excluded)

    def applied_to(self, graph: Graph, fleet: int) -> Graph:
        is_meant = self.fleets is None or fleet in self.fleets
        if self.forbidden is not None and is_meant:
            forbidden = np.asarray(self.forbidden, np.int64)
            graph = graph.with_arcs(~np.isin(graph.keys, forbidden, kind="table"))
        if self.window:
            customer, earliest, latest = self.window
            inner_vertices("the customers of windows", [customer], graph.vertices)
            opens, closes = graph.opens.copy(), graph.closes.copy()
            opens[customer] = max(opens[customer], earliest)
            closes[customer] = min(closes[customer], latest)
            graph = replace(graph, opens=opens, closes=closes)
        resources = list(graph.resources)
        for pair in self.pairs:
            if graph.waypoints[inner_vertices("a pair's customers", pair, graph.vertices)].any():
                raise ValueError(f"together and apart take customers, and {pair} has a waypoint")
        if self.together:
            resources.append(Together(*map(int, self.together)))
        if self.apart:
            resources.append(Load(np.isin(graph.head, self.apart), 1))
        if self.excluded and is_meant:
            before = [path for r in resources if isinstance(r, Excluded) for path in r.paths]
            resources = [each for each in resources if not isinstance(each, Excluded)]
            resources.append(Excluded([*before, self.excluded]))
        return replace(graph, resources=tuple(resources)) if self.pairs or self.excluded else graph
