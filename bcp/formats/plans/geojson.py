"""The plan as GeoJSON (RFC 7946): a line for each route, and a point for each stop and break."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from bcp.formats.plans.visits import (
    BREAK,
    MOMENTS,
    RELOAD,
    Column,
    Visit,
    carried,
    columns,
    name_of,
    route_titles,
    visits,
)
from bcp.model.arrays import Floats
from bcp.model.instance import Instance
from bcp.model.route import Route, tidy
from bcp.report.costs import cost_parts, units_of
from bcp.report.shapes import along, breaks, route_colour, route_path
from bcp.result import Result

_VISIT = ("stop", "activity", *MOMENTS, "wait", "setup", "lateness", "demand", "pickup")

Feature = dict[str, Any]
Position = list[float]  # longitude first


def render(result: Result) -> str:
    instance = result.instance
    points = np.asarray(instance.coordinates)[:, ::-1]
    further = carried(instance)
    own = [column for field in _VISIT for column in columns(instance) if column.field == field]
    shipped: dict[int, dict[str, Any]] = {}
    for number, shipment in enumerate(instance.shipments, 1):
        shipped[shipment.pickup] = {"shipment": number, "to": name_of(instance, shipment.delivery)}
        shipped[shipment.delivery] = {
            "shipment": number,
            "from": name_of(instance, shipment.pickup),
        }

    def point(stop: int, facts: dict[str, Any]) -> Feature:
        kept = {heading: cells[stop] for heading, cells in further.items()}
        facts = {"name": name_of(instance, stop)} | facts | shipped.get(stop, {})
        # A column of the user's that has the name of one of ours keeps its place beside it.
        kept = {f"sheet {h}" if h in facts else h: cell for h, cell in kept.items()}
        return _feature("Point", points[stop].tolist(), kept | facts)

    lines, stops = [], [point(depot, {"depot": True}) for depot in range(instance.depots)]
    units = {f"{kind} unit": unit for kind, unit in units_of(result).items() if unit}
    has_trips = any(vehicle.max_trips != 1 for vehicle in instance.vehicle_types)
    titles = route_titles(result)
    for number, route in enumerate(result.routes, 1):
        line = points[route_path(instance, route)]
        facts = {"name": titles[number - 1]} | _totals(instance, number, route) | units
        lines.append(_line(line, facts | ({"trips": len(route.trips)} if has_trips else {})))
        shared, trip = {"route": number, "marker-color": facts["stroke"]}, 1
        for visit in visits(instance, route)[1 : len(route.stops) + 1]:
            trip += visit.activity == RELOAD
            facts = shared | ({"trip": trip} if has_trips else {}) | _facts(instance, own, visit)
            stops.append(point(visit.index, facts))
        stops += _breaks(instance, route, line, shared)
    unvisited = set(instance.waypoints).difference(*(route.visits for route in result.routes))
    stops += [point(stop, {"activity": "waypoint"}) for stop in sorted(unvisited)]
    for stop in result.skipped:
        stops.append(point(stop, {"skipped": True, "skip cost": instance.skip_costs[stop]}))
    content = {"type": "FeatureCollection", "features": lines + stops}
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def _totals(instance: Instance, number: int, route: Route) -> dict[str, Any]:
    return {
        "route": number,
        "departure": _moment(instance, route.departure),
        "arrival": _moment(instance, route.arrival),
        "load": route.load,
        "distance": route.distance,
        "cost": route.cost,
        **{f"cost of {name}": cost for name, cost in cost_parts(instance, [route]).items()},
        # This and "marker-color" are simplestyle's, which many tools draw.
        "stroke": route_colour(number - 1),
    }


def _line(line: Floats, facts: dict[str, Any]) -> Feature:
    if len(pieces := _cut(line.tolist())) > 1:
        return _feature("MultiLineString", pieces, facts)
    return _feature("LineString", pieces[0], facts)


def _cut(line: list[Position]) -> list[list[Position]]:
    """The pieces on either side of the 180th meridian. Each leg goes the shorter way round."""
    pieces = [line[:1]]
    for (x, y), (u, v) in pairwise(line):
        if abs(u - x) > 180:
            edge = math.copysign(180, x)
            share = 0 if x == edge else (edge - x) / (u + 2 * edge - x)
            latitude = tidy(y + share * (v - y))
            pieces[-1].append([edge, latitude])
            pieces.append([[-edge, latitude]])
        pieces[-1].append([u, v])
    # A stop on the meridian itself may leave a piece that goes nowhere.
    return [piece for piece in pieces if piece != piece[:1] * len(piece)] or pieces[:1]


def _breaks(
    instance: Instance, route: Route, line: Floats, shared: dict[str, Any]
) -> Iterator[Feature]:
    for _, start, end, place in breaks(instance, route):
        x, y = along(np.unwrap(line, period=360, axis=0), place).tolist()
        times = {"start": _moment(instance, start), "departure": _moment(instance, end)}
        facts = {"name": BREAK, **shared, "activity": BREAK, **times}
        yield _feature("Point", [tidy(math.remainder(x, 360)), tidy(y)], facts)


def _facts(instance: Instance, own: list[Column], visit: Visit) -> dict[str, Any]:
    values = {column.heading: column.of(visit) for column in own}
    return {k: _moment(instance, v) if k in MOMENTS else v for k, v in values.items()}


def _moment(instance: Instance, time: float) -> str | float:
    return instance.moment(time) if instance.clock else tidy(time)


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> Feature:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
