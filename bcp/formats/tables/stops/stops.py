"""A table of stops: which rows are of which kind, and what each says, in its own units."""

import re
from dataclasses import dataclass
from typing import Any

from bcp.formats.tables.cells.grid import Grid, Row
from bcp.formats.tables.cells.header import find_table
from bcp.formats.tables.cells.leftovers import identifies
from bcp.formats.tables.cells.rows import KEEP, sort_rows
from bcp.formats.tables.cells.table import FLAG, Choices, Table
from bcp.formats.tables.cells.windows import Span, Typed, typed_time, typed_windows
from bcp.formats.tables.stops.load_columns import has_amount, key
from bcp.formats.tables.stops.positions import settle_position_columns
from bcp.formats.tables.stops.roles import STOPS, role_named
from bcp.formats.text import excerpt
from bcp.model.arguments import MAX_STOPS
from bcp.model.inputs import STOP_INPUTS
from bcp.model.quantity import Quantity

DEPOT = r"(?:depot|dépôt|warehouse|distribution cent(?:re|er))"
PLAINLY_DEPOT = rf"^{DEPOT}(\W*\d+|[\W_]+\w)?$"  # Depot, Depot 2, Depot B
_DELIVERS = r"deliver(y|ies)?|drop(\W?off)?"
_KINDS = {
    KEEP: rf"{_DELIVERS}|customer|client|stop|job|order|visit|service|shop|store",
    "pickup": r"(pick\W?ups?|pu|collect(ions?|s)?|returns?|backhauls?|uplift)(\W+only)?|p",
    "depot": rf"(main |home )?{DEPOT}(\W*\w+)?|start|origin",
    "end": r"end|finish",
}
_DOUBTFUL = r"d|hub|base|dc|yard"  # these mark depots only if they could not as well be customers


@dataclass(frozen=True, eq=False)
class Stop:
    table: Table
    row: Row  # empty for a depot that has none
    demands: list[Quantity | None]  # by load
    pickups: list[Quantity | None]
    amounts: dict[str, Quantity | None]  # by the name of the input
    windows: list[Span]
    due: Typed | None
    release: Typed | None
    skills: tuple[str, ...]
    required: bool | None  # None if the row does not say
    cells: Row  # in the columns of the table of stops, also for a depot from elsewhere
    point: Any

    @property
    def kind(self) -> str | None:
        return self.table.kinds.get(self.row.line)

    @property
    def has_load(self) -> bool:
        line, pairs = self.row.line, self.table.pickup_lines
        amounts = *self.demands, *self.pickups
        return any(a and a.value for a in amounts) or line in pairs or line in pairs.values()


def find_stops(grid: Grid, choices: Choices) -> Table:
    table = find_table(grid, STOPS, choices, most=MAX_STOPS + 3)  # with units and sums
    if table is None:
        row = next(grid.rows(grid.delimiters[0]), Row(1, []))
        raise grid.place.error(
            f"{excerpt(row[0])} starts no Solomon file, VRPLIB file or table of stops; "
            "a table needs a header such as name,x,y,demand,opens,closes",
            row.line,
        )
    if len(table.rows) > MAX_STOPS:
        raise table.place.error(f"there are more stops than the limit of {MAX_STOPS:,}")
    if not table.rows:
        raise table.place.error("no stops follow the header", table.header.line)
    settle_position_columns(table)
    if (ids := table.columns.get("id")) and not (ids.choice or identifies(table, ids.index)):
        del table.columns["id"]
    if "soft due" not in table.columns:  # a "penalty" may as well be for skipping the stop
        table.columns.pop("lateness cost", None)
    if (own := table.columns.get("required")) and not (own.choice or "skip cost" in table.columns):
        del table.columns["required"]
    marks = table.filled(table.columns["depot"].index) if "depot" in table.columns else []
    if not all(re.fullmatch(FLAG, mark, re.IGNORECASE) for mark in marks):
        table.reassign("depot", role_named("own depot"))
    return table


def sort_stops(table: Table, choices: Choices) -> None:
    """Tells depots, pickups and ignored rows from the rest. A column of any name may do so."""
    columns = [table.columns["type"].index] if "type" in table.columns else []
    for index in table.left:
        words = table.filled(index)
        is_known = all(re.fullmatch("|".join(_KINDS.values()), word, re.I) for word in words)
        if is_known and any(re.fullmatch(_DELIVERS, word, re.I) for word in words):
            columns.append(index)
    doubtful = [r for r in table.rows if re.fullmatch(_DOUBTFUL, table.cell(r, "type"), re.I)]
    orders = any(has_amount(row[column.index]) for row in doubtful for column in table.loads)
    named = any(table.is_called(r, PLAINLY_DEPOT) and not table.cell(r, "type") for r in table.rows)
    if doubtful and (orders or named or 2 * len(doubtful) > len(table.rows)):
        known = {KEEP: f"{_KINDS[KEEP]}|d"}  # for a delivery
    else:
        known = {KEEP: f"{_KINDS[KEEP]}|c", "depot": f"{_KINDS['depot']}|{_DOUBTFUL}"}
    sort_rows(table, choices, _KINDS | known, columns)
    table.kinds |= {row.line: "depot" for row in table.rows if table.flag(row, "depot")}


def read_stop(table: Table, row: Row, loads: int, cells: Row, point: Any) -> Stop:
    demands, pickups = (
        [table.quantity(row, key(role, load)) for load in range(loads)]
        for role in ("demand", "pickup")
    )
    if table.kinds.get(row.line) == "pickup" and not any(a and a.value for a in pickups):
        demands, pickups = pickups, demands
    if row.line in table.pickup_lines:  # a shipment's delivery may have the negative of its amount
        demands = [amount and amount._replace(value=abs(amount.value)) for amount in demands]
    if any(amount and amount.value < 0 for amount in (*demands, *pickups)):
        raise table.place.error(
            "a load is negative; for goods that go from one stop to another, give their two rows "
            "the types pickup and delivery and one 'order'; or else write what comes from the "
            "depot as a demand, and what goes to it as a pickup",
            row.line,
        )
    never = re.fullmatch(r"required|mandatory|must.*|never|no", table.cell(row, "skip cost"), re.I)
    required = bool(never) or table.flag(row, "required")
    inputs = (given for given in STOP_INPUTS if not (required and given.name == "skip_cost"))
    amounts = {given.name: table.quantity(row, given.role) for given in inputs}
    due, release = (typed_time(table, row, role) for role in ("soft due", "release"))
    times = typed_windows(table, row), due, release
    skills = table.skills(row, needed=True)
    return Stop(table, row, demands, pickups, amounts, *times, skills, required, cells, point)
