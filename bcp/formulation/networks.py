"""The graphs of all fleets in one node, ready to be searched and to answer for columns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.graphs import fleet_graph, skipping_graph
from bcp.formulation.matrix import Cells
from bcp.formulation.restriction import Restriction
from bcp.formulation.symmetry import ordered
from bcp.model.arrays import Flags, Integers
from bcp.scaling.problem import Problem, Tour
from bcp.search.limits import Limits
from pricing import Cuts, Graph, Lists, Pricer, Prices
from pricing.arrays import Int32s
from pricing.relaxation import Relaxation, forbid_cycles, nearest


def _true_prices(problem: Problem, index: int, graph: Graph) -> Prices:
    if index == problem.skipping:
        return Prices(np.append(problem.skip_prices, 0)[graph.head])
    return problem.prices(problem.fleets[index], graph)


class Networks:
    """Immutable. Each graph lists its arcs by rising key. The one for skipping comes last."""

    def __init__(
        self,
        problem: Problem,
        relaxation: str,
        graphs: Sequence[Graph],
        remembers: Flags,
        stop: Int32s | None = None,
    ) -> None:
        self.problem = problem
        self.relaxation = relaxation
        self.graphs = tuple(graphs)
        self.pricers = [Pricer(graph, relaxation, remembers, stop) for graph in graphs]
        self.keys = [graph.keys for graph in graphs]
        self.true_prices = [_true_prices(problem, *each) for each in enumerate(graphs)]

    @classmethod
    def of(cls, problem: Problem, relaxation: str, limits: Limits, symmetry: bool = False) -> Self:
        """With `symmetry`, interchangeable customers are served in one order only."""
        graphs = [fleet_graph(problem, fleet, limits.check) for fleet in problem.fleets]
        widest = max(range(len(graphs)), key=lambda fleet: graphs[fleet].arcs)
        lengths = _true_prices(problem, widest, graphs[widest]).arcs
        remembers = nearest(graphs[widest], Relaxation.named(relaxation).ng_size, lengths)
        limits.check()
        if symmetry:
            graphs = [ordered(problem, *pair) for pair in zip(problem.fleets, graphs, strict=True)]
        if problem.skip_costs:
            graphs.append(skipping_graph(problem))
        return cls(problem, relaxation, graphs, remembers, limits.flag)

    @property
    def vertices(self) -> int:
        return self.problem.size + 2

    @property
    def arcs(self) -> int:
        return sum(graph.arcs for graph in self.graphs)

    @property
    def remembers(self) -> Flags:
        remembers: Flags = np.logical_or.reduce([pricer.remembers for pricer in self.pricers])
        return remembers

    def usable(self) -> Flags:
        """The arcs that some fleet may take, as a matrix."""
        usable = np.zeros((self.vertices, self.vertices), np.bool_)
        for graph in self.graphs:
            usable[graph.tail, graph.head] = True
        return usable

    def with_graphs(self, graphs: Sequence[Graph]) -> Self:
        return type(self)(self.problem, self.relaxation, graphs, self.remembers)

    def restricted(self, restriction: Restriction) -> Self:
        return self.with_graphs([restriction.applied_to(g, f) for f, g in enumerate(self.graphs)])

    def forbidding_cycles(self, columns: Columns, max_size: int) -> Self | None:
        """With neighbourhoods grown against the routes' cycles, or None if none can grow."""
        grown = forbid_cycles(self.remembers, columns.paths, max_size, self.problem.is_waypoint)
        if np.array_equal(grown, self.remembers):
            return None
        return type(self)(self.problem, self.relaxation, self.graphs, grown)

    def columns(self, fleet: int, paths: Lists) -> Columns:
        costs = self.pricers[fleet].costs(self.true_prices[fleet], paths)
        return Columns(paths, np.full(len(paths), fleet), costs)

    def columns_of(self, tours: Iterable[Tour]) -> Columns:
        """The tours that these graphs admit."""
        tours, parts = list(filter(self.problem.well_formed, tours)), []
        if not tours:
            return Columns.empty()
        for fleet, pricer in enumerate(self.pricers):
            paths = Lists.of(tour.customers for tour in tours if tour.fleet == fleet)
            parts.append(self.columns(fleet, paths.take(pricer.admits(paths))))
        return Columns.concatenate(parts)

    def admitted(self, solution: Fractional) -> Fractional:
        """Its routes that these graphs admit, if need be without their returns to a customer."""
        kept = self.admits(solution.columns)
        lost = solution.take(~kept & (solution.values > 0))
        paths, columns, values = lost.columns.paths, [], [solution.values[kept]]
        needed = self.problem.is_waypoint[paths.items]
        needed[np.unique(paths.owners * self.vertices + paths.items, return_index=True)[1]] = True
        short = Lists(np.append(0, needed.cumsum())[paths.starts], paths.items[needed])
        for fleet, pricer in enumerate(self.pricers):
            own = np.flatnonzero((lost.columns.fleets == fleet) & (short.sizes < paths.sizes))
            if len(own := own[pricer.admits(short.take(own))]):
                columns.append(self.columns(fleet, short.take(own)))
                values.append(lost.values[own])
        both = Columns.concatenate([solution.columns.take(kept), *columns])
        return Fractional(both, np.concatenate(values), self.vertices)

    def admits(self, columns: Columns) -> Flags:
        return self._by_fleet(columns, lambda fleet, paths: self.pricers[fleet].admits(paths))

    def costs(self, prices: Sequence[Prices], columns: Columns) -> Integers:
        return self._by_fleet(columns, lambda f, paths: self.pricers[f].costs(prices[f], paths))

    def counting(self, cuts: Cuts, columns: Columns) -> Iterator[Cells]:
        """A column and a cut, for each time that the cut counts the column."""
        for fleet, pricer in enumerate(self.pricers):
            own = np.flatnonzero(columns.fleets == fleet)
            paths = columns.paths if len(own) == len(columns) else columns.paths.take(own)
            counting = pricer.counting(cuts, paths)
            yield np.repeat(own, counting.sizes), counting.items

    def _by_fleet(
        self, columns: Columns, ask: Callable[[int, Lists], NDArray[Any]]
    ) -> NDArray[Any]:
        if len(self.pricers) == 1:
            return ask(0, columns.paths)
        members = [np.flatnonzero(columns.fleets == fleet) for fleet in range(len(self.pricers))]
        answers = np.concatenate([ask(f, columns.paths.take(own)) for f, own in enumerate(members)])
        return answers[np.argsort(np.concatenate(members))]
