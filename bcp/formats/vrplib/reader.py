"""Makes an `Instance` of a VRPLIB file."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from bcp.formats.text import Document, excerpt
from bcp.formats.vrplib.fleet import RELOADS, read_fleet
from bcp.formats.vrplib.stops import Stops, read_stops
from bcp.formats.vrplib.syntax import Entries, Entry
from bcp.model import arguments
from bcp.model.arrays import Floats
from bcp.model.distance import euclidean
from bcp.model.instance import Instance
from bcp.model.source import Source
from bcp.wording import plural

_TYPES = re.compile(
    r"((A?C|MDC?|HFC?|H|D|DC|SD|PC|OC?|C?MT)?VRP|VRP(B|[SM]PD)|A?TSP)(TW)?|(C?MT|C)?VRP(TW)?R"
)
_TOURS = re.compile(r"A?TSP(TW)?")  # these have one vehicle
_UNROUNDED = re.compile(r"(OC?VRP|VRP(B|[SM]PD))(TW)?")  # LKH's values for these are exact
_REMARKS = ("COMMENT", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "NODE_COORD_TYPE", "BEST_KNOWN")
_UNSUPPORTED = {
    r"PDP|PDTSP": "shipments in this format",
    r"GROUP|^GVRP": "groups of customers",
}
_DIRECTIONS = {"EUC_2D": "nearest", "EXACT_2D": "nearest", "FLOOR_2D": "truncate", "CEIL_2D": "up"}
# PyVRP's instances with these keywords have their values for distances in thousandths.
_IN_THOUSANDTHS = re.compile(r"VEHICLES_(MAX_DURATION|ALLOWED_CLIENTS)")


def recognises(document: Document) -> bool:
    keyword = r"^[ \t]*(DIMENSION[ \t]*[: \t][ \t]*\d|EDGE_WEIGHT_TYPE\b|[A-Z_]+_SECTION\b)"
    return re.search(keyword, document.text[:65536], re.IGNORECASE | re.MULTILINE) is not None


def parse(document: Document) -> Instance:
    entries = Entries(document)
    kind = _read_type(entries)
    dimension = entries.require("DIMENSION")
    size = document.whole(dimension.value, "DIMENSION", dimension.line, least=1)
    with document.blame(dimension.line):
        arguments.check_size(size)
    depots = _depots(entries, size)
    order = [*depots, *(stop for stop in range(size) if stop not in depots)]

    rounding, matrix = _distances(entries, kind, size)
    stops = read_stops(entries, kind, size, depots)
    sections = stops.sections
    service = None if "service_times" in sections else entries.number("SERVICE_TIME")
    vehicles = entries.whole("VEHICLES") or (1 if _TOURS.fullmatch(kind) else None)
    if "MT" in kind and RELOADS not in entries.untaken:
        entries.require(RELOADS)
    fleet, skills = read_fleet(entries, size, depots, vehicles)
    name, length = entries.take("NAME"), entries.take("DISTANCE")
    _refuse_the_rest(entries)
    if "demands" not in sections and any(vehicle.capacity for vehicle in fleet):
        entries.require("DEMAND_SECTION")
    loads = [sections[name].values for name in ("demands", "pickups") if name in sections]
    if any(map(np.any, loads)) and not any(vehicle.capacity for vehicle in fleet) and vehicles != 1:
        raise document.error(
            "the stops have loads, and CAPACITY is missing; add it, or remove them"
        )
    if matrix is None and "coordinates" not in sections:
        entries.require("NODE_COORD_SECTION")

    columns = {key: section.values[order] for key, section in sections.items()}
    with document.blame(
        locate=lambda key, stop: sections[key].lines[order[stop]] if key in sections else None
    ):
        instance = Instance(
            columns.get("coordinates"),
            distances=None if matrix is None else matrix[np.ix_(order, order)],
            demands=columns.get("demands"),
            pickups=columns.get("pickups"),
            skills=[skills[stop] for stop in order],
            skip_costs=columns.get("skip_costs"),
            windows=columns.get("windows"),
            service_times=columns.get("service_times", service),
            release_times=columns.get("release_times"),
            vehicle_types=[replace(vehicle, returns=kind[0] != "O") for vehicle in fleet],
            max_vehicles=vehicles,
            depots=len(depots),
            rounding=rounding,
            name=name.value if name and name.value else document.path.stem,
        )
    instance = _with_length(document, instance, length) if length else instance
    if instance.service_times[: len(depots)].any() and any(
        vehicle.max_duration is not None for vehicle in instance.vehicle_types
    ):
        raise document.error(
            "tools differ on whether a depot's service time counts in a route's duration; "
            "set it to 0, and change the limit and the depot's window to suit"
        )
    return _backhauls_last(instance, kind, stops, order) if stops.backhauls.any() else instance


def _read_type(entries: Entries) -> str:
    """Refuses what we do not model."""
    kind = entries.take("TYPE")
    value = kind.value.upper() if kind else "VRP"
    for name, entry in [*entries.untaken.items(), *([(f"TYPE {value}", kind)] if kind else [])]:
        for pattern, feature in _UNSUPPORTED.items():
            if re.search(pattern, name.removeprefix("TYPE ")):
                raise entries.document.error(f"{name}: {feature} are not supported", entry.line)
    if kind and not _TYPES.fullmatch(value):
        raise entries.document.error(
            f"TYPE {excerpt(kind.value)} is not supported; CVRP, VRPTW, OVRP, VRPB and VRPSPD are",
            kind.line,
        )
    return value


def _with_length(document: Document, instance: Instance, entry: Entry) -> Instance:
    """DISTANCE bounds a route's travel plus its service. 0 stands for no limit."""
    limit = document.number(entry.value, "DISTANCE", entry.line)
    with document.blame(entry.line):
        limit = arguments.amount("DISTANCE", limit, finite=False) or math.inf
    field = "max_duration" if instance.service_times[instance.depots :].any() else "max_distance"
    openings = [own[0][0] for own in instance.windows]
    if math.isfinite(limit) and max(openings) > min(openings[: instance.depots]):
        raise document.error(
            "tools differ on whether DISTANCE counts the waiting for a window; "
            "write VEHICLES_MAX_DISTANCE or VEHICLES_MAX_DURATION instead",
            entry.line,
        )
    fleet = []
    for vehicle in instance.vehicle_types:
        own = getattr(vehicle, field)
        least: dict[str, Any] = {field: limit if own is None else min(own, limit)}
        fleet.append(replace(vehicle, **least))
    return replace(instance, vehicle_types=tuple(fleet))


def _backhauls_last(instance: Instance, kind: str, stops: Stops, order: list[int]) -> Instance:
    """Forbids the arcs from a backhaul to a linehaul, and in a VRPB those from a depot to one."""
    backhauls, given = stops.backhauls[order], instance.distances
    distances = euclidean(np.asarray(instance.coordinates)) if given is None else given.copy()
    distances[np.ix_(backhauls, stops.linehauls[order])] = math.inf
    rule = f"{plural(int(backhauls.sum()), 'stop')}, each after all deliveries of its route"
    if kind == "VRPB":
        distances[: instance.depots, backhauls] = math.inf
        rule += ", of which there must be one"
    origin = "from the coordinates" if given is None else "from a matrix"
    source = Source(understood=(("Backhauls", rule), ("Distances", origin)))
    return replace(instance, distances=distances, source=source)


def _refuse_the_rest(entries: Entries) -> None:
    for name, entry in entries.untaken.items():
        if name not in _REMARKS:
            raise entries.document.error(
                f"{name} is unknown or has no use here; remove it if it constrains nothing",
                entry.line,
            )


def _depots(entries: Entries, size: int) -> list[int]:
    """Their positions in the file, from 0."""
    section, depots = entries.take("DEPOT_SECTION"), []
    for line, text in section.rows if section else []:
        for word in text.split():
            depot = entries.document.whole(word, "a depot", line, least=-1)
            if depot == 0 or depot > size or depot - 1 in depots:
                raise entries.document.error(
                    f"depot {depot} is repeated, or not among the ids 1 to {size}", line
                )
            depots += [depot - 1] if depot > 0 else []
    return depots or [0]


def _distances(entries: Entries, problem: str, size: int) -> tuple[str, Floats | None]:
    """The rounding, and the matrix if the file has one."""
    document, kind = entries.document, entries.require("EDGE_WEIGHT_TYPE")
    name, decimals = kind.value.upper(), None
    if scale := entries.take("SCALE"):
        decimals = math.log10(document.whole(scale.value, "SCALE", scale.line, least=1))
        if decimals not in range(7):
            raise document.error("SCALE must be a power of ten, up to a million", scale.line)
    if name == "EXPLICIT":
        return "none" if decimals is None else f"nearest-{decimals:.0f}", entries.matrix(size)
    if name not in _DIRECTIONS:
        raise document.error(
            f"EDGE_WEIGHT_TYPE {excerpt(kind.value)} is not supported; "
            f"use {', '.join(_DIRECTIONS)} or EXPLICIT",
            kind.line,
        )
    entries.take("EDGE_WEIGHT_FORMAT")  # FUNCTION
    if decimals is None and name in ("EUC_2D", "EXACT_2D"):
        return _customary_rounding(entries, problem, exact=name == "EXACT_2D"), None
    return _DIRECTIONS[name] + (f"-{decimals:.0f}" if decimals else ""), None


def _customary_rounding(entries: Entries, kind: str, exact: bool) -> str:
    """That under which the published values of such files hold."""
    if "DISTANCE" in entries.untaken or (exact and _UNROUNDED.fullmatch(kind)):
        return "none"
    if exact or any(map(_IN_THOUSANDTHS.match, entries.untaken)):
        return "nearest-3"  # LKH's default SCALE for EXACT_2D is 1000
    return "truncate-1" if "TIME_WINDOW_SECTION" in entries.untaken else "nearest"
