"""Recomputes a solution from the `Instance`, with code that shares nothing with the search."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from bcp.errors import InputError
from bcp.model import arguments
from bcp.model.instance import Instance
from bcp.model.loads import as_load, shown
from bcp.model.moments import breaks, tolerance
from bcp.model.route import Itinerary, Route, path_of, tidy
from bcp.model.schedule import Schedule, schedule
from bcp.model.tasks import Kind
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
        fleet = instance.vehicle_types
        depot = fleet[vehicle_type].depot if vehicle_type < len(fleet) else None
        visits, faults = [], []
        for at, stop in enumerate(stops):
            is_return = stop == depot and 0 < at < len(stops) - 1
            if is_return or instance.depots <= stop < len(instance.demands):
                visits.append(stop)
            else:
                faults.append(f"stop {stop} is not a customer")
        if depot is None:
            faults.append(f"there is no vehicle type {vehicle_type}")
        elif visits:
            timed = schedule(instance, (vehicle_type, tuple(visits)))
            routes.append(timed.route)
            faults += route_faults(instance, timed)
        violations += [f"route {number}: {fault}" for fault in faults]
    violations += [*_plan_faults(instance, routes), *_constraint_faults(instance, routes)]
    unserved = set(instance.customers).difference(*(route.customers for route in routes))
    skipped = sorted(c for c in unserved if math.isfinite(instance.skip_costs[c]))
    cost = math.fsum([*(route.cost for route in routes), *instance.skip_costs[skipped]])
    return Report(tuple(routes), tidy(cost), tuple(violations), skipped=tuple(skipped))


def shortfall(instance: Instance, skipped: Sequence[int]) -> tuple[float, int]:
    """What ranks a plan before its cost: the sum of the priorities left out, and their number."""
    lost = () if instance.priorities is None else instance.priorities[list(skipped)].tolist()
    ranked = list(filter(math.isfinite, lost))
    return sum(ranked), len(ranked)


def as_itineraries(instance: Instance, routes: Iterable[Any]) -> list[Itinerary]:
    """From `Route` objects, lists of customers, or (vehicle type, customers) pairs."""
    try:
        return [_as_itinerary(instance, route) for route in routes]
    except TypeError:
        raise InputError("routes must be lists of customers, as in [[1, 2], [3]]") from None


def _as_itinerary(instance: Instance, route: Any) -> Itinerary:
    if isinstance(route, Route):
        # Where its customers have been edited, they count, and not its stops.
        served = (s for s in route.visits if s >= instance.depots and s not in instance.waypoints)
        is_whole = tuple(served) == route.customers
        route = route.itinerary if is_whole else (route.vehicle_type, route.customers)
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
    if not all(route.trips):
        yield "one of its trips serves no customer" if route.customers else "it serves no customer"
    yield from _waypoint_faults(instance, route)
    for customer in dict.fromkeys(route.visits):
        if lacking := [skill for skill in instance.skills[customer] if skill not in vehicle.skills]:
            needs = " and ".join(map(repr, lacking))
            yield f"{instance.label(customer)} needs {needs}, which its vehicle lacks"
    yield from _road_faults(instance, route)
    for noun, made, most in (
        ("stops", len(route.customers), vehicle.max_stops),
        ("trips", len(route.trips), vehicle.max_trips),
    ):
        if most and made > most:
            yield f"its {made} {noun} are over the limit of {most}"
    yield from _shipment_faults(instance, route)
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


def _road_faults(instance: Instance, route: Route) -> Iterator[str]:
    vehicle, roads = instance.vehicle_types[route.vehicle_type], instance.roads[route.vehicle_type]
    arcs = list(pairwise(path_of(vehicle, route.visits)))
    for tail, head in arcs:
        if math.isinf(roads.distances[tail, head] + roads.times[tail, head]):
            yield f"the arc from {instance.label(tail)} to {instance.label(head)} is forbidden"
    for name, matrix, limit, unit in (
        ("distance", roads.distances, vehicle.max_distance, ""),
        ("driving time", roads.times, vehicle.max_driving_time, time_unit(instance)),
    ):
        total = math.fsum(matrix[arc] for arc in arcs)
        if limit is not None and math.isfinite(total) and breaks(total, limit):
            yield _over_limit(name, tidy(total), limit, unit)


def _waypoint_faults(instance: Instance, route: Route) -> Iterator[str]:
    by_kind = groupby(route.visits, instance.waypoints.__contains__)
    for run in (list(stops) for are_waypoints, stops in by_kind if are_waypoints):
        for stop in dict.fromkeys(tail for tail, head in pairwise(run) if tail == head):
            yield f"it returns to {instance.label(stop)} with no stop in between"
        if (most := instance.longest_run) and len(run) > most:
            yield f"its {len(run)} waypoints in a row are over the limit of {most}"


def _shipment_faults(instance: Instance, route: Route) -> Iterator[str]:
    places = {stop: (k, at) for k, trip in enumerate(route.trips) for at, stop in enumerate(trip)}
    for shipment in instance.shipments:
        if not (own := [stop for stop in shipment.stops if stop in places]):
            continue
        ends = f"from {instance.label(shipment.pickup)} to {instance.label(shipment.delivery)}"
        if len(own) == 1:
            end = "pickup" if shipment.pickup in own else "delivery"
            yield f"it has only the {end} of the shipment {ends}"
        elif places[shipment.delivery] < places[shipment.pickup]:
            yield f"it delivers the shipment {ends} before it collects it"
        elif places[shipment.delivery][0] > places[shipment.pickup][0]:
            yield f"it returns to the depot with the shipment {ends} on board"


def _time_faults(instance: Instance, timed: Schedule) -> Iterator[str]:
    """An infinite time comes from a forbidden arc, which is a fault of its own."""
    route = timed.route
    for task, start, _ in (
        each for each in timed.tasks if each.missed and math.isfinite(each.start.time)
    ):
        time, limit = instance.moment(tidy(start.time)), instance.moment(task.windows[-1][1])
        if task.kind is Kind.END_OF_SHIFT:
            subject = "its last break" if tidy(start.time) > route.arrival else "it"
            yield f"{subject} ends at {time}, after its shift ends at {limit}"
        elif task.kind is Kind.BREAK:
            yield f"its break {task.number + 1} starts at {time}, and must start by {limit}"
        else:
            verb = "leaves" if task.kind is Kind.DEPARTURE else "reaches"
            yield f"it {verb} {instance.label(task.number)} at {time}, after it closes at {limit}"
    if timed.lasts_too_long and math.isfinite(route.arrival):
        most = instance.vehicle_types[route.vehicle_type].max_duration or 0
        yield _over_limit("duration", route.duration, most, time_unit(instance))


def _over_limit(name: str, total: float, limit: float, unit: str) -> str:
    return f"its {name} of {figure(total)}{unit} is over the limit of {figure(limit)}{unit}"


def time_unit(instance: Instance) -> str:
    """What follows a duration in a message."""
    on_clock = instance.clock or instance.geographic
    return f" {instance.source.units.get('time', 'min')}" if on_clock else ""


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
