"""The reader's account of a table: what it made of each column, and what the hand-outs show."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from bcp.formats.tables.cells.columns import IGNORE
from bcp.formats.tables.cells.numbers import CURRENCY
from bcp.formats.tables.cells.table import Table, listed
from bcp.formats.tables.fleet.vehicles import Vehicles
from bcp.formats.tables.matrices.entries import Matrix
from bcp.formats.tables.stops.load_columns import key
from bcp.formats.tables.stops.loads import Loads
from bcp.formats.tables.stops.notation import POINT_IN_TIME
from bcp.formats.tables.stops.roster import Roster
from bcp.formats.tables.stops.shipments import shown_headings
from bcp.formats.tables.times import Times
from bcp.formats.tables.travel import Travel
from bcp.model.quantity import Unit
from bcp.model.source import Source
from bcp.wording import plural

_TOPICS = {"stops": "Columns", "depots": "Depot sheet", "fleet": "Fleet file"}


class Reading(NamedTuple):
    tables: Mapping[str, Table]  # by part, such as "fleet"
    roster: Roster
    fleet: list[Vehicles]
    loads: dict[str, Loads]  # by name
    times: Times
    travel: Travel


def source(reading: Reading) -> Source:
    tables, roster, _, loads, times, travel = reading
    table, units = tables["stops"], dict[str, Unit | None]()
    for index, load in enumerate(loads.values()):
        units |= {key(role, index): load.unit for role in ("demand", "pickup", "capacity")}
    # Beside a stop's name go its ids, address, contact and notes, and the user's own choices.
    naming = [column for column in table.naming if column not in table.hidden]
    shown = sorted({*naming, *table.shown} - {*naming[:1], *table.hidden, *table.aside})
    headings = shown_headings(table, shown)
    understood = [
        (_TOPICS[part], text)
        for part, own in tables.items()
        for text in _columns(own, shown if own is table else [], units | own.bare, times)
    ]
    way = "in straight lines" if travel.straight is None else "as the crow flies"
    way = way + _in(travel.unit) if travel.is_known else "none, so the cost is the travel time"
    understood.append(("Distances", _matrix(travel.matrix, travel.unit) if travel.matrix else way))
    understood += [("Times", _matrix(times.matrix, times.unit))] if times.matrix else []
    distance = travel.unit if travel.is_known else times.unit
    plan = {"time": times.unit, "distance": distance, "load": units["demand"]}
    stated = {kind: str(unit) for kind, unit in plan.items() if unit} | _currency(tables.values())
    # Where the numbers do not settle the decimal mark, semicolons speak for a comma.
    cells = "".join(table.numbers.sample())
    has_comma = "," in cells or (table.delimiter == ";" and "." not in cells)
    rows = [stop.cells if stop.row.line else stop.row for stop in roster.stops]
    return Source(
        understood=tuple(understood),
        depot_reason=roster.reason,
        headings=tuple(headings.values()),
        cells=tuple(tuple(str(row[column]) for column in headings) for row in rows),
        unshown={table.header[c]: tuple(str(row[c]) for row in rows) for c in table.aside},
        delimiter=table.delimiter,
        decimal_mark=table.numbers.decimal_mark or ("," if has_comma else "."),
        units=stated,
        first_day=times.timeline.first_day,
        loads=tuple((name, str(load.unit or "")) for name, load in loads.items()),
    )


def _currency(tables: Iterable[Table]) -> dict[str, str]:
    """The unit of cost, if the columns of money name exactly one."""
    named = {
        match[0].upper() if len(match[0]) == 3 else match[0]
        for table in tables
        for column in table.columns.values()
        if column.meaning.role.price
        for text in (column.heading, *table.filled(column.index))
        for match in CURRENCY.finditer(text)
    }
    return {"cost": named.pop()} if len(named) == 1 else {}


def _columns(
    table: Table, shown: Sequence[int], units: Mapping[str, Unit | None], times: Times
) -> Iterator[str]:
    for name, column in sorted(table.columns.items(), key=lambda item: item[1].index):
        role, unit = column.meaning.role, column.unit or units.get(name)
        reading = f", per {unit}" if unit and role.price else _in(unit)
        if role.units is POINT_IN_TIME and (times.clock or not unit):
            reading = f", {times.notation.name}"
        yield f"{column.heading!r}: {name}{reading}"
    fates = dict.fromkeys(table.shown, "not shown") | dict.fromkeys(shown, "for the schedule")
    fates |= {c: f"not used ({reason})" for c, reason in table.aside.items() if reason != "empty"}
    for fate in dict.fromkeys(fates.values()):
        yield f"{listed(table.header[c] for c in sorted(fates) if fates[c] == fate)}: {fate}"
    if ignored := sum(kind == IGNORE for kind in table.kinds.values()):
        yield f"{plural(ignored, 'row')} ignored"


def _matrix(matrix: Matrix, unit: Unit | None) -> str:
    name = f"sheet {matrix.place.sheet!r}" if matrix.place.sheet else matrix.place.path.name
    return f"{name}, {matrix.layout}{_in(matrix.unit or unit) or ', with no unit'}"


def _in(unit: Unit | None) -> str:
    return f", in {unit}" if unit else ""
