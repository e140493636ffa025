"""The schedule as CSV, one row a stop, with the delimiter and the decimal mark of the input.

Text that starts with =, +, - or @ gets a leading apostrophe, so that it never becomes a formula.
"""

import csv
import io
import re

from bcp.formats.plans.visits import (
    MOMENTS,
    SKIPPED,
    Column,
    Visit,
    carried,
    cells_of,
    columns,
    unplanned,
    vehicle_names,
    with_breaks,
)
from bcp.model.instance import Instance
from bcp.report.vehicles import vehicles_of
from bcp.result import Result
from bcp.wording import figure

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_NEGATIVE = re.compile(r"-\d+([.,]\d+)?")


def render(result: Result) -> str:
    instance = result.instance
    own, further = columns(instance), carried(instance)
    vehicles = vehicles_of(result, vehicle_names(instance))
    text = io.StringIO()
    text.write("\ufeff")  # Excel takes a file for UTF-8 only by this mark
    writer = csv.writer(text, delimiter=instance.source.delimiter)
    writer.writerow(["route", "vehicle", *(c.heading for c in own), *map(as_text, further)])
    rows = [
        (str(number), as_text(vehicles[number - 1]), visit)
        for number, route in enumerate(result.routes, 1)
        for visit in with_breaks(instance, route)
    ]
    rows += [(SKIPPED, "", unplanned(instance, stop)) for stop in result.skipped]
    for label, vehicle, visit in rows:
        kept = [
            cell if _NEGATIVE.fullmatch(cell) else as_text(cell)
            for cell in cells_of(visit, further)
        ]
        writer.writerow([label, vehicle, *(_cell(instance, visit, c) for c in own), *kept])
    return text.getvalue()


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def _cell(instance: Instance, visit: Visit, column: Column) -> str:
    value = column.of(visit)
    if value is None or isinstance(value, str):
        return as_text(value or "")
    text = instance.moment(value) if column.field in MOMENTS else figure(value)
    return text.replace(".", instance.source.decimal_mark)
