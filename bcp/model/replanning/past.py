"""What the vehicles of a plan have done or begun by some moment, and what they have on board.

A vehicle has begun a trip once its loading has. One that has set out for a stop keeps its plan
until it leaves that stop. If that stop is gone or its window forbids that, it goes on from the one
before, at that moment or after any delay that the plan states.
"""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

from bcp.errors import InputError
from bcp.model.arguments import Window, own_windows
from bcp.model.instance import Instance
from bcp.model.moments import TOLERANCE, between
from bcp.model.plans import Call, Planned
from bcp.model.replanning.courses import Course, as_they_went, doubt_of, is_later, spans_of
from bcp.model.route import Pause
from bcp.model.tasks import Kind

AT_THE_DEPOT = "loading at the depot"  # the skill of the vehicles that have not set out


@dataclass(frozen=True)
class Past:
    """Of a vehicle that has set out."""

    route: Planned
    departure: float
    delay: float  # on the way to its first visit
    visits: tuple[int, ...]  # done or begun, with the returns between trips
    starts: tuple[float, ...]  # of those
    heading: int | None  # the depot for which it has left the last of them
    breaks: tuple[Pause, ...]  # done or begun
    halts: tuple[Window, ...]  # those breaks, and the waits in which it must not go elsewhere
    ahead: tuple[Call, ...]  # the rest of the trip for which it has loaded
    trips_left: bool

    @property
    def vehicle_type(self) -> int:
        return self.route.vehicle_type or 0

    @property
    def skill(self) -> str:
        """One that no other vehicle has."""
        return f"the vehicle of {self.route.name}"


def pasts(instance: Instance, plan: Sequence[Planned], now: float) -> list[Past]:
    for route in plan:
        if route.vehicle_type is None and (route.departure or 0) < now:
            raise InputError(
                f"{route.name} of the plan has begun, and the fleet no longer has its vehicle; put "
                "that back, or take the route out of the plan if it never left"
            )
        for call in route.calls:
            if call.stop is None and call.start is not None and call.start < now:
                raise InputError(
                    f"{route.name} of the plan has served {call.name} by {instance.moment(now)}, "
                    "and the instance no longer has it; keep the stops that are done"
                )
    routes = [route for route in plan if route.vehicle_type is not None and route.stops]
    found = (_past(instance, each, now) for each in as_they_went(instance, routes, now))
    return list(filter(None, found))


def _past(instance: Instance, course: Course, now: float) -> Past | None:
    route, departure, timed = course
    kind, stops = route.vehicle_type or 0, route.stops
    vehicle, spans = instance.vehicle_types[kind], spans_of(timed, Kind.VISIT)
    depot = vehicle.depot
    sets_out = [departure - instance.service_times[depot]]
    sets_out += [
        start if s == depot else end for s, (start, end) in zip(stops, spans, strict=False)
    ]
    if sets_out[0] >= now:
        return None

    def delay(at: int, arrival: float) -> float:
        """What neither the drive to one of its stops nor a break accounts for."""
        tail, left = (stops[at - 1], spans[at - 1][1]) if at else (depot, departure)
        due = left + float(instance.roads[kind].times[tail, stops[at]])
        due += sum(b - a for a, b in spans_of(timed, Kind.BREAK) if left <= a < arrival)
        return between(due, arrival) if is_later(instance, arrival, due) else 0.0

    count, free = 0, now
    for call, (start, _) in zip(route.calls, spans, strict=False):
        if sets_out[count] >= now or call.stop is None:
            break
        if start >= now and not _is_open(instance, call.stop, start):
            logging.getLogger("bcp").warning(
                "%s is on its way to %s, whose window does not allow the start at %s",
                route.name,
                call.name,
                instance.moment(start),
            )
            left = spans[count - 1][1] if count else departure
            free = max(now, left + delay(count, call.arrival or 0.0))
            break
        count += 1
    visits, heading, ahead = stops[:count], None, route.calls[count:]
    if visits[-1:] == (depot,):
        visits, heading, ahead = visits[:-1], depot, ahead * (spans[count - 1][0] < now)
    elif not ahead and sets_out[count] < now:
        heading = vehicle.destination
    trips_left = visits.count(depot) + 1 < (vehicle.max_trips or math.inf) and heading in (
        None,
        depot,
    )
    spans, pauses = spans[: len(visits)], spans_of(timed, Kind.BREAK)
    pauses = [pause for pause in pauses if spans and pause[0] < max(now, spans[-1][1])]
    halts = [pause for pause in pauses if pause[0] >= departure]

    def reached(stop: int, after: int) -> float:
        """When the drive from one of its visits ends."""
        time = (left := spans[after][1]) + float(instance.roads[kind].times[visits[after], stop])
        for start, end in pauses:
            time += end - start if left <= start < time else 0
        return time

    until = min(free, vehicle.shift[1]) if vehicle.shift else free
    if visits and (heading is None or trips_left):
        halts.append((spans[-1][1] if heading is None else reached(depot, -1), until))
    # A further trip, or a later loading, could otherwise fit into a wait next to a reload.
    for at, arc in enumerate(pairwise(visits)):
        if depot in arc:
            halts.append((reached(arc[1], at), spans[at + 1][0]))
    return Past(
        route=route,
        departure=departure if visits else max(free, departure),
        delay=delay(0, spans[0][0]) if visits else 0.0,
        visits=visits,
        starts=tuple(start for start, _ in spans),
        heading=heading,
        breaks=timed.route.breaks[: len(pauses)],
        halts=_merged(halts),
        ahead=tuple(takewhile(lambda call: call.stop != depot, ahead)),
        trips_left=trips_left,
    )


def _is_open(instance: Instance, stop: int, start: float) -> bool:
    doubt = doubt_of(instance)
    windows = instance.windows[stop]
    return stop < instance.depots or any(a - doubt <= start <= b + doubt for a, b in windows)


def _merged(spans: Iterable[Window]) -> tuple[Window, ...]:
    lasting = [(start, end) for start, end in spans if end - start > TOLERANCE * end]
    return own_windows(lasting, "a halt") if lasting else ()
