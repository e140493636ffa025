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
from bcp.model.roads import Roads
from bcp.model.route import exceeds
from bcp.scaling.problem import most_visits
from bcp.scaling.rule import Rule
from bcp.scaling.stops import Stops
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
    stops: Stops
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
    def roads(self) -> Roads:
        return self.instance.roads[self.kind]

    @property
    def loading(self) -> float:
        return float(self.instance.service_times[self.vehicle.depot])

    def is_restricted_by(self, rule: type[Rule]) -> bool:
        return rule in self.rules and not any(rule in other.replaces for other in self.rules)

    @cached_property
    def most_visits(self) -> Integers:
        """By stop of the problem."""
        return most_visits(self.stops.is_waypoint, self.instance.longest_run)

    def __iter__(self) -> Iterator[Band]:
        vehicle, timed = self.vehicle, self.instance.timed
        windows = [self.timeline.windows[stop] for stop in self.stops.numbers[1:]]
        opens = np.array([self.day.opens, *(own[0][0] for own in windows)]).clip(min=self.day.opens)
        closes = np.array([math.inf, *(own[-1][1] for own in windows)]).clip(max=self.day.closes)
        grace, reload = self.timeline.grace, None if vehicle.max_trips == 1 else vehicle.depot
        stops, able = np.arange(len(opens)), np.ones(len(opens), np.bool_)
        for rule in self.rules:
            able &= rule.usable_stops(self)
        for rows in bands(len(stops), self.check):
            distance, time = self._ways(rows)
            allowed = (distance + time < math.inf) & (stops != stops[rows, None])
            allowed &= able & able[rows, None] & self.stops.arcs(rows, reload)
            # An arc that no route can take must not stretch the ranges.
            allowed &= ~exceeds(opens[rows, None] + time, closes + grace)
            distance[~allowed] = 0
            band = Band(rows, distance * vehicle.distance_cost, time, distance, allowed)
            if vehicle.costs is not None:
                band.cost[:] += self.part(vehicle.costs, rows)
            for rule in self.rules:
                allowed &= rule.usable_arcs(self, band)
            # Without windows no travel time can matter, or make the problem inexact.
            time[~allowed if timed else slice(None)] = 0
            if self.most_cost < math.inf:
                allowed &= ~exceeds(band.cost + vehicle.duration_cost * time, self.most_cost)
            for values in band.cost, time, distance:
                values *= allowed
            yield band

    def _ways(self, rows: slice) -> tuple[Floats, Floats]:
        """The distances and times out of some stops."""
        time = self.part(self.roads.times, rows) + self.stays[rows, None]
        return self.part(self.roads.distances, rows), time

    @cached_property
    def stays(self) -> Floats:
        """By stop of the problem, the part of an arc's time that is spent at its tail."""
        instance = self.instance
        stays = instance.service_times + (instance.setup_times - shared_setups(instance))
        return np.append(self.day.loading, stays[self.stops.numbers[1:]])

    def part(self, matrix: Floats, rows: slice) -> Floats:
        """A copy of the entries out of some stops. Column 0 leads to the route's end."""
        vehicle, stops = self.vehicle, self.stops.numbers[1:]
        part: Floats = matrix[np.append(vehicle.depot, stops)[rows]]
        if self.instance.depots > 1 or len(self.stops) > len(matrix):
            part = part[:, np.append(vehicle.destination or 0, stops)]
        if vehicle.destination is None:
            part[:, 0] = 0
        return part

    @property
    def longest_drive(self) -> float:
        """No route takes longer, apart from waiting and breaks."""
        setups = shared_setups(self.instance)[self.stops.numbers]
        slowest = float(((self.extremes.slowest_out + setups) * self.most_visits).sum())
        limit = self.vehicle.max_duration
        return slowest if limit is None else min(slowest, limit)

    @cached_property
    def extremes(self) -> Extremes:
        size = len(self.stops)
        slowest, costliest, cheapest = np.zeros(size), np.zeros(size), np.full(size, math.inf)
        for band in self:
            slowest[band.rows] = band.time.max(axis=1)
            np.maximum(costliest, band.cost.max(axis=0), out=costliest)
            np.minimum(cheapest, np.where(band.cost, band.cost, math.inf).min(axis=0), out=cheapest)
        return Extremes(slowest, costliest, cheapest)


def longest_route(instance: Instance, stops: Stops, check: Callable[[], None]) -> float:
    """No route takes longer with its breaks, apart from waiting."""
    size = len(instance.demands)
    is_waypoint = np.isin(np.arange(size), stops.numbers[stops.is_waypoint])
    visits = most_visits(is_waypoint, instance.longest_run)
    slowest = np.zeros(size)
    for roads in set(instance.roads) if instance.timed else ():
        for rows in bands(size, check):
            times = np.where(roads.times[rows] < math.inf, roads.times[rows], 0)
            slowest[rows] = np.maximum(slowest[rows], times.max(axis=1))
    rest = max(sum(each.duration for each in vehicle.breaks) for vehicle in instance.vehicle_types)
    return float((instance.service_times + instance.setup_times + slowest) @ visits + rest)


def shared_setups(instance: Instance) -> Floats:
    """By stop, the set-up time if the stop before may have the same site, and otherwise 0."""
    if not instance.setup_times.any():
        return instance.setup_times
    return instance.setup_times * (np.bincount(instance.site_numbers) > 1)[instance.site_numbers]


def bands(size: int, check: Callable[[], None]) -> Iterator[slice]:
    height = max(1, BAND_ENTRIES // size)
    for start in range(0, size, height):
        if start:
            check()
        yield slice(start, start + height)
