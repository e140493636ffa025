"""CVRPLIB's solution format: a line "Route #1: 4 2 7" for each vehicle, then "Cost 123".

Stops are numbered from 0, depots first. With several vehicle types, a line "Vehicle types: 0 0 1"
gives each route's. Without that line, route k belongs to the fleet's k-th vehicle, as in PyVRP.
A line "Skipped: 3 5" is only for the reader: whoever is on no route is skipped.
"""

import math
import re
from bisect import bisect_left
from itertools import accumulate

import numpy as np

from bcp.formats.text import Document, excerpt
from bcp.model.instance import Instance
from bcp.model.route import Itinerary
from bcp.result import Result
from bcp.wording import figure

_ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
_FIELD = re.compile(r"(cost|vehicle\s+types)\b\s*:?\s*(.*)", re.IGNORECASE)


def render(result: Result) -> str:
    routes = result.routes
    lines = [f"Route #{k}: {' '.join(map(str, r.visits))}" for k, r in enumerate(routes, 1)]
    if len(result.instance.vehicle_types) > 1:
        lines.append(f"Vehicle types: {' '.join(str(route.vehicle_type) for route in routes)}")
    if result.skipped:
        lines.append(f"Skipped: {' '.join(map(str, result.skipped))}")
    return "\n".join([*lines, f"Cost {figure(result.cost or 0)}", ""])


def parse(document: Document, instance: Instance) -> tuple[list[Itinerary], float | None]:
    """The routes, and the cost if the file states one."""
    routes: list[tuple[int, ...]] = []
    numbers: list[int] = []
    types, cost = None, None
    for line, text in document.lines():
        if route := _ROUTE.fullmatch(text):
            routes.append(tuple(document.whole(w, "a customer", line) for w in route[2].split()))
            numbers.append(int(route[1]))
        elif (field := _FIELD.fullmatch(text)) and field[1].lower() == "cost":
            cost = document.number(field[2], "the cost", line)
        elif field:
            types = [document.whole(word, "a vehicle type", line) for word in field[2].split()]
        elif re.match(r"route\b", text, re.IGNORECASE):
            raise document.error(f"{excerpt(text)} should read like 'Route #1: 4 2 7'", line)
    required = np.isinf(instance.skip_costs[list(instance.customers)]).any()
    if not routes and (cost is None or required):
        raise document.error("not a solution: no line reads like 'Route #1: 4 2 7'")
    if types is None:
        types = _types_by_number(document, instance, numbers)
    if len(types) != len(routes):
        raise document.error(f"there are {len(routes)} routes but {len(types)} vehicle types")
    return list(zip(types, routes, strict=True)), cost


def stated_in_user_units(stated: float, cost: float, rounding: str) -> float:
    """PyVRP computes in integers, and states a cost in the last decimal of the distances."""
    unscaled = stated / 10 ** int(rounding.partition("-")[2] or 0)
    return unscaled if stated % 1 == 0 and math.isclose(unscaled, cost, rel_tol=1e-12) else stated


def _types_by_number(document: Document, instance: Instance, numbers: list[int]) -> list[int]:
    """Numbers that repeat, or that start at 0, name no vehicles. Then the order counts."""
    counts = [vehicle.count or 0 for vehicle in instance.vehicle_types[:-1]]
    if not all(counts):
        raise document.error("say which vehicles run the routes, as in 'Vehicle types: 0 0 1'")
    if 0 in numbers or len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(numbers) + 1))
    last_numbers = list(accumulate(counts))
    return [bisect_left(last_numbers, number) for number in numbers]
