"""A load with pickups. A vehicle sets out with its deliveries, and takes its pickups to the end."""

from collections.abc import Iterator

import numpy as np

from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.rules.several_loads import FurtherLoad
from bcp.scaling.loads import ScaledLoad
from bcp.scaling.problem import Fleet
from bcp.scaling.rule import Property, TimedArcs
from pricing import Pickups


class PickupLoad(FurtherLoad):
    name = "pickups"
    # What is on board depends on the order, so it is not swappable.
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE | Property.IN_PYVRP

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.pickups.any() or (instance.shipments and instance.demands.any()))

    @classmethod
    def covers(cls, load: ScaledLoad) -> bool:
        return bool(load.pickups.any() or (load.shipped.any() and load.deliveries.any()))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Pickups]:
        if self.capacity < (load := self.load).most_on_board:
            pickups = load.pickups + load.shipped
            yield Pickups(np.append(load.deliveries, 0), np.append(pickups, 0), self.capacity)

    def sums(self) -> Iterator[tuple[Integers, int]]:
        yield self.load.deliveries, self.capacity
        yield self.load.pickups, self.capacity
