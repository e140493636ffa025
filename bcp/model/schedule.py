"""The schedule of a route, worked out from the `Instance` alone, in the user's units.

Each service starts as early as it can, and the vehicle leaves just in time for the first. Where its
duration counts, it leaves at the earliest time that makes the duration least.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from bcp.model.arguments import Window
from bcp.model.instance import Instance, VehicleType
from bcp.model.loads import as_load
from bcp.model.moments import TOLERANCE, between, breaks, tolerance, uncertainty
from bcp.model.route import Itinerary, Route, Stop, on_board, path_of, resource_costs, tidy


@dataclass(frozen=True)
class Schedule:
    """A route, and the limits on time that it breaks. It serves a stop late, and goes on."""

    route: Route
    loads: list[list[float]]  # as `on_board` gives them
    missed: list[int]  # the stops that it reaches after they close, its last depot among them
    leaves_late: bool  # after a depot closes to which it does not return
    ends_late: bool  # after its shift
    lasts_too_long: bool


@dataclass(frozen=True)
class _Clock:
    """A point in time, as the time since a window opened. Its error is free of the origin."""

    opening: float
    elapsed: float = 0.0

    def __lt__(self, other: "_Clock") -> bool:
        return other.since(self) > 0

    @property
    def time(self) -> float:
        return self.opening + self.elapsed

    def after(self, duration: float) -> "_Clock":
        return _Clock(self.opening, self.elapsed + duration)

    def since(self, other: "_Clock") -> float:
        return between(other.opening, self.opening) + self.elapsed - other.elapsed

    def past(self, moment: float) -> float:
        """By how much it is later than the moment, or 0 if that may be floating-point error."""
        span = between(self.opening, moment)
        if math.isinf(span):
            return 0.0
        error = tolerance(abs(span)) + uncertainty(self.opening) + uncertainty(moment)
        return self.elapsed - span if self.elapsed - span > error else 0.0


class _Leg(NamedTuple):
    """The trip to a stop, and the stay there."""

    stop: int
    travel: float
    windows: Sequence[Window]
    service: float


class _Call(NamedTuple):
    arrival: _Clock
    start: _Clock
    end: _Clock
    missed: bool


def schedule(instance: Instance, itinerary: Itinerary) -> Schedule:
    vehicle_type, customers = itinerary
    vehicle = instance.vehicle_types[vehicle_type]
    path = path_of(vehicle, customers)
    legs = [_leg(instance, *arc) for arc in pairwise(path)]
    opens, closes = instance.windows[vehicle.depot][0]
    shift_start, shift_end = vehicle.shift or (0.0, math.inf)
    # A vehicle that is back in time has also left in time.
    last_departure = math.inf if vehicle.destination == vehicle.depot else closes

    loaded = _Clock(opens, float(instance.service_times[vehicle.depot]))
    earliest = max(loaded, _Clock(shift_start))
    soonest = list(_drive(earliest, legs))
    departure, calls = _put_off(vehicle, legs, soonest, earliest, last_departure)
    end = calls[-1].end
    duration = end.since(departure)
    doubt = uncertainty(departure.opening) + uncertainty(end.opening)

    stops = tuple(_stop(instance, *visit) for visit in zip(customers, calls, strict=False))
    distance = math.fsum(instance.distance_matrix[arc] for arc in pairwise(path))
    costs = [
        vehicle.fixed_cost,
        vehicle.distance_cost * distance if math.isfinite(distance) else math.inf,
        vehicle.duration_cost and vehicle.duration_cost * duration,
        *(_lateness_cost(instance, *visit) for visit in zip(customers, calls, strict=False)),
        *resource_costs(instance, path),
    ]
    loads = on_board(instance, customers)
    route = Route(
        customers=tuple(stop for stop in customers if stop not in instance.waypoints),
        vehicle_type=vehicle_type,
        depot=vehicle.depot,
        cost=tidy(math.fsum(costs)),
        distance=tidy(distance),
        load=as_load([tidy(max(amounts)) for amounts in loads]),
        departure=tidy(departure.time),
        arrival=tidy(end.time),
        stops=stops,
        duration=tidy(duration),
    )
    return Schedule(
        route,
        loads,
        missed=[leg.stop for leg, call in zip(legs, soonest, strict=True) if call.missed],
        leaves_late=earliest.past(last_departure) > 0,
        ends_late=soonest[-1].end.past(shift_end) > 0,
        lasts_too_long=vehicle.max_duration is not None
        and breaks(duration - doubt, vehicle.max_duration),
    )


def _leg(instance: Instance, tail: int, head: int) -> _Leg:
    service = float(instance.service_times[head]) if head >= instance.depots else 0.0
    return _Leg(head, float(instance.time_matrix[tail, head]), instance.windows[head], service)


def _drive(clock: _Clock, legs: Sequence[_Leg]) -> Iterator[_Call]:
    for leg in legs:
        start = arrival = clock.after(leg.travel)
        opens = next((opens for opens, closes in leg.windows if not arrival.past(closes)), None)
        if opens is not None and arrival.elapsed <= between(arrival.opening, opens):
            start = _Clock(opens)
        clock = start.after(leg.service)
        yield _Call(arrival, start, clock, missed=opens is None)


def _put_off(
    vehicle: VehicleType, legs: list[_Leg], soonest: list[_Call], earliest: _Clock, closes: float
) -> tuple[_Clock, list[_Call]]:
    """The departure, and the calls that follow from it. `closes` bounds the departure."""
    first = soonest[0]
    if vehicle.counts_duration and math.isfinite(soonest[-1].end.time):
        departure = max(earliest, _best_departure(legs, closes))
        return departure, list(_drive(departure, legs))
    if first.start is first.arrival:
        return earliest, soonest
    departure, arrival = first.start.after(-legs[0].travel), first.start
    if _Clock(closes) < departure:
        departure = max(earliest, _Clock(closes))
        arrival = departure.after(legs[0].travel)
    return departure, [first._replace(arrival=arrival), *soonest[1:]]


def _best_departure(legs: Sequence[_Leg], closes: float) -> _Clock:
    """The first that leaves no waiting, or the last that misses no window if that is sooner.

    Each stop has one window here. Leaving later never lengthens the route, and while any waiting
    is left it does not move the route's end, so the end of the shift needs no check.
    """
    trips = (before.service + leg.travel for before, leg in pairwise(legs))
    stops = list(zip(legs, accumulate(trips, initial=legs[0].travel), strict=True))
    without_waiting = max(_Clock(leg.windows[0][0], -driven) for leg, driven in stops)
    in_time = (_Clock(leg.windows[0][1], -driven) for leg, driven in stops)
    return min(without_waiting, _Clock(closes), *in_time)


def _stop(instance: Instance, customer: int, call: _Call) -> Stop:
    arrival, start, end, _ = call
    wait = 0.0 if start is arrival else start.since(arrival)
    wait = wait if wait > TOLERANCE * abs(arrival.elapsed) else 0.0
    lateness = start.past(float(instance.due_times[customer]))
    return Stop(customer, *map(tidy, (arrival.time, start.time, wait, end.time, lateness)))


def _lateness_cost(instance: Instance, customer: int, call: _Call) -> float:
    rate = float(instance.lateness_costs[customer])
    return rate and rate * call.start.past(float(instance.due_times[customer]))
