"""A vehicle type's own cost for each arc. `Arcs` adds it to that of the distance."""

from bcp.model.instance import Instance, VehicleType
from bcp.scaling.rule import Property, Rule


class ArcCosts(Rule):
    name = "costs by arc"
    keeps = Property.PLAIN_DATA

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return vehicle.costs is not None
