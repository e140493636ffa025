"""A load beside `Problem.demand`, such as a volume beside a weight."""

from collections.abc import Iterator
from dataclasses import dataclass

from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.scaling.fleets import Scales
from bcp.scaling.loads import ScaledLoad
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Load
from pricing.resources.contract import FurtherResource


@dataclass(frozen=True, eq=False)
class FurtherLoad(Rule):
    name = "several loads"
    keeps = Property.UNTIMED_LIMIT | Property.SWAPPABLE | Property.SAVABLE | Property.IN_PYVRP

    load: ScaledLoad
    capacity: int

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return instance.demands.ndim > 1

    @classmethod
    def covers(cls, load: ScaledLoad) -> bool:
        return not (load.pickups.any() or load.shipped.any())

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        loads, kind = filter(cls.covers, scales.loads.further), scales.arcs.kind
        return fleet.with_rules(*(cls(load, int(load.capacities[kind])) for load in loads))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[FurtherResource]:
        if self.capacity < self.load.most_on_board:
            yield Load(self.load.deliveries[arcs.head % arcs.sink], self.capacity)

    def sums(self) -> Iterator[tuple[Integers, int]]:
        yield self.load.deliveries, self.capacity
