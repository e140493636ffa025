"""The stops of the integer problem, and what each is in the instance.

The instance's customers and waypoints come first, in their order. Where vehicles make several
trips, further waypoints follow. Each depot that they return to is one. And each of the instance's
waypoints has an outbound copy, which stands for it until a trip has served a customer. So the arcs
alone tell that no trip is empty, and a route may pass one waypoint both before and after a reload.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Stops:
    """The arrays are by stop of the problem. Entry 0 is zero."""

    numbers: Integers  # in the instance
    is_waypoint: Flags
    is_outbound: Flags
    is_reload: Flags

    @classmethod
    def of(cls, instance: Instance) -> Self:
        reloads = sorted({each.depot for each in instance.vehicle_types if each.max_trips != 1})
        own = 0, *range(instance.depots, len(instance.demands))
        numbers = np.array([*own, *instance.waypoints * bool(reloads), *reloads], np.int64)
        added = np.arange(len(numbers)) >= len(own)
        is_reload = added & (numbers < instance.depots)
        is_waypoint = added | np.isin(numbers, instance.waypoints)
        return cls(numbers, is_waypoint, added & ~is_reload, is_reload)

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def reloads(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.is_reload).tolist())

    def arcs(self, rows: slice, reload: int | None) -> Flags | bool:
        """Which arcs out of some stops keep these roles, for a vehicle that may reload there."""
        if not self.reloads:
            return True
        is_depot = np.arange(len(self)) == 0
        able = ~self.is_reload | (self.numbers == reload)
        is_empty = is_depot | self.is_reload | self.is_outbound  # the trip, on leaving the stop
        first = self.is_outbound | ~(is_depot | self.is_waypoint)
        in_order = np.where(is_empty[rows, None], first, ~self.is_outbound)
        return np.asarray(in_order & able & able[rows, None])

    def amounts(self, values: Integers | Flags) -> Integers:
        """A vector over the instance's stops as one of the problem, with zeros for depots."""
        amounts = np.where(self.is_reload, 0, values[self.numbers]).astype(np.int64)
        amounts[0] = 0
        return amounts

    def of_visits(self, visits: Iterable[int]) -> Iterator[int]:
        """The stops of a route, from their numbers in the instance."""
        (own, added), outbound = self._by_number, True
        for visit in visits:
            outbound = visit in added and (outbound or visit not in own)
            yield added[visit] if outbound else own[visit]

    @cached_property
    def _by_number(self) -> list[dict[int, int]]:
        """The instance's own stops, and the added ones."""
        added = self.is_outbound | self.is_reload
        groups = np.flatnonzero(~added)[1:], np.flatnonzero(added)
        return [{int(self.numbers[stop]): int(stop) for stop in group} for group in groups]
