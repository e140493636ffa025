"""VROOM's output, written from a result and read back as a plan. Its numbers are all whole."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from msgspec import Struct

from bcp.errors import InputError
from bcp.formats.text import Place
from bcp.formats.vroom.problem import (
    HOUR,
    Costs,
    Id,
    Location,
    Origin,
    Step,
    Task,
    Vehicle,
    converted,
)
from bcp.model.checking import Report, verify
from bcp.model.instance import Instance
from bcp.model.plans import Call, Planned
from bcp.model.route import Route, on_board, path_of
from bcp.report.vehicles import vehicles_of
from bcp.result import Result

SUFFIX = ".vroom.json"
Content = dict[str, Any]


class _Route(Struct):
    vehicle: Id
    steps: list[Step]


class _Summary(Struct, frozen=True):
    cost: float | None = None


class _Answer(Struct):
    routes: list[_Route]
    summary: _Summary = _Summary()


def origin_of(instance: Instance) -> Origin:
    """Raises `InputError` unless VROOM's terms can state the instance's plans."""
    origin: Origin | None = instance.source.vroom
    names = instance.names or ()
    if not (origin and names and all(name in origin.tasks for name in names[instance.depots :])):
        raise InputError("VROOM's output goes only with a problem that was read from VROOM's input")
    for kind in instance.vehicle_types:
        own = origin.vehicles.get(kind.name, [])
        if (kind.count or math.inf) > len(own) or kind.max_trips != 1:
            raise InputError(
                "VROOM's output has one trip for each vehicle of its input, and no more"
            )
        if len(kind.breaks) != len(own[0].breaks):
            raise InputError("VROOM's output can name only the breaks of its input")
    return origin


def recognises(content: Any) -> bool:
    has_keys = isinstance(content, Mapping) and content.keys() & {"code", "routes"}
    return bool(has_keys) and "format" not in content


def parse(content: Any, instance: Instance, place: Place) -> tuple[list[Planned], float | None]:
    """The routes, and the stated cost."""
    if content.get("error"):
        raise place.error(f"VROOM found no plan, and says {content['error']!r}")
    answer = converted(content, _Answer, place, "an answer")
    with place.blame():
        origin = origin_of(instance)
    stops = {name: stop for stop, name in enumerate(instance.names or ())}
    fleet = enumerate(instance.vehicle_types)
    kinds = {each.id: kind for kind, vehicle in fleet for each in origin.vehicles[vehicle.name]}

    def planned(route: _Route) -> Planned:
        steps: dict[str, list[Call]] = {"start": [], "break": [], "end": [], "task": []}
        for step in route.steps:
            name = f"{step.type} {step.id}"
            start = None if step.arrival is None else step.arrival + step.waiting_time
            call = Call(stops.get(name), name, start, arrival=step.arrival)
            steps.get(step.type, steps["task"]).append(call)
        return Planned(
            f"vehicle {route.vehicle}",
            kinds.get(route.vehicle),
            tuple(steps["task"]),
            next((call.start for call in steps["start"]), None),
            tuple(call.start for call in steps["break"]),
        )

    return list(map(planned, answer.routes)), answer.summary.cost


def check(content: Any, instance: Instance, place: Place) -> Report:
    plan, stated = parse(content, instance, place)
    for route in plan:
        gone = [call.name for call in route.calls if call.stop is None]
        for name in [route.name] if route.vehicle_type is None else gone:
            raise place.error(f"the problem has no {name}")
    report = verify(instance, [(route.vehicle_type or 0, route.stops) for route in plan])
    cost = math.fsum(route.cost for route in report.routes)
    is_right = stated is not None and abs(stated - cost) <= _rounding_error(instance, report.routes)
    return replace(report, stated_cost=report.cost if is_right else stated)


def _rounding_error(instance: Instance, routes: Sequence[Route]) -> float:
    """By how much the cost that VROOM states for these routes may differ from their own.

    It rounds each route's costs of travel and of work. Under a speed factor it may also round the
    time of each step, or charge for times that the factor divides exactly.
    """
    error, origin = 0.0, origin_of(instance)
    for route in routes:
        vehicle = origin.vehicles[instance.vehicle_types[route.vehicle_type].name][0]
        steps = (len(route.stops) + len(route.breaks) + 1) * bool(vehicle.pace % 100)
        share = abs(100 / vehicle.speed_factor / vehicle.pace - 1)
        has_rates = vehicle.costs != Costs(fixed=vehicle.costs.fixed)
        error += has_rates + steps * vehicle.costs.per_hour / HOUR + share * route.cost
    return error


def render(result: Result) -> str:
    instance, origin = result.instance, origin_of(result.instance)
    fleet = {each.name: each for own in origin.vehicles.values() for each in own}
    pairs = zip(result.routes, vehicles_of(result), strict=True)
    routes = [_route(instance, origin, route, fleet[name]) for route, name in pairs]
    totals = _totals(origin, routes, "cost", "duration", "priority", "distance")
    milliseconds = _whole(1000 * result.stats.seconds)
    content = {
        "code": 0,
        "summary": {
            **totals,
            **_amounts(instance, origin, [stop for each in result.routes for stop in each.visits]),
            "routes": len(routes),
            "unassigned": len(result.skipped),
            "computing_times": {"loading": 0, "solving": milliseconds, "routing": 0},
        },
        "unassigned": [_named(task) for task in _tasks(instance, origin, result.skipped)],
        "routes": routes,
    }
    return json.dumps(content, indent=1) + "\n"


def _route(instance: Instance, origin: Origin, route: Route, vehicle: Vehicle) -> Content:
    steps = list(_steps(instance, origin, route, vehicle))
    return {
        "vehicle": vehicle.id,
        **_given(description=vehicle.description),
        "cost": _whole(route.cost),
        **_amounts(instance, origin, route.visits),
        **_totals(origin, steps),
        **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
        "priority": sum(task.order.priority for task in _tasks(instance, origin, route.visits)),
        "steps": steps,
    }


def _steps(instance: Instance, origin: Origin, route: Route, vehicle: Vehicle) -> Iterator[Content]:
    """All breaks stand between the start and the end, and the vehicle drives whenever it can."""
    tasks, roads = _tasks(instance, origin, route.visits), instance.roads[route.vehicle_type]
    arcs = list(pairwise(path_of(instance.vehicle_types[route.vehicle_type], route.visits)))
    legs = [*((roads.times[arc], roads.distances[arc]) for arc in arcs), (0, 0)][: len(tasks) + 1]
    loads = np.transpose(on_board(instance, route.visits)).astype(int).tolist()
    clock = min([route.departure, *(pause.start for pause in route.breaks)])
    driven, distance, load = 0, 0.0, loads[0]

    def step(
        facts: Content, drive: float, start: float = 0, setup: float = 0, end: float = 0
    ) -> Content:
        """It begins at `start`, if that is after the drive."""
        nonlocal clock, driven
        arrival = clock + drive
        driven += _whole(arrival) - _whole(clock)
        start = max(start, arrival)
        clock = max(start, end)
        return {
            **facts,
            "setup": _whole(setup),
            "service": _whole(clock - start - setup),
            "waiting_time": _whole(start) - _whole(arrival),
            **({"load": load} if vehicle.capacity else {}),
            "arrival": _whole(arrival),
            "duration": driven,
            **({"distance": _whole(distance)} if origin.has_distances else {}),
            "violations": [],
        }

    yield step({"type": "start", **_end(vehicle.start, vehicle.start_index, tasks[0])}, 0)
    for leg, (travel, length) in enumerate(legs):
        left, load = travel, loads[leg]
        for pause, given in zip(route.breaks, vehicle.breaks, strict=True):
            if min(max(1, pause.position), len(legs)) == leg + 1:
                drive = min(left, max(0, pause.start - clock))
                left, distance = left - drive, distance + (drive and length * drive / travel)
                facts = {"type": "break", "id": given.id, **_given(description=given.description)}
                yield step(facts, drive, pause.start, 0, pause.end)
        distance = sum(length for _, length in legs[: leg + 1])
        if leg < len(tasks):
            stop, load, task = route.stops[leg], loads[leg + 1], tasks[leg]
            facts = {**_named(task), "job": task.visit.id}
            yield step(facts, left, stop.start, stop.setup, stop.departure)
    yield step({"type": "end", **_end(vehicle.end, vehicle.end_index, tasks[-1])}, left)


def _tasks(instance: Instance, origin: Origin, stops: Sequence[int]) -> list[Task]:
    return [origin.tasks[(instance.names or ())[stop]] for stop in stops]


def _named(task: Task) -> Content:
    facts = _given(description=task.visit.description)
    return {"type": task.type, "id": task.visit.id, **facts, **_end(None, None, task)}


def _end(location: Location, index: int | None, task: Task) -> Content:
    """Where a route starts or ends. With no index, that is at the task."""
    if index is None:
        location, index = task.visit.location, task.visit.location_index
    return {**_given(location=location), "location_index": index}


def _amounts(instance: Instance, origin: Origin, stops: Sequence[int]) -> Content:
    if not any(own[0].capacity for own in origin.vehicles.values()):
        return {}
    shipped = instance.shipment_table[list(stops)].clip(min=0).sum(axis=0)
    delivery, pickup = (
        (table[list(stops)].sum(axis=0) + shipped).astype(int).tolist()
        for table in (instance.demand_table, instance.pickup_table)
    )
    return {"delivery": delivery, "amount": delivery, "pickup": pickup}


def _totals(origin: Origin, parts: Sequence[Content], *further: str) -> Content:
    keys = *further, "setup", "service", "waiting_time"
    totals = {k: sum(p[k] for p in parts) for k in keys if k != "distance" or origin.has_distances}
    return {**totals, "violations": []}


def _given(**facts: Any) -> Content:
    return {key: value for key, value in facts.items() if value}


def _whole(value: float) -> int:
    return math.floor(round(value, 6) + 0.5)
