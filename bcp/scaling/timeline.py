"""The instance's windows and due times on a clock that leaves out long idle stretches.

Service always starts within one longest route of some opening. So nothing happens in a far longer
stretch in which no window opens, such as that from a depot's default of 0 to windows in Unix time.
Leaving it out keeps the numbers small, and changes no route's feasibility or cost. Where
durations count, a stretch stays if a route may have to wait through it.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from bcp.model.arguments import Window
from bcp.model.arrays import Floats
from bcp.model.instance import Instance, VehicleType
from bcp.model.moments import between, grace

IDLE_MULTIPLE = 100  # of the longest route: a stretch as long is left out


_ALWAYS = 0.0, math.inf


class Day(NamedTuple):
    """When the routes of a vehicle type may start and end."""

    opens: float
    last_departure: float
    first_end: float  # a vehicle that arrives earlier waits until then
    closes: float
    loading: float  # that is still to be done at `opens`
    break_lengths: tuple[float, ...] = ()
    break_windows: tuple[tuple[Window, ...], ...] = ()  # none opens before the shift
    shift_end: float = math.inf  # given with breaks, of which some may follow the route's end


@dataclass(frozen=True, eq=False)
class Timeline:
    windows: tuple[tuple[Window, ...], ...]
    due_times: Floats  # infinite where lateness costs nothing
    releases: Floats  # none is before the first depot opens; empty if the instance has none
    days: tuple[Day, ...]  # by vehicle type
    grace: float  # by which the check of routes may let any deadline be passed

    @property
    def starts(self) -> list[float]:
        """The moments from which vehicles may leave, load or rest."""
        breaks = (a for day in self.days for own in day.break_windows for a, _ in own)
        return [*(day.opens for day in self.days), *self.releases.tolist(), *breaks]

    @property
    def openings(self) -> list[float]:
        return [a for own in self.windows for a, _ in own] + self.starts

    @property
    def closings(self) -> list[float]:
        windows = chain(self.windows, *(day.break_windows for day in self.days))
        ends = (end for day in self.days for end in (day.closes, day.shift_end))
        return [*(b for own in windows for _, b in own), *ends]

    @classmethod
    def of(cls, instance: Instance, longest_route: float, most_cost: float) -> Self:
        """No route takes longer than `longest_route`, apart from waiting.

        A window closes early where a later start would cost more than `most_cost`.
        """
        windows, rates = list(instance.windows), instance.lateness_costs
        due_times = np.where(rates > 0, instance.due_times, math.inf)
        shifts = [vehicle.hours for vehicle in instance.vehicle_types]
        breaks = list(map(_break_windows, instance.vehicle_types))
        first = min(windows[vehicle.depot][0][0] for vehicle in instance.vehicle_types)
        releases = (
            instance.release_times.clip(first) if instance.release_times.any() else np.zeros(0)
        )
        spans = [*chain(*windows, filter(None, shifts), *chain(*breaks))]
        spans += ((release, math.inf) for release in releases.tolist())
        eras = _eras(instance, spans, due_times, longest_route)
        moments = [*chain.from_iterable(spans), *due_times.tolist()]
        doubt = grace(moment for moment in moments if moment <= eras.starts[-1] + eras.length)
        if len(eras.starts) > 1 or eras.starts[0] > IDLE_MULTIPLE * longest_route:
            windows, breaks = eras.windows(windows), list(map(eras.windows, breaks))
            due_times, releases = (
                np.array(list(map(eras.at, each.tolist()))) for each in (due_times, releases)
            )
            shifts = [shift and (eras.at(shift[0]), eras.at(shift[1])) for shift in shifts]
        for stop in np.flatnonzero(np.isfinite(due_times)).tolist():
            last = float(due_times[stop] + 2 * most_cost / rates[stop])
            kept = tuple((a, min(b, last)) for a, b in windows[stop] if a <= last)
            windows[stop] = kept or windows[stop]
        days = (
            _day(instance, vehicle, shift, own, windows)
            for vehicle, shift, own in zip(instance.vehicle_types, shifts, breaks, strict=True)
        )
        return cls(tuple(windows), due_times, releases, tuple(days), doubt)


def _break_windows(vehicle: VehicleType) -> list[tuple[Window, ...]]:
    starts, _ = vehicle.shift or _ALWAYS
    own = (each.windows for each in vehicle.breaks)
    return [tuple((max(a, starts), b) for a, b in windows if b >= starts) for windows in own]


def _day(
    instance: Instance,
    vehicle: VehicleType,
    shift: Window | None,
    breaks: list[tuple[Window, ...]],
    windows: list[tuple[Window, ...]],
) -> Day:
    (opens, closes), loading = (
        windows[vehicle.depot][0],
        float(instance.service_times[vehicle.depot]),
    )
    ends_elsewhere = vehicle.destination != vehicle.depot and instance.timed
    may_leave_late = vehicle.counts_duration or breaks or instance.release_times.any()
    if not (shift or may_leave_late or ends_elsewhere):
        return Day(opens, closes, opens, closes, loading)
    first_end, last_end = (
        _ALWAYS if vehicle.destination is None else windows[vehicle.destination][0]
    )
    starts, ends = shift or _ALWAYS
    day = Day(max(opens + loading, starts), closes, first_end, min(last_end, ends), 0.0)
    if not breaks:
        return day
    lengths = tuple(each.duration for each in vehicle.breaks)
    return day._replace(break_lengths=lengths, break_windows=tuple(breaks), shift_end=ends)


@dataclass(frozen=True)
class _Eras:
    """The stretches in which something can happen, laid end to end."""

    starts: list[float]  # on the instance's clock
    length: float  # more than any of them needs

    def at(self, moment: float) -> float:
        """A moment in an idle stretch becomes the end of the era before."""
        era = bisect_right(self.starts, moment) - 1
        since = between(self.starts[era], moment)
        return moment if math.isinf(moment) else 2 * era * self.length + min(since, self.length)

    def windows(self, given: list[tuple[Window, ...]]) -> list[tuple[Window, ...]]:
        return [tuple((self.at(a), self.at(b)) for a, b in own) for own in given]


def _eras(
    instance: Instance, windows: list[Window], due_times: Floats, longest_route: float
) -> _Eras:
    soft = np.flatnonzero(np.isfinite(due_times)).tolist()
    events = sorted({opens for opens, _ in windows}.union(due_times[soft].tolist()))
    if any(vehicle.counts_duration for vehicle in instance.vehicle_types):
        first_deadline = min(closes for _, closes in windows)
    else:
        first_deadline = math.inf
    starts, ends = [events[0]], [events[0]]
    for event in events[1:]:
        idle = event - ends[-1] > IDLE_MULTIPLE * longest_route and event <= first_deadline
        # A stretch also stays if a customer can be late by it.
        if idle and not any(due_times[c] < event <= instance.windows[c][-1][1] for c in soft):
            starts.append(event)
            ends.append(event)
        ends[-1] = event
    longest = max(map(between, starts, ends)) + longest_route
    # A length of one digit keeps the data as exact as it was.
    return _Eras(starts, float(f"{2 * longest or 1:.0e}"))
