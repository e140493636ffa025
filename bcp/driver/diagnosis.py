"""Reasons for infeasibility that need no search. Each one is a proof.

No triangle inequality is assumed: a customer who cannot be served alone may yet be served by way
of others, so reachability is judged on quickest paths.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import compress
from typing import Literal

import numpy as np

from bcp.model.arrays import Floats
from bcp.model.checking import route_faults, time_unit
from bcp.model.instance import Instance
from bcp.model.loads import as_load, shown
from bcp.model.roads import Roads
from bcp.model.route import exceeds
from bcp.model.schedule import schedule
from bcp.model.shipments import shipped_with
from bcp.scaling.rule import Property
from bcp.wording import figure, plural

MOST_LISTED = 5  # customers named in one explanation
_DIGITS = 7

_Measure = Literal["distance", "driving", "duration"]


def diagnose(instance: Instance, kept: Property) -> str | None:
    """Why the instance has no solution, or None if that takes a search to tell.

    `kept` is what all its rules keep.
    """
    required = [c for c in instance.customers if math.isinf(instance.skip_costs[c])]
    if reasons := list(obstacles(instance, kept, required).values()):
        if more := reasons[MOST_LISTED:]:
            reasons[MOST_LISTED:] = [f"{plural(len(more), 'more customer')} cannot be served"]
        return "; ".join(reasons)
    return next(_shortfalls(instance, required), None) if Property.LOADS_ADD_UP in kept else None


def obstacles(instance: Instance, kept: Property, customers: Iterable[int]) -> dict[int, str]:
    """Some of these customers whom no route can serve, each with the reason."""
    if Property.TIMES_ADD_UP not in kept:
        return {}
    paths, pairs = _Paths(instance), shipped_with(instance.shipments)
    return {
        c: reason
        for c in customers
        if (reason := _obstacle(instance, c, paths))
        and not _can_be_served_alone(instance, pairs.get(c, (c,)))
    }


def fleet_size(instance: Instance) -> int:
    """The most vehicles that a plan can use."""
    on_hand = sum(vehicle.count or len(instance.customers) for vehicle in instance.vehicle_types)
    return min(on_hand, instance.max_vehicles or on_hand, len(instance.customers))


def fleet_too_small(instance: Instance, needed: int) -> str:
    return (
        f"the fleet is too small: it has {plural(fleet_size(instance), 'vehicle')}, "
        f"and at least {needed} are needed"
    )


class _Paths:
    """The quickest and the shortest ways through each customer, worked out when first needed."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._lengths = cache(self._search)

    def through(self, kind: int, customer: int, measure: _Measure) -> tuple[float, float]:
        """From a vehicle's departure to the customer, and on to the end. Waiting is left out."""
        vehicle, roads = self._instance.vehicle_types[kind], self._instance.roads[kind]
        outward = float(self._lengths(roads, measure, vehicle.depot, None)[customer])
        if (last := vehicle.destination) is None:
            return outward, float(self._instance.service_times[customer] * (measure == "duration"))
        reload = last if vehicle.max_trips == 1 else vehicle.depot
        return outward, float(self._lengths(roads, measure, last, reload)[customer])

    def between(self, kind: int, first: int, second: int) -> float:
        """From the start of one visit to the arrival at another on the same trip."""
        return float(self._lengths(self._instance.roads[kind], "duration", first, None)[second])

    def _search(self, roads: Roads, measure: _Measure, stop: int, reload: int | None) -> Floats:
        """From the stop; or to it, if the ways may pass a depot to `reload`."""
        instance = self._instance
        lengths = roads.distances if measure == "distance" else roads.times
        lengths = np.where(roads.drivable, lengths, math.inf)
        if measure == "duration":
            lengths[instance.depots :] += instance.service_times[instance.depots :, None]
        other_depots = [other for other in range(instance.depots) if other not in (stop, reload)]
        lengths[other_depots] = lengths[:, other_depots] = math.inf
        return _dijkstra(lengths if reload is None else lengths.T, stop)


def _can_be_served_alone(instance: Instance, stops: tuple[int, ...]) -> bool:
    return any(
        not any(route_faults(instance, schedule(instance, (kind, stops))))
        for kind in _skilled(instance, stops[0])
    )


def _skilled(instance: Instance, customer: int) -> list[int]:
    needs = set(instance.skills[customer])
    return [kind for kind, each in enumerate(instance.vehicle_types) if needs.issubset(each.skills)]


def _obstacle(instance: Instance, customer: int, paths: _Paths) -> str | None:
    who, needs, fleet = instance.label(customer), instance.skills[customer], instance.vehicle_types
    if not (skilled := _skilled(instance, customer)):
        lacking = "all of them" if len(needs) > 1 else "it"
        return f"{who} needs {' and '.join(map(repr, needs))}, and no vehicle has {lacking}"
    shipped = instance.shipment_table[customer]
    demand = instance.demand_table[customer] - shipped.clip(max=0)
    pickup = instance.pickup_table[customer] + shipped.clip(min=0)
    capacities = instance.capacity_table[skilled]
    fits = ~exceeds(np.maximum(demand, pickup), capacities).any(axis=1)
    if not fits.any():
        loads = [
            f"its {noun} is {shown(as_load(amounts))}"
            for noun, amounts in (("demand", demand), ("pickup", pickup))
            if amounts.any()
        ]
        room = f"the largest capacity is {figure(capacities.max())}"
        if len(demand) > 1:
            room = (
                f"vehicles hold {' or '.join(dict.fromkeys(shown(as_load(c)) for c in capacities))}"
            )
        which = "vehicle with its skills" if len(skilled) < len(fleet) else "vehicle"
        return f"{who} does not fit in any {which}: {', '.join(loads)}, and {room}"
    reasons = []
    for kind in sorted(compress(skilled, fits), key=lambda kind: fleet[kind].depot):
        if not (reason := _out_of_reach(instance, kind, customer, paths)):
            return None
        reasons.append(reason)
    return f"{who} cannot be served: {', while '.join(dict.fromkeys(reasons))}"


def _out_of_reach(instance: Instance, kind: int, customer: int, paths: _Paths) -> str | None:
    """Why no route of this vehicle type can call at the customer."""
    vehicle = instance.vehicle_types[kind]
    home, last, moment = instance.label(vehicle.depot), vehicle.destination, instance.moment
    outward, homeward = paths.through(kind, customer, "duration")
    if math.isinf(outward + homeward):
        far_end = home if math.isinf(outward) or last is None else instance.label(last)
        return f"forbidden arcs cut it off from {far_end}"
    opens, closes = instance.windows[vehicle.depot][0]
    shift_start, shift_end = vehicle.hours or (0.0, math.inf)
    loading = max(opens, instance.release_times[customer])
    leaves = max(loading + instance.service_times[vehicle.depot], shift_start)
    if exceeds(shift_start, closes):
        return f"a shift starts at {moment(shift_start)}, and {home} closes at {moment(closes)}"
    arrives, windows = leaves + outward, instance.windows[customer]
    for pickup in (each.pickup for each in instance.shipments if each.delivery == customer):
        reached = leaves + paths.through(kind, pickup, "duration")[0]
        collected = max(reached, instance.windows[pickup][0][0])
        arrives = max(arrives, collected + paths.between(kind, pickup, customer))
        home += f" by way of {instance.label(pickup)}"
    start = next((max(arrives, a) for a, b in windows if not exceeds(arrives, b)), None)
    if start is None:
        return (
            f"a vehicle from {home} arrives at {moment(arrives)} at the earliest, "
            f"and it closes at {moment(windows[-1][1])}"
        )
    ends = start + homeward
    if last is not None:
        opens, closes = instance.windows[last][0]
        if exceeds(ends := max(ends, opens), closes):
            return (
                f"its vehicle is back at {moment(ends)} at the earliest, "
                f"and {instance.label(last)} closes at {moment(closes)}"
            )
    if exceeds(ends, shift_end):
        return (
            f"its route ends at {moment(ends)} at the earliest, "
            f"and the shift ends at {moment(shift_end)}"
        )
    return _too_far(instance, kind, customer, paths)


def _too_far(instance: Instance, kind: int, customer: int, paths: _Paths) -> str | None:
    vehicle, minutes = instance.vehicle_types[kind], time_unit(instance)
    limits: list[tuple[_Measure, float | None, str, str]] = [
        ("duration", vehicle.max_duration, "lasts", minutes),
        ("driving", vehicle.max_driving_time, "drives for", minutes),
        ("distance", vehicle.max_distance, "covers a distance of", ""),
    ]
    for measure, most, verb, unit in limits:
        if most is not None and exceeds(least := sum(paths.through(kind, customer, measure)), most):
            return (
                f"a route from {instance.label(vehicle.depot)} that serves it {verb} at least "
                f"{figure(least, _DIGITS)}{unit}, and the limit is {figure(most)}{unit}"
            )
    return None


def _dijkstra(lengths: Floats, source: int) -> Floats:
    best = np.full(len(lengths), math.inf)
    best[source] = 0
    unsettled = np.ones(len(lengths), bool)
    for _ in lengths:
        nearest = np.where(unsettled, best, math.inf).argmin()
        unsettled[nearest] = False
        np.minimum(best, best[nearest] + lengths[nearest], out=best)
    return best


def _shortfalls(instance: Instance, required: list[int]) -> Iterator[str]:
    """The loads of which the whole fleet carries too little."""
    size, width = fleet_size(instance), instance.demand_table.shape[1]
    counts = [min(size, vehicle.count or size) for vehicle in instance.vehicle_types]
    trips = [vehicle.max_trips or len(instance.customers) for vehicle in instance.vehicle_types]
    for load in range(width):
        in_a_day = instance.capacity_table[:, load] * trips
        capacities = np.sort(np.repeat(in_a_day, counts))[-size:].tolist()
        room = math.fsum(capacities)
        for noun, table in ("demands", instance.demand_table), ("pickups", instance.pickup_table):
            if exceeds(total := math.fsum(table[required, load]), room):
                needed = size + max(1, math.ceil(round((total - room) / capacities[-1], 9)))
                which = f" of load {load + 1}" if width > 1 else ""
                whose = " of the required stops" if len(required) < len(instance.customers) else ""
                yield (
                    f"{fleet_too_small(instance, needed)} (it carries {figure(room)}{which}, "
                    f"and the {noun}{whose} add up to {figure(total)})"
                )
