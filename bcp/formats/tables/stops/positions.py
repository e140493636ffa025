"""Where the stops are: x and y, or degrees, in two columns or in one."""

import re
from dataclasses import dataclass

import numpy as np

from bcp.formats.tables.cells.grid import Row
from bcp.formats.tables.cells.headings import plain
from bcp.formats.tables.cells.table import Column, Table
from bcp.formats.tables.stops.roles import PAIR, role_named
from bcp.formats.text import excerpt
from bcp.model.arrays import Floats
from bcp.model.quantity import Unit

_PLANE, _GLOBE = ("x", "y"), ("latitude", "longitude")
_FAR = 5  # degrees from the middle of the stops
AXES = (*_PLANE, *_GLOBE, "coordinates")
_NUMBER = r"[+-]?\d+(?:{}\d+)?"
_SIGNED = r"({})°? ?([nsew]?)"
_DEGREES = re.compile(
    r"(?P<before>[nsew]?) ?(?P<sign>-?)(?P<degrees>[\d.,]+) ?[°º]? ?"
    r"(?:(?P<minutes>[\d.,]+) ?['\u2032] ?)?"
    r"(?:(?P<seconds>[\d.,]+) ?(?:\"|''|\u2033) ?)?(?P<after>[nsew]?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Positions:
    points: Floats  # (x, y), or (latitude, longitude)
    geographic: bool
    unit: Unit | None = None  # of x and y


def settle_position_columns(table: Table) -> None:
    """Keeps the columns of one way to say where the stops are. Any others are left."""
    columns = table.columns
    ways = [way for way in (_GLOBE, _PLANE, ("coordinates",)) if columns.keys() >= set(way)]
    ways.sort(key=lambda way: (not columns[way[0]].choice, not columns[way[0]].meaning.usual))
    for axis in set(AXES).difference(ways[0]) if ways else ():
        columns.pop(axis, None)
    if not ways and (label := columns.get("label")):  # a "location" may hold pairs of degrees
        cells = [row[label.index] for row in table.rows]
        if all(re.fullmatch(PAIR, cell, re.IGNORECASE) and _has_decimals(cell) for cell in cells):
            table.reassign("label", role_named("coordinates"))


def missing_axes(table: Table) -> tuple[str, ...]:
    """The roles that would give the stops their positions."""
    roles = table.columns.keys()
    axes = () if "coordinates" in roles else _PLANE if roles & set(_PLANE) else _GLOBE
    return tuple(axis for axis in axes if axis not in roles)


def read_positions(table: Table, required: bool) -> Positions | None:
    if missing := missing_axes(table):
        if required or len(missing) == 1:
            cause = "the stops need either x and y or latitude and longitude, or else a matrix"
            raise table.place.error(f"{cause}; name them with --column", table.header.line)
        return None
    if "coordinates" in table.columns:
        return _from_pairs(table, table.columns["coordinates"])
    if "x" in table.columns:
        return _in_a_plane(table)
    points = [[_degrees(table, row, axis) for axis in _GLOBE] for row in table.rows]
    return Positions(np.array(points), geographic=True)


def look_like_degrees(points: Floats) -> bool:
    """Whether they have decimals, and lie close together and far from the origin."""
    size = np.sort(np.abs(points).max(axis=0))
    if not (size[0] <= 90 and size[1] <= 180 and (points % 1).any()):
        return False
    extent = np.ptp(points, axis=0).max()
    is_fine = 2 * np.count_nonzero(np.round(points, 1) != points) > points.size
    return bool(extent < size[1] / 3 if is_fine else 0 < extent < min(3, size[1] / 10))


def ask_if_degrees(table: Table, positions: Positions) -> None:
    if "x" in table.columns and not positions.unit and look_like_degrees(positions.points):
        x, y = table.columns["x"], table.columns["y"]
        first = " and ".join(table.cell(table.rows[0], axis) for axis in _PLANE)
        answers = (f"{a.answer('latitude')} {b.answer('longitude')}" for a, b in ((y, x), (x, y)))
        cause = f"and {y.heading!r} look like degrees ({first}), but are headed as a plane's axes"
        x.ask(cause, *answers, "--distance-unit km")


def strays(points: Floats) -> list[int]:
    """The points on the globe that seem to be at 0, 0 by default, swapped, or far astray."""
    middle = np.sort(points, axis=0)[len(points) // 2]
    away = np.abs((points - middle + 180) % 360 - 180).max(axis=1)
    swapped = np.abs(points[:, ::-1] - middle).max(axis=1) < away / 10
    alone = (away > 20 * np.median(away)) & (len(points) > 3)
    nowhere = ~points.any(axis=1) & (np.abs(points).max() > _FAR)
    return np.flatnonzero(nowhere | ((away > _FAR) & (swapped | alone))).tolist()


def parse_pair(text: str) -> tuple[float, float] | None:
    """The two numbers in text such as "52.09, 5.12", "(52,09; 5,12)" or "33.9 S 151.2 E"."""
    inner = re.sub(r"^(?:point ?)?[(\[] ?(.*?) ?[)\]]$", r"\1", text.strip(), flags=re.IGNORECASE)
    for mark, between in (r"\.", r" *[,; ] *"), (",", r" *[; ] *|, +"):
        number = _SIGNED.format(_NUMBER.format(mark))
        if match := re.fullmatch(f"{number}(?:{between}){number}", inner, re.IGNORECASE):
            a, b = (float(match[i].replace(",", ".")) * _sign(match[i + 1]) for i in (1, 3))
            return a, b
    return None


def _in_a_plane(table: Table) -> Positions:
    unit = table.columns["x"].unit or table.columns["y"].unit
    points = []
    for row in table.rows:
        for axis in _PLANE:
            if (value := table.quantity(row, axis)) is None:
                raise table.place.error(f"{table.heading(axis)} is empty; write a number", row.line)
            points.append(value.to(unit := unit or value.unit))
    return Positions(np.reshape(points, (-1, 2)), geographic=False, unit=unit)


def _degrees(table: Table, row: Row, axis: str) -> float:
    def number(text: str) -> float:
        return table.numbers.number(text, table.heading(axis), row.line, grouped=False)

    cell = table.cell(row, axis)
    if not cell[-1:].isdigit() or cell[0].isalpha():
        match = _DEGREES.fullmatch(cell)
        side = match and match["before"] + match["after"]
        if match and (side or "").upper() in ("", *("NS" if axis == "latitude" else "EW")):
            parts = (match[name] or "0" for name in ("degrees", "minutes", "seconds"))
            size = sum(number(part) / 60**power for power, part in enumerate(parts))
            return -size if match["sign"] else size * _sign(side or "")
    return number(cell)


def _from_pairs(table: Table, column: Column) -> Positions:
    cells = [row[column.index] for row in table.rows]
    if None in (pairs := list(map(parse_pair, cells))):
        row = table.rows[pairs.index(None)]
        cause = f"{column.heading} is {excerpt(row[column.index])}; write it as in 52.09, 5.12"
        raise table.place.error(cause, row.line)
    points = np.array(pairs)
    heading = f"{column.choice} {column.heading}".lower()
    order = re.findall(r"lat|lon|lng", heading)
    if order[:1] in (["lon"], ["lng"]) or cells[0].lower().startswith("point"):
        points = points[:, ::-1]
    degrees = bool((np.abs(points) <= 180).all()) and any(map(_has_decimals, cells))
    degrees &= plain(column.choice or column.heading) != "xy"
    geographic = bool(order) or "gps" in heading or degrees
    if geographic and not order and cells[0].startswith("["):
        cause = f"holds pairs such as {cells[0]}, which could have either degree first"
        column.ask(cause, *map(column.answer, ("lat lon", "lon lat")))
    return Positions(points, geographic)


def _has_decimals(cell: str) -> bool:
    return re.search(r"\d\.\d|\d,\d+[; ]|\d,\d+, ", cell) is not None


def _sign(side: str) -> int:
    return -1 if side.upper() in ("S", "W") else 1
