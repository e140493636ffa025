"""PyVRP's problems and solutions as ours. What we cannot honour is refused by name."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import count, groupby
from operator import sub
from typing import TYPE_CHECKING, Any

import numpy as np

from bcp.errors import InputError
from bcp.formats.ties import as_skills
from bcp.model.arrays import Flags, Floats
from bcp.model.constraints import Constraint
from bcp.model.instance import Instance, VehicleType
from bcp.model.route import Itinerary
from bcp.model.shipments import Shipment

if TYPE_CHECKING:
    import pyvrp

_UNLIMITED = 2**62  # PyVRP writes the largest 64-bit integer for no limit
_MOST_GROUP_ENTRIES = 2**27  # each group takes a matrix, and these fill 1 GB


def from_pyvrp(data: "pyvrp.ProblemData | pyvrp.Model") -> Instance:
    """The `Instance` of a PyVRP problem, in which every solution has PyVRP's cost.

    The depots come first, then the clients, and then each shipment's pickup and delivery. A vehicle
    type that must start by a certain time gets a copy of its depot, after the others, that closes
    then. An edge of PyVRP's `MAX_VALUE`, which it puts for a missing one, is forbidden. A client
    group becomes a constraint, and each trip must serve someone. `check` and `initial_routes` take
    a PyVRP `Solution` of the same problem.

    These are refused: a cost for overtime, reloads at another depot than the start, and reloads
    beside an initial load or a latest start.

    Raises:
        InputError: The problem has a feature that bcp lacks. The message names it.
    """
    import pyvrp

    if isinstance(data, pyvrp.Model):
        data = data.data()
    if not isinstance(data, pyvrp.ProblemData):
        raise InputError(f"expected a pyvrp.ProblemData, not {type(data).__name__}")
    if feature := next(_unsupported(data), None):
        raise InputError(f"{feature}, which bcp cannot honour")
    clients, shipments = data.clients(), data.shipments()
    depots, starts = _depots(data)
    stops: list[Any] = [*depots, *clients, *(e for s in shipments for e in (s.pickup, s.delivery))]
    first = len(depots) + len(clients)  # of the shipments' stops

    def of_clients(values: Iterable[Any]) -> list[Any]:
        return [*[None] * len(depots), *values, *[None] * (len(stops) - first)]

    places = [stop.location for stop in stops]
    points = [(spot.x, spot.y) for spot in map(data.location, places)]
    titles = [*(stop.name for stop in stops[:first]), *(s.name for s in shipments for _ in "pd")]
    names = [
        title or data.location(place).name for title, place in zip(titles, places, strict=True)
    ]
    prizes = [None if each.required else each.prize for each in clients]
    prizes += [None if s.required else prize for s in shipments for prize in (s.prize, 0)]
    (distances, times), own_roads, allowed = _travel(data, places, starts, len(depots))
    needs, held = as_skills(allowed, "vehicle type", first=0)
    return Instance(
        points if len(set(points)) > 1 else None,
        distances=distances,
        times=times,
        forbidden_from=math.inf,
        demands=of_clients(client.delivery or 0 for client in clients),
        pickups=of_clients(client.pickup or 0 for client in clients),
        shipments=[
            Shipment(stop, stop + 1, tuple(shipment.amount) or 0)
            for stop, shipment in zip(count(first, 2), shipments)
        ],
        skills=needs,
        skip_costs=[*[None] * len(depots), *prizes],
        windows=[(stop.tw_early, _limit(stop.tw_late)) for stop in stops],
        service_times=[stop.service_duration for stop in stops],
        release_times=of_clients(client.release_time for client in clients),
        vehicle_types=[
            _vehicle_type(data, index, depot=start, skills=skills, **roads)
            for index, (start, skills, roads) in enumerate(
                zip(starts, held, own_roads, strict=True)
            )
        ],
        constraints=[_one_of(group, len(depots), len(stops)) for group in data.groups()],
        depots=len(depots),
        names=[name or str(stop) for stop, name in enumerate(names)] if any(names) else None,
    )


def is_solution(value: object) -> bool:
    """Told without importing PyVRP. Its `Result` counts too."""
    kind = type(value)
    return kind.__module__.startswith("pyvrp.") and kind.__name__ in ("Solution", "Result")


def itineraries(instance: Instance, solution: Any) -> list[Itinerary]:
    """Without the trips that serve nobody."""

    def stop(activity: Any) -> int:
        if activity.is_client():
            return int(instance.depots + activity.idx)
        if activity.idx >= len(instance.shipments):
            raise InputError("PyVRP's solution has a shipment that the instance lacks")
        pickup, delivery = instance.shipments[int(activity.idx)].stops
        return pickup if activity.is_pickup() else delivery

    found = []
    for route in getattr(solution, "best", solution).routes():
        runs = groupby(route, lambda activity: activity.is_depot())
        trips = [list(map(stop, run)) for at_depot, run in runs if not at_depot]
        stops = [each for trip in trips for each in (route.start_depot(), *trip)]
        found.append((route.vehicle_type(), tuple(stops[1:])))
    return found


def _unsupported(data: "pyvrp.ProblemData") -> Iterator[str]:
    if data.num_groups * (data.num_clients + 2 * data.num_shipments) ** 2 > _MOST_GROUP_ENTRIES:
        yield f"the problem has as many as {data.num_groups:,} client groups for its size"
    for index, vehicle in enumerate(data.vehicle_types()):
        reloads = vehicle.max_trips > 1
        features = {
            "a cost for overtime": vehicle.max_overtime and vehicle.unit_overtime_cost,
            "reloads at another depot": reloads
            and {*vehicle.reload_depots} - {vehicle.start_depot},
            "reloads and an initial load": reloads and any(vehicle.initial_load),
            "reloads and a latest start": reloads and _last_departure(data, vehicle) is not None,
        }
        yield from (f"vehicle type {index} has {name}" for name, used in features.items() if used)


def _last_departure(data: "pyvrp.ProblemData", vehicle: "pyvrp.VehicleType") -> int | None:
    """If the depot's closing does not say it. PyVRP bounds the start of the loading instead."""
    depot = data.depot(vehicle.start_depot)
    end = min(vehicle.tw_late, data.depot(vehicle.end_depot).tw_late)
    first, later = (
        min(loads + depot.service_duration, end)
        for loads in (min(vehicle.start_late, depot.tw_late), depot.tw_late)
    )
    departures = {first, later} if vehicle.max_trips > 1 else {first}
    return None if departures == {min(depot.tw_late, end)} else first


def _depots(data: "pyvrp.ProblemData") -> tuple[list["pyvrp.Depot"], list[int]]:
    """PyVRP's and their copies, and the one at which each vehicle type starts."""
    from pyvrp import Depot

    depots, starts = list(data.depots()), []
    for vehicle in data.vehicle_types():
        own, last = depots[vehicle.start_depot], _last_departure(data, vehicle)
        starts.append(vehicle.start_depot if last is None else len(depots))
        if last is not None:
            opens = min(own.tw_early, last)
            depots.append(Depot(own.location, opens, last, own.service_duration, name=own.name))
    return depots, starts


def _one_of(group: "pyvrp.ClientGroup", depots: int, size: int) -> Constraint:
    entering = np.zeros((size, size))
    entering[:, np.add(group.clients, depots)] = 1
    return Constraint(entering, lower=int(group.required) or None, upper=1, name=group.name or None)


def _vehicle_type(data: "pyvrp.ProblemData", index: int, **fields: Any) -> VehicleType:
    """PyVRP's shifts and durations include the loading at the depot, and ours start after it."""
    vehicle = data.vehicle_type(index)
    depot = data.depot(vehicle.start_depot)
    loading = depot.service_duration
    start = vehicle.tw_early + loading if vehicle.tw_early > depot.tw_early else 0
    end = vehicle.tw_late if vehicle.tw_late < data.depot(vehicle.end_depot).tw_late else math.inf
    try:
        return VehicleType(
            capacity=tuple(map(sub, map(_limit, vehicle.capacity), vehicle.initial_load)) or None,
            count=vehicle.num_available,
            fixed_cost=vehicle.fixed_cost + vehicle.unit_duration_cost * loading,
            distance_cost=vehicle.unit_distance_cost,
            name=vehicle.name,
            shift=(start, end),
            max_duration=_limit(vehicle.max_duration) - loading,
            duration_cost=vehicle.unit_duration_cost,
            max_distance=_limit(vehicle.max_distance),
            max_trips=None if vehicle.max_trips >= _UNLIMITED else vehicle.max_trips,
            end_depot=None if vehicle.end_depot == fields["depot"] else vehicle.end_depot,
            **fields,
        )
    except InputError as error:
        raise InputError(f"vehicle type {index} cannot be used: {error.cause}") from None


def _travel(
    data: "pyvrp.ProblemData", places: list[int], starts: list[int], depots: int
) -> tuple[Floats, list[dict[str, Floats]], Flags]:
    """The shared distances and times, each vehicle type's own, and the stops it may call at.

    Profiles that differ only in which stops they reach share their matrices.
    """
    from pyvrp.constants import MAX_VALUE

    @cache
    def profile(number: int) -> Floats:
        matrices = data.distance_matrix(number), data.duration_matrix(number)
        own = np.array([matrix[np.ix_(places, places)] for matrix in matrices], np.float64)
        own[:, (own >= MAX_VALUE).any(axis=0)] = math.inf
        return own

    shared = np.full((2, len(places), len(places)), math.nan)
    allowed = np.ones((data.num_vehicle_types, len(places)), bool)
    apart, own_roads = np.not_equal.outer(places, places), []
    roads: dict[int, dict[str, Floats]] = {}  # by profile, so that its types share them
    for reached, start, vehicle in zip(allowed, starts, data.vehicle_types(), strict=True):
        own = profile(vehicle.profile)
        ends = [vehicle.end_depot, start] if vehicle.max_trips > 1 else [vehicle.end_depot]
        usable = np.isfinite(own[0]) & apart
        if data.num_profiles > 1:
            entered = usable.any(axis=0) | ~apart[start]
            reached[depots:] = (entered & (usable.any(axis=1) | ~apart[ends].all(axis=0)))[depots:]
        served = reached & (np.arange(len(places)) >= depots)
        arcs = np.outer(served, served)
        arcs[start], arcs[:, ends] = served, served[:, None]
        if (arcs & ~np.isnan(shared) & (shared != own)).any():
            own_roads.append(
                roads.setdefault(
                    vehicle.profile, dict(zip(("distances", "times"), own, strict=True))
                )
            )
        else:
            own_roads.append({})
            np.copyto(shared, own, where=arcs)
    shared[np.isnan(shared)] = math.inf
    return shared, own_roads, allowed


def _limit(value: int) -> float:
    return math.inf if value >= _UNLIMITED else value
