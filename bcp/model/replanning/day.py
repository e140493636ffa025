"""An instance of the whole day, whose plans are those that keep the past of a given one.

It has the same stops, so every rule of a route holds across the moment of replanning, and a plan
costs what the whole day does.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from bcp.errors import InputError
from bcp.model.instance import Instance
from bcp.model.plans import Planned
from bcp.model.replanning.courses import with_overruns
from bcp.model.replanning.fleet import Vehicles, spare, under_way
from bcp.model.replanning.past import Past, pasts
from bcp.model.replanning.stops import closed_arcs, held_stops
from bcp.model.route import Route
from bcp.model.vehicles import VehicleType


@dataclass(frozen=True)
class Replanning:
    original: Instance
    instance: Instance
    start: list[Planned]  # the plan, with that instance's vehicle types
    spares: tuple[VehicleType, ...]  # further vehicles, as they would set out now
    _fleet: list[Vehicles]

    @classmethod
    def of(cls, instance: Instance, plan: Sequence[Planned], now: float) -> Self:
        original, instance = instance, with_overruns(instance, plan, now)
        begun, types = pasts(instance, plan, now), instance.vehicle_types
        _check(instance, begun)
        out = Counter(past.vehicle_type for past in begun)
        spares = list(filter(None, (spare(instance, kind, now) for kind in range(len(types)))))
        fleet = list(filter(None, (under_way(instance, past, now) for past in begun)))
        fleet += [
            each._replace(type=replace(each.type, count=count and count - out[each.origin]))
            for each in spares
            if (count := each.type.count) != out[each.origin]
        ]
        if not fleet:
            raise InputError(f"every shift has ended by {instance.moment(now)}, with nothing done")
        own = {each.past.route.name: kind for kind, each in enumerate(fleet) if each.past}
        idle: dict[int | None, int] = {e.origin: k for k, e in enumerate(fleet) if not e.past}
        start = [
            route._replace(vehicle_type=own.get(route.name, idle.get(route.vehicle_type)))
            for route in plan
        ]
        derived = _derived(instance, fleet, begun, now)
        return cls(original, derived, start, tuple(each.type for each in spares), fleet)

    def restored(self, routes: Sequence[Route]) -> tuple[tuple[Route, ...], tuple[str | None, ...]]:
        """In the original instance, and the names of those that were under way in the plan.

        These keep their places in it, as far as there are routes to fill the gaps.
        """
        ordered = [route for route in routes if not self._fleet[route.vehicle_type].past]
        begun = {route.vehicle_type: route for route in routes if route not in ordered}
        for place, planned in enumerate(self.start):
            if planned.vehicle_type in begun:
                ordered.insert(place, begun[planned.vehicle_type])
        fleet = [self._fleet[route.vehicle_type] for route in ordered]
        whole = (
            replace(route, vehicle_type=own.origin, breaks=own.taken + route.breaks[own.fixed :])
            for route, own in zip(ordered, fleet, strict=True)
        )
        return tuple(whole), tuple(own.past.route.name if own.past else None for own in fleet)


def _check(instance: Instance, begun: Sequence[Past]) -> None:
    for stop, visits in Counter(stop for past in begun for stop in past.visits).items():
        if stop in instance.waypoints:
            raise InputError(
                f"a plan cannot be replanned once it has reached {instance.label(stop)}"
            )
        if stop >= instance.depots and visits > 1:
            raise InputError(f"the plan has served {instance.label(stop)} {visits} times by now")
    for kind, count in Counter(past.vehicle_type for past in begun).items():
        vehicle = instance.vehicle_types[kind]
        if count > (vehicle.count or math.inf):
            raise InputError(
                f"the plan has {count} vehicles like {vehicle.name or f'type {kind}'} on the road, "
                f"and the fleet has {vehicle.count}; take out the routes that never left"
            )


def _derived(
    instance: Instance, fleet: Sequence[Vehicles], begun: Sequence[Past], now: float
) -> Instance:
    held = held_stops(instance, begun, now)
    closed = closed_arcs(instance, begun)
    made: dict[int, Any] = {}  # types that share a matrix go on sharing it
    has_lengths = instance.distances is not None or instance.coordinates is not None
    name = "distances" if has_lengths else "times"

    def without_closed(vehicle: VehicleType) -> VehicleType:
        own = "distances" if vehicle.distances is not None else name
        if (matrix := getattr(vehicle, own)) is None:
            return vehicle
        if id(matrix) not in made:
            made[id(matrix)] = np.where(closed, math.inf, matrix)
        return replace(vehicle, **{own: made[id(matrix)]})

    constraints = []
    for each in instance.constraints:
        kinds = tuple(kind for kind, own in enumerate(fleet) if each.covers(own.origin))
        constraints.append(replace(each, arcs=each.arcs * bool(kinds), vehicle_types=kinds or None))
    shared = instance.distance_matrix if has_lengths else instance.time_matrix
    changes = {
        name: np.where(closed, math.inf, shared),
        "forbidden_from": math.inf,
        "sites": instance.site_numbers,
        "vehicle_types": [without_closed(each.type) for each in fleet],
        "constraints": constraints,
        **held,
    }
    return replace(instance, **changes)
