"""The routes and optima of a small instance, by trying everything.

It works on the arguments given to `Instance`, in exact fractions, with no code from the package.
A constraint is a dict of its arguments, and a resource anything with `start`, `extend` and `cost`.
A shipment is (pickup, delivery, amount), and set-up times need their `sites`.
A route is tried with up to `WAYPOINT_VISITS` visits to waypoints, unless told otherwise.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product

from tests.oracles.exact_timing import cost_of_time

WAYPOINT_VISITS = 2


def route_cost(data, kind, stops):
    """None if the route is infeasible. The vehicle's depot among the stops begins another trip."""
    vehicle, customers = data["vehicle_types"][kind], _served(data, stops)
    path, trips = _path(vehicle, stops), _split(stops, [vehicle["depot"]])
    needs = {skill for c in stops for skill in data["skills"][c]} if "skills" in data else set()
    if (
        len(customers) > _limit(vehicle.get("max_stops"))
        or len(trips) > _limit(vehicle.get("max_trips", 1))
        or not needs <= set(vehicle.get("skills", ()))
        or not all(_served(data, trip) and _fits(data, vehicle["capacity"], trip) for trip in trips)
        or any(tail == head for tail, head in pairwise(stops))
    ):
        return None
    arcs, (distances, times) = list(pairwise(path)), _roads(data, vehicle)
    distance, driving = (sum(matrix[a][b] for a, b in arcs) for matrix in (distances, times))
    if (
        math.inf in (distance, driving)
        or distance > _limit(vehicle.get("max_distance"))
        or driving > _limit(vehicle.get("max_driving_time"))
        or (charges := _charges(data, arcs)) is None
        or (timing := cost_of_time(data, vehicle, path, times)) is None
    ):
        return None
    charges += sum(vehicle["costs"][a][b] for a, b in arcs) if "costs" in vehicle else 0
    return vehicle["fixed_cost"] + vehicle["distance_cost"] * distance + charges + timing


def plan_cost(data, routes):
    """Of (vehicle type, stops) pairs, or None if they are not a solution."""
    served = [customer for _, stops in routes for customer in _served(data, stops)]
    kinds = [kind for kind, _ in routes]
    costs = [route_cost(data, *route) for route in routes]
    costs += [_skip_cost(data, c) for c in _customers(data) if c not in served]
    if (
        None in costs
        or len(set(served)) < len(served)
        or len(routes) > _limit(data["max_vehicles"])
        or not _within_bounds(data, _plus(_sums(data), *(_sums(data, *each) for each in routes)))
    ):
        return None
    if any(kinds.count(k) > _limit(v["count"]) for k, v in enumerate(data["vehicle_types"])):
        return None
    return sum(costs)


def every_route(data, waypoint_visits=WAYPOINT_VISITS):
    customers = _customers(data)
    for kind, vehicle in enumerate(data["vehicle_types"]):
        for length in range(1, len(customers) + 1):
            for order in permutations(customers, length):
                for day in _with_returns(order, vehicle):
                    for stops in _with_visits(day, data.get("waypoints", ()), waypoint_visits):
                        yield kind, stops


def best_plans(data, waypoint_visits=WAYPOINT_VISITS):
    """For each number of vehicles with which there is a solution, the least cost and its routes."""
    cheapest = {}
    for route in every_route(data, waypoint_visits):
        if (cost := route_cost(data, *route)) is not None:
            key = route[0], frozenset(_served(data, route[1])), _sums(data, *route)
            cheapest[key] = min((cost, route), cheapest.get(key, (math.inf,)))

    @cache
    def cover(left, counts):
        """The best plan for each number of vehicles and each tuple of the constraints' sums."""
        if not left:
            return {(0, _sums(data)): (0, ())}
        first, plans = min(left), []
        if (price := _skip_cost(data, first)) is not None:
            for (_, sums), (rest, plan) in cover(left - {first}, counts).items():
                plans.append((price + rest, plan, sums))
        for (kind, served, own), (cost, route) in cheapest.items():
            if first in served and served <= left and counts[kind]:
                fewer = tuple(count - (k == kind) for k, count in enumerate(counts))
                for (_, sums), (rest, plan) in cover(left - served, fewer).items():
                    plans.append((cost + rest, (route, *plan), _plus(own, sums)))
        return {(len(plan), sums): (cost, plan) for cost, plan, sums in sorted(plans, reverse=True)}

    everyone = frozenset(_customers(data))
    plans = cover(everyone, tuple(v["count"] or len(everyone) for v in data["vehicle_types"]))
    return {
        used: best
        for (used, sums), best in sorted(plans.items(), key=lambda item: item[1], reverse=True)
        if used <= _limit(data["max_vehicles"]) and _within_bounds(data, sums)
    }


def least_costs(data, waypoint_visits=WAYPOINT_VISITS):
    """The least cost for each number of vehicles with which there is a solution."""
    return {used: cost for used, (cost, _) in best_plans(data, waypoint_visits).items()}


def _customers(data):
    return _served(data, range(len(data["demands"])))


def _served(data, stops):
    return [s for s in stops if s >= data["depots"] and s not in data.get("waypoints", ())]


def _split(stops, marks):
    parts = [[]]
    for stop in stops:
        parts = [*parts, []] if stop in marks else [*parts[:-1], [*parts[-1], stop]]
    return parts


def _with_returns(order, vehicle):
    for returns in range(min(len(order), _limit(vehicle.get("max_trips", 1)))):
        for cuts in combinations(range(1, len(order)), returns):
            trips = (order[a:b] for a, b in pairwise((0, *cuts, len(order))))
            yield tuple(stop for trip in trips for stop in (vehicle["depot"], *trip))[1:]


def _roads(data, vehicle):
    distances = vehicle.get("distances") or data["distances"]
    if speed := vehicle.get("speed"):
        return distances, [[length / Fraction(speed) for length in row] for row in distances]
    return distances, vehicle.get("times") or data["times"]


def _with_visits(order, waypoints, most):
    """The order with up to so many visits to waypoints put in."""
    found = level = {order}
    for _ in range(most):
        level = {
            (*stops[:at], waypoint, *stops[at:])
            for stops, waypoint in product(level, waypoints)
            for at in range(len(stops) + 1)
        }
        found = found | level
    return sorted(found)


def _path(vehicle, stops):
    path = [vehicle["depot"], *stops]
    if vehicle.get("returns", True):
        path.append(path[0] if vehicle.get("end_depot") is None else vehicle["end_depot"])
    return path


def _charges(data, arcs):
    """What the resources cost, or None if one forbids the arcs."""
    total = 0
    for resource in data.get("resources", ()):
        state = list(resource.start)
        for arc in arcs:
            before = list(state)
            if not resource.extend(state, *arc):
                return None
            total += int(resource.cost(before, *arc)) if resource.cost else 0
    return total


def _sums(data, kind=None, stops=()):
    """What a route adds to each constraint. With no route, zeros."""
    arcs = list(pairwise(_path(data["vehicle_types"][kind], stops))) if stops else []
    return tuple(
        sum(each["arcs"][a][b] for a, b in arcs if kind in (each.get("vehicle_types") or [kind]))
        for each in data.get("constraints", ())
    )


def _plus(*sums):
    return tuple(map(sum, zip(*sums, strict=True)))


def _within_bounds(data, sums):
    return all(
        total <= _limit(each.get("upper")) and (each.get("lower") is None or total >= each["lower"])
        for each, total in zip(data.get("constraints", ()), sums, strict=True)
    )


def _skip_cost(data, customer):
    return data["skip_costs"][customer] if "skip_costs" in data else None


def _limit(value):
    return math.inf if value is None else value


def _fits(data, capacity, trip):
    """Whether a trip has both stops of each of its shipments in order, and room for its loads."""

    def amounts(load):
        return load if isinstance(load, list | tuple) else [load]

    carried = [each for each in data.get("shipments", ()) if {*each[:2]} & {*trip}]
    if not all(a in trip and b in trip[trip.index(a) :] for a, b, _ in carried):
        return False
    for served in range(len(trip) + 1 if "pickups" in data or carried else 1):
        done, to_do = trip[:served], trip[served:]
        goods = [amounts(data["pickups"][c]) for c in done] if "pickups" in data else []
        goods += [amounts(data["demands"][c]) for c in to_do]
        goods += [amounts(load) for a, b, load in carried if a in done and b in to_do]
        for index, limit in enumerate(amounts(capacity)):
            if sum(load[index] for load in goods) > _limit(limit):
                return False
    return True
