"""Finds the shipments in a table: rows that name two places, or two rows that share an order."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bcp.formats.questions import option
from bcp.formats.tables.cells.columns import IGNORE
from bcp.formats.tables.cells.grid import Row, is_blank
from bcp.formats.tables.cells.headings import meanings, plain, spaced
from bcp.formats.tables.cells.rows import KEEP
from bcp.formats.tables.cells.table import NAMING, Table
from bcp.formats.tables.cells.windows import is_time
from bcp.formats.tables.matrices.sites import folded
from bcp.formats.tables.stops.load_columns import has_amount
from bcp.formats.tables.stops.positions import AXES, missing_axes, settle_position_columns
from bcp.formats.tables.stops.roles import DESTINATION, ORIGIN, SOURCE, STOPS, role_named

_ORDER = re.compile(r"order|shipment|consignment|job|booking|ref|tracking")


def settle_origin_columns(table: Table) -> None:
    """Keeps the columns about a row's pickup only if they say where that is."""
    _rename_places(table)
    keys = [key for key in table.columns if key.startswith(ORIGIN)]
    own = {key.removeprefix(ORIGIN): table.columns.pop(key) for key in keys}
    places = ("name", "label") if missing_axes(table) else (*AXES, "label")
    where = [column.index for key, column in own.items() if key in places]
    rows = [row for row in _customers(table) if not all(is_blank(row[index]) for index in where)]
    settle_position_columns(origin := replace(table, columns=own, rows=rows))
    if rows and (missing_axes(table) or not missing_axes(origin)):
        table.columns |= {ORIGIN + key: column for key, column in own.items()}
        table.pickup_lines |= {row.line: row.line for row in rows}


def origins(table: Table) -> Table:
    """The rows that have a pickup of their own, with the columns about that in the usual roles."""
    own = {k.removeprefix(ORIGIN): c for k, c in table.columns.items() if k.startswith(ORIGIN)}
    # One that names neither end is for both. So is the time at which an order is ready.
    for role in "service", "setup time", "opens":
        words = spaced(table.heading(role))
        is_shared = _without(DESTINATION, words) == words and (role != "opens" or "ready" in words)
        if role in table.columns and is_shared:
            own.setdefault(role, table.columns[role])
    rows = [row for row in table.rows if table.pickup_lines.get(row.line) == row.line]
    return replace(table, columns=own, rows=rows, kinds={})


def origin_cells(table: Table, origin: Table, row: Row) -> Row:
    """The pickup as if it had a row. It takes nothing by which a matrix could know the delivery."""
    name = next(filter(None, (origin.cell(row, role) for role in ("name", "label"))), "")
    headings = list(map(spaced, table.header.cells))
    own = {_without(SOURCE, h): c for c, h in enumerate(headings) if _without(SOURCE, h) != h}
    sources = (own.get(_without(f"{SOURCE}|{DESTINATION}", heading)) for heading in headings)
    cells = [row[index] for index in sources]
    for role in table.columns.keys() & NAMING:
        index = table.columns[role].index
        cells[index] = (role != "id" and (origin.cell(row, role) or name)) or f"{row[index]} pickup"
    return Row(0, cells)


def shown_headings(table: Table, shown: Sequence[int]) -> dict[int, str]:
    """A delivery's column holds its pickup's cell in that one's row, so it stands for both."""
    headings = {index: table.header[index] for index in shown}
    for source in range(len(table.header.cells)) if origins(table).rows else ():
        words = spaced(table.header[source])
        for index in shown if (shared := _without(SOURCE, words)) != words else ():
            if _without(DESTINATION, spaced(table.header[index])) == shared != "":
                headings[index] = shared
                headings.pop(source, None)
    return headings


def pair_rows(table: Table) -> None:
    """An order that is collected in one row and delivered elsewhere in another is a shipment."""
    chosen = table.columns.get("pair")
    for index in [chosen.index] if chosen else _identifying(table):
        orders = defaultdict(list)
        for row in _customers(table):
            if not is_blank(row[index]):
                orders[folded(row[index])].append(row)
        heading = table.header[index]
        if chosen or _ORDER.search(plain(heading)):
            _ask_of_halves(table, index, orders)
        shipped = {
            rows[0][index]: rows for rows in orders.values() if chosen or _is_carried(table, rows)
        }
        if shipped and not (chosen or _ORDER.search(plain(heading))):
            order, rows = next(iter(shipped.items()))
            cause = (
                f"{order!r} is collected in one row and delivered in another, perhaps as one load"
            )
            answers = (option("column", f"{role}={heading}") for role in ("pair", "ignore"))
            table.place.ask(cause, *answers, line=rows[-1].line)
        elif shipped:
            table.pickup_lines |= dict(_pair(table, heading, *each) for each in shipped.items())
            return


def _ask_of_halves(table: Table, index: int, orders: Mapping[str, list[Row]]) -> None:
    """Without its other row, the goods of a shipment would come from the depot, or go there."""
    for gone in table.ignored:
        rows = orders.get(folded(gone[index]), [])
        if len(rows) == 1 and _is_carried(table, [gone, *rows]):
            cause = f"{gone[index]!r} has lost its other end, as line {gone.line} is ignored"
            if (line := f"line {rows[0].line}") not in table.kept:
                answers = (option("rows", f"{role}={line}") for role in (IGNORE, KEEP))
                table.place.ask(cause, *answers, line=rows[0].line)


def _pair(table: Table, heading: str, order: str, rows: list[Row]) -> tuple[int, int]:
    """The lines of the delivery and of the pickup."""
    lines = {_collects(table, row): row.line for row in rows}
    if len(rows) != 2 or len(lines) != 2 or table.pickup_lines.keys() & lines.values():
        raise table.place.error(
            f"{order!r} is on line(s) {', '.join(str(row.line) for row in rows)}, but a shipment "
            "has one row of the type pickup and one delivery; give each its own id, or for "
            f"separate orders {option('column', f'ignore={heading}')}",
            rows[-1].line,
        )
    return lines[False], lines[True]


def _identifying(table: Table) -> list[int]:
    """The columns of names and references, with those of orders first."""
    found = [
        index
        for index, heading in enumerate(table.header.cells)
        if table.aside.get(index) == "a reference"
        or index in table.naming
        or (
            index not in table.aside
            and any(m.role.name in NAMING for m in meanings(heading, STOPS))
        )
    ]
    return sorted(found, key=lambda index: not _ORDER.search(plain(table.header[index])))


def _is_carried(table: Table, rows: list[Row]) -> bool:
    where = [table.columns[role].index for role in AXES if role in table.columns] or table.naming
    kinds = {_collects(table, row) for row in rows}
    return len(kinds) > 1 and len({tuple(row[column] for column in where) for row in rows}) > 1


def _collects(table: Table, row: Row) -> bool:
    """By its type, or because that is the only load that it has."""
    columns = (*table.loads, *table.columns.values())
    loads = {
        c.meaning.role.name for c in columns if c.meaning.role.per_load and has_amount(row[c.index])
    }
    return row.line in table.collecting or loads - {"capacity"} == {"pickup"}


def _customers(table: Table) -> list[Row]:
    return [row for row in table.rows if table.kinds.get(row.line, KEEP) in (KEEP, "pickup")]


def _rename_places(table: Table) -> None:
    """The headings "from" and "to" are those of a window, unless no cell under them is a time."""
    ends = [table.columns.get(role) for role in ("opens", "closes")]
    if [c and not c.choice and plain(c.heading) for c in ends] != ["from", "to"]:
        return
    cells = [cell for column in ends if column for cell in table.filled(column.index)]
    if cells and not any(map(is_time, cells)):
        table.reassign("opens", role_named(f"{ORIGIN}label"))
        table.reassign("closes", role_named("label"))


def _without(words: str, heading: str) -> str:
    return " ".join(word for word in heading.split() if not re.fullmatch(words, word))
