"""Which of time and load orders the labels, and whether the other one can be left out.

Labels are split between the directions, and bounded, by the main resource alone. So that should be
the one that ends a route first. Where the other seldom binds, labels are far fewer without it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bcp.colgen.parameters import PricingParameters
from bcp.formulation.columns import Columns
from bcp.formulation.graphs import load_is_essential
from bcp.scaling.problem import Problem
from bcp.scaling.rule import Property
from bcp.search.rates import SMOOTHING
from pricing import Graph, Options

FAILURE_SHARE = 0.25  # of the tries to leave a resource out; past it and the first, it is kept
TRIAL_GROWTH = 4.0  # the other order is tried again when the exact work has grown by this factor


def _time_is_essential(graph: Graph, wide_window: float) -> bool:
    day = graph.closes[-1] - graph.opens[0]
    narrow = (graph.closes - graph.opens).min() < wide_window * day or len(graph.breaks.items)
    return bool(narrow or not graph.demand[1:-1].all())  # only time ends a cycle with no load


@dataclass
class _History:
    """How exact searches have fared without one resource."""

    essential: bool
    tries: int = 0
    failures: int = 0
    costly: bool = False  # whether a search with it has taken several times as long

    @property
    def needed(self) -> bool:
        return self.essential or self.failures > max(1, FAILURE_SHARE * self.tries)


class Resources:
    """Lives as long as the solve. `by_load` is the order of the exact searches."""

    def __init__(
        self, problem: Problem, graphs: Sequence[Graph], parameters: PricingParameters
    ) -> None:
        self._parameters, graphs = parameters, graphs[: problem.skipping]
        self._loads, self._skipping = problem.loads, problem.skipping
        plain = not problem.lateness.any() and problem.keeps(Property.NARROWABLE)
        self._has_choice = plain and all(graph.demand.any() for graph in graphs)
        self._load = _History(any(map(load_is_essential, graphs)))
        self._time = _History(any(_time_is_essential(g, parameters.wide_window) for g in graphs))
        self._full_share = 0.0
        self._measured: bool | None = None
        self._work = self._next_trial = 0.0

    @property
    def by_load(self) -> bool:
        if self._measured is not None:
            return self._measured
        full = self._full_share >= self._parameters.order_share
        return self._has_choice and (self._load.essential or full)

    @property
    def second_is_needed(self) -> bool:
        return self._second.needed

    @property
    def second_is_costly(self) -> bool:
        return self._second.costly

    @property
    def second_binds(self) -> bool:
        """Whether the routes seen so far say that a search without it would be of little use."""
        often_full = self._full_share >= self._parameters.order_share / 2
        return self._time.needed if self.by_load else often_full

    def heuristic(self, options: Options) -> Options:
        blind = options.load_blind and (options.beam == 1 or not self.second_binds)
        return replace(options, by_load=self.by_load, load_blind=blind)

    def note_routes(self, columns: Columns, weight: float = SMOOTHING) -> None:
        if self._skipping in columns.fleets:
            columns = columns.take(columns.fleets < self._skipping)
        if len(columns):
            owners, full = columns.paths.owners, np.zeros(len(columns), np.bool_)
            for demand, capacities in self._loads:
                loads = np.bincount(owners, demand[columns.paths.items])
                full |= capacities[columns.fleets] - loads < demand.mean()
            self._full_share += weight * (float(full.mean()) - self._full_share)

    def note_relaxation(self, failed: bool) -> None:
        """Record a search without the second resource. It failed if its best route broke that."""
        self._second.tries += 1
        self._second.failures += failed

    def note_costly(self) -> None:
        self._second.costly = True

    def trial_is_due(self, work: float) -> bool:
        """Take in an exact search's work, and tell whether to try it in the other order."""
        self._work += work
        if (
            not self._has_choice
            or work < self._parameters.trial_work
            or self._work < self._next_trial
        ):
            return False
        self._next_trial, self._measured = TRIAL_GROWTH * self._work, self.by_load
        return True

    def swap(self) -> None:
        self._measured = not self.by_load

    @property
    def _second(self) -> _History:
        return self._time if self.by_load else self._load
