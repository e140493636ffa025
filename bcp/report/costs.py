"""A cost in its parts, and the units in which a plan's figures are."""

import math
from collections.abc import Sequence

from bcp.model.instance import Instance
from bcp.model.route import Route, charges, tidy
from bcp.result import Result


def cost_parts(
    instance: Instance, routes: Sequence[Route], skipped: Sequence[int] = ()
) -> dict[str, float]:
    """Those that are not zero. They add up to the cost.

    The "charges" are the costs of arcs, such as tolls, and those of the user's resources.
    """
    used = [(instance.vehicle_types[route.vehicle_type], route) for route in routes]
    late = (stop for route in routes for stop in route.stops if stop.lateness)
    terms = {
        "vehicles": [vehicle.fixed_cost for vehicle, _ in used],
        "distance": [vehicle.distance_cost * route.distance for vehicle, route in used],
        "time": [vehicle.duration_cost * route.duration for vehicle, route in used],
        "lateness": [instance.lateness_costs[stop.customer] * stop.lateness for stop in late],
        "charges": [c for vehicle, route in used for c in charges(instance, vehicle, route.visits)],
        "skipped stops": [instance.skip_costs[stop] for stop in skipped],
    }
    return {name: tidy(math.fsum(costs)) for name, costs in terms.items() if any(costs)}


def units_of(result: Result) -> dict[str, str]:
    """Of "time", "distance" and "cost", each empty if it is not known.

    A cost is in the table's currency, or else in the unit of distance if it is just the distance.
    """
    instance = result.instance
    on_the_globe = instance.geographic and all(r.given_distances is None for r in instance.roads)
    units = {
        "time": "min" if instance.clock or instance.geographic else "",
        "distance": "km" if on_the_globe else "",
    } | instance.source.units
    distance = math.fsum(route.distance for route in result.routes)
    is_distance = distance and math.isclose(result.cost or 0, distance)
    return {"cost": units["distance"] if is_distance else ""} | units
