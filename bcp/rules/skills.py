"""Stops that need skills. A fleet has no arc to a stop whose needs it cannot meet."""

import numpy as np

from bcp.model.arrays import Flags
from bcp.model.instance import Instance, VehicleType
from bcp.scaling.arcs import Arcs
from bcp.scaling.rule import Property, Rule


class Skills(Rule):
    name = "skills"
    keeps = Property.PLAIN_DATA

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return any(instance.skills)

    @classmethod
    def usable_stops(cls, arcs: Arcs) -> Flags:
        needs, skills = arcs.instance.skills, set(arcs.vehicle.skills)
        return np.array([skills.issuperset(needs[stop]) for stop in arcs.stops.numbers])
