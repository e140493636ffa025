"""The schedule as CSV, one row a stop, for a spreadsheet."""

import csv
import io
import math

from bcp.model.instance import Instance
from bcp.model.route import Route
from bcp.result import Result
from bcp.wording import figure, moment

COLUMNS = (
    "route", "vehicle", "stop", "name", "arrival", "wait", "start", "departure", "lateness",
    "demand", "load", "distance",
)  # fmt: skip

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def render(result: Result) -> str:
    text = io.StringIO()
    text.write("\ufeff")  # Excel takes a file for UTF-8 only by this mark
    writer = csv.DictWriter(text, COLUMNS)
    writer.writeheader()
    for number, route in enumerate(result.routes, 1):
        vehicle = result.instance.vehicle_types[route.vehicle_type].name or str(route.vehicle_type)
        for row in _rows(result.instance, route):
            writer.writerow({"route": number, "vehicle": _as_text(vehicle), **row})
    return text.getvalue()


def _rows(instance: Instance, route: Route) -> list[dict[str, str]]:
    """The depot, the customers and the depot again. Load is on leaving, and distance so far."""
    stops = (route.depot, *route.customers, route.depot)
    visits = [
        {
            "arrival": moment(stop.arrival, instance.clock),
            "wait": _duration(instance, stop.wait),
            "start": moment(stop.start, instance.clock),
            "departure": moment(stop.departure, instance.clock),
            "lateness": _duration(instance, stop.lateness),
            "demand": figure(instance.demands[stop.customer]),
        }
        for stop in route.stops
    ]
    rows = [
        {"departure": moment(route.departure, instance.clock)},
        *visits,
        {"arrival": moment(route.arrival, instance.clock)},
    ]
    legs = instance.distance_matrix[stops[:-1], stops[1:]]
    for position, (stop, row) in enumerate(zip(stops, rows, strict=True)):
        row["stop"] = str(position)
        row["name"] = _as_text(instance.names[stop]) if instance.names else str(stop)
        row["load"] = figure(math.fsum(instance.demands[list(stops[position + 1 :])]))
        row["distance"] = figure(math.fsum(legs[:position]))
    return rows


def _duration(instance: Instance, time: float) -> str:
    return figure(round(time, 2) if instance.clock else time)


def _as_text(name: str) -> str:
    """A name that a spreadsheet will not run as a formula."""
    return f"'{name}" if name.startswith(_FORMULA_STARTS) else name
