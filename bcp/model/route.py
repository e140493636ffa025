"""A route and its schedule, worked out from the `Instance` alone, in the user's units."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from bcp.model.instance import Instance

# A vehicle type's index, and the stop numbers of the customers in order.
Itinerary = tuple[int, tuple[int, ...]]

# The relative error that adding up a long route in floating point can leave.
TOLERANCE = 1e-13
# Results are given to this many decimals, so that 0.1 + 0.2 reads 0.3.
DECIMALS = 9


@dataclass(frozen=True)
class Stop:
    """A visit to a customer."""

    customer: int
    arrival: float
    start: float  # of service
    wait: float
    departure: float
    lateness: float  # by how much `start` is after the due time of a soft window


@dataclass(frozen=True)
class Route:
    """One vehicle's trip from its depot and back.

    Each service starts as early as it can, and the vehicle leaves just in time for the first.
    """

    customers: tuple[int, ...]
    vehicle_type: int
    depot: int
    cost: float  # fixed cost, distance cost and lateness cost
    distance: float
    load: float
    departure: float  # from the depot
    arrival: float  # back at the depot
    stops: tuple[Stop, ...]


def exceeds(value: Any, limit: Any) -> Any:
    """Whether a sum is over its limit by more than floating-point error. Takes arrays too."""
    return value > limit * (1 + TOLERANCE)


def service_start(instance: Instance, customer: int, arrival: float) -> float | None:
    """The earliest start of service after an arrival, or None if the last window has closed."""
    for opens, closes in instance.windows[customer]:
        if not exceeds(arrival, closes):
            return max(arrival, opens)
    return None


def schedule(instance: Instance, itinerary: Itinerary) -> tuple[Route, list[int]]:
    """The route, and the stops it reaches too late. It serves those on arrival and goes on."""
    vehicle_type, customers = itinerary
    vehicle = instance.vehicle_types[vehicle_type]
    depot = vehicle.depot
    arcs = list(pairwise((depot, *customers, depot)))
    *legs, leg_home = (float(instance.time_matrix[arc]) for arc in arcs)
    clock = departure = instance.windows[depot][0][0] + float(instance.service_times[depot])
    stops: list[Stop] = []
    missed, penalties = [], []
    for customer, leg in zip(customers, legs, strict=True):
        arrival = clock + leg
        start = service_start(instance, customer, arrival)
        if start is None:
            missed.append(customer)
            start = arrival
        if not stops and start > arrival:
            departure, arrival = start - leg, start
        clock = start + float(instance.service_times[customer])
        due, rate = float(instance.due_times[customer]), float(instance.lateness_costs[customer])
        lateness = start - due if start > due else 0.0
        penalties.append(rate * lateness if rate else 0.0)
        wait = start - arrival if start > arrival else 0.0
        stops.append(Stop(customer, *map(tidy, (arrival, start, wait, clock, lateness))))
    if exceeds(clock + leg_home, instance.windows[depot][0][1]):
        missed.append(depot)
    distance = math.fsum(instance.distance_matrix[arc] for arc in arcs)
    travel = vehicle.distance_cost * distance if math.isfinite(distance) else math.inf
    route = Route(
        customers=customers,
        vehicle_type=vehicle_type,
        depot=depot,
        cost=tidy(math.fsum([vehicle.fixed_cost, travel, *penalties])),
        distance=tidy(distance),
        load=tidy(math.fsum(instance.demands[list(customers)])),
        departure=tidy(departure),
        arrival=tidy(clock + leg_home),
        stops=tuple(stops),
    )
    return route, missed


def tidy(value: float) -> float:
    return round(value, DECIMALS)
