"""Opens whatever `read` is given, and accounts for each sheet of a workbook."""

import re
from collections.abc import Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

from bcp.errors import InputError
from bcp.formats.questions import option
from bcp.formats.tables.cells.columns import IGNORE, as_choices
from bcp.formats.tables.cells.grid import Grid, frame_grid, is_frame, text_grid
from bcp.formats.tables.cells.header import count_headings, find_table
from bcp.formats.tables.cells.headings import plain
from bcp.formats.tables.cells.table import listed
from bcp.formats.tables.fleet.roles import VEHICLES
from bcp.formats.tables.stops.roles import STOPS
from bcp.formats.text import ZIP, Document, as_document, read_bytes

if TYPE_CHECKING:
    from bcp.formats.tables.cells.workbook import Workbook

Opened: TypeAlias = "Document | Workbook | Grid"

_TITLES = {
    "stops": r"stops|orders|customers|deliveries|locations|jobs",
    "depots": r"depots?|warehouses?",
    "fleet": r"fleet|vehicles?(types?)?|vans|trucks|lorries",
    "distances": r"(road|travel|driving)?dist(ances?)?(matrix)?(in)?(m|km|mi|met(re|er)s|miles)?"
    r"|km|kilomet(re|er)s|met(re|er)s|miles",
    "times": r"(travel|driving|drive)?(times?|durations?)(matrix)?(in)?"
    r"(s|secs?|seconds|mins?|minutes|h|hours)?|minutes|seconds",
}


def open_input(source: Any) -> Opened:
    if isinstance(source, Grid) or is_frame(source):
        return source if isinstance(source, Grid) else frame_grid(source)
    path, data = read_bytes(source)
    if not data.startswith(ZIP):
        return as_document(path, data)
    from bcp.formats.tables.cells.workbook import Workbook  # openpyxl is slow to load

    return Workbook(path, data)


def parts_of(opened: Opened, options: Mapping[str, Any]) -> dict[str, Any]:
    """The grids of the stops and of any further sheets, and the files that options name.

    Such a file takes the place of a workbook's own sheet, and is not opened until it is needed.
    """
    files = {p: options[p] for p in ("fleet", "distances", "times") if options.get(p) is not None}
    if not isinstance(opened, Document | Grid):
        titles = _sheets(opened, options.get("sheet"))
        return {part: opened.grid(t) for part, t in titles.items() if part not in files} | files
    if options.get("sheet") is not None:
        raise InputError("sheet names a sheet of a workbook, and the stops are not in one")
    return files | {"stops": as_grid(opened, "stops")}


def as_grid(opened: Opened, part: str) -> Grid:
    if isinstance(opened, Document | Grid):
        return text_grid(opened) if isinstance(opened, Document) else opened
    titles = [title for title in opened.titles if _is_for(part, title)]
    if len(titles := titles or list(filter(opened.is_filled, opened.visible))) != 1:
        raise opened.place.error(f"no single sheet is called {part!r}; give one that title")
    return opened.grid(titles[0])


def _sheets(book: "Workbook", wanted: object) -> dict[str, str]:
    """The title of each part, by the user's choice or by what the title says."""
    chosen = wanted if isinstance(wanted, Mapping | None) else {"stops": wanted}
    choices = as_choices("sheet", chosen, "{'fleet': 'Drivers'}", (*_TITLES, IGNORE))
    left = {title.casefold(): title for title in book.titles}
    parts: dict[str, str] = {}
    for part, title in choices:
        found = left.pop(title.casefold(), None)
        if part != IGNORE and (found is None or parts.setdefault(part, found) != found):
            cure = f"choose one of {listed(book.titles)} for the {part}"
            raise book.place.error(f"no further sheet is called {title!r}; {cure}")
    is_chosen, rest = "stops" in parts, list(filter(book.is_filled, left.values()))
    for part in list(_TITLES)[1:]:
        title = next((title for title in rest if _is_for(part, title)), "")
        if title and part not in parts and (is_chosen or rest[1:]):
            rest.remove(parts.setdefault(part, title))
    if not (is_chosen or rest):
        raise book.place.error("the workbook is empty")
    if not is_chosen:
        known = {title: count_headings(book.grid(title), STOPS) for title in rest}
        parts["stops"] = max(rest, key=lambda t: (t in book.visible, _is_for("stops", t), known[t]))
    others = [title for title in rest if title != parts["stops"] and (IGNORE, "*") not in choices]
    stops = find_table(book.grid(parts["stops"]), STOPS) if others else None
    names = {cell for index in stops.naming for cell in stops.filled(index)} if stops else set()
    for title in others:
        _ask_of_sheet(book.grid(title), names, parts, is_chosen)
    return parts


def _ask_of_sheet(grid: Grid, stops: set[str], parts: dict[str, str], is_chosen: bool) -> None:
    """Text that names no stop is harmless. So is another day's table, once the day is chosen."""
    as_stops, as_fleet = count_headings(grid, STOPS), count_headings(grid, VEHICLES)
    rows = [list(filter(None, row.cells)) for row in grid.rows(",")]
    figures = (cells for cells in rows if cells[1:] and any(re.match(r"\W?\d", c) for c in cells))
    telling = next(chain(figures, (cells for cells in rows if not stops.isdisjoint(cells))), None)
    is_day = as_stops > max(as_fleet, 1)
    if (telling or max(as_stops, as_fleet) > 1) and not (is_day and is_chosen):
        title = grid.place.sheet
        if is_day:
            answers, roles = [parts["stops"], title], ["depots"]
        else:
            answers, roles = ([], ["fleet"]) if as_fleet > 1 else ([title], list(_TITLES))
        answers += [f"{role}={title}" for role in (*roles, IGNORE) if role not in parts]
        cells = listed(telling or rows[0], 4)
        cause = f"this sheet holds a table ({cells}), beside the stops on {parts['stops']!r}"
        grid.place.ask(cause, *(option("sheet", answer) for answer in answers))


def _is_for(part: str, title: str) -> bool:
    return re.fullmatch(_TITLES[part], plain(title)) is not None
