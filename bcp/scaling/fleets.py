"""A vehicle type as a `Fleet` of the integer problem, before its rules are added."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.model.instance import VehicleType
from bcp.scaling.arcs import Arcs
from bcp.scaling.loads import ScaledLoads
from bcp.scaling.problem import Fleet
from bcp.scaling.ticks import Ticks
from bcp.scaling.units import Unit


class ScaledDay(NamedTuple):
    """As a `Day`, in ticks."""

    opens: int
    first_end: int
    closes: int
    last_departure: int
    usable: bool  # whether it leaves time for any route


@dataclass(frozen=True, eq=False)
class Scales:
    """What takes one vehicle type from the user's units to the problem's."""

    arcs: Arcs
    cost: Unit
    ticks: Ticks
    loads: ScaledLoads
    # A rule notes here each unit that it chooses, under its name in `Result.precision`.
    own_units: dict[str, Unit] = field(default_factory=dict)

    @property
    def vehicle(self) -> VehicleType:
        return self.arcs.vehicle

    @cached_property
    def day(self) -> ScaledDay:
        day, ticks = self.arcs.day, self.ticks
        first, first_end = ticks.openings([day.opens, day.first_end]).tolist()
        last, last_departure = ticks.closings([day.closes, day.last_departure]).tolist()
        usable = first <= min(last, last_departure) and first_end <= last
        return ScaledDay(first, first_end, last, last_departure, usable)

    @cached_property
    def breaks(self) -> tuple[Integers, Integers]:
        """Their lengths, and rows of a break's index and a window in which it fits the shift."""
        day, ticks = self.arcs.day, self.ticks
        lengths = ticks.durations(day.break_lengths)
        owners = np.repeat(np.arange(len(lengths)), list(map(len, day.break_windows)) or 0)
        opens, closes = np.reshape([*chain(*day.break_windows)], (-1, 2)).T
        last = np.minimum(ticks.closings(closes), ticks.closings(day.shift_end) - lengths[owners])
        windows = np.column_stack([owners, ticks.openings(opens), last])
        return lengths, windows[windows[:, 1] <= last]

    @property
    def tick_cost(self) -> int:
        return int(self.cost.down(self.vehicle.duration_cost * self.ticks.unit.step))


def scaled_fleet(scales: Scales, servable: Flags, fixed_cost: int) -> Fleet:
    arcs, cost, ticks, day = scales.arcs, scales.cost, scales.ticks, scales.day
    # What the ticks' cost leaves of the rate is paid on the arcs, so only waiting goes without it.
    paid = float(scales.tick_cost * ticks.unit.factor / cost.factor)
    rest = 0.0 if cost.exact else max(0.0, arcs.vehicle.duration_cost - paid)
    costs, times, allowed = _matrices(arcs, cost, ticks, servable & day.usable, rest)
    costs[0] += allowed[0] * fixed_cost
    customers = len(arcs.instance.customers)
    return Fleet(
        cost=costs,
        time=times,
        allowed=allowed,
        opens=max(0, min(day.opens, day.closes)),
        closes=max(0, day.closes),
        capacity=int(scales.loads.capacities[arcs.kind]),
        count=min(arcs.vehicle.count or customers, customers),
    )


def _matrices(
    arcs: Arcs, unit: Unit, ticks: Ticks, servable: Flags, rate: float
) -> tuple[Integers, Integers, Flags]:
    shape = len(servable), len(servable)
    cost, time = np.empty(shape, np.int64), np.empty(shape, np.int64)
    allowed = np.empty(shape, np.bool_)
    for band in arcs:
        duration = ticks.lengths(band.time)
        allowed[band.rows] = kept = (
            band.allowed & servable & servable[band.rows, None] & (duration <= ticks.end)
        )
        paid = band.cost + rate * band.time if rate else band.cost
        np.multiply(unit.down(paid), kept, out=cost[band.rows])
        np.multiply(duration, kept, out=time[band.rows])
    return cost, time, allowed
