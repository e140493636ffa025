"""Which stops are customers, and what the others cannot have."""

import math
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bcp.errors import InputError
from bcp.model import arguments, loads
from bcp.model.arrays import Floats

if TYPE_CHECKING:
    from bcp.model.instance import Instance

MOST_PRIORITY = 10**9  # times the number of stops, it must still be exact as a float


def count(depots: int, **sources: Any) -> int:
    for name, values in sources.items():
        if values is not None:
            size = arguments.length(name, values)
            arguments.check_size(size)
            if size < depots:
                raise InputError(f"{name} has {size} stops, too few for {depots} depot(s)")
            return size
    raise InputError("an instance needs coordinates, distances or times")


def customers(depots: int, size: int, waypoints: Collection[int]) -> Sequence[int]:
    stops = range(depots, size)
    return tuple(sorted(set(stops).difference(waypoints))) if waypoints else stops


def labels(name: str, values: Any, size: int, blank: bool = False) -> tuple[Any, ...] | None:
    """As text. With `blank`, a stop may have None."""
    if values is None:
        return None
    if arguments.length(name, values) != size:
        raise InputError(f"{name} has {len(values)} entries for {size} stops with depots")
    return tuple(None if blank and value is None else str(value) for value in values)


def waypoints(given: Any, depots: int, size: int) -> tuple[int, ...]:
    arguments.length("waypoints", given)
    stops = sorted({arguments.whole("a waypoint", stop, 0) for stop in given})
    for stop in stops:
        if stop not in range(depots, size):
            raise InputError(
                f"stop {stop} cannot be a waypoint; the stops after the depots are {depots} to "
                f"{size - 1}"
            )
    return tuple(stops)


def priorities(values: Any, labels: Sequence[str], customers: Sequence[int]) -> Floats | None:
    """Infinite where a stop has none. None if no stop has one."""
    given = _of_customers("priorities", "priority", values, labels, customers)
    too_great = np.isfinite(given) & (given > MOST_PRIORITY)
    for stop in np.flatnonzero((given != given.round()) | too_great).tolist():
        raise InputError(
            f"{labels[stop]} has a priority of {given[stop]:g}; use a whole number up to "
            f"{MOST_PRIORITY:,}",
            entry=("priorities", stop),
        )
    return given if np.isfinite(given).any() else None


def skip_costs(
    values: Any, priorities: Floats | None, labels: Sequence[str], customers: Sequence[int]
) -> Floats:
    """A stop with a priority is optional, and by default free to skip."""
    costs = _of_customers("skip_costs", "skip cost", values, labels, customers)
    if priorities is None:
        return costs
    return np.where(np.isfinite(priorities) & np.isinf(costs), 0, costs)


def _of_customers(
    name: str, noun: str, values: Any, labels: Sequence[str], customers: Sequence[int]
) -> Floats:
    given = arguments.per_stop(name, values, labels, customers, math.inf).copy()
    for stop in sorted(set(range(len(labels))).difference(customers)):
        if 0 < given[stop] < math.inf:
            raise InputError(
                f"{labels[stop]} has a {noun} of {given[stop]:g}; depots come first, and only "
                "customers have one",
                entry=(name, stop),
            )
        given[stop] = math.inf
    return arguments.read_only(given)


def check_depots_and_waypoints(instance: "Instance") -> None:
    for stop in *range(instance.depots), *instance.waypoints:
        demand, pickup = instance.demand_table[stop], instance.pickup_table[stop]
        is_depot = stop < instance.depots
        if demand.any() or pickup.any():
            noun, amounts = ("demand", demand) if demand.any() else ("pickup", pickup)
            field, load = f"{noun}s", loads.shown(loads.as_load(amounts))
            rule = "depots come first and have none" if is_depot else "waypoints have none"
            fault = f"a {noun} of {load}; {rule}"
        elif is_depot and instance.skills[stop]:
            field, fault = "skills", "skills; only customers need them, and vehicles have them"
        elif is_depot and len(instance.windows[stop]) > 1:
            field, fault = "windows", "several windows; a depot has one"
        elif is_depot and instance.setup_times[stop]:
            field, fault = "setup_times", "a set-up time; a depot's service time is for loading"
        elif instance.release_times[stop]:
            field, fault = "release_times", "a release time; only a customer's goods have one"
        elif instance.lateness_costs[stop] and math.isfinite(instance.due_times[stop]):
            kind = "depot" if is_depot else "waypoint"
            field, fault = "lateness_costs", f"a lateness cost; a {kind}'s window is hard"
        else:
            continue
        raise InputError(f"{instance.label(stop)} has {fault}", entry=(field, stop))
