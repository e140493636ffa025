"""Limits on the distance of a route, and on its driving time.

Each has a unit of its own, since costs and ticks may differ from it.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bcp.model.arrays import Flags, Floats, Integers
from bcp.model.instance import Instance, VehicleType
from bcp.model.route import exceeds
from bcp.scaling.arcs import Arcs, Band
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import MAX_RESOURCE, Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from bcp.scaling.units import HEADROOM, choose_unit
from pricing import Load


@dataclass(frozen=True, eq=False)
class _LengthLimit(Rule):
    quantity: ClassVar[str]  # as `Result.precision` names it
    field: ClassVar[str]  # of the vehicle type

    lengths: Integers  # by tail and head
    limit: int

    @staticmethod
    @abstractmethod
    def measured(arcs: Arcs, band: Band) -> Floats:
        """The lengths of these arcs, and 0 for those that are not allowed."""

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return getattr(vehicle, cls.field) is not None

    @classmethod
    def usable_arcs(cls, arcs: Arcs, band: Band) -> Flags:
        return ~np.asarray(exceeds(cls.measured(arcs, band), getattr(arcs.vehicle, cls.field)))

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        arcs, cautious = scales.arcs, scales.ticks.cautious
        limit = getattr(arcs.vehicle, cls.field)
        longest = np.concatenate([cls.measured(arcs, band).max(axis=1) for band in arcs])
        if longest @ arcs.most_visits <= limit:
            return fleet
        given = (cls.measured(arcs, band) for band in arcs)
        unit = choose_unit(given, HEADROOM * MAX_RESOURCE / limit)
        scales.own_units[cls.quantity] = unit.under(limit)
        rounded = unit.up if cautious else unit.down
        lengths = np.concatenate([rounded(cls.measured(arcs, band)) for band in arcs])
        most = unit.down(limit) if cautious else unit.limits(limit)
        return fleet.with_rules(cls(lengths, int(most)))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Load]:
        yield Load(self.lengths[arcs.tail, arcs.head % arcs.sink], self.limit)

    def arc_sums(self) -> Iterator[tuple[Integers, int]]:
        yield self.lengths, self.limit


class DistanceLimit(_LengthLimit):
    name, quantity, field = "distance limits", "distance", "max_distance"
    # Two orders that cost the same may differ in distance, so it is not swappable.
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE | Property.IN_PYVRP

    @staticmethod
    def measured(arcs: Arcs, band: Band) -> Floats:
        return np.where(band.allowed, band.distance, 0)


class DrivingLimit(_LengthLimit):
    name, quantity, field = "limits on driving time", "driving time", "max_driving_time"
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE

    @staticmethod
    def measured(arcs: Arcs, band: Band) -> Floats:
        return np.where(band.allowed, arcs.part(arcs.roads.times, band.rows), 0)
