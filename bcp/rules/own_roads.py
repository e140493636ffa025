"""A vehicle type's own speed, times or distances. `Arcs` reads them in place of the instance's."""

from bcp.model.instance import Instance, VehicleType
from bcp.scaling.rule import Property, Rule


class OwnRoads(Rule):
    name = "a vehicle type's own speed, times or distances"
    keeps = Property.PLAIN_DATA

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return any(own is not None for own in (vehicle.speed, vehicle.times, vehicle.distances))
