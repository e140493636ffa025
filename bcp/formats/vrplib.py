"""VRPLIB, as CVRPLIB, LKH-3 and PyVRP write it. What we cannot honour is refused by name."""

import math
import re
from itertools import groupby

import numpy as np

from bcp.formats.text import Document, excerpt
from bcp.formats.tsplib import Entries
from bcp.model.arguments import check_size
from bcp.model.instance import Instance, VehicleType
from bcp.model.problem import Floats

_TYPES = re.compile(r"(A?C|MDC?|HFC?|H|D|DC)?VRP(TW)?|A?TSP(TW)?")
_TOURS = re.compile(r"A?TSP(TW)?")  # these have one vehicle
_REMARKS = ("COMMENT", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "NODE_COORD_TYPE", "BEST_KNOWN")
_UNSUPPORTED = {
    r"BACKHAUL|VRPM?B": "backhauls",
    r"PICKUP|PDP|SPD|MPD": "pickups",
    r"DURATION": "limits on a route's duration",
    r"DISTANCE$": "limits on a route's length",
    r"RELEASE": "release times",
    r"PRIZE|GROUP": "optional customers",
    r"RELOAD": "several trips a vehicle",
    r"ALLOWED_CLIENTS": "vehicles restricted to some customers",
    r"^OVRP": "routes that do not return",
}
_DIRECTIONS = {"EUC_2D": "nearest", "EXACT_2D": "nearest", "FLOOR_2D": "truncate", "CEIL_2D": "up"}
_EXACT_2D_DECIMALS = 3  # LKH's default SCALE for it is 1000
_VEHICLE_SECTIONS = {
    "capacity": "CAPACITY_SECTION",
    "depot": "VEHICLES_DEPOT_SECTION",
    "fixed_cost": "VEHICLES_FIXED_COST_SECTION",
    "distance_cost": "VEHICLES_UNIT_DISTANCE_COST_SECTION",
}


def recognises(document: Document) -> bool:
    keyword = r"^[ \t]*(DIMENSION[ \t]*[: \t][ \t]*\d|EDGE_WEIGHT_TYPE\b|[A-Z_]+_SECTION\b)"
    return re.search(keyword, document.text[:65536], re.IGNORECASE | re.MULTILINE) is not None


def parse(document: Document) -> Instance:
    entries = Entries(document)
    one_tour = _read_type(entries)
    dimension = entries.require("DIMENSION")
    size = document.whole(dimension.value, "DIMENSION", dimension.line, least=1)
    with document.blame(dimension.line):
        check_size(size)
    depots = _depots(entries, size)
    order = [*depots, *(stop for stop in range(size) if stop not in depots)]

    rounding, matrix = _distances(entries, size)
    sections = {
        "coordinates": entries.table("NODE_COORD_SECTION", size, width=2),
        "demands": entries.table("DEMAND_SECTION", size),
        "windows": entries.table("TIME_WINDOW_SECTION", size, width=2),
        "service_times": entries.table("SERVICE_TIME_SECTION", size),
    }
    tables = {name: table for name, table in sections.items() if table}
    service = None if "service_times" in tables else entries.number("SERVICE_TIME")
    vehicles = entries.whole("VEHICLES") or (1 if one_tour else None)
    vehicle_types = _vehicle_types(entries, depots, vehicles)
    name = entries.take("NAME")
    _refuse_the_rest(entries)
    if "demands" not in tables and any(vehicle.capacity for vehicle in vehicle_types):
        entries.require("DEMAND_SECTION")
    if matrix is None and "coordinates" not in tables:
        entries.require("NODE_COORD_SECTION")

    columns = {key: values[order] for key, (values, _) in tables.items()}
    with document.blame(
        locate=lambda key, stop: tables[key][1][order[stop]] if key in tables else None
    ):
        return Instance(
            columns.get("coordinates"),
            distances=None if matrix is None else matrix[np.ix_(order, order)],
            demands=columns.get("demands"),
            windows=columns.get("windows"),
            service_times=columns.get("service_times", service),
            vehicle_types=vehicle_types,
            max_vehicles=vehicles,
            depots=len(depots),
            rounding=rounding,
            name=name.value if name and name.value else document.path.stem,
        )


def _read_type(entries: Entries) -> bool:
    """Refuses what we do not model, and tells whether the file asks for a single tour."""
    kind = entries.take("TYPE")
    value = kind.value.upper() if kind else "VRP"
    for name, entry in [*entries.untaken.items(), *([(f"TYPE {value}", kind)] if kind else [])]:
        for pattern, feature in _UNSUPPORTED.items():
            if re.search(pattern, name.removeprefix("TYPE ")):
                raise entries.document.error(f"{name}: {feature} are not supported", entry.line)
    if kind and not _TYPES.fullmatch(value):
        raise entries.document.error(
            f"TYPE {excerpt(kind.value)} is not supported; CVRP and VRPTW are", kind.line
        )
    if value.endswith("TW") and "TIME_WINDOW_SECTION" not in entries.untaken:
        entries.require("TIME_WINDOW_SECTION")
    return _TOURS.fullmatch(value) is not None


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


def _distances(entries: Entries, size: int) -> tuple[str, Floats | None]:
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
    if decimals is None and name == "EUC_2D" and "TIME_WINDOW_SECTION" in entries.untaken:
        return "truncate-1", None
    if decimals is None and name == "EXACT_2D":
        decimals = _EXACT_2D_DECIMALS
    return _DIRECTIONS[name] + (f"-{decimals:.0f}" if decimals else ""), None


def _vehicle_types(entries: Entries, depots: list[int], vehicles: int | None) -> list[VehicleType]:
    """Each run of identical vehicles is one type, so that the vehicles keep their order."""
    document = entries.document
    common = {"depot": depots[0] + 1.0}
    for key, name in ("capacity", "CAPACITY"), ("fixed_cost", "VEHICLES_FIXED_COST"):
        if _VEHICLE_SECTIONS[key] not in entries.untaken and (entry := entries.take(name)):
            common[key] = document.number(entry.value, name, entry.line)
            with document.blame(entry.line):
                _vehicle_type(common, depots, None)
    listed = [
        entries.untaken[name] for name in _VEHICLE_SECTIONS.values() if name in entries.untaken
    ]
    if not listed:  # any vehicle may be based at any depot
        return [_vehicle_type(common | {"depot": depot + 1}, depots, None) for depot in depots]
    if len(depots) > 1 and _VEHICLE_SECTIONS["depot"] not in entries.untaken:
        entries.require(_VEHICLE_SECTIONS["depot"])

    count = vehicles or len(listed[0].rows)
    tables = {
        key: t for key, name in _VEHICLE_SECTIONS.items() if (t := entries.table(name, count))
    }
    rows = [dict(common) for _ in range(count)]
    for key, (values, lines) in tables.items():
        for row, value, line in zip(rows, values.tolist(), lines, strict=True):
            row[key] = value
            if key == "depot" and value - 1 not in depots:
                raise document.error(f"{value:g} is not in DEPOT_SECTION", line)
            with document.blame(line):
                _vehicle_type(row, depots, None)
    return [_vehicle_type(row, depots, len(list(run))) for row, run in groupby(rows)]


def _vehicle_type(row: dict[str, float], depots: list[int], count: int | None) -> VehicleType:
    return VehicleType(
        capacity=row.get("capacity"),
        count=count,
        fixed_cost=row.get("fixed_cost", 0.0),
        distance_cost=row.get("distance_cost", 1.0),
        depot=depots.index(int(row["depot"]) - 1),
    )
