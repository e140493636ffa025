"""Brings a column of declared amounts, such as service times or hourly rates, to the plan's units.

A bare duration is taken in the one unit in which it is of a likely size. If there is no such unit,
or more than one, the column is asked about.
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bcp.formats.questions import option
from bcp.formats.tables.cells.headings import UNITS, meanings
from bcp.formats.tables.cells.table import Column, Table, listed
from bcp.formats.tables.stops.notation import HHMM
from bcp.formats.tables.stops.roles import ORIGIN
from bcp.formats.tables.times import Times, could_be_hours
from bcp.formats.tables.travel import Travel
from bcp.model.arrays import Floats
from bcp.model.inputs import STOP_INPUTS, VEHICLE_INPUTS, Input, Measure
from bcp.model.quantity import HOUR, MINUTE, TIME, Quantity, Unit, common_unit, convert

_USUAL_VISIT, _USUAL_ROUTE = (0.5, 180), (25, 1440)  # minutes, for the median
_SHORT_VISIT = 4  # up to here, a whole number may be hours
_LONG_VISIT = 60  # from here on, a number under a heading in an unknown language may be seconds
_HIGHEST_COST_PER_MINUTE = 5  # of a vehicle; a higher bare rate may be for an hour


def ask_of_options(table: Table, options: Mapping[str, Any], times: Times, travel: Travel) -> None:
    """A bare number in an option is in the plan's unit, which may not be that of the file."""
    for given in *STOP_INPUTS, *VEHICLE_INPUTS:
        value, unit = options.get(given.name), times.notation.unit
        if value and given.measure is Measure.DISTANCE and not travel.is_known:
            raise table.place.error(f"there are no distances for {given.name}; give --distances")
        is_bare = isinstance(value, int | float) and given.measure is Measure.DURATION
        if value and is_bare and unit not in (None, times.unit):
            answers = (option(given.flag[2:], f"{value:g} {own}") for own in (unit, times.unit))
            table.place.ask(f"the windows are in {unit}, and {given.name} has no unit", *answers)


def in_plan_units(
    table: Table, given: Input, rows: Sequence[Any], times: Times, travel: Travel
) -> list[float | None]:
    amounts: list[Quantity | None] = [row.amounts.get(given.name) for row in rows]
    column = table.columns.get(given.role) or table.columns.get(ORIGIN + given.role)
    if not column or given.measure not in UNITS:
        return [amount and amount.value for amount in amounts]
    is_time, is_rate = UNITS[given.measure] is TIME, column.meaning.role.price
    stated = common_unit(amount.unit for amount in amounts if amount)
    bare = plan = times.unit if is_time else travel.unit
    values = np.array([a.value for a in amounts if a and not a.unit and 0 < a.value < math.inf])
    some = ", ".join(f"{value:g}" for value in values[:4])
    if is_time and stated and not plan:
        column.ask(f"goes by {stated}, but the stops' times have no unit", "--time-unit min")
    elif not (is_time or travel.is_known) and any(amounts) and (stated or given.is_limit):
        cause = "is about distance, and there are only travel times"
        column.ask(cause, "--distances FILE", column.answer("ignore"))
    elif is_time and is_rate and some and times.real:
        is_high = given in VEHICLE_INPUTS and values.max() > _HIGHEST_COST_PER_MINUTE
        if (is_high and plan is MINUTE) or {times.notation.unit, stated} - {None, plan}:
            column.ask_unit(f"has rates ({some}) that do not say for how long they pay")
    elif is_time and not is_rate and some and plan:
        bare, *rivals = _likely_units(column, given, values, stated, times) or (plan, plan)
        if rivals:
            column.ask_unit(f"has bare numbers ({some}), which could be in more than one unit")
    table.bare[given.role] = bare
    if is_rate:
        return [a and convert(a.value, plan, a.unit) for a in amounts]
    scale = _scale_of_colons(table, column, given) if given.measure is Measure.DURATION else 1
    return [a and a.to(plan, bare) / scale for a in amounts]


def _likely_units(
    column: Column, given: Input, values: Floats, stated: Unit | None, times: Times
) -> set[Unit]:
    typical, windows = float(np.median(values)), times.notation.unit
    least, most = _USUAL_ROUTE if given.is_limit else _USUAL_VISIT
    units = {unit for unit in (MINUTE, windows, stated, times.option) if unit}
    likely = {unit for unit in units if least <= convert(typical, unit, MINUTE) <= most}
    if times.option and times.option is not HHMM:  # one that says hours may be for the windows
        return {times.option} if times.option.size <= MINUTE.size else likely & {times.option}
    if not times.real:
        is_odd = typical > times.timeline.length > 0 and not given.is_limit
        return set() if is_odd else {stated or times.unit or MINUTE}
    if windows in likely and windows.size < MINUTE.size:
        return {windows}
    if given.is_limit:
        return likely
    is_small = HOUR not in likely and (could_be_hours(values) or values.max() <= _SHORT_VISIT)
    is_foreign = typical >= _LONG_VISIT and not meanings(column.heading, (column.meaning.role,))
    return set() if is_small or is_foreign else likely


def _scale_of_colons(table: Table, column: Column, given: Input) -> int:
    """02:30 is two and a half hours, and a sixtieth of that if the column is said to be mm:ss."""
    cells, said = table.filled(column.index), column.choice or column.heading
    are_short = all(re.fullmatch(r"\d+:\d\d|0", cell) for cell in cells)
    if are_short and re.search(r"(?<![:m])m+:ss", said, re.IGNORECASE):
        return 60
    long = [cell for cell in cells if re.fullmatch(r"(0?[4-9]|[1-9]\d):\d\d", cell)]
    is_confirmed = "h:mm" in f"{said} {column.heading}".lower()
    if long and not given.is_limit and not is_confirmed:
        cause = f"has durations ({listed(long, 4)}) that could be in hours or in minutes"
        column.ask_unit(cause, ("h:mm", "mm:ss"))
    return 1
