"""The arcs of a vehicle type, as in `Fleet` but in the user's units.

They are worked out a band of rows at a time. So the largest instance needs no further matrix of
floats, stays in the cache, and can be stopped.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bcp.model.arrays import Flags, Floats, Integers
from bcp.model.instance import Instance, VehicleType
from bcp.model.route import exceeds
from bcp.scaling.problem import most_visits
from bcp.scaling.rule import Rule
from bcp.scaling.timeline import Day, Timeline

BAND_ENTRIES = 2**16


@dataclass(frozen=True, eq=False)
class Band:
    """Some rows of the matrices. Costs leave out time, and all is 0 where not allowed."""

    rows: slice
    cost: Floats
    time: Floats
    distance: Floats
    allowed: Flags


@dataclass(frozen=True, eq=False)
class Extremes:
    """By stop of the problem."""

    slowest_out: Floats
    costliest_in: Floats
    cheapest_in: Floats  # of those that cost anything, or infinite


@dataclass(frozen=True, eq=False)
class Arcs:
    instance: Instance
    timeline: Timeline
    kind: int  # the vehicle type's index
    rules: tuple[type[Rule], ...]  # those that apply to it
    most_cost: float  # no costlier arc is allowed
    check: Callable[[], None]  # called between bands; it may raise

    @property
    def vehicle(self) -> VehicleType:
        return self.instance.vehicle_types[self.kind]

    @property
    def day(self) -> Day:
        return self.timeline.days[self.kind]

    @property
    def stops(self) -> range:
        """The instance's numbers of the problem's stops, from 1 on."""
        return range(self.instance.depots, len(self.instance.demands))

    @cached_property
    def most_visits(self) -> Integers:
        """By stop of the problem."""
        return _most_visits(self.instance)[self.instance.depots - 1 :]

    def __iter__(self) -> Iterator[Band]:
        instance, vehicle, timed = self.instance, self.vehicle, self.instance.timed
        windows = self.timeline.windows[instance.depots :]
        opens = np.array([self.day.opens, *(own[0][0] for own in windows)]).clip(min=self.day.opens)
        closes = np.array([math.inf, *(own[-1][1] for own in windows)]).clip(max=self.day.closes)
        grace = self.timeline.grace
        stops, able = np.arange(len(opens)), np.ones(len(opens), np.bool_)
        for rule in self.rules:
            able &= rule.usable_stops(self)
        for rows in bands(len(stops), self.check):
            distance, time = self._ways(rows)
            allowed = (distance + time < math.inf) & (stops != stops[rows, None])
            allowed &= able & able[rows, None]
            # An arc that no route can take must not stretch the ranges.
            allowed &= ~exceeds(opens[rows, None] + time, closes + grace)
            for rule in self.rules:
                allowed &= rule.usable_arcs(self, distance, time)
            distance[~allowed] = 0
            # Without windows no travel time can matter, or make the problem inexact.
            time[~allowed if timed else slice(None)] = 0
            cost = distance * vehicle.distance_cost
            if vehicle.costs is not None:
                cost += self._part(vehicle.costs, rows) * allowed
            if self.most_cost < math.inf:
                allowed &= ~exceeds(cost + vehicle.duration_cost * time, self.most_cost)
                for values in cost, time, distance:
                    values *= allowed
            yield Band(rows, cost, time, distance, allowed)

    def _ways(self, rows: slice) -> tuple[Floats, Floats]:
        """The distances and times out of some stops."""
        instance = self.instance
        stays = np.append(self.day.loading, instance.service_times[instance.depots :])[rows]
        time = self._part(instance.time_matrix, rows) + stays[:, None]
        return self._part(instance.distance_matrix, rows), time

    def _part(self, matrix: Floats, rows: slice) -> Floats:
        """A copy of the entries out of some stops. Column 0 leads to the route's end."""
        instance, vehicle = self.instance, self.vehicle
        customers = np.arange(instance.depots, len(instance.demands))
        tails = np.append(vehicle.depot, customers)[rows]
        heads = (
            np.append(vehicle.destination or 0, customers) if instance.depots > 1 else slice(None)
        )
        part: Floats = matrix[tails][:, heads]
        if vehicle.destination is None:
            part[:, 0] = 0
        return part

    @property
    def longest_drive(self) -> float:
        """No route takes longer, apart from waiting."""
        slowest, limit = (
            float((self.extremes.slowest_out * self.most_visits).sum()),
            self.vehicle.max_duration,
        )
        return slowest if limit is None else min(slowest, limit)

    @cached_property
    def extremes(self) -> Extremes:
        size = len(self.stops) + 1
        slowest, costliest, cheapest = np.zeros(size), np.zeros(size), np.full(size, math.inf)
        for band in self:
            slowest[band.rows] = band.time.max(axis=1)
            np.maximum(costliest, band.cost.max(axis=0), out=costliest)
            np.minimum(cheapest, np.where(band.cost, band.cost, math.inf).min(axis=0), out=cheapest)
        return Extremes(slowest, costliest, cheapest)


def longest_route(instance: Instance, check: Callable[[], None]) -> float:
    """No route takes longer, apart from waiting."""
    visits = _most_visits(instance)
    total = float((instance.service_times * visits).sum())
    for rows in bands(len(instance.demands), check) if instance.timed else ():
        times = instance.time_matrix[rows]
        total += (np.where(times < math.inf, times, 0).max(axis=1) * visits[rows]).sum()
    return total


def _most_visits(instance: Instance) -> Integers:
    """By stop of the instance."""
    return most_visits(np.isin(np.arange(len(instance.demands)), instance.waypoints))


def bands(size: int, check: Callable[[], None]) -> Iterator[slice]:
    height = max(1, BAND_ENTRIES // size)
    for start in range(0, size, height):
        if start:
            check()
        yield slice(start, start + height)
