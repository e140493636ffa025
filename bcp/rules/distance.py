"""A limit on the distance of a route. It has a unit of its own, since costs may differ from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bcp.model.arrays import Flags, Floats, Integers
from bcp.model.instance import Instance, VehicleType
from bcp.model.route import exceeds
from bcp.scaling.arcs import Arcs
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import MAX_RESOURCE, Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from bcp.scaling.units import HEADROOM, choose_unit
from pricing import Load


@dataclass(frozen=True, eq=False)
class DistanceLimit(Rule):
    name = "distance limits"
    # Two orders that cost the same may differ in distance, so it is not swappable.
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE | Property.IN_PYVRP

    lengths: Integers  # by tail and head
    limit: int

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return vehicle.max_distance is not None

    @classmethod
    def usable_arcs(cls, arcs: Arcs, distance: Floats, time: Floats) -> Flags:
        return ~np.asarray(exceeds(distance, _limit(arcs)))

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        arcs, limit, cautious = scales.arcs, _limit(scales.arcs), scales.ticks.cautious
        if sum(band.distance.max(axis=1) @ arcs.most_visits[band.rows] for band in arcs) <= limit:
            return fleet
        unit = choose_unit((band.distance for band in arcs), HEADROOM * MAX_RESOURCE / limit)
        scales.own_units["distance"] = unit.under(limit)
        rounded = unit.up if cautious else unit.down
        lengths = np.concatenate([rounded(band.distance) for band in arcs])
        most = unit.down(limit) if cautious else unit.limits(limit)
        return fleet.with_rules(cls(lengths, int(most)))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Load]:
        yield Load(self.lengths[arcs.tail, arcs.head % arcs.sink], self.limit)

    def arc_sums(self) -> Iterator[tuple[Integers, int]]:
        yield self.lengths, self.limit


def _limit(arcs: Arcs) -> float:
    return math.inf if arcs.vehicle.max_distance is None else arcs.vehicle.max_distance
