"""Refuses the inputs that the search does not honour yet, so that it proves nothing false."""

import math

from bcp.errors import InputError
from bcp.model.instance import Instance


def refuse_unbuilt(instance: Instance) -> None:
    fleet = instance.vehicle_types
    soft = (instance.lateness_costs * (instance.due_times < math.inf)).any()
    given = {
        "max_trips": any(vehicle.max_trips != 1 for vehicle in fleet),
        "release_times": instance.release_times.any(),
        "breaks": any(vehicle.breaks for vehicle in fleet),
        "setup_times": instance.setup_times.any(),
        "max_duration or duration_cost with several windows or soft ones": (
            any(vehicle.counts_duration for vehicle in fleet)
            and (soft or any(windows[1:] for windows in instance.windows))
        ),
    }
    if names := [name for name, value in given.items() if value]:
        raise InputError(f"the search cannot honour {' or '.join(names)} yet; `check` can")
