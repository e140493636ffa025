"""A limit on the number of customers on a route."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Load


@dataclass(frozen=True, eq=False)
class MaxStops(Rule):
    name = "limits on stops"
    keeps = Property.UNTIMED_LIMIT | Property.SWAPPABLE | Property.SAVABLE

    visits: Integers  # by stop: 1 for a customer
    limit: int

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return vehicle.max_stops is not None

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        limit = min(scales.vehicle.max_stops or problem.size, problem.size)
        visits = np.bincount(problem.customers, minlength=problem.size + 1)
        return fleet.with_rules(cls(visits, limit))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Load]:
        if self.limit < self.visits.sum():
            yield Load(self.visits[arcs.head % arcs.sink], self.limit)

    def sums(self) -> Iterator[tuple[Integers, int]]:
        yield self.visits, self.limit
