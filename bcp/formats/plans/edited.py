"""Reads a schedule back, as CSV or as a workbook, after a planner may have worked on it.

Rows may have been sorted, which leaves the columns `route` and `stop` right, or moved to change the
plan, which leaves them wrong. The rows' own order counts where every route still stands between
its two depot rows, unless the distances show that no row has moved. A route that does not return
has no second such row, so there moved rows must be numbered again.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, islice, pairwise

from bcp.errors import InputError
from bcp.formats.plans.moments import moment_in
from bcp.formats.plans.visits import (
    BREAK,
    MOMENTS,
    NUMBER,
    RELOAD,
    SKIPPED,
    carried,
    columns,
    name_of,
    vehicle_names,
)
from bcp.formats.tables.cells.grid import HEADER_WITHIN, Grid, is_blank, text_grid
from bcp.formats.tables.cells.header import find_table
from bcp.formats.tables.cells.headings import Role, plain
from bcp.formats.tables.cells.numbers import Numbers
from bcp.formats.tables.cells.table import Table
from bcp.formats.tables.matrices.sites import folded
from bcp.formats.tables.parts import Opened
from bcp.formats.text import Document, Place, cleaned, excerpt
from bcp.model.instance import Instance, VehicleType
from bcp.model.plans import Call, Planned
from bcp.model.route import Itinerary, path_of
from bcp.wording import printable

_ROLES = (
    *(Role(name, name, text=True) for name in ("route", "vehicle", "name", "activity")),
    *(Role(name, name) for name in ("stop", "distance")),
)
_GONE, _BREAK = -1, -2  # in place of a stop


@dataclass(frozen=True)
class _Entry:
    place: Place
    line: int
    route: str
    vehicle: str
    index: int  # of the stop in the instance, if it has one
    is_end: bool  # whether it is a depot's row, and not one for a reload
    position: float | None  # in its route
    distance: float | None
    name: str
    cells: Mapping[str, str] = field(compare=False)  # by plain heading
    numbers: Numbers = field(compare=False)  # of its table
    likeness: int  # how many further cells agree with the stop's


def recognises(document: Document) -> bool:
    return _has_header(text_grid(document))


def parse(opened: Opened, instance: Instance) -> list[Itinerary]:
    entries = [entry for entry in _read(opened, instance) if entry.index != _BREAK]
    for gone in (entry for entry in entries if entry.index == _GONE):
        raise gone.place.error(f"the instance has no stop called {excerpt(gone.name)}", gone.line)
    return [_itinerary(route, instance) for route in _routes(entries, instance)]


def parse_plan(opened: Opened, instance: Instance, timed: bool) -> list[Planned]:
    """It may have stops and vehicles that the instance has lost.

    Times and demands are read only if `timed`.
    """
    loads = [plain(column.heading) for column in columns(instance) if column.field == "demand"]

    def moment(entry: _Entry, heading: str) -> float | None:
        if not ((cell := entry.cells.get(heading)) and timed):
            return None
        value = cell.replace(",", ".") if instance.clock else number(entry, heading)
        with entry.place.blame(entry.line):
            return moment_in(instance, heading, value)

    def number(entry: _Entry, heading: str) -> float:
        return entry.numbers.number(entry.cells[heading], heading, entry.line)

    def call(entry: _Entry) -> Call:
        is_stated = timed and not any(is_blank(entry.cells.get(load, "")) for load in loads)
        demand = tuple(number(entry, load) for load in loads) if is_stated else None
        stop = None if entry.index == _GONE else entry.index
        arrival, start, departure = (moment(entry, heading) for heading in MOMENTS)
        start = start if arrival is None or start is None else max(arrival, start)
        if arrival is not None and start is not None and not is_blank(entry.cells.get("wait", "")):
            arrival = max(arrival, start - number(entry, "wait"))  # the start alone was put off
        return Call(stop, entry.name, start, demand, departure, arrival)

    def planned(rows: Sequence[_Entry]) -> Planned:
        kind = _vehicle(rows, instance)
        pauses = (e for e in entries if e.index == _BREAK and e.route == rows[0].route)
        rows = rows if kind is None else _with_reloads(rows, instance.vehicle_types[kind])
        return Planned(
            unused.pop(_key(_naming_row(rows).vehicle), f"route {rows[0].route}"),
            kind,
            tuple(call(entry) for entry in rows if not entry.is_end),
            moment(rows[0], "departure") if rows[0].is_end else None,
            tuple(moment(entry, "start") for entry in pauses),
        )

    entries = _read(opened, instance)
    unused = {_key(name): name for name in chain(*instance.source.vehicles.values())}
    # If one of two stops of a name is gone, both rows have found the other.
    likest = {e.index: e.likeness for e in sorted(entries, key=lambda entry: entry.likeness)}
    stops = [
        replace(entry, index=_GONE)
        if entry.index in instance.customers and entry.likeness < likest[entry.index]
        else entry
        for entry in entries
        if entry.index != _BREAK
    ]
    return list(map(planned, _routes(stops, instance)))


def _read(opened: Opened, instance: Instance) -> list[_Entry]:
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
    return [entry for table in tables for entry in _entries(table, instance, stops, further)]


def _routes(entries: Sequence[_Entry], instance: Instance) -> list[list[_Entry]]:
    if not (routes := _by_numbers(entries)):
        return []
    blocks, place = _by_rows(entries), replace(entries[0].place, sheet=None)
    if not all(instance.vehicle_types[_vehicle(r, instance) or 0].returns for r in routes):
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
    return routes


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
    numbers = _numbers(table, instance)
    for row in table.rows:
        if not ((name := table.cell(row, "name")) or table.cell(row, "route")):
            continue  # a note; were it a stop, the check would report that one as not served
        activity = _key(table.cell(row, "activity"))
        found = [] if activity == BREAK else stops.get(_key(name), [])
        exact = [stop for stop in found if name_of(instance, stop) == name]
        for column, cells in further if len(found) > 1 else ():
            found = [stop for stop in found if _key(cells[stop]) == _key(row[column])] or found
        if len(found) > 1 and len(found := [stop for stop in found if stop in exact]) != 1:
            raise table.place.error(
                f"several stops are called {excerpt(name)}; keep the columns that tell them "
                f"apart, such as an id or {NUMBER!r}",
                row.line,
            )
        route, vehicle = _key(table.cell(row, "route")), table.cell(row, "vehicle")
        position = distance = None
        if cell := table.cell(row, "stop"):
            position = numbers.number(cell, "stop", row.line, grouped=False)
        with suppress(InputError):  # it only tells whether rows have moved
            distance = numbers.number(table.cell(row, "distance"), "distance", row.line)
        own = dict(zip(map(plain, table.header.cells), row.cells, strict=False))
        if found:
            index, is_end = found[0], found[0] < instance.depots and activity != RELOAD
        else:  # a depot's row has a time, but no start
            index = _BREAK if activity == BREAK else _GONE
            is_end = bool(own.get("arrival") or own.get("departure")) and not own.get("start")
        likeness = sum(_key(cells[s]) == _key(row[at]) for s in found for at, cells in further)
        facts = is_end, position, distance, name, own, numbers, likeness
        yield _Entry(table.place, row.line, route, vehicle, index, *facts)


def _numbers(table: Table, instance: Instance) -> Numbers:
    """A spreadsheet may have added thousands separators, or changed the marks for its own."""
    numeric = {plain(c.heading) for c in columns(instance) if c.field not in ("stop", "name")}
    indices = [at for at, heading in enumerate(table.header.cells) if plain(heading) in numeric]
    mark = instance.source.decimal_mark if table.delimiter == instance.source.delimiter else None
    return Numbers(table.place, table.delimiter, lambda: chain(*map(table.filled, indices)), mark)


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
    distances = instance.roads[_vehicle(block, instance) or 0].distances
    legs = (distances[a.index, b.index] for a, b in pairwise(block))
    return all(
        entry.distance is not None and math.isclose(entry.distance, so_far, abs_tol=0.006)
        for entry, so_far in zip(block[1:], accumulate(legs), strict=True)
    )


def _stops(routes: Sequence[Sequence[_Entry]]) -> list[list[int]]:
    return sorted([e.index for e in route if not e.is_end] for route in routes)


def _naming_row(route: Sequence[_Entry]) -> _Entry:
    """The depot rows name the vehicle, as a row that came from another route has a stale one."""
    ends = [entry for entry in route if entry.is_end]
    return next((entry for entry in (*ends, *route) if entry.vehicle), route[0])


def _vehicle(route: Sequence[_Entry], instance: Instance) -> int | None:
    name, kinds = _naming_row(route).vehicle, dict[str, int]()
    for kind, of_type in enumerate(vehicle_names(instance)):
        kinds |= dict.fromkeys((of_type, *instance.source.vehicles.get(of_type, ())), kind)
    alike = {kind for own, kind in kinds.items() if _key(own) == _key(name)}
    only = 0 if len(instance.vehicle_types) == 1 else None
    return kinds.get(name, alike.pop() if len(alike) == 1 else only)


def _with_reloads(route: Sequence[_Entry], vehicle: VehicleType) -> list[_Entry]:
    """A copy of the depot's row may stand for a reload."""
    returns = [e for e in route[1:-1] if e.index == vehicle.depot and vehicle.max_trips != 1]
    return [replace(entry, is_end=False) if entry in returns else entry for entry in route]


def _itinerary(route: Sequence[_Entry], instance: Instance) -> Itinerary:
    if (kind := _vehicle(route, instance)) is None:
        row = _naming_row(route)
        raise row.place.error(
            f"the vehicle is {excerpt(row.vehicle) if row.vehicle else 'not given'}; "
            f"name one of {', '.join(map(repr, vehicle_names(instance)))}",
            row.line,
        )
    vehicle = instance.vehicle_types[kind]
    route, depots = _with_reloads(route, vehicle), list(path_of(vehicle, ()))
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
