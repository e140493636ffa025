"""A table of vehicles: what each row says, in the units that it was typed in."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from bcp.errors import InputError
from bcp.formats.tables.cells.columns import IGNORE
from bcp.formats.tables.cells.grid import Grid, Row, is_blank
from bcp.formats.tables.cells.header import find_table
from bcp.formats.tables.cells.headings import has_remark, plain
from bcp.formats.tables.cells.table import Choices, Table
from bcp.formats.tables.cells.windows import Span, typed_spans
from bcp.formats.tables.fleet.breaks import TypedBreak, duration_inputs, typed_breaks
from bcp.formats.tables.fleet.roles import FLEET, NO_RETURN, UNLIMITED
from bcp.formats.tables.matrices.sites import folded
from bcp.formats.tables.stops.load_columns import key
from bcp.formats.tables.stops.positions import AXES, missing_axes, settle_position_columns
from bcp.formats.tables.stops.roster import Roster
from bcp.formats.text import excerpt, is_number
from bcp.model.arguments import whole
from bcp.model.inputs import VEHICLE_INPUTS
from bcp.model.quantity import Quantity, parse_speed

_UNKNOWN = "na", "n/a", "null"  # unlike an empty cell or a dash, these do not say that it is free
_SPEED_UNIT = re.compile(r"km ?/? ?h|kph|mph|[a-z]+/[a-z]+", re.IGNORECASE)


@dataclass(frozen=True)
class Vehicles:
    """A row of the fleet. Where there is no such table, there is one for each depot."""

    fields: dict[str, Any]  # those of a `VehicleType` that have no unit
    line: int | None = None
    capacities: dict[int, Quantity | None] = field(default_factory=dict)  # by load
    amounts: dict[str, Quantity | None] = field(default_factory=dict)  # by the name of the input
    shift: Span | None = None
    skills: tuple[str, ...] = ()
    names: tuple[str, ...] = ()  # by which a stop may ask for it
    breaks: tuple[TypedBreak, ...] = ()
    speed: float | str | None = None

    @property
    def spans(self) -> list[Span]:
        return [*(each.span for each in self.breaks), *filter(None, [self.shift])]


def find_fleet(grid: Grid, choices: Choices) -> Table:
    table = find_table(grid, FLEET, choices)
    if table is None or not table.rows:
        raise grid.place.error(
            "a fleet needs a header such as name,capacity,count,fixed cost,distance cost,depot, "
            "and a row for each vehicle type"
        )
    settle_position_columns(table)
    for axis in AXES if missing_axes(table) else ():
        table.columns.pop(axis, None)
    # A "number" may be that of one vehicle, or how many there are.
    column = table.columns.get("count") or table.columns.get("id")
    heading = plain(column.heading) if column and not column.choice else ""
    if column and re.fullmatch(r"(vehicle|van|truck)?number", heading):
        cells = table.filled(column.index)
        names_them = "name" not in table.columns and len(set(cells)) == len(cells) > 1
        if names_them != (column.meaning.key == "id"):
            column.ask("could name vehicles or count them", *map(column.answer, ("id", "count")))
    return table


def read_fleet(table: Table | None, roster: Roster, loads: int, per_row: object) -> list[Vehicles]:
    """Without the rows whose count is 0. `per_row` is the count of a row that gives none."""
    if table is None:
        starts = (depot for depot in range(roster.depots) if depot != roster.end)
        return [Vehicles({"depot": depot, "end_depot": roster.end}) for depot in starts]
    if per_row is not None:
        per_row = math.inf if per_row == math.inf else whole("vehicles_per_row", per_row, 0)
    counts = [(row, _count(table, row, per_row)) for row in table.rows]
    if fleet := [_vehicles(table, row, n, roster, loads) for row, n in counts if n != 0]:
        return fleet
    raise table.place.error("every count is 0, so there are no vehicles", table.rows[0].line)


def ask_of_stops(roster: Roster, fleet: Sequence[Vehicles], options: Mapping[str, Any]) -> None:
    held = {skill for vehicles in fleet for skill in vehicles.skills}
    for stop in roster.stops[roster.depots :]:
        columns, price = stop.table.columns, stop.amounts.get("skip_cost")
        if stop.due and not (stop.amounts["lateness_cost"] or options.get("lateness_cost")):
            raise stop.table.place.error("a soft due time needs a 'lateness cost'", stop.row.line)
        # A 0 is often typed for "does not apply", and PyVRP's prize of 0 marks a required stop.
        is_free = price and price.value == 0 and stop.required is None
        if is_free and not (column := columns["skip cost"]).choice:
            cause = "has a 0; empty it if the stop must be served, or confirm that skipping is free"
            column.ask(cause, column.answer("skip cost"))
        # An optional stop that needs a misspelt skill would be left out without a word.
        lacking, is_optional = {*stop.skills} - held, price or options.get("skip_cost") is not None
        if stop.required is False and not is_optional:
            raise stop.table.place.error("an optional stop needs a 'skip cost'", stop.row.line)
        if lacking and (is_optional or not held) and not (column := columns["skills"]).choice:
            cause = f"asks for {min(lacking)!r}, which no vehicle has under 'skills'"
            column.ask(cause, *map(column.answer, ("ignore", "skills")))


def _count(table: Table, row: Row, per_row: float | None) -> int | None:
    filled = list(filter(None, row.cells))
    if len(filled) == 1 < len(table.columns) and not is_number(filled[0]):
        cause = f"{excerpt(filled[0])} stands alone; remove the row, or give the type a capacity"
        raise table.place.error(cause, row.line)  # or a note would be vehicles without limits
    count = amount.value if (amount := _quantity(table, row, "count")) else per_row
    if count is None and "count" not in table.columns:
        if "id" in table.columns:
            return 1
        names = list(map(table.name, table.rows))
        are_types = plain(table.heading("name")).endswith("type") and len({*names}) == len(names)
        if are_types or not (table.naming or table.rows[1:]):
            return None
    if count is None:
        cause = "the row gives no count, so it could be one vehicle or any number of them"
        table.place.ask(cause, "--vehicles-per-row 1", "--vehicles-per-row inf", line=row.line)
    with table.place.blame(row.line):
        return None if count in (None, math.inf) else whole("count", count, 0)


def _vehicles(table: Table, row: Row, count: int | None, roster: Roster, loads: int) -> Vehicles:
    for role, column in table.columns.items():
        is_load, cell = column.meaning.role.per_load, row[column.index]
        is_needed = is_load or role == "distance cost"
        is_unknown = column.meaning.role.price and cell.lower() in _UNKNOWN
        if ((is_needed and is_blank(cell)) or is_unknown) and table.filled(column.index):
            cure = "write it, or 'unlimited'" if is_load else "write it"
            table.ask_of_row(
                row, f"{column.heading} is {cell or 'empty'} in this row; {cure}", IGNORE
            )
    inputs = *VEHICLE_INPUTS, *duration_inputs(table)
    amounts = {given.name: _quantity(table, row, given.role) for given in inputs}
    for given in VEHICLE_INPUTS:
        if given.is_limit and (limit := amounts[given.name]) and limit.value == 0:
            cure = "leave the cell empty for no limit, or write a count of 0"
            raise table.place.error(f"{table.heading(given.role)} is 0; {cure}", row.line)
    if (shifts := typed_spans(table, row, "shift", "shift start", "shift end"))[1:]:
        raise table.place.error("a vehicle has one shift; give each shift its own row", row.line)
    fields = {"name": _name(table, row), "count": count, "depot": _start(table, row, roster)}
    fields["end_depot"], fields["returns"] = _end(table, row, roster)
    capacities = {load: _quantity(table, row, key("capacity", load)) for load in range(loads)}
    return Vehicles(
        fields,
        row.line,
        capacities,
        amounts,
        shift=next(iter(shifts), None),
        skills=table.skills(row, needed=False),
        names=names_of(table, row),
        breaks=tuple(typed_breaks(table, row)),
        speed=_speed(table, row),
    )


def _name(table: Table, row: Row) -> str:
    return " ".join(row[i] for i in table.naming if row[i] and i not in table.hidden)


def names_of(table: Table, row: Row) -> tuple[str, ...]:
    """By which a stop may ask for the row's vehicles."""
    return tuple(filter(None, (_name(table, row), *(row[index] for index in table.naming))))


def _speed(table: Table, row: Row) -> float | str | None:
    """As the option has it: a bare number, or text with a unit."""
    if is_blank(cell := table.cell(row, "speed")):
        return None
    column, number = table.columns["speed"], _SPEED_UNIT.sub("", cell).strip()
    value = table.numbers.number(number, column.heading, row.line)
    if stated := _SPEED_UNIT.search(f"{cell}; {column.choice}; {column.heading}"):
        with suppress(InputError):
            parse_speed(text := f"{value:f} {stated[0].replace(' ', '')}")
            return text
    if stated or has_remark(column.heading):
        column.ask_unit("has no unit that is known", ("km/h", "mph", "m/s"))
    return value


def _start(table: Table, row: Row, roster: Roster) -> int:
    if row.line not in roster.homes:
        return _depot(table, row, "depot", roster)
    if not is_blank(table.cell(row, "depot")):
        cure = "keep one, or name the depot under 'end depot'"
        raise table.place.error(f"the row has a depot and a home of its own; {cure}", row.line)
    return roster.homes[row.line]


def _quantity(table: Table, row: Row, role: str) -> Quantity | None:
    if re.fullmatch(UNLIMITED, table.cell(row, role), re.IGNORECASE):
        return Quantity(math.inf, table.columns[role].unit)
    return table.quantity(row, role)


def _depot(table: Table, row: Row, role: str, roster: Roster) -> int:
    cell = table.cell(row, role)
    if not cell and 1 in (roster.depots - len({*roster.homes.values()}), roster.end):
        return 0
    choices = [key[: roster.depots] for key in roster.sites.keys]
    choices = choices or [list(map(str, range(roster.depots)))]
    for names in choices:
        for form in str.casefold, folded:
            if (forms := list(map(form, names))).count(form(cell)) == 1:
                return forms.index(form(cell))
    further = ", mark that place as a depot, or write 'none'" if role == "end depot" else ""
    raise table.place.error(
        f"the {role} is {excerpt(cell) if cell else 'not given'}; "
        f"name one of {', '.join(map(repr, choices[0]))} in a column {role!r}{further}",
        row.line,
    )


def _end(table: Table, row: Row, roster: Roster) -> tuple[int | None, bool]:
    """The end depot, and whether the route ends at any depot. One that is named prevails."""
    end, returns = table.cell(row, "end depot"), table.flag(row, "returns") is not False
    if not (end and any(folded(end) in map(folded, k[: roster.depots]) for k in roster.sites.keys)):
        if re.fullmatch(NO_RETURN, end, re.IGNORECASE):
            return None, False
        if is_blank(end) or end.lower() in ("same", "start"):
            return roster.end if returns and is_blank(end) else None, returns
    return _depot(table, row, "end depot", roster), True
