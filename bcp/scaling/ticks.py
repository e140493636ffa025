"""Time as the integer problem counts it: in ticks, from the first moment that matters."""

from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from bcp.model.arguments import Window
from bcp.model.arrays import Flags, Floats, Integers
from bcp.model.instance import Instance
from bcp.model.route import exceeds
from bcp.scaling.arcs import Arcs
from bcp.scaling.problem import MAX_RESOURCE
from bcp.scaling.timeline import Timeline
from bcp.scaling.units import HEADROOM, Unit, choose_unit


class Span(NamedTuple):
    """No route starts before the origin, and none needs to end after the horizon."""

    origin: float
    horizon: float

    @classmethod
    def of(cls, instance: Instance, timeline: Timeline, arcs: list[Arcs]) -> Self:
        """A route has no reason to leave after the last opening, and waits for nothing later."""
        soft = timeline.due_times[np.isfinite(timeline.due_times)]
        starts = timeline.starts
        origin = min([*starts, *soft])
        if not instance.timed:
            return cls(origin, origin)
        last_opening = max(*starts, *(windows[-1][0] for windows in timeline.windows))
        return cls(origin, max(origin, *(_end(own, last_opening) for own in arcs)))

    @property
    def length(self) -> float:
        """Positive, also where time does not count."""
        return self.horizon - self.origin or self.horizon or 1


def _end(arcs: Arcs, last_opening: float) -> float:
    """By then a vehicle of the type has no need to be on its route, or in a break after it."""
    day, loading = arcs.day, arcs.loading * arcs.timeline.releases.any()
    busy = loading + arcs.longest_drive + sum(day.break_lengths)
    return min(day.shift_end if day.break_lengths else day.closes, last_opening + busy)


def finest_tick(instance: Instance, timeline: Timeline, arcs: list[Arcs], span: Span) -> Unit:
    """The exact unit of time, or else the finest that fits."""
    moments = np.array(timeline.openings + timeline.closings * _counts_duration(instance))
    due = timeline.due_times[timeline.due_times < span.horizon]
    times = (band.time for own in arcs for band in own)
    lengths = np.array([time for own in arcs for rule in own.rules for time in rule.times(own)])
    values = chain([moments[moments <= span.horizon], due, lengths[lengths <= span.length]], times)
    unit = choose_unit(values, HEADROOM * MAX_RESOURCE / (span.length + timeline.grace))
    departures = [day.last_departure for day in timeline.days]
    durations = [vehicle.max_duration or 0 for vehicle in instance.vehicle_types]
    limits = np.array([*timeline.closings, *departures, *due, *durations])
    return unit.under(limits[limits <= span.horizon], timeline.grace)


def _counts_duration(instance: Instance) -> bool:
    return any(vehicle.counts_duration for vehicle in instance.vehicle_types)


class Windows(NamedTuple):
    """As in `Problem`, and who has any window left."""

    opens: Integers
    closes: Integers
    gaps: Integers
    servable: Flags


@dataclass(frozen=True)
class Ticks:
    unit: Unit
    span: Span
    cautious: bool
    counts_duration: bool
    grace: float  # as in `Timeline`
    zero: int  # the origin, in the unit
    end: int  # the last tick

    @classmethod
    def of(cls, instance: Instance, unit: Unit, span: Span, grace: float, cautious: bool) -> Self:
        zero = int(unit.down(span.origin))
        end = int(max(unit.up(span.horizon), unit.limits(span.horizon, grace))) - zero
        end += (len(instance.customers) + 1) * (2 * len(instance.waypoints) + 1) if cautious else 0
        return cls(unit, span, cautious, _counts_duration(instance), grace, zero, end)

    def lengths(self, times: ArrayLike) -> Integers:
        return self.unit.up(times) if self.cautious else self.unit.down(times)

    def durations(self, times: ArrayLike) -> Integers:
        """As `lengths`, for those that may be longer than any route."""
        return self._within(self.span.length, times, self.lengths(times))

    def openings(self, moments: ArrayLike) -> Integers:
        ticks = np.maximum(self.lengths(moments) - self.zero, 0)
        return self._within(self.span.horizon, moments, ticks)

    def _within(self, most: float, values: ArrayLike, ticks: Integers) -> Integers:
        """A value above `most` need not be whole, and must not be rounded down into reach."""
        beyond = exceeds(np.asarray(values), most + self.grace)
        return np.where(beyond, self.end + 1, np.minimum(ticks, self.end + 1))

    def limits(self, values: ArrayLike) -> Integers:
        return self.unit.down(values) if self.cautious else self.unit.limits(values, self.grace)

    def due_times(self, moments: ArrayLike) -> Integers:
        """Where durations count, a departure is rounded up, and so may be any start after it."""
        may_move = self.counts_duration and not (self.unit.exact or self.cautious)
        return self._rounded_up(moments) + may_move

    def _rounded_up(self, moments: ArrayLike) -> Integers:
        return np.maximum(self.unit.up(moments), self.limits(moments)) - self.zero

    def closings(self, moments: ArrayLike) -> Integers:
        """Rounding a deadline down loses no route, for the time that it bounds is whole.

        But it may force an earlier departure, and so a longer wait.
        """
        if self.counts_duration and not self.cautious:
            return np.minimum(self._rounded_up(moments), self.end)
        return np.minimum(self.limits(moments) - self.zero, self.end)

    def windows(self, given: tuple[tuple[Window, ...], ...], before: Floats) -> Windows:
        """From those of the stops. By stop, a visit must start so long `before` they close."""
        size = len(given) + 1
        opens, closes = np.zeros(size, np.int64), np.zeros(size, np.int64)
        servable = np.arange(size) == 0
        gaps = []
        owners = [customer for customer, own in enumerate(given, 1) for _ in own]
        bounds = np.reshape([*chain(*given)], (-1, 2))
        starts, stops = self.openings(bounds[:, 0]), self.closings(bounds[:, 1])
        stops -= self.durations(before[owners])
        for customer, start, stop in zip(owners, starts, stops, strict=True):
            if start > stop:
                continue
            if not servable[customer]:
                servable[customer], opens[customer] = True, start
            elif start > closes[customer] + 1:
                gaps.append((customer, closes[customer], start))
            closes[customer] = stop
        return Windows(opens, closes, np.array(gaps, np.int64).reshape(-1, 3), servable)
