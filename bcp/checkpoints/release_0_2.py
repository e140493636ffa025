"""An instance as release 0.2.0 would have read it from the same table, to know its checkpoints.

That release rounded what it converted from another unit, and could leave a day in seconds. A match
only lets the file be opened. Its bounds and nodes still count for their own problem alone.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bcp.model.instance import Instance, VehicleType


def readings(instance: Instance) -> Iterator[dict[str, Any]]:
    """The fields that may have differed, with times in today's unit and then in seconds."""
    for scale in (1, 60) if instance.clock else (1,):
        yield {
            "clock": instance.clock and scale == 1,
            "times": None if instance.times is None else (instance.times * scale).round(11),
            "windows": _rounded(instance.windows, scale),
            "service_times": _rounded(instance.service_times, scale),
            "due_times": _rounded(instance.due_times, scale),
            "lateness_costs": _rounded(instance.lateness_costs, 1 / scale),
            "demands": _rounded(instance.demands),
            "pickups": _rounded(instance.pickups),
            "vehicle_types": tuple(_vehicle(each, scale) for each in instance.vehicle_types),
        }


def _vehicle(vehicle: VehicleType, scale: int) -> VehicleType:
    factors = {"shift": scale, "max_duration": scale, "duration_cost": 1 / scale}
    factors |= dict.fromkeys(("capacity", "max_distance", "distance_cost"), 1)
    return replace(vehicle, **{k: _rounded(getattr(vehicle, k), v) for k, v in factors.items()})


def _rounded(value: Any, factor: float = 1) -> Any:
    if isinstance(value, np.ndarray):
        return np.array([_rounded(each, factor) for each in value])
    if isinstance(value, tuple):
        return tuple(_rounded(each, factor) for each in value)
    return None if value is None else float(f"{value * factor:.13g}")
