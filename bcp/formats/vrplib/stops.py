"""The sections that have a row for each stop, and which stops are backhauls."""

import math
import re
from dataclasses import dataclass

import numpy as np

from bcp.formats.vrplib.syntax import Entries, Section
from bcp.model.arrays import Flags

_BOTH_WAYS = (
    "PICKUP_AND_DELIVERY_SECTION"  # LKH's: unused, opens, closes, service, pickup, delivery
)
_WITH_PICKUPS = re.compile(r"VRP[SM]PD(TW)?")


@dataclass(frozen=True)
class Stops:
    """In the file's order."""

    sections: dict[str, Section]  # by the argument of `Instance` that each gives
    backhauls: Flags  # the stops that must come after all `linehauls` of their route
    linehauls: Flags


def read_stops(entries: Entries, kind: str, size: int, depots: list[int]) -> Stops:
    demands = "DEMAND_SECTION" if "LINEHAUL_SECTION" not in entries.untaken else "LINEHAUL_SECTION"
    given = {"coordinates": entries.table("NODE_COORD_SECTION", size, width=2)}
    if _BOTH_WAYS in entries.untaken or kind.removesuffix("TW") == "VRPMPD":
        given |= _both_ways(entries, kind, size)
    else:
        given["demands"] = entries.table(demands, size, width=None)
        given["windows"] = entries.table("TIME_WINDOW_SECTION", size, width=2)
        given["service_times"] = entries.table("SERVICE_TIME_SECTION", size)
    if kind.endswith("R") and "RELEASE_TIME_SECTION" not in entries.untaken:
        entries.require("RELEASE_TIME_SECTION")
    given["release_times"] = entries.table("RELEASE_TIME_SECTION", size)
    if prizes := entries.table("PRIZE_SECTION", size):  # PyVRP takes 0 for a required stop
        given["skip_costs"] = prizes._replace(values=np.where(prizes[0], prizes[0], math.inf))
    sections = {name: section for name, section in given.items() if section}
    if "TW" in kind and "windows" not in sections:
        entries.require("TIME_WINDOW_SECTION")
    if _WITH_PICKUPS.fullmatch(kind) and not (
        {"pickups", "BACKHAUL_SECTION"} & {*sections, *entries.untaken}
    ):
        entries.require(_BOTH_WAYS)
    return _with_backhauls(entries, kind, size, depots, sections)


def _both_ways(entries: Entries, kind: str, size: int) -> dict[str, Section]:
    if _BOTH_WAYS in entries.untaken and not _WITH_PICKUPS.fullmatch(kind):
        raise entries.document.error(
            f"{_BOTH_WAYS}: shipments are read only in Li and Lim's format; "
            "if its last columns are amounts, write TYPE : VRPSPD",
            entries.untaken[_BOTH_WAYS].line,
        )
    values, lines = entries.rows(_BOTH_WAYS, size, width=6)
    columns = {"windows": slice(1, 3), "service_times": 3, "pickups": 4, "demands": 5}
    return {name: Section(values[:, np.r_[:6][column]], lines) for name, column in columns.items()}


def _with_backhauls(
    entries: Entries, kind: str, size: int, depots: list[int], sections: dict[str, Section]
) -> Stops:
    """LKH lists the backhauls, whose demands are then pickups. PyVRP gives each stop a pickup."""
    ordered, nobody = kind.removesuffix("TW") == "VRPB", np.zeros(size, bool)
    section = entries.untaken.get("BACKHAUL_SECTION")
    if "pickups" in sections or not (section or ordered):
        return Stops(sections, nobody, nobody)
    rows = [text.split() for _, text in section.rows] if section else []
    is_list = rows and rows[-1][-1] == "-1" and (rows[-1] != ["-1"] or len(rows) != size + 1)
    is_stray = not ordered and len(rows) == 1 < size  # a list, though it lacks its -1
    if not (is_list or is_stray):
        sections["pickups"] = entries.rows("BACKHAUL_SECTION", size, width=None)
        backhauls, linehauls = (
            np.count_nonzero(sections[name].values.reshape(size, -1), axis=1) > 0
            if name in sections
            else nobody
            for name in ("pickups", "demands")
        )
        return Stops(sections, backhauls & ordered, linehauls)
    section = entries.require("BACKHAUL_SECTION")
    if not ordered:
        raise entries.document.error(
            "a list of backhauls needs TYPE : VRPB, or VRPBTW; if there are none, remove it",
            section.line,
        )
    backhauls = entries.customers(section.rows, "BACKHAUL_SECTION", size, depots)
    if demands := sections.get("demands"):
        pickups = (demands.values.T * backhauls).T
        sections["pickups"] = demands._replace(values=pickups)
        sections["demands"] = demands._replace(values=demands.values - pickups)
    return Stops(sections, backhauls, ~backhauls & ~np.isin(np.arange(size), depots))
