"""The routes of a plan in today's instance, at the times that the plan states.

A stated time holds wherever the instance allows it. One that is too early, as after a delay at an
earlier stop, gives way to the first that is possible.
"""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from bcp.errors import InputError
from bcp.model.arguments import Window
from bcp.model.instance import Instance
from bcp.model.plans import Call, Planned
from bcp.model.route import trips_of
from bcp.model.schedule import Schedule, schedule
from bcp.model.tasks import Kind
from bcp.model.vehicles import Break

SECOND = 1 / 60  # in minutes; a schedule shows clock times to the second


class Course(NamedTuple):
    route: Planned
    departure: float  # before the schedule's, if the vehicle was slow to reach its first stop
    timed: Schedule


def with_overruns(instance: Instance, plan: Sequence[Planned], now: float) -> Instance:
    """A visit that has begun lasts until its stated departure."""
    services = instance.service_times.copy()
    for route in plan:
        tail = instance.vehicle_types[route.vehicle_type or 0].depot
        for stop, call in _known(route):
            start = math.inf if call.start is None else call.start
            if call.departure and start < now and stop >= instance.depots:
                service = call.departure - start - instance.setup_time(tail, stop)
                if service > services[stop] + 2 * doubt_of(instance):
                    services[stop] = service
            tail = stop
    is_same = (services == instance.service_times).all()
    return instance if is_same else replace(instance, service_times=services)


def as_they_went(instance: Instance, plan: Sequence[Planned], now: float) -> Iterator[Course]:
    """Each route gets a vehicle type, and windows and releases that hold it to its times."""
    windows, releases = list(instance.windows), instance.release_times.copy()
    fleet, departures, doubt = [], [], doubt_of(instance)

    def held(stated: float | None, span: Window) -> Window:
        start = span[0] if stated is None or abs(stated - span[0]) <= doubt else stated
        return start, start + doubt

    for route in plan:
        kind = route.vehicle_type or 0
        vehicle, timed = instance.vehicle_types[kind], schedule(instance, (kind, route.stops))
        departure = held(route.departure, spans_of(timed, Kind.DEPARTURE)[0])[0]
        visits = zip(_known(route), spans_of(timed, Kind.VISIT), strict=False)
        starts = [held(call.start, span) for (_, call), span in visits]
        if route.calls[0].stop is not None:  # it left in time for a start that was brought forward
            drive = instance.roads[kind].times[vehicle.depot, route.stops[0]]
            departure = min(departure, float(starts[0][1] - drive))
        departures.append(departure := _possible_departure(instance, route, departure, now))
        loads = departure - instance.service_times[vehicle.depot]
        for stop, start in zip(route.stops, starts, strict=True):
            if stop < instance.depots:
                loads = start[0]
            else:
                windows[stop], releases[stop] = (start,), max(loads, releases[stop])
        stated = route.breaks if len(route.breaks) == len(vehicle.breaks) else repeat(None)
        pauses = zip(vehicle.breaks, stated, spans_of(timed, Kind.BREAK), strict=False)
        breaks = [Break(each.duration, held(start, span)) for each, start, span in pauses]
        fleet.append(replace(vehicle, breaks=breaks, max_duration=None, duration_cost=0))
    releases[list(instance.waypoints)] = 0
    pinned = replace(
        instance,
        windows=tuple(windows),
        release_times=releases,
        vehicle_types=tuple(fleet) or instance.vehicle_types,
        constraints=(),
    )
    for kind, (route, departure) in enumerate(zip(plan, departures, strict=True)):
        timed = schedule(pinned, (kind, route.stops))
        _tell_of_delays(instance, route, timed, now)
        yield Course(route, departure, timed)


def doubt_of(instance: Instance) -> float:
    """By how much a stated time may be off, for it was rounded."""
    return 1.0 if instance.source.vroom else SECOND if instance.clock else 1e-6


def spans_of(timed: Schedule, kind: Kind) -> list[Window]:
    """The start and the end of each such task, unrounded."""
    tasks = (each for each in timed.tasks if each.task.kind is kind)
    return [(start.time, start.after(task.duration).time) for task, start, _ in tasks]


def _known(route: Planned) -> Iterator[tuple[int, Call]]:
    return ((call.stop, call) for call in route.calls if call.stop is not None)


def is_later(instance: Instance, time: float, stated: float) -> bool:
    """By more than a spreadsheet that drops the seconds can account for."""
    return time > stated + (1 if instance.clock else 2 * doubt_of(instance))


def _possible_departure(instance: Instance, route: Planned, stated: float, now: float) -> float:
    vehicle = instance.vehicle_types[route.vehicle_type or 0]
    depot, trip = vehicle.depot, trips_of(route.stops, vehicle.depot)[0]
    released = instance.release_times[trip].max(initial=instance.windows[depot][0][0])
    earliest = max(float(released + instance.service_times[depot]), (vehicle.shift or (0,))[0])
    if stated < now and is_later(instance, earliest, stated):
        raise InputError(
            f"{route.name} of the plan left at {instance.moment(stated)}, and its shift, its depot "
            f"and its goods now allow that only from {instance.moment(earliest)}; give those for "
            "the whole day, or change its times in the plan"
        )
    return max(stated, earliest)


def _tell_of_delays(instance: Instance, route: Planned, timed: Schedule, now: float) -> None:
    for (_, call), stop in zip(_known(route), timed.route.stops, strict=True):
        if (
            call.start is not None
            and call.start < now
            and is_later(instance, stop.start, call.start)
        ):
            logging.getLogger("bcp").warning(
                "%s cannot have begun %s at %s, as the plan has it, so its times move on to %s",
                route.name,
                call.name,
                *map(instance.moment, (call.start, stop.start)),
            )
            return
