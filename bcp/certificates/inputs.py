"""The inputs that the checker knows.

It asks the search's rules which inputs are in use. So one that no rule names would pass unseen,
and a certificate that ignores it would be verified.
"""

from dataclasses import fields
from itertools import product

import numpy as np

from bcp.errors import InputError
from bcp.model.instance import Instance, VehicleType
from bcp.rules import properties
from bcp.scaling.rule import Property

# The checker models these, or they are for output, or a rule tells whether they matter.
OF_INSTANCES = {
    "coordinates", "distances", "times", "forbidden_from", "demands", "skills", "skip_costs",
    "windows", "service_times", "sites", "due_times", "lateness_costs", "vehicle_types",
    "max_vehicles", "depots", "names", "rounding", "speed", "geographic", "clock", "name", "source",
}  # fmt: skip
OF_VEHICLES = {
    "capacity", "count", "fixed_cost", "distance_cost", "depot", "name", "shift", "max_duration",
    "max_distance", "max_stops", "skills", "end_depot",
}  # fmt: skip


def refuse_unknown_inputs(instance: Instance) -> None:
    if Property.CERTIFIABLE not in properties(instance):
        return  # the checker refuses it, in the rules' words
    given = {field.name: getattr(instance, field.name) for field in fields(instance)}
    names = {name for name in given.keys() - OF_INSTANCES if _is_set(given[name])}
    for vehicle, field in product(instance.vehicle_types, fields(VehicleType)):
        value = getattr(vehicle, field.name)
        if isinstance(value, np.ndarray) or value != field.default:
            names |= {field.name} - OF_VEHICLES
    if names:
        raise InputError(f"a certificate cannot cover {' or '.join(sorted(names))}")


def _is_set(value: object) -> bool:
    return bool(value.any() if isinstance(value, np.ndarray) else value)
