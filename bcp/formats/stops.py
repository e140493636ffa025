"""A CSV table of stops, one a row, with optional files for the matrices and the fleet."""

import logging
import math
import re
from dataclasses import dataclass

import numpy as np

from bcp.formats.fleet import read_fleet
from bcp.formats.headings import stop_meaning
from bcp.formats.matrix import read_matrix
from bcp.formats.sheet import Cells, Row, Sheet, find_sheet, is_blank, is_clock
from bcp.formats.text import Document, FilePath, excerpt
from bcp.model.arguments import Window, check_size
from bcp.model.instance import Instance

_NAMES = ("name", "label", "id")  # by preference
_TEXT = (*_NAMES, "type", "depot flag")
_DEPOT = re.compile(r"(depot|dépôt|warehouse)(\W*\w+)?", re.IGNORECASE)
_YES = {"1", "x", "y", "yes", "true"}
_AND = r"\s*[;|]\s*|,\s+|(?<=:\d\d),"  # between two windows in one cell
_TO = r"\s*(?:[-\u2013]|to)\s*"  # between a window's ends
_REFUSED = {
    "pickup": "pickups are not supported; remove the column to plan the deliveries alone",
    "capacity": "a capacity belongs to vehicles; give it as the capacity option or in a fleet file",
}
_MINUTES = {r"h|hrs?|hours?": 60.0, r"s|secs?|seconds?": 1 / 60}  # units in a heading's brackets


@dataclass(frozen=True)
class _Stop:
    point: tuple[float, ...]
    demand: float
    windows: list[Window]
    service: float
    due: float
    lateness_cost: float


def parse(
    document: Document,
    speed: float | None,
    distances: FilePath | None,
    times: FilePath | None,
    fleet: FilePath | None,
) -> Instance:
    sheet = _find(document)
    axes = _axes(sheet, required=not (distances or times))
    naming = [meaning for meaning in _NAMES if meaning in sheet.columns]
    keys = [[sheet.cell(row, meaning) for row in sheet.rows] for meaning in naming]
    depots = _depots(sheet, keys[0] if keys else [])
    order = [*depots, *(index for index in range(len(sheet.rows)) if index not in depots)]
    rows = [sheet.rows[index] for index in order]
    names = [keys[0][index] or str(stop) for stop, index in enumerate(order)] if keys else None

    cells, clock = sheet.cells(_TEXT), _uses_clock(sheet)
    stops = [_stop(sheet, cells, row, axes, minutes=clock or "latitude" in axes) for row in rows]
    distance_matrix, time_matrix = (
        read_matrix(path, len(rows), keys)[np.ix_(order, order)] if path else None
        for path in (distances, times)
    )
    depot_keys = [[key[depot] for depot in depots] for key in keys]
    with document.blame(locate=lambda _, stop: rows[stop].line):
        return Instance(
            [stop.point for stop in stops] if axes else None,
            distances=distance_matrix,
            times=time_matrix,
            demands=[stop.demand for stop in stops],
            windows=[stop.windows or None for stop in stops],
            service_times=[stop.service for stop in stops],
            due_times=[stop.due for stop in stops],
            lateness_costs=[stop.lateness_cost for stop in stops],
            vehicle_types=read_fleet(fleet, len(depots), depot_keys) if fleet else None,
            depots=len(depots),
            names=names,
            speed=speed,
            geographic="latitude" in axes,
            clock=clock,
            name=document.path.stem,
        )


def warn_if_unlimited(document: Document, instance: Instance) -> None:
    if instance.demands.any() and not any(vehicle.capacity for vehicle in instance.vehicle_types):
        logging.getLogger("bcp").warning(
            "%s: no capacity was given, so the demands limit nothing", document.path
        )


def _find(document: Document) -> Sheet:
    sheet = find_sheet(document, stop_meaning)
    if sheet is None:
        line, text = next(document.lines(), (1, ""))
        raise document.error(
            f"{excerpt(text)} starts no Solomon file, VRPLIB file or table of stops; "
            "a table needs a header such as name,x,y,demand,opens,closes",
            line,
        )
    for meaning, cause in _REFUSED.items():
        if meaning in sheet.columns:
            raise document.error(f"column {sheet.heading(meaning)!r}: {cause}", sheet.header.line)
    if not sheet.rows:
        raise document.error("no stops follow the header", sheet.header.line)
    with document.blame():
        check_size(len(sheet.rows))
    return sheet


def _axes(sheet: Sheet, required: bool) -> tuple[str, ...]:
    found = tuple(axis for axis in ("x", "y", "latitude", "longitude") if axis in sheet.columns)
    if found in (("x", "y"), ("latitude", "longitude")) or not (found or required):
        return found
    raise sheet.document.error(
        "the stops need either x and y or latitude and longitude, or else a matrix file; "
        f"the header has {' and '.join(found) or 'none of these'}",
        sheet.header.line,
    )


def _depots(sheet: Sheet, names: list[str]) -> list[int]:
    """The rows marked as depots; or else one so named that orders nothing; or else the first."""
    marked, named = [], []
    for index, row in enumerate(sheet.rows):
        kind = sheet.cell(row, "type")
        if re.fullmatch(r"pick\W?up|collection|backhaul", kind, re.IGNORECASE):
            raise sheet.document.error("pickups are not supported; remove the row", row.line)
        if _DEPOT.fullmatch(kind) or sheet.cell(row, "depot flag").lower() in _YES:
            marked.append(index)
        elif names and _DEPOT.fullmatch(names[index]):
            named += [] if re.search("[1-9]", sheet.cell(row, "demand")) else [index]
    if not marked and len(named) > 1:
        raise sheet.document.error(
            f"{names[named[0]]!r} and {names[named[1]]!r} could both be depots; "
            "add a column 'type' that says 'depot' for each one that is",
            sheet.rows[named[1]].line,
        )
    return marked or named or [0]


def _uses_clock(sheet: Sheet) -> bool:
    """Whether points in time are clock times. Beside those, a bare 9 could be hours or minutes."""
    moments = [
        (row.line, part)
        for row in sheet.rows
        for meaning in sheet.columns
        if meaning.split()[0] in ("opens", "closes", "window", "due")
        for part in _parts(sheet.cell(row, meaning), ranges=meaning.startswith("window"))
        if re.fullmatch(r"[\d.,]+", part) or is_clock(part)
    ]
    if not any(is_clock(part) for _, part in moments):
        return False
    for line, part in moments:
        if not is_clock(part) and part != "0":
            raise sheet.document.error(
                f"{part} stands among clock times; write it as one, such as 08:30", line
            )
    return True


def _parts(cell: str, ranges: bool) -> list[str]:
    return re.split(f"{_AND}|{_TO}", cell) if ranges else [cell]


def _stop(sheet: Sheet, cells: Cells, row: Row, axes: tuple[str, ...], minutes: bool) -> _Stop:
    def value(meaning: str, default: float, time: bool = False) -> float:
        cell, read = sheet.cell(row, meaning), cells.time if time else cells.number
        heading = sheet.heading(meaning)
        unit = _minutes_per_unit(heading) if time and minutes and not is_clock(cell) else 1.0
        return default if is_blank(cell) else unit * read(cell, heading, row.line)

    windows: list[Window] = []
    for number in sorted(
        {meaning.split()[1] for meaning in sheet.columns if meaning[-1].isdigit()}
    ):
        opens, closes = f"opens {number}", f"closes {number}"
        if not (is_blank(sheet.cell(row, opens)) and is_blank(sheet.cell(row, closes))):
            windows.append((value(opens, 0.0, time=True), value(closes, math.inf, time=True)))
        windows += _ranges(cells, sheet.cell(row, f"window {number}"), row.line)
    service = value("service", 0.0, time=True)
    due, lateness_cost = value("due", math.inf, time=True), value("lateness cost", math.inf)
    if math.isfinite(due) and math.isinf(lateness_cost):
        raise sheet.document.error("a soft due time needs a 'lateness cost'", row.line)
    if "due" not in sheet.columns and 0 < lateness_cost < math.inf:
        raise sheet.document.error("a lateness cost needs a column 'soft due'", row.line)
    point = tuple(
        cells.number(sheet.cell(row, axis), sheet.heading(axis), row.line, grouped=len(axis) == 1)
        for axis in axes
    )
    rate = lateness_cost if math.isfinite(due) else 0.0
    return _Stop(point, value("demand", 0.0), windows, service, due, rate)


def _ranges(cells: Cells, cell: str, line: int) -> list[Window]:
    """The windows in a cell such as "08:00-12:00; 14:00-17:00"."""
    windows = []
    for text in [] if is_blank(cell) else re.split(_AND, cell):
        ends = re.split(_TO, text)
        if len(ends) != 2:
            raise cells.document.error(
                f"the window {excerpt(cell)} should read like 08:00-12:00; 14:00-17:00", line
            )
        windows.append(
            (cells.time(ends[0], "a window", line), cells.time(ends[1], "a window", line))
        )
    return windows


def _minutes_per_unit(heading: str) -> float:
    for unit, minutes in _MINUTES.items():
        if re.search(rf"[(\[]({unit})[)\]]", heading, re.IGNORECASE):
            return minutes
    return 1.0
