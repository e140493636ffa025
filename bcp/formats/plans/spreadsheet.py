"""The plan as a workbook: a summary, a sheet for each vehicle, and one for any skipped stops."""

import datetime as dt
import io
import math
import re
from collections.abc import Sequence
from typing import Any

from bcp.formats.plans.visits import (
    BREAK,
    MOMENTS,
    SKIPPED,
    Visit,
    carried,
    cells_of,
    columns,
    route_titles,
    spoken_windows,
    unplanned,
    vehicle_names,
    with_breaks,
)
from bcp.model.clock import MINUTES_PER_DAY
from bcp.model.instance import Instance
from bcp.model.loads import amounts_of
from bcp.model.route import tidy
from bcp.report.summary import summary
from bcp.report.vehicles import vehicles_of
from bcp.result import Result
from bcp.wording import printable

_LONGEST_TITLE = 31  # Excel's limit
_WIDTHS = 7, 45  # of a column, in characters


def render(result: Result) -> bytes:
    from openpyxl import Workbook

    instance, book = result.instance, Workbook()
    vehicles, titles = vehicles_of(result, vehicle_names(instance)), route_titles(result)
    overview = book.worksheets[0]
    overview.title = "Summary"
    amounts = [c.with_unit for c in columns(instance) if c.field in ("load", "distance")]
    rows: list[list[Any]] = [[key, text] for key, text in summary(result).items()]
    rows += [[], ["route", "vehicle", "stops", "departure", "arrival", *amounts, "cost"]]
    header = len(rows)
    for number, route in enumerate(result.routes, 1):
        start = [number, vehicles[number - 1]]
        hours = [_moment(instance, time) for time in (route.departure, route.arrival)]
        totals = [*amounts_of(route.load), route.distance, route.cost]
        rows.append([*start, len(route.customers), *hours, *totals])
        _add_sheet(book, titles[number - 1], _stops(instance, start, with_breaks(instance, route)))
    if result.skipped:
        skipped = [unplanned(instance, stop) for stop in result.skipped]
        _add_sheet(book, "Skipped", _stops(instance, [SKIPPED, None], skipped))
        cost = math.fsum(instance.skip_costs[list(result.skipped)])
        rows.append([SKIPPED, None, len(skipped), *[None] * (2 + len(amounts)), cost])
    _fill(overview, rows, header)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _stops(instance: Instance, start: list[Any], stops: Sequence[Visit]) -> list[list[Any]]:
    """A header, and a row for each stop. `start` is the route and its vehicle."""
    own, further, timed = columns(instance), carried(instance), instance.timed
    rows = [["route", "vehicle", *(c.with_unit for c in own), *["window"] * timed, *further]]
    for visit in stops:
        values = [
            _moment(instance, c.of(visit)) if c.field in MOMENTS else c.of(visit) for c in own
        ]
        window = ["" if visit.activity == BREAK else spoken_windows(instance, visit.index)] * timed
        rows.append([*start, *values, *window, *cells_of(visit, further)])
    return rows


def _add_sheet(book: Any, title: str, rows: Sequence[Sequence[Any]]) -> None:
    title = re.sub(r"[\\/*?:\[\]'\s]+", " ", printable(title))
    sheet = book.create_sheet(title[:_LONGEST_TITLE].strip())
    _fill(sheet, rows, header=1)
    sheet.freeze_panes = "A2"


def _moment(instance: Instance, time: float | None) -> Any:
    """A clock time as a value that a spreadsheet can reckon with."""
    if time is None or not instance.clock or time > 1000 * MINUTES_PER_DAY:
        return time
    since_midnight = dt.timedelta(seconds=round(time * 60))
    day = instance.source.first_day
    return dt.datetime.combine(day, dt.time()) + since_midnight if day else since_midnight


def _fill(sheet: Any, rows: Sequence[Sequence[Any]], header: int) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    widths: dict[int, int] = {}
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(line, column)
            width = _put(cell, value)
            cell.alignment = Alignment(horizontal="left")
            if line == header or (line < header and column == 1):
                cell.font = Font(bold=True)
            if line >= header or column == 1:
                widths[column] = max(widths.get(column, _WIDTHS[0]), min(width + 2, _WIDTHS[1]))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _put(cell: Any, value: Any) -> int:
    """Returns about how many characters the cell shows."""
    if isinstance(value, str):
        cell.value = printable(value) or None
        if cell.data_type in ("f", "e"):  # openpyxl takes "=..." for a formula, "#N/A" for an error
            cell.data_type, cell.quotePrefix = "s", True
        return len(value)
    cell.value = tidy(value) if isinstance(value, float) and math.isfinite(value) else value
    if isinstance(value, dt.datetime | dt.timedelta):
        cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, dt.datetime) else "hh:mm"
        return len(cell.number_format)
    return len(str(cell.value))
