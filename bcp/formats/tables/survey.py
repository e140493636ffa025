"""Finds the tables of stops, depots and vehicles, and accounts for their columns and rows.

It comes before any cell is read, so that a fault in a cell cannot hide one of these questions.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bcp.formats.tables.cells import rows as kinds
from bcp.formats.tables.cells.columns import IGNORE, as_choices, check_choices
from bcp.formats.tables.cells.headings import meanings
from bcp.formats.tables.cells.leftovers import account_for_columns
from bcp.formats.tables.cells.table import Choices, Table, listed
from bcp.formats.tables.fleet.roles import FLEET, OF_FLEET
from bcp.formats.tables.fleet.vehicles import find_fleet
from bcp.formats.tables.matrices.trips import TRIPS
from bcp.formats.tables.parts import as_grid, open_input
from bcp.formats.tables.stops.load_columns import match_loads
from bcp.formats.tables.stops.loads import given_capacities
from bcp.formats.tables.stops.positions import missing_axes
from bcp.formats.tables.stops.roles import LACKING, OF_STOPS, STOPS
from bcp.formats.tables.stops.shipments import pair_rows, settle_origin_columns
from bcp.formats.tables.stops.stops import find_stops, sort_stops
from bcp.model.quantity import Quantity

_SETTING = re.compile(r"capacit|payload|\bmax|limit|speed|shift|\b(van|truck)s\b", re.IGNORECASE)


def survey(
    parts: Mapping[str, Any], columns: Choices, options: Mapping[str, Any]
) -> tuple[dict[str, Table], dict[str, Quantity | None]]:
    """The tables by part, and their loads by name, with the capacity that the option gives each."""
    rows = as_choices("rows", options.get("rows"), "{'ignore': 'hidden'}", kinds.ROLES)
    tables = {p: find_stops(parts[p], columns) for p in ("stops", "depots") if p in parts}
    for table in tables.values():
        sort_stops(table, rows)
        settle_origin_columns(table)
    if "fleet" in parts:
        tables["fleet"] = find_fleet(as_grid(open_input(parts["fleet"]), "fleet"), columns)
        kinds.sort_rows(tables["fleet"], rows, {})
    stops, has_matrix = tables["stops"], "distances" in parts or "times" in parts
    check_choices(list(tables.values()), columns, (*STOPS, *FLEET), TRIPS if has_matrix else ())
    skilled = [table for table in tables.values() if "skills" in table.columns]
    if len(skilled) == 1 and not skilled[0].columns["skills"].meaning.usual:
        del skilled[0].columns["skills"]  # "requirements" in one table alone may be notes
    given = given_capacities(stops, options.get("capacity"))
    loads = match_loads(stops, tables.get("fleet"), given)

    names = {c.casefold() for t in tables.values() for index in t.naming for c in t.filled(index)}
    offers = dict(OF_STOPS.offers)
    if not has_matrix:
        offers["numbers"] = (*missing_axes(stops), *offers["numbers"])
    if "fleet" not in tables:  # no vehicle could have a skill
        offers["words"] = ("name",)
    of_stops = replace(OF_STOPS, offers=offers)
    if stops.pickup_lines:
        of_stops = replace(of_stops, lacking=LACKING)
    for part, table in tables.items():
        account_for_columns(table, OF_FLEET if part == "fleet" else of_stops, names)
        if (IGNORE, "title") not in rows:
            _ask_of_titles(table)
    pair_rows(stops)
    return tables, loads


def _ask_of_titles(table: Table) -> None:
    """A title is harmless. A setting such as "Capacity, 70" is not, nor is another table."""
    for row in table.titles:
        cells = list(filter(None, row.cells))
        values = [bool(re.fullmatch(r"\d+([.,]\d+)?( ?[\w/]+)?|\d+:\d\d.*", c)) for c in cells]
        labels = [label for label, is_set in zip(cells, values[1:], strict=False) if is_set]
        roles = [m.role for text in labels for m in meanings(text, FLEET) if m.usual]
        is_rule = any(not role.text for role in roles) or any(map(_SETTING.search, labels))
        if is_rule or (sum(values) > 1 and 2 * len(cells) > len(table.header.cells)):
            cause = f"a row above the header holds values ({listed(cells, 4)}) that are not read"
            table.place.ask(cause, f"--rows {IGNORE}=title", line=row.line)
