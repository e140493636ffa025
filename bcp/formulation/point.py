"""An LP solution in its node: what separators, branching rules and heuristics are given."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bcp.formulation.columns import Fractional
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Rows
from bcp.model.arrays import Floats
from bcp.scaling.problem import Problem, Tour

Map = Callable[[Callable[[Any], Any], Iterable[Any], Callable[[Any], float]], list[Any]]


def _in_turn(function: Callable[[Any], Any], items: Iterable[Any], _: object) -> list[Any]:
    return list(map(function, items))


@dataclass(frozen=True, eq=False)
class Point:
    """Vertex 0 is the depot that routes leave, 1 to n the customers, and n + 1 the depot again.

    Plug-ins may rely on the properties, `arc`, `converged` and `random`. The rest is internal.
    """

    fractional: Fractional
    networks: Networks
    rows: Rows
    converged: bool  # whether column generation has ended; until then customers may be uncovered
    random: np.random.Generator  # seeded, so that runs repeat
    enumerated: bool = False  # whether routes are now priced by inspection
    relative_pricing_time: float = 0.0  # an exact search's work, over that of an easy one
    map: Map = _in_turn  # as `Run.map`

    @property
    def problem(self) -> Problem:
        return self.networks.problem

    @property
    def flows(self) -> Floats:
        """The flow on each arc, by tail and head."""
        return self.fractional.flows

    @property
    def routes(self) -> list[tuple[Tour, float]]:
        """The routes in use, each with its value. A route may visit a customer more than once."""
        return list(zip(self.fractional.columns, self.fractional.values.tolist(), strict=True))

    def arc(self, tail: int, head: int) -> int:
        """The number by which cuts and restrictions name an arc."""
        if not 0 <= min(tail, head) <= max(tail, head) < self.networks.vertices:
            raise ValueError(
                f"there is no arc from {tail} to {head}: the vertices are 0 to "
                f"{self.networks.vertices - 1}"
            )
        return tail * self.networks.vertices + head
