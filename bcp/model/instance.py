"""A routing problem in the user's own units. It is checked when made and never changes."""

import datetime as dt
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bcp.errors import InputError, MissingSpeedError
from bcp.model import arguments, distance, loads, stops
from bcp.model.arguments import Window
from bcp.model.arrays import Floats, Integers
from bcp.model.clock import MINUTES_PER_DAY
from bcp.model.constraints import Constraint, fitted_constraint
from bcp.model.loads import Load
from bcp.model.roads import Roads
from bcp.model.shipments import Shipment, fitted_shipments, skipped_together
from bcp.model.source import Source
from bcp.model.timing import in_minutes
from bcp.model.vehicles import VehicleType, as_fleet, matrices_of, times_of, with_times
from bcp.wording import moment, plural
from pricing import Resource

__all__ = ["Instance", "VehicleType"]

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
        shipments: Goods that go from one customer to another, each a `bcp.Shipment`.
        skills: The names of those that a vehicle needs to serve each stop.
        skip_costs: The price of leaving a customer out, or None where it must be served.
        priorities: Whole numbers, or None. A customer with one may be left out. The best plan
            serves the greatest sum of them, then the most such customers, and then costs least.
        windows: When service may start: (opens, closes), a list of such pairs, or None. A depot's
            window bounds the departure and the return.
        service_times: How long service takes. At a depot, loading before each trip.
        setup_times: Spent before the service, unless the vehicle's last stop had the same site.
            The window then bounds the start of the set-up.
        sites: A label for each stop. By default stops at one place share one.
        due_times: Service that starts later than this costs `lateness_costs` per unit of time.
        lateness_costs: See `due_times`.
        release_times: A trip's loading starts no earlier than the latest among its stops.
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
    shipments: tuple[Shipment, ...]
    skills: tuple[tuple[str, ...], ...]
    skip_costs: Floats  # infinite where a stop is required
    priorities: Floats | None  # infinite where a stop has none
    windows: tuple[tuple[Window, ...], ...]
    service_times: Floats
    setup_times: Floats
    sites: tuple[str | None, ...] | None  # as given; `site_numbers` is what counts
    due_times: Floats
    lateness_costs: Floats
    release_times: Floats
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
        shipments: Sequence[Shipment] = (),
        skills: Collection[Any] | None = None,
        skip_costs: Amounts | None = None,
        priorities: Amounts | None = None,
        windows: Times | None = None,
        service_times: Times | None = None,
        setup_times: Times | None = None,
        sites: Collection[Any] | None = None,
        due_times: Times | None = None,
        lateness_costs: ArrayLike | None = None,
        release_times: Times | None = None,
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
        size = stops.count(depots, coordinates=coordinates, distances=distances, times=times)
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
                "setup_times": setup_times,
                "due_times": due_times,
                "release_times": release_times,
                **times_of(fleet),
            },
            numbers_are_minutes=clock or geographic,
            has_speed=speed is not None or any(vehicle.speed for vehicle in fleet),
            first_day=source.first_day,
        )

        fields = vars(self)  # the way into a frozen dataclass
        fields.update(
            depots=depots,
            names=stops.labels("names", names, size),
            waypoints=stops.waypoints(waypoints, depots, size),
        )
        customers = stops.customers(depots, size, self.waypoints)
        labels = [self.label(stop) for stop in range(size)]
        if coordinates is not None:
            coordinates = arguments.points(coordinates, labels, geographic)
        if max_vehicles is not None:
            max_vehicles = arguments.whole("max_vehicles", max_vehicles, 1)
        if (mark := forbidden_from) is not None:
            mark = arguments.amount("forbidden_from", mark, positive=True, finite=False)
        matrix = partial(arguments.matrix, labels=labels, mark=mark)
        per_stop = partial(arguments.per_stop, labels=labels, customers=customers)
        shipments = arguments.instances("shipments", shipments, Shipment, "bcp.Shipment")
        amounts = [shipment.amount for shipment in shipments]
        demands, pickups = loads.demands_and_pickups(demands, pickups, amounts, labels, customers)
        shipments = fitted_shipments(shipments, labels, customers, demands[0].size)
        ranks = stops.priorities(priorities, labels, customers)
        prices = stops.skip_costs(skip_costs, ranks, labels, customers)
        fields.update(
            coordinates=coordinates,
            distances=None if distances is None else matrix("distances", distances),
            times=None if times is None else matrix("times", timed["times"]),
            forbidden_from=mark,
            demands=demands,
            pickups=pickups,
            shipments=shipments,
            skills=arguments.skills_per_stop(skills, labels, customers),
            skip_costs=skipped_together(shipments, prices),
            priorities=ranks,
            windows=arguments.windows(timed["windows"], labels, clock or on_clock),
            service_times=per_stop("service_times", timed["service_times"]),
            setup_times=per_stop("setup_times", timed["setup_times"]),
            sites=stops.labels("sites", sites, size, blank=True),
            due_times=per_stop("due_times", timed["due_times"], default=math.inf),
            lateness_costs=per_stop("lateness_costs", lateness_costs),
            release_times=per_stop("release_times", timed["release_times"]),
            vehicle_types=with_times(fleet, timed, matrix),
            max_vehicles=max_vehicles,
            resources=arguments.instances("resources", resources, Resource, "bcp.plugins.Resource"),
            rounding=rounding,
            speed=None if speed is None else arguments.amount("speed", speed, positive=True),
            geographic=bool(geographic),
            clock=bool(clock) or on_clock,
            name=str(name),
            source=replace(source, first_day=first_day) if first_day else source,
        )
        stops.check_depots_and_waypoints(self)
        self._check_capacities()
        self._check_speed()
        given = arguments.instances("constraints", constraints, Constraint, "bcp.Constraint")
        fields["constraints"] = tuple(
            fitted_constraint(each, index, self.vehicle_types, self.roads, labels)
            for index, each in enumerate(given)
        )

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: customers={len(self.customers)}, depots={self.depots}, "
            f"vehicle types={len(self.vehicle_types)}, rounding={self.rounding!r}>"
        )

    @cached_property
    def customers(self) -> Sequence[int]:
        """The customers' stop numbers: all but those of depots and waypoints."""
        return stops.customers(self.depots, len(self.demands), self.waypoints)

    @property
    def timed(self) -> bool:
        """Whether time constrains or costs anything."""
        if any(vehicle.timed for vehicle in self.vehicle_types) or self.release_times.any():
            return True
        always = ((0.0, math.inf),)
        return any(w != always for w in self.windows) or bool(np.isfinite(self.due_times).any())

    @cached_property
    def longest_run(self) -> int | None:
        """The most waypoints in a row, where a loop among them may pay and so needs an end.

        Only a resource or a constraint can gain by one. This lets a route go through all waypoints
        and back, as it must where they lie on dead ends.
        """
        rewarded = any(each.gains_among(self.waypoints) for each in self.constraints)
        may_pay = len(self.waypoints) > 1 and (self.resources or rewarded)
        return 2 * len(self.waypoints) if may_pay else None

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
    def shipment_table(self) -> Floats:
        """Shaped as `demand_table`: a shipment's amount at its pickup, negated at its delivery."""
        table = np.zeros_like(self.demand_table)
        for shipment in self.shipments:
            table[shipment.pickup] += shipment.amount
            table[shipment.delivery] -= shipment.amount
        return arguments.read_only(table)

    @cached_property
    def distance_matrix(self) -> Floats:
        """The distances in use, after rounding, for a vehicle type that has none of its own."""
        return self._roads.distances

    @cached_property
    def time_matrix(self) -> Floats:
        """The travel times likewise, without service."""
        return self._roads.times

    @cached_property
    def roads(self) -> tuple[Roads, ...]:
        """The `distances` and `times` of each vehicle type. Types that agree share the object."""
        given = [(each.distances, each.times, each.speed) for each in self.vehicle_types]
        keys = [(id(distances), id(times), speed) for distances, times, speed in given]
        made = {key: self._roads.with_own(*own) for key, own in zip(keys, given, strict=True)}
        return tuple(made[key] for key in keys)

    @cached_property
    def site_numbers(self) -> Integers:
        """For each stop, the first one that has its site."""
        if self.sites is None:
            return self._roads.places()
        first: dict[str | int, int] = {}
        sites = (stop if site is None else site for stop, site in enumerate(self.sites))
        return np.array([first.setdefault(site, stop) for stop, site in enumerate(sites)])

    def setup_time(self, before: int, stop: int) -> float:
        """What a vehicle spends at the stop ahead of its service, if it comes from `before`."""
        time = float(self.setup_times[stop])
        return time if time and self.site_numbers[before] != self.site_numbers[stop] else 0.0

    def label(self, stop: int) -> str:
        """How messages refer to a stop, such as "customer 3 (Bakery)"."""
        kind = "depot" if stop < self.depots else "customer"
        kind = "waypoint" if stop in self.waypoints else kind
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
        square, number = np.ix_(keep, keep), {stop: new for new, stop in enumerate(keep)}
        shipments = [each for each in self.shipments if number.keys() & each.stops]
        for pickup, delivery in (s.stops for s in shipments if not number.keys() >= {*s.stops}):
            raise InputError(
                f"the first {customers} customers have only one stop of the shipment from "
                f"{self.label(pickup)} to {self.label(delivery)}; keep both or neither"
            )

        def matrices(owner: Any) -> dict[str, Any]:
            return {name: matrix[square] for name, matrix in matrices_of(owner).items()}

        kept: dict[str, Any] = {
            name: [values[stop] for stop in keep] if isinstance(values, tuple) else values[keep]
            for name in _PER_STOP
            if (values := getattr(self, name)) is not None
        }
        if any(map(matrices_of, (self, *self.vehicle_types))):
            kept["forbidden_from"] = math.inf  # a real arc among all stops stays one among these
        kept |= {
            "source": self.source.only(keep),
            "waypoints": [number[stop] for stop in self.waypoints],
            "shipments": [
                Shipment(number[s.pickup], number[s.delivery], s.amount) for s in shipments
            ],
            "constraints": [replace(each, arcs=each.arcs[square]) for each in self.constraints],
            "vehicle_types": [replace(each, **matrices(each)) for each in self.vehicle_types],
        }
        return replace(self, **matrices(self), **kept)

    @cached_property
    def _roads(self) -> Roads:
        given = self.coordinates, self.distances, self.times, self.speed
        return Roads(*given, self.rounding, self.geographic, hourly=self.geographic or self.clock)

    def _check_capacities(self) -> None:
        width = self.demand_table.shape[1]
        for index, vehicle in enumerate(self.vehicle_types):
            if vehicle.capacity and len(loads.amounts_of(vehicle.capacity)) != width:
                raise InputError(
                    f"the stops have {plural(width, 'load')}, and vehicle type {index} has a "
                    f"capacity of {loads.shown(vehicle.capacity)}; give one limit for each load"
                )

    def _check_speed(self) -> None:
        if self.times is not None and self.speed is not None:
            raise InputError("give either travel times or a speed, not both")
        for index, roads in enumerate(self.roads):
            if roads.speed and not roads.has_lengths:
                raise InputError(
                    f"vehicle type {index} has a speed, but there are no distances; give those, or "
                    "give it travel times of its own"
                )
            if roads.hourly and roads.given_times is None and not roads.speed and self.timed:
                unit = "km/h" if self.geographic else "distance per hour"
                by_fleet = any(vehicle.timed for vehicle in self.vehicle_types)
                rules = "shifts and durations" if by_fleet else "time windows"
                raise MissingSpeedError(
                    f"{rules} need travel times: give a speed in {unit}, or times"
                )


_PER_STOP = (
    "coordinates", "demands", "pickups", "skills", "skip_costs", "windows", "service_times",
    "due_times", "lateness_costs", "names", "setup_times", "sites", "release_times", "priorities",
)  # fmt: skip
