"""Several trips in a day. A route is a whole day, and its depot a waypoint that resets the loads.

So the fleet's own capacity no longer binds, and a resource keeps each load trip by trip. A set of
customers must still be entered as often as its demand fills a vehicle, so capacity cuts hold.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.rules.pickups import PickupLoad
from bcp.rules.several_loads import FurtherLoad
from bcp.scaling.arcs import Arcs
from bcp.scaling.fleets import Scales
from bcp.scaling.loads import ScaledLoad
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Carried, Load, Pickups
from pricing.resources.contract import FurtherResource


@dataclass(frozen=True, eq=False)
class Trips(Rule):
    name = "several trips"
    # The loads that add up are those that the fleet states for a whole day. The bounds from arcs
    # take each trip for a route.
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE
    replaces = FurtherLoad, PickupLoad

    reload: int
    shipments: tuple[tuple[int, int], ...]
    most: int
    binds: bool  # whether there are more customers than that
    demand: tuple[Integers, int]  # the problem's, and its limit on a trip
    loads: tuple[tuple[ScaledLoad, int], ...]  # those that can bind, each with its capacity

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return vehicle.max_trips != 1

    @classmethod
    def times(cls, arcs: Arcs) -> list[float]:
        return [arcs.loading]

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        arcs, customers = scales.arcs, len(problem.customers)
        most = min(scales.vehicle.max_trips or customers, customers)
        loads = ((load, int(load.capacities[arcs.kind])) for load in scales.loads.each)
        rule = cls(
            reload=next(arcs.stops.of_visits([arcs.vehicle.depot])),
            shipments=problem.shipments,
            most=most,
            binds=most < customers,
            demand=(problem.demand, fleet.capacity),
            loads=tuple((load, limit) for load, limit in loads if limit < load.most_on_board),
        )
        return replace(fleet, capacity=max(1, int(problem.demand.sum()))).with_rules(rule)

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[FurtherResource]:
        if self.binds:
            yield Load((arcs.head == self.reload).astype(np.int64), self.most - 1)
        if count := len(self.shipments):
            yield Carried(self.shipments, [1] * count, count, empty_at=[self.reload])
        for load, capacity in self.loads:
            if load.deliveries.any() or load.pickups.any():  # shipments alone have their own rule
                amounts = np.append(load.deliveries, 0), np.append(load.pickups + load.shipped, 0)
                yield Pickups(*amounts, capacity, reloads=[self.reload])

    def trip_sums(self) -> Iterator[tuple[Integers, int]]:
        yield self.demand
        for load, capacity in self.loads:
            yield load.deliveries, capacity
            yield load.pickups, capacity

    def sums(self) -> Iterator[tuple[Integers, int]]:
        totals = ((amounts, self.most * limit) for amounts, limit in self.trip_sums())
        return ((amounts, total) for amounts, total in totals if total < amounts.sum())
