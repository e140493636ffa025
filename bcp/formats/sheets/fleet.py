"""A table of vehicle types, one a row."""

import re
from dataclasses import dataclass

from bcp.formats.sheets.grid import Grid, Row, is_blank
from bcp.formats.sheets.header import find_table, widest_row
from bcp.formats.sheets.headings import plain
from bcp.formats.sheets.load_columns import read_loads
from bcp.formats.sheets.roles import FLEET
from bcp.formats.sheets.roster import Roster
from bcp.formats.sheets.sites import folded
from bcp.formats.sheets.skills import read_skills
from bcp.formats.sheets.table import Choices, Table, listed
from bcp.formats.sheets.windows import Span, typed_spans
from bcp.formats.text import excerpt, is_number
from bcp.model.arguments import whole
from bcp.model.quantity import Quantity

_YES, _NO = re.compile(r"y(es)?|true|1|x", re.IGNORECASE), re.compile(r"no?|false|0", re.IGNORECASE)
_NO_RETURN = re.compile(r"none|open|anywhere|no return|last (stop|customer)", re.IGNORECASE)
_SAME_DEPOT = re.compile(r"same|start", re.IGNORECASE)
_NUMBER_OR_NAME = re.compile(r"(vehicle|van|truck)number")


@dataclass(frozen=True)
class Vehicles:
    """A row of the fleet, in the units that it was typed in."""

    line: int
    name: str
    depot: int
    count: int | None
    capacities: dict[int, Quantity]  # by load
    fixed_cost: Quantity | None
    distance_cost: Quantity | None  # its unit is the distance that it pays for
    duration_cost: Quantity | None  # likewise the time
    shift: Span | None
    max_duration: Quantity | None
    max_distance: Quantity | None
    skills: tuple[str, ...]
    end_depot: int | None
    returns: bool


def find_fleet(grid: Grid, choices: Choices) -> Table:
    table = find_table(grid, FLEET, choices)
    if table is None or not table.rows:
        header = widest_row(grid)
        raise grid.place.error(
            "a fleet needs a header such as name,capacity,count,fixed cost,distance cost,depot, "
            f"and a row for each vehicle type; the headings are {listed(header.cells)}; "
            "give their roles as in --column capacity=HEADING"
        )
    return table


def read_fleet(table: Table, roster: Roster, loads: int) -> list[Vehicles]:
    """Without the rows whose count is 0."""
    fleet = [vehicles for row in table.rows if (vehicles := _vehicles(table, row, roster, loads))]
    if not fleet:
        raise table.place.error("every count is 0, so there are no vehicles", table.rows[0].line)
    if unlimited := [vehicles for vehicles in fleet if vehicles.count is None]:
        table.place.warn(
            f"no count means no limit, so any number of {unlimited[0].name or 'this type'!r} may "
            "be used; if a row is one vehicle, write 1 in a column 'count'",
            unlimited[0].line,
        )
    count = table.columns.get("count")
    if count and not count.chosen and fleet[1:] and _NUMBER_OR_NAME.fullmatch(plain(count.heading)):
        table.place.warn(
            f"taking {count.heading!r} for how many there are of each type; if it names single "
            "vehicles, head it 'name', and write 1 in a column 'count'"
        )
    return fleet


def _vehicles(table: Table, row: Row, roster: Roster, loads: int) -> Vehicles | None:
    filled = list(filter(None, row.cells))
    if len(filled) == 1 < len(table.columns) and not is_number(filled[0]):
        raise table.place.error(  # or a note under the table would be vehicles without limits
            f"{excerpt(filled[0])} stands alone; remove the row, or give the type a capacity",
            row.line,
        )
    count = table.quantity(row, "count")
    if count and count.value == 0:
        return None
    end_depot, returns = _end(table, row, roster)
    with table.place.blame(row.line):
        return Vehicles(
            line=row.line,
            name=table.cell(row, "name"),
            depot=_depot(table, row, "depot", roster),
            count=whole("count", count.value, 0) if count else None,
            capacities=read_loads(table, row, "capacity", loads),
            fixed_cost=table.quantity(row, "fixed cost", price=True),
            distance_cost=table.quantity(row, "distance cost", price=True),
            duration_cost=table.quantity(row, "duration cost", price=True),
            shift=_shift(table, row),
            max_duration=_limit(table, row, "max duration"),
            max_distance=_limit(table, row, "max distance"),
            skills=read_skills(table, row, needed=False),
            end_depot=end_depot,
            returns=returns,
        )


def _depot(table: Table, row: Row, role: str, roster: Roster) -> int:
    cell = table.cell(row, role)
    if not cell and roster.depots == 1:
        return 0
    choices = roster.depot_keys or [[str(depot) for depot in range(roster.depots)]]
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
    end, answer = table.cell(row, "end depot"), table.cell(row, "returns")
    if not (is_blank(answer) or _YES.fullmatch(answer) or _NO.fullmatch(answer)):
        raise table.place.error(
            f"{table.heading('returns')} is {excerpt(answer)}; write yes or no", row.line
        )
    is_name = end and any(folded(end) in map(folded, names) for names in roster.depot_keys)
    if not is_name and _NO_RETURN.fullmatch(end):
        return None, False
    if not is_name and (is_blank(end) or _SAME_DEPOT.fullmatch(end)):
        return None, not _NO.fullmatch(answer)
    return _depot(table, row, "end depot", roster), True


def _shift(table: Table, row: Row) -> Span | None:
    spans = typed_spans(table, row, "shift", "shift start", "shift end")
    if len(spans) > 1:
        raise table.place.error("a vehicle has one shift; give each shift its own row", row.line)
    return spans[0] if spans else None


def _limit(table: Table, row: Row, role: str) -> Quantity | None:
    if re.fullmatch(r"unlimited|no limit|any", table.cell(row, role), re.IGNORECASE):
        return None
    limit = table.quantity(row, role)
    if limit and limit.value == 0:
        raise table.place.error(
            f"{table.heading(role)} is 0; leave the cell empty for no limit, or write a count of 0",
            row.line,
        )
    return limit
