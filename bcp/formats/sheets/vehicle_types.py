"""Makes the `VehicleType`s of a fleet's rows, in the units of the plan."""

import math
from collections.abc import Sequence
from dataclasses import replace

from bcp.formats.sheets.durations import Durations
from bcp.formats.sheets.fleet import Vehicles
from bcp.formats.sheets.loads import Loads
from bcp.formats.sheets.table import Table
from bcp.model.clock import HOURS_PER_DAY
from bcp.model.instance import VehicleType
from bcp.model.quantity import HOUR, MINUTE, Quantity, Unit, convert

_HIGHEST_COST_PER_MINUTE = 5  # a higher rate with no unit is probably for an hour


def with_time_units(table: Table, fleet: Sequence[Vehicles], unit: Unit | None) -> list[Vehicles]:
    """Gives a unit to the bare durations, and warns where that is a guess."""
    limits = [v.max_duration for v in fleet if v.max_duration]
    rates = [v.duration_cost for v in fleet if v.duration_cost]
    for role, amounts in ("max duration", limits), ("duration cost", rates):
        if unit is None and (stated := next((a.unit for a in amounts if a.unit), None)):
            raise table.place.error(
                f"{table.heading(role)} goes by {stated}, but the stops' times have no unit; "
                "give --time-unit, or write their windows as clock times",
                table.header.line,
            )
    if unit is not MINUTE:
        return list(fleet)
    if (rate := max((r.value for r in rates if not r.unit), default=0)) > _HIGHEST_COST_PER_MINUTE:
        _warn(table, "duration cost", f"{rate:g} to be for each minute", "h")
    longest = max((limit.value for limit in limits if not limit.unit), default=0)
    if not 0 < longest <= HOURS_PER_DAY:
        return list(fleet)
    _warn(table, "max duration", f"{longest:g} to be in hours", "min")
    return [
        replace(v, max_duration=limit._replace(unit=limit.unit or HOUR))
        if (limit := v.max_duration)
        else v
        for v in fleet
    ]


def vehicle_types(
    table: Table,
    fleet: Sequence[Vehicles],
    loads: Sequence[Loads],
    distance: Unit | None,
    durations: Durations,
) -> list[VehicleType]:
    types, time = [], durations.unit
    for index, vehicles in enumerate(fleet):
        per_distance = vehicles.distance_cost or Quantity(1.0)
        per_time = vehicles.duration_cost or Quantity(0.0)
        with table.place.blame(vehicles.line):
            types.append(
                VehicleType(
                    capacity=capacity_of(loads, index),
                    count=vehicles.count,
                    fixed_cost=vehicles.fixed_cost.value if vehicles.fixed_cost else 0.0,
                    distance_cost=convert(per_distance.value, distance, per_distance.unit),
                    depot=vehicles.depot,
                    name=vehicles.name,
                    shift=durations.shifts[index],
                    max_duration=vehicles.max_duration and vehicles.max_duration.to(time),
                    duration_cost=convert(per_time.value, time, per_time.unit),
                    max_distance=vehicles.max_distance.to(distance)
                    if vehicles.max_distance
                    else None,
                    skills=vehicles.skills,
                    end_depot=vehicles.end_depot,
                    returns=vehicles.returns,
                )
            )
    return types


def capacity_of(loads: Sequence[Loads], vehicle_type: int) -> tuple[float, ...]:
    limits = (load.capacities[vehicle_type] for load in loads)
    return tuple(math.inf if limit is None else limit for limit in limits)


def _warn(table: Table, role: str, reading: str, instead: str) -> None:
    heading = table.heading(role)
    table.place.warn(
        f"taking a {heading} of {reading}; if it is not, give the unit, "
        f"as in --column '{role} ({instead})={heading}'"
    )
