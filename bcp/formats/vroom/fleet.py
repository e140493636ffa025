"""VROOM's vehicles as vehicle types, each with its matrices by stop."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from bcp.errors import InputError
from bcp.formats.vroom.problem import HOUR, KILOMETRE, Costs, Profile, Vehicle
from bcp.model.arrays import Floats
from bcp.model.vehicles import Break, VehicleType

NO_ROUTER = (
    "bcp asks no router, so get the table from yours, such as OSRM's /table or Valhalla's "
    "/sources_to_targets, round it to whole numbers, and give each task its row as location_index "
    "and each vehicle its start_index and end_index"
)


class Matrices:
    """By stop. Vehicles that agree get the same object."""

    def __init__(
        self,
        profiles: dict[str, Profile],
        places: Sequence[int | None],
        work: tuple[Floats, Floats],
    ) -> None:
        """A place of None is at no distance from any. `work` is each stop's set-up and service."""
        self._profiles, self._work = profiles, work
        self._places = np.array([-1 if place is None else place for place in places])
        self.given, self.times, self.costs = (
            cache(self._given),
            cache(self._times),
            cache(self._costs),
        )

    def _given(self, profile: str, kind: str) -> Floats | None:
        if (rows := getattr(self._profiles.get(profile), kind, None)) is None:
            return None
        name = f"matrices.{profile}.{kind}"
        if any(len(row) != len(rows) for row in rows):
            raise InputError(f"{name} has {len(rows)} rows, and a row of another length")
        if (last := self._places.max()) >= len(rows):
            raise InputError(f"{name} has {len(rows)} rows, too few for the index {last}")
        padded = np.pad(np.array(rows, np.float64), (0, 1))
        return np.asarray(padded[np.ix_(self._places, self._places)])

    def _times(self, profile: str, pace: int) -> Floats:
        if (durations := self.given(profile, "durations")) is None:
            raise InputError(f"matrices.{profile}.durations is missing; {NO_ROUTER}")
        return np.asarray(durations * pace / 100)

    def _costs(self, profile: str, pace: int, rates: Costs) -> Floats:
        """An arc also bears the cost of the work at its head."""
        if (travel := self.given(profile, "costs")) is None:
            travel = self.times(profile, pace) * rates.per_hour / HOUR
        setups, services = self._work
        work = setups * (self._places != self._places[:, None]) + services
        return np.asarray(travel + work * rates.per_task_hour / HOUR)


def vehicle_types(
    vehicles: Sequence[Vehicle], depots: Sequence[int | None], matrices: Matrices
) -> dict[VehicleType, list[Vehicle]]:
    """Each type with the vehicles that are identical to it."""
    groups: dict[VehicleType, list[Vehicle]] = {}
    for vehicle in vehicles:
        try:
            groups.setdefault(_as_type(vehicle, depots, matrices), []).append(vehicle)
        except InputError as error:
            raise InputError(f"vehicle {vehicle.id}: {error}") from None
    return {
        replace(kind, count=len(own), name=own[0].name + " or alike" * bool(own[1:])): own
        for kind, own in groups.items()
    }


def _as_type(vehicle: Vehicle, depots: Sequence[int | None], matrices: Matrices) -> VehicleType:
    profile, rates = vehicle.profile, vehicle.costs
    times, distances = matrices.times(profile, vehicle.pace), matrices.given(profile, "distances")
    _check(vehicle, distances is not None, matrices.given(profile, "costs") is not None)
    pauses = sum(each.service for each in vehicle.breaks)
    return VehicleType(
        # Amounts are whole, so half a unit holds as little as none, which one load cannot have.
        capacity=0.5 if vehicle.capacity == [0] else tuple(vehicle.capacity or ()) or None,
        depot=depots.index(vehicle.start_index),
        end_depot=None if vehicle.end_index is None else depots.index(vehicle.end_index),
        returns=vehicle.end_index is not None,
        shift=vehicle.time_window,
        skills=list(map(str, vehicle.skills)),
        breaks=[Break(each.service, each.time_windows) for each in vehicle.breaks],
        max_stops=vehicle.max_tasks,
        max_driving_time=vehicle.max_travel_time,
        max_distance=vehicle.max_distance,
        fixed_cost=rates.fixed + pauses * rates.per_task_hour / HOUR,
        distance_cost=rates.per_km / KILOMETRE,
        times=times,
        distances=distances,
        costs=matrices.costs(profile, vehicle.pace, rates),
    )


def _check(vehicle: Vehicle, has_distances: bool, has_costs: bool) -> None:
    rates, matrices = vehicle.costs, f"matrices.{vehicle.profile}"
    if has_costs and (rates.per_hour != HOUR or rates.per_km):
        raise InputError(f"per_hour and per_km do not go with {matrices}.costs; give only one")
    if not has_distances and (rates.per_km or vehicle.max_distance is not None):
        field = "per_km" if rates.per_km else "max_distance"
        raise InputError(f"{field} needs {matrices}.distances; {NO_ROUTER}")
    free, ends = vehicle.time_window or (0.0, math.inf)
    for each in vehicle.breaks:
        if each.max_load and not np.all(np.array(each.max_load) >= vehicle.capacity):
            raise InputError(f"bcp cannot honour the max_load of break {each.id}; leave it out")
        starts = (max(a, free) for a, b in each.windows if b >= free)
        if (free := min(starts, default=math.inf) + each.service) > ends or math.isinf(free):
            raise InputError(f"break {each.id} does not fit into the time_window, after any others")
    for step in vehicle.steps:
        for field in "service_at", "service_after", "service_before":
            if getattr(step, field) is not None:
                raise InputError(f"{field} is for VROOM's plan mode; use the task's time_windows")
