"""What the picture, the page and GeoJSON all draw: places, stretches of time, and colours."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from bcp.model.arrays import Floats
from bcp.model.instance import Instance
from bcp.model.route import Route, path_of
from bcp.result import Result

# Each is dark enough for white digits, and for a thin line on paper.
_COLOURS = (
    "#1f6fb5", "#c8570a", "#21834a", "#8a4fbf", "#c2367f", "#0b8391",
    "#8c6d0f", "#3d47a8", "#8c4a3c", "#5f7d12", "#7a2f6b", "#4d6675",
)  # fmt: skip


class Span(NamedTuple):
    """A stretch of a vehicle's day in which it does not drive."""

    kind: Literal["waiting", "set-up", "service", "reload", "break"]
    start: float
    end: float
    place: float  # in the route's path; 2.5 is half way from its stop 2 to its stop 3


class Bounds(NamedTuple):
    """The course of the search for the last objective."""

    objective: Literal["vehicles", "cost"]
    seconds: list[float]
    costs: list[float]  # nan until there is a plan
    lower: list[float]
    limits: tuple[float, float]  # of the axis


def route_colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def route_path(instance: Instance, route: Route) -> list[int]:
    return list(path_of(instance.vehicle_types[route.vehicle_type], route.visits))


def trip_paths(instance: Instance, route: Route) -> list[list[int]]:
    """The path, cut at each reload. That stop ends one piece and begins the next."""
    path = route_path(instance, route)
    starts = [at for at, stop in enumerate(path[:-1]) if stop == route.depot]
    return [path[a : b + 1] for a, b in zip(starts, [*starts[1:], len(path)], strict=True)]


def positions(instance: Instance) -> tuple[Floats, float]:
    """(x, y) for each stop, and how much longer a unit of y is than one of x.

    Longitudes run on past 180 degrees, so that neighbours across that meridian stay together.
    """
    points = np.asarray(instance.coordinates)
    if not instance.geographic:
        return points, 1.0
    latitudes, longitudes = points.T
    longitudes = longitudes - 360 * np.round((longitudes - longitudes[0]) / 360)
    aspect = 1 / max(0.05, math.cos(math.radians(latitudes[0])))
    return np.column_stack([longitudes, latitudes]), aspect


def along(line: Floats, place: float) -> Floats:
    """The point at a `Span.place` of a route's line."""
    return np.array([np.interp(place, range(len(line)), axis) for axis in line.T])


def spans(instance: Instance, route: Route) -> Iterator[Span]:
    """Breaks come last, as they may lie within a wait. Every stop has a service or a reload."""
    for place, stop in enumerate(route.stops, 1):
        if stop.wait:
            yield Span("waiting", stop.arrival, stop.start, place)
        if stop.setup:
            yield Span("set-up", stop.start, stop.start + stop.setup, place)
        is_reload = stop.customer == route.depot
        yield Span(
            "reload" if is_reload else "service", stop.start + stop.setup, stop.departure, place
        )
    yield from breaks(instance, route)


def breaks(instance: Instance, route: Route) -> Iterator[Span]:
    """One that interrupts a drive lies as far along the leg as the vehicle has come."""
    path, times = route_path(instance, route), instance.roads[route.vehicle_type].times
    departures = [route.departure, *(stop.departure for stop in route.stops)]
    for pause in route.breaks:
        tail, share = max(0, pause.position - 1), 0.0
        if 0 < pause.position < len(path) and (travel := times[path[tail], path[tail + 1]]):
            left = departures[tail]
            rested = sum(b.end - b.start for b in route.breaks if left <= b.start < pause.start)
            share = min(1.0, (pause.start - left - rested) / float(travel))
        yield Span("break", pause.start, pause.end, tail + share)


def hours(result: Result) -> tuple[float, float]:
    """The stretch of time that the timelines show."""
    routes, fleet = result.routes, result.instance.vehicle_types
    times = [time for route in routes for time in (route.departure, route.arrival)]
    times += [time for route in routes for b in route.breaks for time in (b.start, b.end)]
    first, last = min(times, default=0.0), max(times, default=0.0)
    shifts = (time for route in routes for time in fleet[route.vehicle_type].shift or ())
    # A shift's end that lies far from the routes would squeeze them.
    near = [time for time in shifts if time and 2 * first - last < time < 2 * last - first]
    first, last = min([first, *near]), max([last, *near])
    margin = 0.02 * (last - first) or 1
    return first - margin, last + margin


def bounds(result: Result) -> Bounds | None:
    if not result.history:
        return None
    final = result.history[-1]
    history = [progress for progress in result.history if progress.objective == final.objective]
    seconds = [*(progress.seconds for progress in history), result.stats.seconds]
    costs = [math.nan if each.cost is None else each.cost for each in (*history, final)]
    lower = [each.lower_bound for each in (*history, final)]
    # The first bounds are far off, and would flatten the part that matters.
    last = final.cost or max(filter(math.isfinite, lower), default=0.0) or 1.0
    reach = max(0.05 * last, 1.5 * (last - final.lower_bound))
    limits = max(0.0, last - 2 * reach), last + reach
    is_count = final.objective == "vehicles"
    return Bounds("vehicles" if is_count else "cost", seconds, costs, lower, limits)
