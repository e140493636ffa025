"""A `Result` as JSON. Adding a key keeps the version; changing or removing one raises it."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import msgspec
import numpy as np

from bcp.formats.text import Document
from bcp.model.inputs import VEHICLE_INPUTS
from bcp.model.instance import Instance, VehicleType
from bcp.model.moments import between
from bcp.model.plans import Roster
from bcp.model.route import Route, tidy
from bcp.result import Result, Stats, Status
from bcp.search.limits import StopReason
from bcp.search.progress import Progress

FORMAT = "bcp-result"
VERSION = 1


class _Named(msgspec.Struct):
    name: str = ""


class _Stored(msgspec.Struct):
    """The keys that are read back."""

    status: Status
    stop_reason: StopReason | None
    explanation: str | None
    objective: str
    cost: float | None
    lower_bound: float | None
    min_vehicles: int | None
    routes: tuple[Route, ...]
    precision: dict[str, float]
    stats: Stats
    history: tuple[Progress, ...]
    names: tuple[str, ...] | None = None
    vehicle_types: tuple[_Named, ...] = ()
    method: str | None = None
    skipped: tuple[int, ...] = ()
    advice: str | None = None
    continues: tuple[str | None, ...] = ()


def render(result: Result) -> str:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "instance": result.instance.name,
        "status": result.status,
        "stop_reason": result.stop_reason,
        "explanation": result.explanation,
        "objective": result.objective,
        "method": result.method,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "min_vehicles": result.min_vehicles,
        "rounding": result.rounding,
        "precision": result.precision,
        "names": result.instance.names,
        "vehicle_types": [_vehicle_content(kind) for kind in result.instance.vehicle_types],
        "routes": [_route_content(result.instance, route) for route in result.routes],
        "stats": asdict(result.stats),
        "history": [asdict(progress) for progress in result.history],
    }
    if np.isfinite(result.instance.skip_costs).any():
        content["skipped"] = result.skipped
    content |= {key: value for key in ("advice", "continues") if (value := getattr(result, key))}
    return json.dumps(_without_infinity(content), indent=1, allow_nan=False) + "\n"


def _vehicle_content(vehicle: VehicleType) -> dict[str, Any]:
    amounts = {given.name: getattr(vehicle, given.name) for given in VEHICLE_INPUTS}
    return {"name": vehicle.name, **amounts}


def _route_content(instance: Instance, route: Route) -> dict[str, Any]:
    """The keys of a rule are there only where the rule applies."""
    content, vehicle = asdict(route), instance.vehicle_types[route.vehicle_type]
    if not vehicle.counts_duration:
        del content["duration"]
    if not vehicle.breaks:
        del content["breaks"]
    if not instance.setup_times.any():
        for stop in content["stops"]:
            del stop["setup"]
    if vehicle.max_trips != 1:
        content["trips"] = route.trips
    if vehicle.destination != vehicle.depot:
        content["end_depot"] = vehicle.destination
    return content


def recognises(document: Document) -> bool:
    """Also after a title or a comment, so that the error speaks of JSON."""
    return document.text.lstrip().startswith("{") or f'"{FORMAT}"' in document.text


def parse(document: Document, instance: Instance) -> Result:
    """The result as it was saved. Its claims are not checked."""
    result, _ = parse_plan(document, instance)
    for number, route in enumerate(result.routes, 1):
        if not (
            route.vehicle_type in range(len(instance.vehicle_types))
            and route.depot in range(instance.depots)
            and all(customer in instance.customers for customer in route.customers)
            and all(stop in range(len(instance.demands)) for stop in route.visits)
        ):
            raise document.error(f"route {number} belongs to another instance than the one given")
    if not all(customer in instance.customers for customer in result.skipped):
        raise document.error("the skipped stops belong to another instance than the one given")
    return result


def parse_plan(document: Document, instance: Instance) -> tuple[Result, Roster]:
    """The result, and what the file says of its instance, which may be another than this one."""
    content = _content(document)
    try:
        stored = msgspec.convert(content, _Stored)
        json.dumps(msgspec.to_builtins(stored), allow_nan=False)  # every number must be finite
    except (msgspec.ValidationError, ValueError) as error:
        raise document.error(f"a value is not of the kind that bcp writes: {error}") from None
    stored.routes = tuple(
        route if "duration" in given else replace(route, duration=_duration(route))
        for route, given in zip(stored.routes, content["routes"], strict=True)
    )
    if "vehicle_types" not in content and _is_in_seconds(stored.routes, instance):
        stored.routes = tuple(map(_in_minutes, stored.routes))
    if stored.lower_bound is None:
        stored.lower_bound = math.inf
    given = msgspec.structs.asdict(stored)
    roster = Roster(given.pop("names"), [vehicle.name for vehicle in given.pop("vehicle_types")])
    return Result(**given, instance=instance), roster


def _content(document: Document) -> dict[str, Any]:
    content = document.json()
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise document.error(f'not a result that bcp wrote: it lacks "format": "{FORMAT}"')
    if (version := content.get("version")) != VERSION:
        newer = isinstance(version, int) and version > VERSION
        advice = "upgrade bcp" if newer else f'restore "version": {VERSION}'
        raise document.error(
            f"the format's version is {version!r}, and this release reads {VERSION}; {advice}"
        )
    return content


def _is_in_seconds(routes: Sequence[Route], instance: Instance) -> bool:
    """Release 0.2.0 could leave a day in seconds that is now in minutes. The drives show it."""
    times, stored, today = instance.time_matrix, 0.0, 0.0
    for route in routes if instance.clock else ():
        if not all(stop in range(len(times)) for stop in (route.depot, *route.visits)):
            return False
        tail, left = route.depot, route.departure
        for stop in route.stops:
            stored, today = stored + stop.arrival - left, today + times[tail, stop.customer]
            tail, left = stop.customer, stop.departure
    return stored > 0 and math.isclose(stored, 60 * today, rel_tol=1e-6)


def _in_minutes(route: Route) -> Route:
    def divided(owner: object, *names: str) -> dict[str, Any]:
        return {name: tidy(getattr(owner, name) / 60) for name in names}

    of_stop = "arrival", "start", "wait", "departure", "lateness"
    stops = tuple(replace(stop, **divided(stop, *of_stop)) for stop in route.stops)
    return replace(route, stops=stops, **divided(route, "departure", "arrival", "duration"))


def _duration(route: Route) -> float:
    return tidy(between(route.departure, route.arrival))


def _without_infinity(value: Any) -> Any:
    """JSON has no infinity; null stands for it."""
    if isinstance(value, dict):
        return {key: _without_infinity(item) for key, item in value.items()}
    return None if value == math.inf else value
