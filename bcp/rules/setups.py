"""Set-up times. `Arcs` adds that of a stop with a site of its own to its service.

Whether one at a shared site is spent depends on the stop before, which takes a timetable.
"""

from bcp.model.instance import Instance, VehicleType
from bcp.scaling.rule import Property, Rule


class Setups(Rule):
    name = "set-up times"
    keeps = Property.PLAIN_DATA

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.setup_times.any())
