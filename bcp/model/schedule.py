"""The schedule of a route, worked out from the `Instance` alone, in the user's units."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bcp.model.instance import Instance
from bcp.model.instants import Instant
from bcp.model.loads import as_load
from bcp.model.moments import TOLERANCE
from bcp.model.route import (
    Itinerary,
    Pause,
    Route,
    Stop,
    charges,
    on_board,
    path_of,
    tidy,
    trips_of,
)
from bcp.model.tasks import Day, Kind, Leg, Task
from bcp.model.timetable import Timed, timetable


@dataclass(frozen=True)
class Schedule:
    """A route, and the limits on time that it breaks. It does a task late, and goes on."""

    route: Route
    loads: list[list[float]]  # as `on_board` gives them
    tasks: list[Timed]
    lasts_too_long: bool


def schedule(instance: Instance, itinerary: Itinerary) -> Schedule:
    vehicle_type, visits = itinerary
    vehicle = instance.vehicle_types[vehicle_type]
    path = path_of(vehicle, visits)
    day = _day(instance, itinerary)
    departure, end, tasks, lasts_too_long = timetable(day)
    calls = list(_calls(day.legs, tasks, departure))[: len(visits)]
    duration = end.since(departure)
    distance = math.fsum(instance.roads[vehicle_type].distances[arc] for arc in pairwise(path))
    costs = [
        vehicle.fixed_cost,
        vehicle.distance_cost * distance if math.isfinite(distance) else math.inf,
        vehicle.duration_cost and vehicle.duration_cost * duration,
        *(
            task.lateness_cost * start.past(task.due)
            for task, start, _ in tasks
            if task.lateness_cost
        ),
        *charges(instance, vehicle, visits),
    ]
    loads = on_board(instance, visits)
    route = Route(
        customers=tuple(s for s in visits if s >= instance.depots and s not in instance.waypoints),
        vehicle_type=vehicle_type,
        depot=vehicle.depot,
        cost=tidy(math.fsum(costs)),
        distance=tidy(distance),
        load=as_load([tidy(max(amounts)) for amounts in loads]),
        departure=tidy(departure.time),
        arrival=tidy(end.time),
        stops=tuple(_stop(instance, tail, *call) for tail, call in zip(path, calls, strict=False)),
        duration=tidy(duration),
        breaks=tuple(_pauses(tasks)),
    )
    return Schedule(route, loads, tasks, lasts_too_long)


def _day(instance: Instance, itinerary: Itinerary) -> Day:
    vehicle_type, visits = itinerary
    vehicle, times = instance.vehicle_types[vehicle_type], instance.roads[vehicle_type].times
    depot, loading = vehicle.depot, float(instance.service_times[vehicle.depot])
    opens, closes = instance.windows[depot][0]
    shift_start, shift_end = vehicle.shift or (0.0, math.inf)
    # A vehicle that is back in time has also left in time.
    leave = Task(
        Kind.DEPARTURE, depot, [(0.0, math.inf if vehicle.destination == depot else closes)]
    )
    released = (
        float(instance.release_times[trip].max(initial=opens)) for trip in trips_of(visits, depot)
    )
    loaded, legs = Instant(next(released), loading), []
    for number, (tail, head) in enumerate(pairwise(path_of(vehicle, visits))):
        if number == len(visits):
            tasks = [Task(Kind.VISIT, head, instance.windows[head])]
        elif head == depot:
            tasks = [Task(Kind.VISIT, depot, [(next(released), math.inf)], loading), leave]
        else:
            tasks = [_visit(instance, tail, head)]
        legs.append(Leg(float(times[tail, head]), tasks))
    return Day(
        starts=Instant(shift_start),
        loaded=max(loaded, Instant((vehicle.hours or (0.0,))[0])),
        departure=leave,
        legs=legs,
        breaks=[Task(Kind.BREAK, k, b.windows, b.duration) for k, b in enumerate(vehicle.breaks)],
        end_of_shift=Task(Kind.END_OF_SHIFT, 0, [(0.0, shift_end)]),
        max_duration=math.inf if vehicle.max_duration is None else vehicle.max_duration,
        duration_cost=vehicle.duration_cost,
    )


def _visit(instance: Instance, tail: int, stop: int) -> Task:
    duration = instance.setup_time(tail, stop) + float(instance.service_times[stop])
    due = float(instance.due_times[stop])
    rate = float(instance.lateness_costs[stop]) if due < math.inf else 0.0
    return Task(Kind.VISIT, stop, instance.windows[stop], duration, due, rate)


def _calls(
    legs: Sequence[Leg], tasks: Sequence[Timed], departure: Instant
) -> Iterator[tuple[Timed, Instant, float]]:
    """Each visit with its arrival and its wait. A break on the way delays the arrival."""
    travel = (leg.travel for leg in legs)
    arrival = departure.after(next(travel))
    first = next(at for at, each in enumerate(tasks) if each.task.kind is Kind.DEPARTURE)
    for each in tasks[first:]:
        task, start, _ = each
        if task.kind is Kind.BREAK and start < arrival:
            arrival = arrival.after(task.duration)
        elif task.kind is Kind.VISIT:
            wait = start.since(arrival)
            is_real = wait > TOLERANCE * max(abs(arrival.elapsed), abs(departure.elapsed))
            yield (each, arrival, wait) if is_real else (each, start, 0.0)
            arrival = start.after(task.duration).after(next(travel, 0.0))


def _stop(instance: Instance, tail: int, visit: Timed, arrival: Instant, wait: float) -> Stop:
    task, start, _ = visit
    times = arrival.time, start.time, wait, start.after(task.duration).time, start.past(task.due)
    return Stop(task.number, *map(tidy, (*times, instance.setup_time(tail, task.number))))


def _pauses(tasks: Sequence[Timed]) -> Iterator[Pause]:
    passed = 0
    for task, start, _ in tasks:
        if task.kind is Kind.BREAK:
            yield Pause(tidy(start.time), tidy(start.after(task.duration).time), passed)
        passed += task.kind is Kind.VISIT or (task.kind is Kind.DEPARTURE and not passed)
