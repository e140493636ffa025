"""What the vehicles of a plan have done or begun by some moment, and what they have on board.

A vehicle has begun a trip once its loading has. One that has set out for a stop keeps its plan
until it leaves that stop. If that stop is gone, it goes on from the one before, at that moment.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, repeat, takewhile

from bcp.errors import InputError
from bcp.model.arguments import Window, own_windows
from bcp.model.clock import MINUTES_PER_DAY
from bcp.model.instance import Instance
from bcp.model.moments import TOLERANCE
from bcp.model.plans import Call, Planned
from bcp.model.route import Pause
from bcp.model.schedule import Schedule, schedule
from bcp.model.tasks import Kind
from bcp.model.vehicles import Break

AT_THE_DEPOT = "loading at the depot"  # the skill of the vehicles that have not set out
SECOND = 1 / 60  # in minutes; a schedule shows clock times to the second


@dataclass(frozen=True)
class Past:
    """Of a vehicle that has set out."""

    route: Planned
    departure: float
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
    pinned = _as_it_went(instance, routes)
    timed = (schedule(pinned, (kind, route.stops)) for kind, route in enumerate(routes))
    found = (_past(instance, *each, now) for each in zip(routes, timed, strict=True))
    return list(filter(None, found))


def on_the_plans_day(instance: Instance, plan: Sequence[Planned], now: float) -> float:
    """At night, 02:00 is 26:00."""
    starts = [call.start for route in plan for call in route.calls if call.start is not None]
    is_night = (
        instance.clock and starts and now + MINUTES_PER_DAY <= max(starts) and now < min(starts)
    )
    return now + MINUTES_PER_DAY if is_night and not instance.source.first_day else now


def _as_it_went(instance: Instance, plan: Sequence[Planned]) -> Instance:
    """With a vehicle type for each route, and windows that hold it to the times of the plan."""
    windows, fleet, doubt = list(instance.windows), [], _doubt(instance)

    def held(stated: float | None, span: Window) -> Window:
        start = span[0] if stated is None or abs(stated - span[0]) <= doubt else stated
        return start, start + doubt

    for route in plan:
        vehicle = instance.vehicle_types[route.vehicle_type or 0]
        timed = schedule(instance, (route.vehicle_type or 0, route.stops))
        calls = [call for call in route.calls if call.stop is not None]
        for stop, call, span in zip(route.stops, calls, _spans(timed, Kind.VISIT), strict=False):
            windows[stop] = windows[stop] if stop < instance.depots else (held(call.start, span),)
        stated = route.breaks if len(route.breaks) == len(vehicle.breaks) else repeat(None)
        breaks = [
            Break(each.duration, held(start, span))
            for each, start, span in zip(
                vehicle.breaks, stated, _spans(timed, Kind.BREAK), strict=False
            )
        ]
        fleet.append(replace(vehicle, breaks=breaks, max_duration=None, duration_cost=0))
    return replace(
        instance,
        windows=tuple(windows),
        vehicle_types=tuple(fleet) or instance.vehicle_types,
        constraints=(),
    )


def _doubt(instance: Instance) -> float:
    """By how much a stated time may be off, for it was rounded."""
    return 1.0 if instance.source.vroom else SECOND if instance.clock else 1e-6


def _spans(timed: Schedule, kind: Kind) -> list[Window]:
    """The start and the end of each such task, unrounded."""
    tasks = (each for each in timed.tasks if each.task.kind is kind)
    return [(start.time, start.after(task.duration).time) for task, start, _ in tasks]


def _past(instance: Instance, route: Planned, timed: Schedule, now: float) -> Past | None:
    kind, stops = route.vehicle_type or 0, route.stops
    vehicle, spans = instance.vehicle_types[kind], _spans(timed, Kind.VISIT)
    depot, departure = vehicle.depot, _spans(timed, Kind.DEPARTURE)[0][0]
    if route.calls[0].stop is None and route.departure is not None:
        departure = route.departure
    sets_out = [departure - instance.service_times[depot]]
    sets_out += [
        start if s == depot else end for s, (start, end) in zip(stops, spans, strict=False)
    ]
    if sets_out[0] >= now:
        return None
    count = 0
    for call, (start, _) in zip(route.calls, spans, strict=False):
        if sets_out[count] >= now or not _is_kept(instance, call, start, now):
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
    spans, pauses = spans[: len(visits)], _spans(timed, Kind.BREAK)
    pauses = [pause for pause in pauses if spans and pause[0] < max(now, spans[-1][1])]
    halts = [pause for pause in pauses if pause[0] >= departure]

    def reached(stop: int, after: int) -> float:
        """When the drive from one of its visits ends."""
        time = (left := spans[after][1]) + float(instance.roads[kind].times[visits[after], stop])
        for start, end in pauses:
            time += end - start if left <= start < time else 0
        return time

    until = min(now, vehicle.shift[1]) if vehicle.shift else now
    if visits and (heading is None or trips_left):
        halts.append((spans[-1][1] if heading is None else reached(depot, -1), until))
    # A further trip, or a later loading, could otherwise fit into a wait next to a reload.
    for at, arc in enumerate(pairwise(visits)):
        if depot in arc:
            halts.append((reached(arc[1], at), spans[at + 1][0]))
    return Past(
        route=route,
        departure=departure if visits else max(now, departure),
        visits=visits,
        starts=tuple(start for start, _ in spans),
        heading=heading,
        breaks=timed.route.breaks[: len(pauses)],
        halts=_merged(halts),
        ahead=tuple(takewhile(lambda call: call.stop != depot, ahead)),
        trips_left=trips_left,
    )


def _is_kept(instance: Instance, call: Call, start: float, now: float) -> bool:
    """A stop that is yet to begin is given up if its window no longer allows that."""
    if call.stop is None or call.stop < instance.depots or start < now:
        return call.stop is not None
    doubt = _doubt(instance)
    return any(a - doubt <= start <= b + doubt for a, b in instance.windows[call.stop])


def _merged(spans: Iterable[Window]) -> tuple[Window, ...]:
    lasting = [(start, end) for start, end in spans if end - start > TOLERANCE * end]
    return own_windows(lasting, "a halt") if lasting else ()
