"""A route as the user sees it, in the user's units."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, chain, pairwise
from operator import add, sub
from typing import Any

from bcp.errors import InputError
from bcp.model.instance import Instance, VehicleType
from bcp.model.loads import Load
from bcp.model.moments import TOLERANCE
from pricing.resources.custom import in_python

# A vehicle type's index, and the stops between the route's two ends, in order. Among them, its
# depot stands for a return between two trips.
Itinerary = tuple[int, tuple[int, ...]]

# Results are given to this many decimals, so that 0.1 + 0.2 reads 0.3. Below 1, digits count.
DECIMALS = 9


@dataclass(frozen=True)
class Stop:
    """A visit to a customer or a waypoint, or a return to the depot between two trips."""

    customer: int  # the stop's number
    arrival: float
    start: float  # of the set-up, of the service if there is none, or of the loading
    wait: float
    departure: float
    lateness: float  # by how much `start` is after the due time of a soft window
    setup: float = 0.0  # the time that it took here


@dataclass(frozen=True)
class Pause:
    """One of the vehicle's breaks, as it is taken."""

    start: float
    end: float
    position: int  # how many stops of the route's path are behind it; 0 is before the departure


@dataclass(frozen=True)
class Route:
    """One vehicle's day.

    Each service starts as early as it can, and the vehicle leaves just in time for the first. If
    its duration is limited or costs anything, it leaves when the cost is least, and then the
    duration.
    """

    customers: tuple[int, ...]
    vehicle_type: int
    depot: int  # where it starts
    cost: float  # fixed cost, and the costs of distance, arcs, duration, lateness and resources
    distance: float
    load: Load  # the most that is on board at any time
    departure: float  # from the depot
    arrival: float  # the route's end: at a depot, or when its last service ends
    stops: tuple[Stop, ...]  # customers, waypoints, and returns between trips
    duration: float = field(default=0.0, compare=False)  # from `departure` to `arrival`
    breaks: tuple[Pause, ...] = ()

    @property
    def visits(self) -> tuple[int, ...]:
        """The numbers of its `stops`."""
        return tuple(stop.customer for stop in self.stops)

    @property
    def trips(self) -> tuple[tuple[int, ...], ...]:
        """The customers of each."""
        served = set(self.customers).__contains__
        return tuple(tuple(filter(served, trip)) for trip in trips_of(self.visits, self.depot))

    @property
    def itinerary(self) -> Itinerary:
        return self.vehicle_type, self.visits


def exceeds(value: Any, limit: Any) -> Any:
    """Whether a sum is so far over its limit that no check lets it pass. Takes arrays too."""
    return value > limit * (1 + 2 * TOLERANCE)


def path_of(vehicle: VehicleType, customers: Sequence[int]) -> tuple[int, ...]:
    """The stops of a route, with its depots."""
    last = vehicle.destination
    return (vehicle.depot, *customers) if last is None else (vehicle.depot, *customers, last)


def trips_of(visits: Sequence[int], depot: int) -> list[list[int]]:
    """The stops of each trip, between the returns to the depot."""
    trips: list[list[int]] = [[]]
    for stop in visits:
        if stop == depot:
            trips.append([])
        else:
            trips[-1].append(stop)
    return trips


def on_board(instance: Instance, visits: Sequence[int]) -> list[list[float]]:
    """Each load's amounts on leaving the depot, and on leaving each stop. Sums are exact."""
    tables = instance.demand_table, instance.pickup_table, instance.shipment_table
    loads: list[list[float]] = [[] for _ in tables[0].T]
    for trip in trips_of(visits, next((s for s in visits if s < instance.depots), 0)):
        for amounts, *columns in zip(loads, *(t[trip].T.tolist() for t in tables), strict=True):
            whole = all(map(float.is_integer, chain(*columns)))
            exact: Any = int if whole else Fraction  # integers are much faster
            delivered, collected, shipped = (list(map(exact, column)) for column in columns)
            changes = map(sub, map(add, collected, shipped), delivered)
            amounts += map(float, accumulate(changes, initial=sum(delivered)))
    return loads


def charges(instance: Instance, vehicle: VehicleType, visits: Sequence[int]) -> Iterator[float]:
    """What a route pays for its arcs beyond their distance."""
    path = path_of(vehicle, visits)
    if vehicle.costs is not None:
        yield from vehicle.costs[path[:-1], path[1:]].tolist()
    yield from _resource_costs(instance, path)


def _resource_costs(instance: Instance, path: Sequence[int]) -> Iterator[float]:
    """What the user's resources charge for each arc, up to the first one that they do not allow."""
    for resource in instance.resources:
        if resource.cost is None:
            continue
        state = resource.first_state()
        for tail, head in pairwise(path):
            before = state.copy()
            if not in_python(resource.extend)(state, tail, head):
                break
            cost = in_python(resource.cost)(before, tail, head)
            if not (cost >= 0 and cost % 1 == 0):
                raise InputError(
                    f"the resource {resource.name!r} costs {cost} from {instance.label(tail)} to "
                    f"{instance.label(head)}; a cost must be a whole number of at least 0"
                )
            yield float(cost)


def tidy(value: float) -> float:
    return round(value, DECIMALS) if abs(value) >= 1 else float(f"{value:.{DECIMALS}e}")


def variable_cost(instance: Instance, route: Route) -> float:
    """The route's cost without its vehicle's fixed cost."""
    lateness = (instance.lateness_costs[s.customer] * s.lateness for s in route.stops if s.lateness)
    vehicle = instance.vehicle_types[route.vehicle_type]
    duration = vehicle.duration_cost and vehicle.duration_cost * route.duration
    further = *lateness, *charges(instance, vehicle, route.visits)
    return math.fsum([vehicle.distance_cost * route.distance, duration, *further])
