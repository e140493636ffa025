"""Turns what a search does into events. It only reads, so the search is the same without it."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bcp import events
from bcp.model.arrays import Floats
from bcp.model.route import tidy
from bcp.scaling.problem import Tour
from bcp.scaling.units import Unit
from bcp.search.pseudo_costs import score


@dataclass(frozen=True)
class Legend:
    """How to read the numbers of one search. It is plain data, for a worker."""

    objective: str
    unit: Unit
    stops: tuple[int, ...]  # by vertex, with 0 for the source and the sink
    vehicle_types: int
    nodes_before: int = 0  # in the solve's earlier searches


class Observer:
    def __init__(self, legend: Legend, emit: Callable[[events.Event], None]) -> None:
        self.legend, self.emit = legend, emit
        self.node = legend.nodes_before  # the one that was begun last
        self._parents: dict[object, int] = {}  # by open node

    def begin(self, node: object, count: int, bound: int) -> None:
        """Work begins on the search's `count`-th node. A root begins again on a worker."""
        if (number := self.legend.nodes_before + count) > self.node:
            self.node, parent = number, self._parents.pop(node, None)
            self.emit(events.Node(*self._where, parent, self._cost(bound)))

    def adopt(self, children: Iterable[tuple[float, object]], parent: int) -> None:
        self._parents |= {child: parent for _, child in children}

    def iteration(
        self, value: float, duals: Floats, tours: Iterable[Tour], reduced_costs: Floats
    ) -> None:
        """`duals` are those of vertices 1, 2 and so on."""
        stops, types = self.legend.stops, self.legend.vehicle_types
        by_stop = np.zeros(max(stops) + 1)
        by_stop[list(stops[1 : len(duals) + 1])] = duals
        columns = tuple(
            events.Column(fleet if fleet < types else None, tuple(stops[v] for v in path), cost)
            for (fleet, path), cost in zip(tours, self._amounts(reduced_costs), strict=True)
        )
        self.emit(
            events.Iteration(*self._where, self._cost(value), self._amounts(by_stop), columns)
        )

    def cuts(self, counts: Mapping[str, int], bound: int) -> None:
        self.emit(events.Cuts(*self._where, self._cost(bound), tuple(counts.items())))

    def choice(
        self, rule: str, key: Hashable, flows: Floats, gains: Sequence[float] | None, gap: float
    ) -> events.Choice:
        """`flows`, by tail and head, are zero but on the arcs at stake."""
        stops, used = self.legend.stops, np.argwhere(flows).tolist()
        arcs = tuple((stops[tail], stops[head], float(flows[tail, head])) for tail, head in used)
        if gains is None:
            return events.Choice(rule, key, arcs)
        return events.Choice(rule, key, arcs, self._amounts(gains), score(gains, gap))

    def ranking(self, value: float, choices: Iterable[events.Choice]) -> events.Branching:
        """The event to come, in which the first choice stands until `branching` says otherwise."""
        return events.Branching(*self._where, self._cost(value), tuple(choices), 0)

    def branching(
        self, ranking: events.Branching, chosen: int = 0, priced: Sequence[Sequence[float]] = ()
    ) -> None:
        """`priced` has the gains of the first few choices, if they were tried with pricing."""
        choices = list(ranking.candidates)
        for place, gains in enumerate(priced):
            choices[place] = replace(choices[place], priced_gains=self._amounts(gains))
        self.emit(replace(ranking, candidates=tuple(choices), chosen=chosen))

    @property
    def _where(self) -> tuple[str, int]:
        return self.legend.objective, self.node

    def _cost(self, value: float) -> float:
        return tidy(self.legend.unit.to_user(value))

    def _amounts(self, differences: Floats | Sequence[float]) -> tuple[float, ...]:
        return tuple(np.multiply(differences, self.legend.unit.step).tolist())
