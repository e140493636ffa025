"""Vehicle types, and the fleet that an `Instance` makes of its arguments."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import islice, starmap
from typing import Any

import numpy as np

from bcp.errors import InputError
from bcp.model import arguments
from bcp.model.arguments import Window
from bcp.model.arrays import Floats
from bcp.model.inputs import VEHICLE_INPUTS, Input, Measure
from bcp.model.loads import Load, as_capacity
from bcp.model.timing import has_unit

# A number, or a time with a unit such as "08:30" or "8 h". An `Instance` holds only numbers.
Time = Any
# The fields that may hold one.
TIMES = ("shift", *(i.name for i in VEHICLE_INPUTS if i.measure is Measure.DURATION))
MATRICES = "distances", "times", "costs"
# Where the duration counts, the check of a route weighs their places against its departure. No
# limit can stop that, and its time grows with the square of their number, or faster.
MOST_MOVABLE_BREAKS = 24


@dataclass(frozen=True)
class Break:
    """A pause anywhere in the shift, but never during a visit.

    Args:
        duration: How long it lasts.
        window: When it may start: (opens, closes), a list of such pairs, or None for any time.
    """

    duration: Time
    window: Any = None

    def __post_init__(self) -> None:
        if not has_unit("break durations", self.duration):
            vars(self)["duration"] = arguments.amount("a break's duration", self.duration)
        if not has_unit("break windows", self.window):
            first, *more = self.windows
            vars(self)["window"] = (first, *more) if more else first

    @property
    def windows(self) -> tuple[Window, ...]:
        """Sorted, also if there is only one."""
        return arguments.own_windows(self.window, "a break")


@dataclass(frozen=True, kw_only=True, eq=False)
class VehicleType:
    """Identical vehicles. None means no limit.

    Args:
        capacity: The most on board at any time. With several loads, a tuple.
        count: How many there are.
        fixed_cost: For each vehicle used.
        distance_cost: For each unit of distance.
        depot: Where a route starts.
        name: For output.
        shift: (start, end). A vehicle leaves no earlier, and its route ends no later.
        max_duration: From the departure to the route's end, waiting included.
        duration_cost: For each unit of that duration.
        max_distance: Of a route.
        max_stops: The most customers on a route.
        skills: Their names. A vehicle serves only customers who need no others.
        end_depot: Where a route ends, if not at `depot`.
        returns: If false, a route ends when its last service does.
        max_trips: How often it may load at `depot` and go out. Its costs and other limits are for
            its whole day.
        max_driving_time: A limit on travel time alone.
        breaks: Each a `bcp.Break`. A vehicle that is used takes them all, in this order.
        speed: In place of the instance's speed or travel times.
        times: A matrix, likewise.
        distances: A matrix in place of the instance's distances.
        costs: A matrix of what each arc costs on top of its distance, such as a toll.
    """

    capacity: Load | None = None
    count: int | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    depot: int = 0
    name: str = ""
    shift: tuple[Time, Time] | None = None
    max_duration: Time | None = None
    duration_cost: float = 0.0
    max_distance: float | None = None
    max_stops: int | None = None
    skills: Collection[str] = ()  # kept as a sorted tuple
    end_depot: int | None = None
    returns: bool = True
    max_trips: int | None = 1
    max_driving_time: Time | None = None
    breaks: Sequence[Break] = ()  # kept as a tuple
    speed: float | None = None
    times: Any = None  # an `Instance` checks the matrices, and holds arrays
    distances: Any = None
    costs: Any = None

    def __post_init__(self) -> None:
        checked = vars(self)
        checked["capacity"] = as_capacity(self.capacity)
        if self.count is not None:
            checked["count"] = arguments.whole("count", self.count, 1)
        for given in VEHICLE_INPUTS:
            checked[given.name] = _amount(given, checked[given.name])
        checked["depot"] = arguments.whole("depot", self.depot, 0)
        checked["shift"] = _shift(self.shift)
        checked["skills"] = arguments.skills("a vehicle type", self.skills)
        if not isinstance(self.returns, bool | np.bool_):
            raise InputError(f"returns must be True or False, not {self.returns!r}")
        checked["returns"] = bool(self.returns)
        if self.end_depot is not None:
            checked["end_depot"] = arguments.whole("end_depot", self.end_depot, 0)
            if not self.returns:
                raise InputError("give either an end_depot or returns=False, not both")
        checked["breaks"] = arguments.instances("breaks", self.breaks, Break, "bcp.Break")
        if self.speed is not None:
            checked["speed"] = arguments.amount("speed", self.speed, positive=True)
            if self.times is not None:
                raise InputError("give a vehicle type either travel times or a speed, not both")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, VehicleType) or self._plain() != other._plain():
            return False
        pairs = ((getattr(self, name), getattr(other, name)) for name in MATRICES)
        return all(own is theirs or np.array_equal(own, theirs) for own, theirs in pairs)

    def __hash__(self) -> int:
        return hash(self._plain())

    def _plain(self) -> tuple[Any, ...]:
        return tuple(getattr(self, each.name) for each in fields(self) if each.name not in MATRICES)

    @property
    def timed(self) -> bool:
        """Whether time constrains or costs anything."""
        limits_driving = self.max_driving_time is not None
        return bool(self.shift or self.breaks) or self.counts_duration or limits_driving

    @property
    def hours(self) -> Window | None:
        """When it may be on its route, if that is limited. Its breaks may fill the whole shift."""
        return self.shift

    @property
    def destination(self) -> int | None:
        """The depot at which a route ends, or None if it ends at its last customer."""
        if not self.returns:
            return None
        return self.depot if self.end_depot is None else self.end_depot

    @property
    def counts_duration(self) -> bool:
        """Whether a route's duration is limited or costs anything."""
        return self.max_duration is not None or self.duration_cost > 0


class _Fleet(tuple[VehicleType, ...]):
    """An instance's own vehicle types, which `dataclasses.replace` passes beside a new capacity."""


def as_fleet(types: Sequence[VehicleType] | None, capacity: Load | None, depots: int) -> _Fleet:
    if types is None:
        return _Fleet(VehicleType(capacity=capacity, depot=depot) for depot in range(depots))
    if capacity is not None:
        if not isinstance(types, _Fleet):
            raise InputError("give either capacity or vehicle_types, not both")
        types = [replace(vehicle, capacity=capacity) for vehicle in types]
    if not arguments.length("vehicle_types", types):
        raise InputError("vehicle_types is empty; give at least one bcp.VehicleType")
    for index, vehicle in enumerate(types):
        if not isinstance(vehicle, VehicleType):
            raise InputError(f"vehicle type {index} is {vehicle!r}, not a bcp.VehicleType")
        for verb, stop in ("is based", vehicle.depot), ("ends", vehicle.end_depot or 0):
            if stop >= depots:
                raise InputError(
                    f"vehicle type {index} {verb} at stop {stop}, which is not a depot; "
                    f"the first {depots} stop(s) are, as set by `depots`"
                )
    return _Fleet(types)


def matrices_of(owner: Any) -> dict[str, Floats]:
    """Those that an instance, or one of its vehicle types, was given."""
    given = {name: getattr(owner, name, None) for name in MATRICES}
    return {name: matrix for name, matrix in given.items() if matrix is not None}


def times_of(fleet: _Fleet) -> dict[str, list[Any]]:
    """All that may have a unit, for `in_minutes`."""
    breaks = [each for vehicle in fleet for each in vehicle.breaks]
    return {
        **{name: [getattr(vehicle, name) for vehicle in fleet] for name in TIMES},
        "own times": [vehicle.times for vehicle in fleet],
        "break durations": [each.duration for each in breaks],
        "break windows": [each.window for each in breaks],
    }


def with_times(
    fleet: _Fleet, times: Mapping[str, Sequence[Any]], checked: Callable[[str, Any], Floats]
) -> _Fleet:
    """The fleet once its times have become numbers, and its matrices are `checked`."""
    breaks = map(Break, times["break durations"], times["break windows"])
    matrices: dict[int, Floats] = {}  # types that were given one matrix go on sharing it

    def finished(index: int, vehicle: VehicleType) -> VehicleType:
        own = {name: times[name][index] for name in TIMES}
        for name in MATRICES:
            values = times["own times"][index] if name == "times" else getattr(vehicle, name)
            if values is not None:
                if (key := id(getattr(vehicle, name))) not in matrices:
                    matrices[key] = checked(f"{name} of vehicle type {index}", values)
                own[name] = matrices[key]
        if "costs" in own and np.isinf(own["costs"]).any():
            raise InputError(
                f"the costs of vehicle type {index} must be finite; forbid an arc by its distance"
            )
        vehicle = replace(vehicle, breaks=list(islice(breaks, len(vehicle.breaks))), **own)
        movable = sum(each.windows[0][0] < each.windows[-1][1] for each in vehicle.breaks)
        if vehicle.counts_duration and movable > MOST_MOVABLE_BREAKS:
            raise InputError(
                f"vehicle type {index} has {movable} breaks with a choice of start, and with a "
                f"limit or a cost on duration the most is {MOST_MOVABLE_BREAKS}; fix some starts"
            )
        return vehicle

    return _Fleet(starmap(finished, enumerate(fleet)))


def _amount(given: Input, value: Any) -> Any:
    if given.name in TIMES and has_unit(given.name, value):
        return value
    if given.is_limit and value is None:
        return None
    amount = arguments.amount(given.name, value, finite=not given.is_limit)
    if math.isinf(amount):
        return None
    return arguments.whole(given.name, value, 1) if given.measure is Measure.COUNT else amount


def _shift(value: Any) -> tuple[Time, Time] | None:
    if value is None:
        return None
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise InputError(f"shift is {value!r}; use (start, end), with None for an open side")
    start, end = value
    if has_unit("shift", start) or has_unit("shift", end):
        return start, end
    start = 0.0 if start is None else arguments.amount("the start of a shift", start)
    end = math.inf if end is None else arguments.amount("the end of a shift", end, finite=False)
    if end < start:
        raise InputError(
            f"a shift runs from {start:g} to {end:g}; it must not end before it starts, "
            "so write a time on the next day as in '26:00', or with its date"
        )
    return None if (start, end) == (0, math.inf) else (start, end)
