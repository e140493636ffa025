"""A routing problem in the user's own units. It is checked when made and never changes."""

import datetime as dt
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bcp.errors import InputError, MissingSpeedError
from bcp.model import arguments, distance, loads
from bcp.model.arguments import Window
from bcp.model.arrays import Floats
from bcp.model.clock import MINUTES_PER_DAY
from bcp.model.constraints import Constraint, fitted
from bcp.model.loads import Load
from bcp.model.source import Source
from bcp.model.timing import in_minutes
from bcp.model.vehicles import TIMES, VehicleType, as_fleet, with_times
from bcp.wording import moment, plural
from pricing import Resource

__all__ = ["Instance", "VehicleType"]

MINUTES_PER_HOUR = 60

Amounts = ArrayLike | Sequence[Any]
Times = ArrayLike | Sequence[Any] | dt.time | dt.date | dt.timedelta


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Stops, the ways between them, and a fleet.

    Stops are numbered from 0, depots first. Every list has an entry for each stop, depots
    included; a single number stands for every customer. `dataclasses.replace` makes a variant.

    A time may be a number, text such as "08:30" or "15 min", or a time, datetime or timedelta of
    Python, numpy or pandas. All but numbers become minutes, and in a window they imply `clock`.

    Args:
        coordinates: (x, y) pairs, or (latitude, longitude) if `geographic`.
        distances: A matrix, from row to column, with inf for a forbidden arc. By default the
            distances between the coordinates, or else `times`.
        times: A matrix of travel times. By default distance over `speed`.
        forbidden_from: Entries of the matrices from this value up forbid their arcs. By default
            the usual marks do, such as 10**9 far above the rest. With inf, each is a real arc.
        demands: What each customer takes up of a vehicle's capacity. With several loads, such as
            weight and volume, a tuple for each stop.
        pickups: Shaped as `demands`. Collected at the stop, and taken to the route's end.
        skills: The names of those that a vehicle needs to serve each stop.
        skip_costs: The price of leaving a customer out, or None where it must be served.
        windows: When service may start: (opens, closes), a list of such pairs, or None. A depot's
            window bounds the departure and the return.
        service_times: How long service takes. At a depot, loading before the departure.
        due_times: Service that starts later than this costs `lateness_costs` per unit of time.
        lateness_costs: See `due_times`.
        capacity: Short for `vehicle_types=[VehicleType(capacity=capacity)]` at each depot.
        vehicle_types: The fleet, if it is mixed.
        max_vehicles: A limit over all types.
        resources: Rules of your own that every route must keep, each a `bcp.plugins.Resource`.
        constraints: Bounds on sums over the whole plan, each a `bcp.Constraint`.
        waypoints: The stops that need no visit, and that any route may visit any number of times.
        depots: How many of the first stops are depots.
        names: The stops' names, for output.
        rounding: How distances are rounded: "none", "truncate", "nearest" or "up", with decimals
            as in "truncate-1". By default "none", or metres for great-circle distances.
        speed: Distance per unit of time. With `geographic` or `clock`, per hour.
        geographic: Distances are in kilometres over the globe, and times in minutes.
        clock: Times are in minutes since midnight, and are shown as 08:30.
        name: A title, for output.
        source: What `read` remembers of the file, for output.
    """

    coordinates: Floats | None
    distances: Floats | None  # as given; `distance_matrix` is what counts
    times: Floats | None  # as given; `time_matrix` is what counts
    forbidden_from: float | None
    demands: Floats  # with several loads, a row for each stop
    pickups: Floats  # in the same shape
    skills: tuple[tuple[str, ...], ...]
    skip_costs: Floats  # infinite where a stop is required
    windows: tuple[tuple[Window, ...], ...]
    service_times: Floats
    due_times: Floats
    lateness_costs: Floats
    vehicle_types: tuple[VehicleType, ...]
    max_vehicles: int | None
    resources: tuple[Resource, ...]
    constraints: tuple[Constraint, ...]
    waypoints: tuple[int, ...]
    depots: int
    names: tuple[str, ...] | None
    rounding: str
    speed: float | None
    geographic: bool
    clock: bool
    name: str
    source: Source

    def __init__(
        self,
        coordinates: ArrayLike | None = None,
        *,
        distances: ArrayLike | None = None,
        times: Times | None = None,
        forbidden_from: float | None = None,
        demands: Amounts | None = None,
        pickups: Amounts | None = None,
        skills: Collection[Any] | None = None,
        skip_costs: Amounts | None = None,
        windows: Times | None = None,
        service_times: Times | None = None,
        due_times: Times | None = None,
        lateness_costs: ArrayLike | None = None,
        capacity: Load | None = None,
        vehicle_types: Sequence[VehicleType] | None = None,
        max_vehicles: int | None = None,
        resources: Sequence[Resource] = (),
        constraints: Sequence[Constraint] = (),
        waypoints: Collection[int] = (),
        depots: int = 1,
        names: Sequence[str] | None = None,
        rounding: str | None = None,
        speed: float | None = None,
        geographic: bool = False,
        clock: bool = False,
        name: str = "",
        source: Source | None = None,
    ) -> None:
        depots = arguments.whole("depots", depots, 1)
        size = _count_stops(depots, coordinates=coordinates, distances=distances, times=times)
        if names is not None and arguments.length("names", names) != size:
            raise InputError(f"names has {len(names)} entries for {size} stops with depots")
        if (due_times is None) != (lateness_costs is None):
            raise InputError("a soft window needs both due_times and lateness_costs")
        if rounding is None:
            rounding = "nearest-3" if geographic and distances is None else "none"
        distance.parse_rounding(rounding)

        fleet = as_fleet(vehicle_types, capacity, depots)
        source = (source or Source()).fitting(size)
        timed, on_clock, first_day = in_minutes(
            {
                "times": times,
                "windows": windows,
                "service_times": service_times,
                "due_times": due_times,
                **{name: [getattr(vehicle, name) for vehicle in fleet] for name in TIMES},
            },
            numbers_are_minutes=clock or geographic,
            has_speed=speed is not None,
            first_day=source.first_day,
        )

        fields = vars(self)  # the way into a frozen dataclass
        fields.update(depots=depots, names=None if names is None else tuple(map(str, names)))
        fields.update(waypoints=_waypoints(waypoints, depots, size))
        customers = _customers(depots, size, self.waypoints)
        labels = [self.label(stop) for stop in range(size)]
        if coordinates is not None:
            coordinates = arguments.points(coordinates, labels, geographic)
        if max_vehicles is not None:
            max_vehicles = arguments.whole("max_vehicles", max_vehicles, 1)
        if (mark := forbidden_from) is not None:
            mark = arguments.amount("forbidden_from", mark, positive=True, finite=False)
        demands, pickups = loads.demands_and_pickups(demands, pickups, labels, customers)
        fields.update(
            coordinates=coordinates,
            distances=None
            if distances is None
            else arguments.matrix("distances", distances, labels, mark),
            times=None
            if times is None
            else arguments.matrix("times", timed["times"], labels, mark),
            forbidden_from=mark,
            demands=demands,
            pickups=pickups,
            skills=arguments.skills_per_stop(skills, labels, customers),
            skip_costs=_skip_costs(skip_costs, labels, customers),
            windows=arguments.windows(timed["windows"], labels, clock or on_clock),
            service_times=arguments.per_stop(
                "service_times", timed["service_times"], labels, customers
            ),
            due_times=arguments.per_stop(
                "due_times", timed["due_times"], labels, customers, math.inf
            ),
            lateness_costs=arguments.per_stop("lateness_costs", lateness_costs, labels, customers),
            vehicle_types=with_times(fleet, timed),
            max_vehicles=max_vehicles,
            resources=arguments.instances("resources", resources, Resource, "bcp.plugins.Resource"),
            rounding=rounding,
            speed=None if speed is None else arguments.amount("speed", speed, positive=True),
            geographic=bool(geographic),
            clock=bool(clock) or on_clock,
            name=str(name),
            source=replace(source, first_day=first_day) if first_day else source,
        )
        self._check_depots_and_waypoints()
        self._check_capacities()
        self._check_durations()
        self._check_speed()
        fields.update(constraints=tuple(self._fitted(constraints, labels)))

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: customers={len(self.customers)}, depots={self.depots}, "
            f"vehicle types={len(self.vehicle_types)}, rounding={self.rounding!r}>"
        )

    @cached_property
    def customers(self) -> Sequence[int]:
        """The customers' stop numbers: all but those of depots and waypoints."""
        return _customers(self.depots, len(self.demands), self.waypoints)

    @property
    def timed(self) -> bool:
        """Whether time constrains or costs anything."""
        if any(vehicle.shift or vehicle.counts_duration for vehicle in self.vehicle_types):
            return True
        always = ((0.0, math.inf),)
        return any(w != always for w in self.windows) or bool(np.isfinite(self.due_times).any())

    @property
    def demand_table(self) -> Floats:
        """The demands with a column for each load, also if there is only one."""
        return self.demands.reshape(len(self.demands), -1)

    @property
    def pickup_table(self) -> Floats:
        """The pickups likewise."""
        return self.pickups.reshape(len(self.pickups), -1)

    @cached_property
    def capacity_table(self) -> Floats:
        """A row for each vehicle type and a column for each load, with inf for no limit."""
        table = np.empty((len(self.vehicle_types), self.demand_table.shape[1]))
        for row, vehicle in zip(table, self.vehicle_types, strict=True):
            row[:] = vehicle.capacity or math.inf
        return arguments.read_only(table)

    @cached_property
    def distance_matrix(self) -> Floats:
        """The distances in use, after rounding."""
        if self.distances is None and self.coordinates is not None:
            measure = distance.great_circle if self.geographic else distance.euclidean
            matrix = measure(self.coordinates)
        else:
            matrix = np.asarray(self.times if self.distances is None else self.distances)
        return arguments.read_only(distance.rounded(matrix, self.rounding))

    @cached_property
    def time_matrix(self) -> Floats:
        """The travel times in use, without service."""
        if self.times is not None:
            return self.times
        if self.speed is None:
            return self.distance_matrix
        per_hour = MINUTES_PER_HOUR if self.geographic or self.clock else 1
        return arguments.read_only(self.distance_matrix * per_hour / self.speed)

    def label(self, stop: int) -> str:
        """How messages refer to a stop, such as "customer 3 (Bakery)"."""
        kind = self._kind(stop)
        return f"{kind} {stop} ({self.names[stop]})" if self.names else f"{kind} {stop}"

    def moment(self, time: float) -> str:
        """How messages show a point in time: 510, 08:30, or with dates 2024-05-06 08:30."""
        day = self.source.first_day
        if not (day and self.clock and time / MINUTES_PER_DAY < (dt.date.max - day).days):
            return moment(time, self.clock)
        days, seconds = divmod(round(time * 60), MINUTES_PER_DAY * 60)
        return f"{day + dt.timedelta(days)} {moment(seconds / 60, clock=True)}"

    def first(self, customers: int) -> "Instance":
        """The instance with only its first customers, as in Solomon's 25 and 50."""
        if arguments.whole("customers", customers, 0) > len(self.customers):
            raise InputError(f"cannot keep {customers} customers of {len(self.customers)}")
        keep = sorted([*range(self.depots), *self.waypoints, *self.customers[: int(customers)]])
        if self.resources and keep[-1] >= len(keep):
            raise InputError(
                "leaving out customers would renumber the waypoints after them, and resources know "
                "stops by number; put the waypoints before the customers"
            )
        square = np.ix_(keep, keep)
        kept: dict[str, Any] = {
            "source": self.source.only(keep),
            "waypoints": np.searchsorted(keep, self.waypoints),
            "constraints": [replace(each, arcs=each.arcs[square]) for each in self.constraints],
        }
        for field, value in vars(self).items():
            if value is not None and field in ("distances", "times"):
                # What was a real arc among all stops stays one among these.
                kept |= {field: value[square], "forbidden_from": math.inf}
            elif value is not None and field in _PER_STOP:
                kept[field] = [value[s] for s in keep] if isinstance(value, tuple) else value[keep]
        return replace(self, **kept)

    def _fitted(self, given: Any, labels: Sequence[str]) -> Iterator[Constraint]:
        for index, each in enumerate(
            arguments.instances("constraints", given, Constraint, "bcp.Constraint")
        ):
            drivable = np.isfinite(self.distance_matrix + self.time_matrix)
            fleet = self.vehicle_types
            yield fitted(each, index, fleet, [drivable] * len(fleet), labels)

    def _check_depots_and_waypoints(self) -> None:
        for stop in *range(self.depots), *self.waypoints:
            demand, pickup = self.demand_table[stop], self.pickup_table[stop]
            is_depot = stop < self.depots
            if demand.any() or pickup.any():
                noun, amounts = ("demand", demand) if demand.any() else ("pickup", pickup)
                field, load = f"{noun}s", loads.shown(loads.as_load(amounts))
                rule = "depots come first and have none" if is_depot else "waypoints have none"
                fault = f"a {noun} of {load}; {rule}"
            elif is_depot and self.skills[stop]:
                field, fault = "skills", "skills; only customers need them, and vehicles have them"
            elif is_depot and len(self.windows[stop]) > 1:
                field, fault = "windows", "several windows; a depot has one"
            elif self.lateness_costs[stop] and math.isfinite(self.due_times[stop]):
                field = "lateness_costs"
                fault = f"a lateness cost; a {self._kind(stop)}'s window is hard"
            else:
                continue
            raise InputError(f"{self.label(stop)} has {fault}", entry=(field, stop))

    def _kind(self, stop: int) -> str:
        if stop < self.depots:
            return "depot"
        return "waypoint" if stop in self.waypoints else "customer"

    def _check_capacities(self) -> None:
        width = self.demand_table.shape[1]
        for index, vehicle in enumerate(self.vehicle_types):
            if vehicle.capacity and len(loads.amounts_of(vehicle.capacity)) != width:
                raise InputError(
                    f"the stops have {plural(width, 'load')}, and vehicle type {index} has a "
                    f"capacity of {loads.shown(vehicle.capacity)}; give one limit for each load"
                )

    def _check_durations(self) -> None:
        if not any(vehicle.counts_duration for vehicle in self.vehicle_types):
            return
        for customer in range(self.depots, len(self.windows)):
            if len(self.windows[customer]) > 1:
                field, fault = "windows", "several windows"
            elif self.lateness_costs[customer] and math.isfinite(self.due_times[customer]):
                field, fault = "lateness_costs", "a soft window"
            else:
                continue
            raise InputError(
                f"{self.label(customer)} has {fault}, which cannot be combined with max_duration "
                "or duration_cost; give it one hard window, or limit the vehicles by a shift",
                entry=(field, customer),
            )

    def _check_speed(self) -> None:
        if self.times is not None and self.speed is not None:
            raise InputError("give either travel times or a speed, not both")
        unknown = self.times is None and self.speed is None
        if unknown and (self.geographic or self.clock) and self.timed:
            unit = "km/h" if self.geographic else "distance per hour"
            by_fleet = any(v.shift or v.counts_duration for v in self.vehicle_types)
            rules = "shifts and durations" if by_fleet else "time windows"
            raise MissingSpeedError(f"{rules} need travel times: give a speed in {unit}, or times")


_PER_STOP = (
    "coordinates", "demands", "pickups", "skills", "skip_costs", "windows", "service_times",
    "due_times", "lateness_costs", "names",
)  # fmt: skip


def _customers(depots: int, size: int, waypoints: Collection[int]) -> Sequence[int]:
    stops = range(depots, size)
    return tuple(sorted(set(stops).difference(waypoints))) if waypoints else stops


def _waypoints(given: Any, depots: int, size: int) -> tuple[int, ...]:
    arguments.length("waypoints", given)
    stops = sorted({arguments.whole("a waypoint", stop, 0) for stop in given})
    for stop in stops:
        if stop not in range(depots, size):
            raise InputError(
                f"stop {stop} cannot be a waypoint; the stops after the depots are {depots} to "
                f"{size - 1}"
            )
    return tuple(stops)


def _skip_costs(values: Any, labels: Sequence[str], customers: Sequence[int]) -> Floats:
    costs = arguments.per_stop("skip_costs", values, labels, customers, math.inf).copy()
    for stop in sorted(set(range(len(labels))).difference(customers)):
        if 0 < costs[stop] < math.inf:
            raise InputError(
                f"{labels[stop]} has a skip cost of {costs[stop]:g}; depots come first, and only "
                "customers have one",
                entry=("skip_costs", stop),
            )
        costs[stop] = math.inf
    return arguments.read_only(costs)


def _count_stops(depots: int, **sources: Times | None) -> int:
    for name, values in sources.items():
        if values is not None:
            size = arguments.length(name, values)
            arguments.check_size(size)
            if size < depots:
                raise InputError(f"{name} has {size} stops, too few for {depots} depot(s)")
            return size
    raise InputError("an instance needs coordinates, distances or times")
