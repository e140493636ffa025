"""Recomputes a solution from the `Instance`, with code that shares nothing with the search."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from bcp.errors import InputError
from bcp.model import arguments
from bcp.model.instance import Instance
from bcp.model.loads import as_load, shown
from bcp.model.moments import breaks, tolerance
from bcp.model.route import Itinerary, Route, path_of, tidy
from bcp.model.schedule import Schedule, schedule
from bcp.wording import figure, plural

# Files state costs rounded. This lets through seven significant digits, and no unit of a benchmark.
STATED_COST_TOLERANCE = 1e-6
# Papers give unrounded costs to two decimals. From here on that leaves five digits.
LEAST_IN_CENTS = 100


@dataclass(frozen=True)
class Report:
    """What `check` found. It is true if the routes are feasible and any stated cost is right."""

    routes: tuple[Route, ...]
    cost: float
    violations: tuple[str, ...]
    stated_cost: float | None = None  # what the solution says it costs
    skipped: tuple[int, ...] = ()  # the optional customers left out; `cost` includes their price

    @property
    def feasible(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible and not self._misstated

    def __str__(self) -> str:
        verdict = "Feasible" if self.feasible else "Infeasible"
        skipped = f", {plural(len(self.skipped), 'stop')} skipped" if self.skipped else ""
        lines = [
            f"{verdict}: {plural(len(self.routes), 'route')}{skipped}, cost {figure(self.cost)}"
        ]
        lines += [f"  {violation}" for violation in self.violations]
        if self.stated_cost is not None and self._misstated:
            lines.append(f"  the solution states another cost, {figure(self.stated_cost)}")
        return "\n".join(lines)

    @property
    def _misstated(self) -> bool:
        stated = self.stated_cost
        if stated is None or math.isclose(stated, self.cost, rel_tol=STATED_COST_TOLERANCE):
            return False
        return self.cost < LEAST_IN_CENTS or stated not in _to_two_decimals(self.cost)


def _to_two_decimals(cost: float) -> tuple[float, float]:
    """Rounded, and cut off."""
    return round(cost, 2), round(100 * cost, 6) // 1 / 100


def verify(instance: Instance, itineraries: Sequence[Itinerary]) -> Report:
    routes, violations = [], []
    for number, (vehicle_type, stops) in enumerate(itineraries, 1):
        known = range(instance.depots, len(instance.demands))
        faults = [f"stop {stop} is not a customer" for stop in stops if stop not in known]
        visits = tuple(stop for stop in stops if stop in known)
        if vehicle_type >= len(instance.vehicle_types):
            faults.append(f"there is no vehicle type {vehicle_type}")
        elif visits:
            timed = schedule(instance, (vehicle_type, visits))
            routes.append(timed.route)
            faults += route_faults(instance, timed)
        violations += [f"route {number}: {fault}" for fault in faults]
    violations += [*_plan_faults(instance, routes), *_constraint_faults(instance, routes)]
    unserved = set(instance.customers).difference(*(route.customers for route in routes))
    skipped = sorted(c for c in unserved if math.isfinite(instance.skip_costs[c]))
    cost = math.fsum([*(route.cost for route in routes), *instance.skip_costs[skipped]])
    return Report(tuple(routes), tidy(cost), tuple(violations), skipped=tuple(skipped))


def as_itineraries(instance: Instance, routes: Iterable[Any]) -> list[Itinerary]:
    """From `Route` objects, lists of customers, or (vehicle type, customers) pairs."""
    try:
        return [_as_itinerary(instance, route) for route in routes]
    except TypeError:
        raise InputError("routes must be lists of customers, as in [[1, 2], [3]]") from None


def _as_itinerary(instance: Instance, route: Any) -> Itinerary:
    if isinstance(route, Route):
        return route.itinerary
    if len(route) == 2 and isinstance(route[1], Iterable) and not isinstance(route[1], str):
        vehicle_type, route = arguments.whole("a vehicle type", route[0], 0), route[1]
    elif len(instance.vehicle_types) == 1 or not len(route):
        vehicle_type = 0
    else:
        raise InputError("with several vehicle types, give each route as (vehicle type, customers)")
    return vehicle_type, tuple(arguments.whole("a customer", stop, 0) for stop in route)


def route_faults(instance: Instance, timed: Schedule) -> Iterator[str]:
    """The rules that one route breaks."""
    route = timed.route
    vehicle = instance.vehicle_types[route.vehicle_type]
    yield from _load_faults(instance, timed)
    if not route.customers:
        yield "it serves no customer"
    for customer in dict.fromkeys(route.visits):
        if lacking := [skill for skill in instance.skills[customer] if skill not in vehicle.skills]:
            needs = " and ".join(map(repr, lacking))
            yield f"{instance.label(customer)} needs {needs}, which its vehicle lacks"
    arcs = list(pairwise(path_of(vehicle, route.visits)))
    for tail, head in arcs:
        if tail == head and head in instance.waypoints:
            yield f"it visits {instance.label(head)} twice in a row"
        elif math.isinf(instance.distance_matrix[tail, head] + instance.time_matrix[tail, head]):
            yield f"the arc from {instance.label(tail)} to {instance.label(head)} is forbidden"
    distance, limit = math.fsum(instance.distance_matrix[arc] for arc in arcs), vehicle.max_distance
    if limit is not None and math.isfinite(distance) and breaks(distance, limit):
        yield f"its distance of {figure(route.distance)} is over the limit of {figure(limit)}"
    if vehicle.max_stops and len(route.customers) > vehicle.max_stops:
        yield f"its {len(route.customers)} stops are over the limit of {vehicle.max_stops}"
    yield from _time_faults(instance, timed)
    for resource in instance.resources:
        if not resource.allows(path_of(vehicle, route.visits)):
            yield f"it breaks the rule of the resource {resource.name!r}"


def _load_faults(instance: Instance, timed: Schedule) -> Iterator[str]:
    """Only the first overload, as the later ones often follow from it."""
    capacity = instance.capacity_table[timed.route.vehicle_type].tolist()
    for customer, amounts in zip(
        (None, *timed.route.visits), zip(*timed.loads, strict=True), strict=True
    ):
        if any(map(breaks, amounts, capacity)):
            place = "" if customer is None else f" after {instance.label(customer)}"
            load = shown(as_load(list(map(tidy, amounts))))
            yield f"its load of {load}{place} is over the capacity of {shown(as_load(capacity))}"
            return


def _time_faults(instance: Instance, timed: Schedule) -> Iterator[str]:
    """An infinite time comes from a forbidden arc, which is a fault of its own."""
    route, moment = timed.route, instance.moment
    vehicle = instance.vehicle_types[route.vehicle_type]
    if timed.leaves_late:
        yield (
            f"it leaves {instance.label(route.depot)} at {moment(route.departure)}, "
            f"after it closes at {moment(instance.windows[route.depot][0][1])}"
        )
    arrivals = {stop.customer: stop.arrival for stop in route.stops}
    for stop in timed.missed:
        if math.isfinite(arrival := arrivals.get(stop, route.arrival)):
            yield (
                f"it reaches {instance.label(stop)} at {moment(arrival)}, "
                f"after it closes at {moment(instance.windows[stop][-1][1])}"
            )
    if timed.ends_late and vehicle.shift and math.isfinite(route.arrival):
        end = moment(vehicle.shift[1])
        yield f"it ends at {moment(route.arrival)}, after its shift ends at {end}"
    if timed.lasts_too_long and math.isfinite(route.arrival):
        unit = " min" if instance.clock or instance.geographic else ""
        yield (
            f"its duration of {figure(route.duration)}{unit} is over the limit of "
            f"{figure(vehicle.max_duration or 0)}{unit}"
        )


def _plan_faults(instance: Instance, routes: Sequence[Route]) -> Iterator[str]:
    visits = Counter(customer for route in routes for customer in route.customers)
    skip_costs = instance.skip_costs
    for customer in instance.customers:
        if visits[customer] > 1 or (not visits[customer] and math.isinf(skip_costs[customer])):
            fault = f"is served {visits[customer]} times" if visits[customer] else "is not served"
            yield f"{instance.label(customer)} {fault}"
    if instance.max_vehicles and len(routes) > instance.max_vehicles:
        yield f"{len(routes)} vehicles are used, and the limit is {instance.max_vehicles}"
    for index, used in sorted(Counter(route.vehicle_type for route in routes).items()):
        count = instance.vehicle_types[index].count
        if count and used > count:
            yield f"{used} vehicles of type {index} are used, and the limit is {count}"


def _constraint_faults(instance: Instance, routes: Sequence[Route]) -> Iterator[str]:
    for index, constraint in enumerate(instance.constraints):
        terms = [
            float(constraint.arcs[arc])
            for route in routes
            if constraint.covers(route.vehicle_type)
            for arc in pairwise(path_of(instance.vehicle_types[route.vehicle_type], route.visits))
        ]
        total, error = math.fsum(terms), tolerance(math.fsum(map(abs, terms)))
        for side, sign, bound in ("under", -1, constraint.lower), ("over", 1, constraint.upper):
            if bound is not None and sign * (total - bound) > error:
                yield (
                    f"{constraint.label(index)} has a sum of {figure(tidy(total))}, which is "
                    f"{side} its bound of {figure(bound)}"
                )
