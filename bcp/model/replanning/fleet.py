"""The vehicles for the rest of a day.

Each one that has set out becomes a type of its own. Its breaks so far are fixed, and further ones
hold it where it has been idle. The other vehicles load from now on.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from bcp.model.arguments import Window
from bcp.model.instance import Instance
from bcp.model.moments import between
from bcp.model.replanning.past import AT_THE_DEPOT, Past
from bcp.model.route import Pause, tidy
from bcp.model.vehicles import Break, VehicleType


class Vehicles(NamedTuple):
    """A vehicle type for the rest of the day."""

    type: VehicleType
    origin: int  # its type in the original instance
    taken: tuple[Pause, ...]  # of the breaks that it has there
    fixed: int = 0  # how many of its first breaks stand for those, or for idle time
    past: Past | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class _HeldAtHome(VehicleType):
    """It leaves no earlier than `ready`, and may start a break before then."""

    ready: float

    @property
    def hours(self) -> Window:
        starts, ends = self.shift or (0.0, math.inf)
        return max(starts, self.ready), ends


def _with_skill(vehicle: VehicleType, skill: str) -> VehicleType:
    return replace(vehicle, skills=(*vehicle.skills, skill))


def _at_home(vehicle: VehicleType, kind: int, ready: float) -> Vehicles | None:
    """It has taken the breaks that could be over by then, and those that cannot wait."""
    (free, ends), taken = vehicle.shift or (0.0, math.inf), []
    for each in vehicle.breaks:
        start = next((max(a, free) for a, b in each.windows if b >= free), math.inf)
        if start + each.duration > ready <= each.windows[-1][1]:
            break
        free = start + each.duration
        taken.append(Pause(tidy(start), tidy(free), 0))
    if (ready := max(ready, free)) > ends or math.isinf(ready):
        return None
    breaks = vehicle.breaks[len(taken) :]
    later = replace(vehicle, shift=(free if breaks else ready, ends), breaks=breaks)
    return Vehicles(_HeldAtHome(**vars(later), ready=ready), kind, tuple(taken))


def under_way(instance: Instance, past: Past, now: float) -> Vehicles | None:
    kind = past.vehicle_type
    vehicle = replace(_with_skill(instance.vehicle_types[kind], past.skill), count=1)
    if not past.visits:
        waiting = _at_home(vehicle, kind, past.departure)
        return waiting and waiting._replace(past=past)
    breaks = [Break(between(start, end), (start, start)) for start, end in past.halts]
    for each in vehicle.breaks[len(past.breaks) :]:
        windows = [(max(opens, now), closes) for opens, closes in each.windows if closes >= now]
        breaks.append(Break(each.duration, windows or each.windows))
    ends = max(past.departure, vehicle.shift[1]) if vehicle.shift else math.inf
    held = replace(vehicle, shift=(past.departure, ends), breaks=breaks)
    return Vehicles(_delayed(instance, held, past), kind, past.breaks, len(past.halts), past)


def _delayed(instance: Instance, vehicle: VehicleType, past: Past) -> VehicleType:
    """A halt would move before the departure, so a delay makes the first drive longer instead."""
    if not past.delay:
        return vehicle
    roads, limit = instance.roads[past.vehicle_type], vehicle.max_driving_time
    times = roads.times.copy()
    times[vehicle.depot, past.visits[0]] += past.delay
    limit = limit and limit + past.delay
    return replace(
        vehicle, distances=roads.distances, times=times, speed=None, max_driving_time=limit
    )


def spare(instance: Instance, kind: int, now: float) -> Vehicles | None:
    """One that has not set out, unless its shift is over."""
    vehicle = _with_skill(instance.vehicle_types[kind], AT_THE_DEPOT)
    return _at_home(vehicle, kind, now + instance.service_times[vehicle.depot])
