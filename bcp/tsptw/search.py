"""The binding of the tour search in C: one network under one set of arc prices."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from bcp.arcflow.network import NEVER, Network
from bcp.model.arrays import Integers
from bcp.search import rates
from bcp.search.limits import Limits
from bcp.search.outcome import Statistics
from pricing.extension import Extension

C = Extension("bcp.tsptw._native", "tour", "a number out of range, or a search with no table")
MAX_NEIGHBOURS, MAX_PRICE = C.constant("MAX_NEIGHBOURS"), 1 << C.constant("PRICE_BITS")
MAX_WIDTH = np.iinfo(np.int32).max // 4  # twice as many labels are still counted in 32 bits
UNLIMITED_WORK = np.iinfo(np.int64).max
MEMORY_STEP = 3  # each table remembers so many more neighbours than the last
TABLE_WORK = 3e-6  # of all tables together, for each label of the beam that they serve


class Direction(IntEnum):
    FORWARD = C.constant("FORWARD")
    BACKWARD = C.constant("BACKWARD")

    @property
    def opposite(self) -> "Direction":
        return Direction(1 - self)


@dataclass(frozen=True)
class FoundTour:
    bound: int  # no tour has a lower price
    customers: tuple[int, ...] | None


class TourSearch:
    """Only tours priced below `below` are of interest, and it must never rise between calls.

    `neighbours` has a row for each vertex, padded with -1: its ng-neighbourhood.
    """

    def __init__(
        self,
        network: Network,
        prices: Integers,
        neighbours: Integers,
        limits: Limits,
        statistics: Statistics,
    ) -> None:
        self.best_informed = Direction.FORWARD  # it searches against the latest table
        self._vertices = network.vertices
        self._stop = limits.flag
        self._statistics = statistics
        padded = np.full((network.vertices, MAX_NEIGHBOURS), -1)
        padded[:, : neighbours.shape[1]] = neighbours
        narrow = {
            "opens": network.opens,
            "closes": network.closes,
            "time": np.where(network.allowed, network.time, -1),
            "quickest": np.where(network.quickest < NEVER, network.quickest, -1),
            "neighbours": padded,
        }
        arrays = {name: values.astype(np.int32) for name, values in narrow.items()}
        graph = C.struct(
            "graph", vertices=network.vertices, price=prices * network.allowed, **arrays
        )
        self._solver = C.new("solver", graph, limits.spare_memory)

    def tabulate(self, below: int, width: int) -> Iterator[int]:
        """The bounds of tables from each end in turn, of growing memory, for a beam so wide."""
        deadline = self._statistics.work + TABLE_WORK * width * self._vertices
        for count, memory in enumerate(range(0, MAX_NEIGHBOURS + 1, MEMORY_STEP)):
            left = int((deadline - self._statistics.work) / rates.TOUR_UNIT)
            # Each direction needs one table, whatever it takes.
            limit = UNLIMITED_WORK if count < len(Direction) else left
            if (bound := self.relax(self.best_informed, below, memory, limit)) is None:
                return
            self.best_informed = self.best_informed.opposite
            yield bound

    def relax(
        self, direction: Direction, below: int, memory: int, max_work: int = UNLIMITED_WORK
    ) -> int | None:
        """Tabulate bounds for searches in the opposite direction. Returns a bound on all tours.

        None if that takes more than `max_work` units, each a comparison of two labels.
        """
        result = self._run("relax", direction, below, memory, max_work)
        return None if result is None else int(result.bound)

    def search(self, direction: Direction, below: int, width: int) -> FoundTour:
        """A beam search. The bound is the tour's price, or `below`, if the beam was wide enough."""
        tour = np.zeros(self._vertices, np.int32)
        result = self._run("search", direction, below, min(width, MAX_WIDTH), tour)
        return FoundTour(result.bound, tuple(tour[1:-1].tolist()) if result.found else None)

    def _run(self, function: str, direction: Direction, below: int, *arguments: Any) -> Any:
        """The result, or None if the call was cut short."""
        options = C.struct("options", direction=direction, below=below, stop=self._stop)
        result = C.struct("result")
        done = C.call(function, self._solver, options, *arguments, result, stop=self._stop)
        self._statistics.labels += result.fields.labels
        self._statistics.work += result.fields.work * rates.TOUR_UNIT
        return result.fields if done else None
