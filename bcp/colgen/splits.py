"""How each shipment's prize is split between its pickup and its delivery.

A route has both stops, so no split changes a reduced cost. But labeling takes its completion bounds
from paths that may have only one, and the split is the Lagrange multiplier of that relaxation. A
good one spares all but a few labels in a hundred. Subgradient steps follow it as the duals move,
with a share of the work that the searches have taken.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bcp.model.arrays import Floats
from pricing import Found, Options, Pricer, Prices

SHARE = 0.3  # of the searches' work
STEPS = 8  # in a row
FIRST_SIZE, GROWTH, SHRINKAGE = 0.3, 1.2, 0.7  # of a step, as a share of Polyak's
SIZES = 0.02, 1.0
# The steps follow the mean of several cheap paths, since the bounds depend on more than the best.
RELAXED = Options(plain=True, ignore_load=True, beam=8, max_paths=30, spread=True)

Search = Callable[[Pricer, Prices, Options], Found]


@dataclass
class _Split:
    """That of one fleet."""

    moved: Floats | float = 0.0  # by shipment: from an even split to the delivery, in units of cost
    size: float = FIRST_SIZE
    credit: float = 0.0  # the work that steps may take
    step_work: int = 0  # of the last one


class Splits:
    def __init__(self, search: Search) -> None:
        self._search, self._splits = search, defaultdict[int, _Split](_Split)

    def earn(self, fleet: int, work: int) -> None:
        """Take in the work of a search."""
        self._splits[fleet].credit += SHARE * work

    def applied(self, fleet: int, pricer: Pricer, prices: Prices, scale: int) -> Prices:
        """Prices under which each route costs the same. They are `scale` times the costs."""
        if not len(pricer.graph.pairs):
            return prices
        split = self._splits[fleet]
        while split.credit > STEPS * split.step_work:
            if not self._improve(split, pricer, prices, scale):
                split.credit = min(0, split.credit)
        return _shifted(pricer, prices, split.moved * scale)

    def _improve(self, split: _Split, pricer: Pricer, prices: Prices, scale: int) -> bool:
        """Take some steps, and keep the best split. False if that is the first."""
        pickups, deliveries = pricer.graph.pairs.T
        moved, direction = split.moved, np.zeros(len(pickups))
        least: list[float] = []
        for _ in range(STEPS):
            found = self._search(pricer, _shifted(pricer, prices, moved * scale), RELAXED)
            split.credit, split.step_work = split.credit - found.work, found.work
            cost = found.costs.min(initial=0) / scale
            if least:
                factor = GROWTH if cost > max(least) else SHRINKAGE
                split.size = float(np.clip(factor * split.size, *SIZES))
            least.append(cost)
            if cost == max(least):
                split.moved = moved
            if not cost:
                return False
            if split.credit < 0:
                break
            visits = np.bincount(found.paths.items, minlength=pricer.graph.vertices)
            direction = (direction + (visits[pickups] - visits[deliveries]) / len(found.paths)) / 2
            moved = moved - split.size * cost * direction / max(1.0, direction @ direction)
        return bool(max(least) > least[0])


def _shifted(pricer: Pricer, prices: Prices, moved: Floats | float) -> Prices:
    """Half is on the arcs into a stop and half on those out, so both directions rank them alike."""
    graph, most = pricer.graph, np.abs(prices.arcs).max(initial=0)
    half = np.zeros(graph.vertices, np.int64)
    half[graph.pairs[:, 0]] = np.clip(moved / 2, -most, most)
    half[graph.pairs[:, 1]] = -half[graph.pairs[:, 0]]
    return replace(prices, arcs=prices.arcs + half[graph.tail] + half[graph.head])
