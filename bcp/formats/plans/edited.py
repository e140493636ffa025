"""Reads a schedule back, as CSV or as a workbook, after a planner may have worked on it.

Rows may have been sorted, which leaves the columns `route` and `stop` right, or moved to change the
plan, which leaves them wrong. The rows' own order counts where every route still stands between
its two depot rows, unless the distances show that no row has moved. A route that does not return
has no second such row, so there moved rows must be numbered again.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, islice, pairwise

from bcp.formats.plans.visits import BREAK, NUMBER, RELOAD, SKIPPED, carried, name_of, vehicle_names
from bcp.formats.tables.cells.grid import HEADER_WITHIN, Grid, Row, text_grid
from bcp.formats.tables.cells.header import find_table
from bcp.formats.tables.cells.headings import Role, plain
from bcp.formats.tables.cells.table import Table
from bcp.formats.tables.matrices.sites import folded
from bcp.formats.tables.parts import Opened
from bcp.formats.text import Document, Place, cleaned, excerpt, is_number
from bcp.model.instance import Instance
from bcp.model.route import Itinerary, path_of
from bcp.wording import printable

_ROLES = (
    *(Role(name, name, text=True) for name in ("route", "vehicle", "name", "activity")),
    *(Role(name, name) for name in ("stop", "distance")),
)


@dataclass(frozen=True)
class _Entry:
    place: Place
    line: int
    route: str
    vehicle: str
    index: int  # of the stop in the instance
    is_end: bool  # whether it is a depot's row, and not one for a reload
    position: float | None  # in its route
    distance: float | None


def recognises(document: Document) -> bool:
    return _has_header(text_grid(document))


def parse(opened: Opened, instance: Instance) -> list[Itinerary]:
    if not isinstance(opened, Document | Grid):
        place, grids = opened.place, [opened.grid(title) for title in opened.visible]
    else:
        grids = [text_grid(opened) if isinstance(opened, Document) else opened]
        place = grids[0].place
    tables = [table for g in grids if _has_header(g) and (table := find_table(g, _ROLES))]
    if not tables:
        raise place.error("not a schedule: no sheet has the columns route and name")
    stops, further = defaultdict(list), {**instance.source.unshown, **carried(instance)}
    for stop in range(len(instance.demands)):
        stops[_key(name_of(instance, stop))].append(stop)
    entries = [entry for table in tables for entry in _entries(table, instance, stops, further)]
    routes, blocks = _by_numbers(entries), _by_rows(entries)
    some_are_open = not all(vehicle.returns for vehicle in instance.vehicle_types)
    if some_are_open and not all(
        instance.vehicle_types[_vehicle(r, instance)].returns for r in routes
    ):
        planned = [entry for entry in entries if entry.route != SKIPPED]
        starts = [at for at, entry in enumerate(planned) if entry.position == 0]
        runs = [planned[a:b] for a, b in pairwise([*starts, len(planned)])]
        stand_together = starts[:1] == [0] and all(_stops([run]) != [[]] for run in runs)
        if stand_together and _stops(runs) != _stops(routes):
            raise place.error(
                "the order of the rows differs from the columns route and stop; since some routes "
                "do not return, make the two agree"
            )
    elif blocks and _stops(blocks) != _stops(routes):
        if all(_is_as_written(block, instance) for block in blocks):
            place.warn("no row has moved, so the columns route and stop give the order")
        else:
            place.warn("rows have moved, so their order counts, and not the columns route and stop")
            routes = blocks
    return [_itinerary(route, instance) for route in routes]


def _has_header(grid: Grid) -> bool:
    rows = (row for d in grid.delimiters for row in islice(grid.rows(d), HEADER_WITHIN))
    return any({"route", "name"} <= set(map(plain, row.cells)) for row in rows)


def _entries(
    table: Table, instance: Instance, stops: dict[str, list[int]], kept: Mapping[str, Sequence[str]]
) -> Iterator[_Entry]:
    """`stops` are by name, and `kept` are the columns that tell stops of one name apart."""
    headings = {_key(heading): index for index, heading in enumerate(table.header.cells)}
    further = [
        (headings[_key(heading)], cells)
        for heading, cells in kept.items()
        if _key(heading) in headings
    ]
    for row in table.rows:
        if not ((name := table.cell(row, "name")) or table.cell(row, "route")):
            continue  # a note; were it a stop, the check would report that one as not served
        activity = _key(table.cell(row, "activity"))
        if activity == BREAK:
            continue  # it is timed again
        if not (found := stops.get(_key(name))):
            raise table.place.error(f"the instance has no stop called {excerpt(name)}", row.line)
        exact = [stop for stop in found if name_of(instance, stop) == name]
        for column, cells in further if len(found) > 1 else ():
            found = [stop for stop in found if _key(cells[stop]) == _key(row[column])] or found
        if len(found) > 1 and len(found := [stop for stop in found if stop in exact]) != 1:
            raise table.place.error(
                f"several stops are called {excerpt(name)}; keep the columns that tell them "
                f"apart, such as an id or {NUMBER!r}",
                row.line,
            )
        route, vehicle = (_key(table.cell(row, role)) for role in ("route", "vehicle"))
        position, distance = (_number(table, row, role) for role in ("stop", "distance"))
        is_end = found[0] < instance.depots and activity != RELOAD
        yield _Entry(table.place, row.line, route, vehicle, found[0], is_end, position, distance)


def _number(table: Table, row: Row, role: str) -> float | None:
    """A schedule has no thousands separators, so a comma marks decimals."""
    cell = table.cell(row, role).replace(",", ".")
    if cell and role == "stop":
        return table.numbers.number(cell, role, row.line, grouped=False)
    return float(cell) if is_number(cell) else None


def _by_numbers(entries: Sequence[_Entry]) -> list[list[_Entry]]:
    """A row with no route or no number follows the row above it."""
    routes: dict[str, list[tuple[float, _Entry]]] = defaultdict(list)
    route = ""
    for entry in entries:
        rows = routes[route := entry.route or route]
        above = rows[-1][0] if rows else 0.0
        rows.append((above if entry.position is None else entry.position, entry))
    order = sorted(routes.keys() - {SKIPPED}, key=lambda name: (len(name), name))
    return [[entry for _, entry in sorted(routes[name], key=lambda r: r[0])] for name in order]


def _by_rows(entries: Sequence[_Entry]) -> list[list[_Entry]] | None:
    """The runs of rows from a route's first depot row to its last, if no planned row is left."""
    marks = [at for at, entry in enumerate(entries) if entry.is_end]
    blocks = [list(entries[a : b + 1]) for a, b in zip(marks[::2], marks[1::2], strict=False)]
    closed = all(block[0].route == block[-1].route and not block[0].position for block in blocks)
    outside = set(entries).difference(*blocks)
    return blocks if closed and all(entry.route == SKIPPED for entry in outside) else None


def _is_as_written(block: Sequence[_Entry], instance: Instance) -> bool:
    distances = instance.roads[_vehicle(block, instance)].distances
    legs = (distances[a.index, b.index] for a, b in pairwise(block))
    return all(
        entry.distance is not None and math.isclose(entry.distance, so_far, abs_tol=0.006)
        for entry, so_far in zip(block[1:], accumulate(legs), strict=True)
    )


def _stops(routes: Sequence[Sequence[_Entry]]) -> list[list[int]]:
    return sorted([e.index for e in route if not e.is_end] for route in routes)


def _vehicle(route: Sequence[_Entry], instance: Instance) -> int:
    """The depot rows name the vehicle, as a row that came from another route has a stale one."""
    ends = [entry for entry in route if entry.is_end]
    first = next((entry for entry in (*ends, *route) if entry.vehicle), route[0])
    names = vehicle_names(instance)
    if first.vehicle in (keys := list(map(_key, names))):
        return keys.index(first.vehicle)
    if len(names) == 1:
        return 0
    raise first.place.error(
        f"the vehicle is {excerpt(first.vehicle) if first.vehicle else 'not given'}; "
        f"name one of {', '.join(map(repr, names))}",
        first.line,
    )


def _itinerary(route: Sequence[_Entry], instance: Instance) -> Itinerary:
    kind = _vehicle(route, instance)
    vehicle = instance.vehicle_types[kind]
    depots = list(path_of(vehicle, ()))
    if vehicle.max_trips != 1:  # a copy of the depot's row may stand for a reload
        returns = [e for e in route[1:-1] if e.index == vehicle.depot]
        route = [replace(entry, is_end=False) if entry in returns else entry for entry in route]
    for end in (entry for entry in route if entry.is_end):
        if end.index not in depots:
            home, last = instance.label(vehicle.depot), vehicle.destination
            ends = f"start and end at {home}, where its vehicle is based"
            if last != vehicle.depot:
                finish = "its last customer" if last is None else instance.label(last)
                ends = f"start at {home} and end at {finish}"
            raise end.place.error(
                f"the route must {ends}, and call at no depot on the way", end.line
            )
        depots = depots[depots.index(end.index) + 1 :]
    return kind, tuple(entry.index for entry in route if not entry.is_end)


def _key(text: str) -> str:
    """The same before and after a pass through a spreadsheet."""
    return folded(printable(cleaned(text)).strip().removeprefix("'"))
