"""Reads VROOM's input, which must bring its own matrices.

The places at which vehicles start or end become depots. The jobs follow, and then each shipment's
pickup and delivery. Every task has a priority, so that plans are ranked as VROOM ranks them.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from bcp.errors import InputError
from bcp.formats.text import Document
from bcp.formats.vroom.fleet import NO_ROUTER, Matrices, vehicle_types
from bcp.formats.vroom.problem import (
    DEFAULT_PROFILE,
    Job,
    Location,
    Origin,
    Problem,
    Profile,
    Task,
    Vehicle,
    converted,
    unknown_keys,
)
from bcp.model.arguments import check_size
from bcp.model.instance import Instance
from bcp.model.shipments import Shipment
from bcp.model.source import Source
from bcp.model.vehicles import VehicleType


def recognises(document: Document) -> bool:
    keys = (re.search(rf'"({key})"\s*:', document.text) for key in ("vehicles", "jobs|shipments"))
    return all(keys) and not re.search(r'"services"\s*:', document.text)


def parse(document: Document) -> Instance:
    problem = converted(content := document.json(), Problem, document, "a problem")
    if unknown := sorted(set(unknown_keys(content, problem))):
        document.warn(f"as in VROOM, these keys have no effect: {', '.join(map(repr, unknown))}")
    with document.blame():
        return _instance(problem, document.path.stem)


def _instance(problem: Problem, name: str) -> Instance:
    tasks = [Task("job", job, job) for job in problem.jobs]
    for each in problem.shipments:
        tasks += Task("pickup", each.pickup, each), Task("delivery", each.delivery, each)
    if not (profiles := problem.matrices):
        if problem.matrix is None:
            raise InputError(
                f"the problem has no matrices.{DEFAULT_PROFILE}.durations; {NO_ROUTER}"
            )
        profiles = {DEFAULT_PROFILE: Profile(durations=problem.matrix)}
    _check_ids_and_indices(problem.vehicles, tasks)
    if not (vehicles := [vehicle for vehicle in problem.vehicles if vehicle.max_tasks != 0]):
        raise InputError("every vehicle has a max_tasks of 0")
    homes, nothing = _depots(vehicles), _nothing(problem)
    check_size(len(homes) + len(tasks))

    def by_stop(values: list[Any], at_depots: Any = None) -> list[Any]:
        return [at_depots] * len(homes) + values

    places = [*homes, *(task.visit.location_index for task in tasks)]
    setups, services = (
        np.array(by_stop([_time_for(task, field, vehicles) for task in tasks], 0), np.float64)
        for field in ("setup", "service")
    )
    fleet = vehicle_types(vehicles, list(homes), Matrices(profiles, places, (setups, services)))
    first, has_distances = next(iter(fleet)), all(each.distances is not None for each in fleet)
    loads = [_loads(task, nothing) for task in tasks]
    points = _points([*homes.values(), *(task.visit.location for task in tasks)])
    return Instance(
        points,
        geographic=points is not None,
        times=first.times,
        distances=first.times if first.distances is None else first.distances,
        forbidden_from=np.inf,
        depots=len(homes),
        names=[*map(_depot_name, homes), *(task.name for task in tasks)],
        sites=places,
        demands=by_stop([delivered for delivered, _ in loads], nothing),
        pickups=by_stop([collected for _, collected in loads], nothing),
        shipments=[
            Shipment(stop, stop + 1, tuple(task.order.amount or nothing))
            for stop, task in enumerate(tasks, len(homes))
            if task.type == "pickup"
        ],
        skills=by_stop([task.order.skills for task in tasks]),
        priorities=by_stop([task.order.priority for task in tasks]),
        windows=by_stop([task.visit.time_windows for task in tasks]),
        setup_times=setups,
        service_times=services,
        vehicle_types=[_without_shared(kind, first) for kind in fleet],
        name=name,
        source=_source(
            tasks, fleet, by_stop([t.visit.description for t in tasks], ""), has_distances
        ),
    )


def _source(
    tasks: Sequence[Task],
    fleet: dict[VehicleType, list[Vehicle]],
    descriptions: Sequence[str],
    has_distances: bool,
) -> Source:
    vehicles = {kind.name: own for kind, own in fleet.items()}
    routes = [
        {"vehicle": vehicle.id, "steps": msgspec.to_builtins(vehicle.steps)}
        for own in fleet.values()
        for vehicle in own
        if vehicle.steps
    ]
    return Source(
        headings=("description",) * any(descriptions),
        cells=tuple((text,) for text in descriptions) * any(descriptions),
        units={"time": "s", "distance": "m" if has_distances else "s"},
        vehicles={name: tuple(each.name for each in own) for name, own in vehicles.items()},
        vroom=Origin({task.name: task for task in tasks}, vehicles, has_distances),
        start={"routes": routes} if routes else None,
    )


def _check_ids_and_indices(vehicles: Sequence[Vehicle], tasks: Sequence[Task]) -> None:
    names = Counter([*(each.name for each in vehicles), *(task.name for task in tasks)])
    for name in (name for name, count in names.items() if count > 1):
        raise InputError(f"{name} is there {names[name]} times; give each its own id")
    lacking = [f"{t.name} has no location_index" for t in tasks if t.visit.location_index is None]
    for each in vehicles:
        if each.start_index is None and (each.start or each.end_index is None):
            lacking.append(f"vehicle {each.id} has no start_index")
        if each.end_index is None and each.end:
            lacking.append(f"vehicle {each.id} has no end_index")
    if lacking:
        raise InputError(f"{lacking[0]}; give its row in the matrices")


def _depots(vehicles: Sequence[Vehicle]) -> dict[int | None, Location]:
    """By index. A vehicle with no start leaves from None."""
    starts = {each.start_index: each.start for each in vehicles}
    return starts | {e.end_index: e.end for e in vehicles if e.end_index not in (None, *starts)}


def _depot_name(index: int | None) -> str:
    return "anywhere" if index is None else f"location {index}"


def _nothing(problem: Problem) -> list[int]:
    """An amount of none of each load."""
    first = problem.vehicles[0]
    amounts = {f"the capacity of vehicle {e.id}": e.capacity or [] for e in problem.vehicles}
    amounts |= {
        f"the max_load of break {each.id}": each.max_load
        for vehicle in problem.vehicles
        for each in vehicle.breaks
        if each.max_load
    }
    amounts |= {
        f"the {field} of job {job.id}": amount
        for job in problem.jobs
        for field in ("delivery", "pickup", "amount")
        if (amount := getattr(job, field))
    }
    amounts |= {
        f"the amount of pickup {s.pickup.id}": s.amount for s in problem.shipments if s.amount
    }
    width = len(first.capacity or [])
    for name, amount in amounts.items():
        if len(amount) != width:
            raise InputError(
                f"{name} is {amount}, and the capacity of vehicle {first.id} is "
                f"{first.capacity or 'not given'}; give all the same length"
            )
    return [0] * (width or 1)


def _loads(task: Task, nothing: list[int]) -> tuple[list[int], list[int]]:
    """What comes from the start, and what goes to the end."""
    if not isinstance(job := task.order, Job):
        return nothing, nothing
    is_old = job.delivery is None and job.pickup is None
    return (job.amount if is_old else job.delivery) or nothing, job.pickup or nothing


def _time_for(task: Task, field: str, vehicles: Sequence[Vehicle]) -> int:
    """The set-up or the service, if it is the same for all vehicles that have the task's skills."""
    plain, by_type = getattr(task.visit, field), getattr(task.visit, f"{field}_per_type")
    able = (each for each in vehicles if by_type and {*task.order.skills} <= {*each.skills})
    time, *others = {by_type.get(vehicle.type, plain) for vehicle in able} or [plain]
    if others:
        raise InputError(
            f"bcp cannot honour the {field}_per_type of {task.name}, which differs among the "
            f"vehicles that may serve it; give one {field}"
        )
    return int(time)


def _points(locations: Sequence[Location]) -> list[tuple[float, float]] | None:
    """Latitudes and longitudes, for pictures, if every stop has them."""
    points = [(at[1], at[0]) for at in locations if at and abs(at[1]) <= 90 and abs(at[0]) <= 180]
    return points if len(points) == len(locations) else None


def _without_shared(kind: VehicleType, first: VehicleType) -> VehicleType:
    """The first type's times and distances are the instance's."""
    return replace(
        kind,
        times=None if kind.times is first.times else kind.times,
        distances=None if kind.distances is first.distances else kind.distances,
    )
