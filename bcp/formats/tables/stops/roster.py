"""The stops in the order of an instance, which has its depots first."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from bcp.errors import InputError
from bcp.formats.questions import option
from bcp.formats.tables.cells.columns import IGNORE, find_column
from bcp.formats.tables.cells.grid import Row, is_blank
from bcp.formats.tables.cells.rows import KEEP
from bcp.formats.tables.cells.table import Table
from bcp.formats.tables.matrices.sites import Sites
from bcp.formats.tables.stops.depots import CURE, ask_of_namesakes, likely_depot
from bcp.formats.tables.stops.positions import (
    AXES,
    Positions,
    parse_pair,
    read_positions,
    strays,
)
from bcp.formats.tables.stops.shipments import origin_cells, origins
from bcp.formats.tables.stops.stops import Stop, read_stop
from bcp.formats.text import excerpt
from bcp.model import arguments


@dataclass(frozen=True)
class Roster:
    stops: list[Stop]
    names: list[str] | None
    positions: Positions | None
    depots: int
    end: int | None  # the depot at which all routes end, and none starts
    reason: str  # why those are the depots
    sites: Sites
    homes: dict[int, int]  # the depot of each row of the fleet that has its own, by line
    shipments: list[tuple[int, int]]  # the stops of their pickups and deliveries


def read_roster(
    tables: Mapping[str, Table], positions: Positions | None, given: object, loads: int
) -> Roster:
    """`given` are the depots that the option names."""
    table = tables["stops"]
    listed = _read_stops(table, table, positions, loads)
    added = _read_stops(tables["depots"], table, positions, loads) if "depots" in tables else []
    starts, reason = added + [stop for stop in listed if stop.kind == "depot"], "as marked"
    fleet = tables.get("fleet")
    home_of = _homes(fleet, table, positions, loads) if fleet else {}
    homes = list(dict.fromkeys(home_of.values()))
    if wanted := _as_depots(given):
        starts, reason = [], "as given"
        for count, depot in enumerate(wanted, 1):
            if not (stop := _called(table, listed + added, depot)):
                name = f"Depot {count}" if wanted[1:] else "Depot"
                stop = _without_row(table, depot, name if positions else None, loads)
                added.append(stop)
            starts += [] if stop in starts else [stop]
    elif not starts and fleet and len(home_of) == len(fleet.rows):
        reason = "from the fleet"
    elif not starts:
        index, reason = likely_depot(table, listed)
        starts = [listed[index]]
    rest = [stop for stop in listed if stop not in starts]
    if (ends := [stop for stop in rest if stop.kind == "end"])[1:]:
        raise table.place.error("a second row is an end; use a fleet's end depot", ends[1].row.line)
    customers = [stop for stop in rest if stop.kind not in ("depot", "end")]
    ask_of_namesakes(customers, reason in ("as marked", "as given", "from the fleet"))

    origin = origins(table)
    own_pickups = {stop.row.line: stop for stop in _read_stops(origin, table, positions, loads)}
    visits = (stop for c in customers for stop in (own_pickups.get(c.row.line), c) if stop)
    stops = [*starts, *ends, *homes, *visits]
    number = {stop: at for at, stop in enumerate(stops)}
    row_of = {stop.row.line: number[stop] for stop in listed if stop in number}
    pickup_of = row_of | {line: number[s] for line, s in own_pickups.items() if s in number}
    if positions:
        positions = replace(positions, points=np.array([stop.point for stop in stops], float))
    shown = [index for index in table.naming if index not in table.hidden]
    return Roster(
        stops=stops,
        names=[s.cells[shown[0]] or str(at) for at, s in enumerate(stops)] if shown else None,
        positions=positions,
        depots=len(starts + ends + homes),
        end=len(starts) if ends else None,
        reason=reason,
        sites=_sites(table, stops, added + homes, own_pickups, positions),
        homes={line: number[home] for line, home in home_of.items()},
        shipments=[(pickup_of[first], row_of[last]) for last, first in table.pickup_lines.items()],
    )


def check_positions(table: Table, roster: Roster, are_used: bool) -> None:
    """Before any distance is worked out from them. Beside a matrix they only make the map."""
    if roster.positions is None:
        return
    points, geographic = roster.positions.points, roster.positions.geographic
    labels = [repr(name) for name in roster.names] if roster.names else ["the stop"] * len(points)
    with table.place.blame(locate=lambda _, stop: roster.stops[stop].row.line):
        arguments.points(points, labels, geographic)
    for index in strays(points) if geographic and are_used and "far" not in table.kept else ():
        stop, (north, east) = roster.stops[index], points[index]
        cause = f"{labels[index]} is far from the rest, at latitude {north:g}, longitude {east:g}"
        roles = [IGNORE] if stop.row.line else []
        stop.table.ask_of_row(stop.row, cause, *roles, otherwise=option("rows", f"{KEEP}=far"))


def _read_stops(own: Table, table: Table, positions: Positions | None, loads: int) -> list[Stop]:
    """The rows of `own`, which is the table of stops, its `origins`, or a sheet of depots."""
    if not own.rows:
        return []
    found = positions if own is table else positions and _positions_like(own, positions)
    cells = origin_cells if own is not table and own.header is table.header else _row_like
    return [
        read_stop(own, row, loads, cells(table, own, row), found and found.points[index])
        for index, row in enumerate(own.rows)
    ]


def _positions_like(own: Table, theirs: Positions | None) -> Positions:
    found = read_positions(own, required=True)
    if not (
        found and theirs and (found.geographic, found.unit) == (theirs.geographic, theirs.unit)
    ):
        raise own.place.error("give all places the same kind of coordinates as the stops")
    return found


def _homes(fleet: Table, table: Table, positions: Positions | None, loads: int) -> dict[int, Stop]:
    """A depot for each row that has coordinates, by line. Rows at one place share theirs."""
    axes = [role for role in AXES if role in fleet.columns]
    rows = [row for row in fleet.rows if not all(is_blank(fleet.cell(row, axis)) for axis in axes)]
    points = _positions_like(replace(fleet, rows=rows), positions).points.tolist() if rows else []
    found: dict[tuple[float, ...], Stop] = {}
    return {
        row.line: found.setdefault(
            point, _without_row(table, point, f"{fleet.name(row)} home", loads)
        )
        for row, point in zip(rows, map(tuple, points), strict=True)
    }


def _without_row(table: Table, depot: object, name: str | None, loads: int) -> Stop:
    """A depot at a position, with that name. Or else one that labels a row of the matrix."""
    point = parse_pair(depot) if isinstance(depot, str) else depot
    if not (point if name else isinstance(depot, str)):
        raise table.place.error(f"no row is called {excerpt(str(depot))}; give {CURE}")
    row = Row(0, [name or str(depot)] * len(table.header.cells))
    return read_stop(table, Row(0, []), loads, row, point)


def _sites(
    table: Table,
    stops: list[Stop],
    added: list[Stop],
    own_pickups: dict[int, Stop],
    positions: Positions | None,
) -> Sites:
    keys, others = (
        [[stop.cells[index] for stop in stops] for index in columns]
        for columns in (table.naming, [*table.shown, *table.aside])
    )
    lines = sorted({*table.kinds, *(row.line for row in table.rows)})
    in_file = [*added, *(each for line in lines for each in (own_pickups.get(line), line) if each)]
    place = {stop: at for at, stop in enumerate(in_file)}
    order = [place[stop if stop in place else stop.row.line] for stop in stops]
    degrees = positions.points if positions and positions.geographic else None
    return Sites(order, len(in_file), keys, others, degrees)


def _as_depots(given: object) -> list[str | tuple[float, float]]:
    if given is None or isinstance(given, str | Integral):
        return [] if given is None else [str(given).strip()]
    if not isinstance(given, Iterable):
        raise InputError(f"depot is {given!r}; use a name, or (latitude, longitude)")
    parts: list[Any] = list(given)
    if len(parts) == 2 and all(isinstance(part, Real) for part in parts):
        return [(float(parts[0]), float(parts[1]))]
    return [depot for part in parts for depot in _as_depots(part)]


def _called(table: Table, stops: list[Stop], name: object) -> Stop | None:
    """By the first column that has the name. Columns with no role count too, such as an address."""
    for column in (*table.naming, *table.shown, *table.aside):
        found = [s for s in stops if s.cells[column].casefold() == str(name).casefold()]
        if found[1:]:
            lines = " and ".join(str(stop.row.line) for stop in found[:2])
            raise table.place.error(f"lines {lines} are both called {name!r}; give an id")
        if found:
            return found[0]
    return next((stop for stop in stops if name == f"line {stop.row.line}"), None)


def _row_like(table: Table, own: Table, row: Row) -> Row:
    """A row of `own` in the columns of this table, which are matched by role or by heading."""
    if own is table:
        return row
    by_role = {c.index: own.columns[r].index for r, c in table.columns.items() if r in own.columns}
    found = (by_role.get(c, find_column(own.header, h)) for c, h in enumerate(table.header.cells))
    names = dict.fromkeys(table.naming, own.name(row))
    cells = ("" if index in own.hidden else row[index] for index in found)
    return Row(0, [cell or names.get(column, "") for column, cell in enumerate(cells)])
