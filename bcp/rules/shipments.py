"""Goods that one vehicle takes from one customer to another.

The pairs themselves are in `Problem.shipments`, and labeling and local search keep them. The rule
keeps the loads. Both stops have a row in the master, and every route covers the two alike. So they
are also skipped together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.scaling.fleets import Scales
from bcp.scaling.loads import ScaledLoad
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Carried


@dataclass(frozen=True, eq=False)
class Shipments(Rule):
    name = "shipments"
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE

    pairs: Integers
    loads: tuple[tuple[ScaledLoad, int], ...]  # each with its capacity

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.shipments)

    @classmethod
    def add_to(cls, problem: Problem, scales: Sequence[Scales]) -> Problem:
        instance = scales[0].arcs.instance
        pairs = np.array([each.stops for each in instance.shipments]) - (instance.depots - 1)
        shipments = tuple((pickup, delivery) for pickup, delivery in pairs.tolist())
        return super().add_to(replace(problem, shipments=shipments), scales)

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        loads = ((load, int(load.capacities[scales.arcs.kind])) for load in scales.loads.further)
        return fleet.with_rules(cls(np.array(problem.shipments), tuple(loads)))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Carried]:
        """Where other goods share a load, `PickupLoad` adds them up with these."""
        for load, capacity in self.loads:
            amounts = load.shipped[self.pairs[:, 0]]
            if capacity < amounts.sum():
                yield Carried(self.pairs, amounts, capacity)
