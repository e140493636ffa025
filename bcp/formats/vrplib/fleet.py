"""The vehicles: a value for all of them, or a section with a row for each."""

from itertools import groupby
from typing import Any

import numpy as np

from bcp.formats.ties import Skills, as_skills
from bcp.formats.vrplib.syntax import Entries
from bcp.model.instance import VehicleType

# By the field of `VehicleType`. Each keyword with _SECTION appended has a row for each vehicle.
_KEYWORDS = {
    "capacity": "CAPACITY",
    "depot": "VEHICLES_DEPOT",
    "fixed_cost": "VEHICLES_FIXED_COST",
    "distance_cost": "VEHICLES_UNIT_DISTANCE_COST",
    "max_duration": "VEHICLES_MAX_DURATION",
    "max_distance": "VEHICLES_MAX_DISTANCE",
    "max_trips": "VEHICLES_MAX_RELOADS",
}
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION"
_ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"


def read_fleet(
    entries: Entries, size: int, depots: list[int], vehicles: int | None
) -> tuple[list[VehicleType], Skills]:
    """The types, and the skills that the stops need.

    Each run of identical vehicles is one type, so that the vehicles keep their order.
    """
    if RELOADS not in entries.untaken and any("MAX_RELOADS" in name for name in entries.untaken):
        entries.require(RELOADS)
    common, document = _common(entries), entries.document
    names = [*(f"{keyword}_SECTION" for keyword in _KEYWORDS.values()), _ALLOWED, RELOADS]
    listed = [entries.untaken[name] for name in names if name in entries.untaken]
    if not listed:  # any vehicle may be based at any depot
        return [VehicleType(**common, depot=depot) for depot in range(len(depots))], [()] * size
    if len(depots) > 1 and "VEHICLES_DEPOT_SECTION" not in entries.untaken:
        entries.require("VEHICLES_DEPOT_SECTION")

    count = vehicles or len(listed[0].rows)
    # A count past the rows that there are is refused below, and must take no memory until then.
    rows = [dict(common) for _ in listed[0].rows[:count]]
    for field, keyword in _KEYWORDS.items():
        section = entries.table(f"{keyword}_SECTION", count, None if field == "capacity" else 1)
        if section is None:
            continue
        for row, value, line in zip(rows, section.values.tolist(), section.lines, strict=True):
            if field == "depot" and value - 1 not in depots:
                raise document.error(f"{value:g} is not in DEPOT_SECTION", line)
            row[field] = depots.index(value - 1) if field == "depot" else value
            if field == "max_trips":
                row[field] += 1
            with document.blame(line):
                VehicleType(**row)
    if RELOADS in entries.untaken:
        for row, (line, text) in zip(rows, entries.numbered(RELOADS, count), strict=True):
            stops = {document.whole(word, "a depot", line) - 1 for word in text.split()}
            if stops - {depots[row.get("depot", 0)]}:
                raise document.error("a vehicle can reload only at its own depot", line)
            row["max_trips"] = row.get("max_trips") if stops else 1
    needs: Skills = [()] * size
    if _ALLOWED in entries.untaken:
        lists = entries.numbered(_ALLOWED, count)
        allowed = np.array([entries.customers([own], _ALLOWED, size, depots) for own in lists])
        allowed[:, depots] = True
        needs, held = as_skills(allowed, "vehicle", first=1)
        rows = [row | {"skills": skills} for row, skills in zip(rows, held, strict=True)]
    return [VehicleType(**row, count=len(list(run))) for row, run in groupby(rows)], needs


def _common(entries: Entries) -> dict[str, Any]:
    """What is given once for all vehicles. A capacity has a value for each load."""
    common: dict[str, Any] = {}
    document = entries.document
    for field, keyword in _KEYWORDS.items():
        if field == "depot" or f"{keyword}_SECTION" in entries.untaken:
            continue
        if entry := entries.take(keyword):
            words = entry.value.split() if field == "capacity" and entry.value else [entry.value]
            values = [document.number(word, keyword, entry.line) for word in words]
            common[field] = values if len(values) > 1 else values[0] + (field == "max_trips")
            with document.blame(entry.line):
                VehicleType(**{field: common[field]})
    return common
