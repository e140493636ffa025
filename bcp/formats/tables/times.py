"""Settles the plan's unit of time, and reads the windows, the shifts and travel times in it.

Beside clock times or latitudes that unit is the minute. Elsewhere it is the unit of the windows, so
numbers that agree among themselves stay as they are.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from bcp.formats.overrides import clock_breaks, clock_shift
from bcp.formats.tables.cells.table import Table
from bcp.formats.tables.cells.windows import Span
from bcp.formats.tables.fleet.vehicles import Vehicles
from bcp.formats.tables.matrices.entries import Matrix
from bcp.formats.tables.stops.notation import HHMM, Notation, counted
from bcp.formats.tables.stops.roster import Roster
from bcp.formats.tables.stops.timeline import Timeline, TypedTimes
from bcp.formats.tables.travel import Travel, ask_of_distances, length_of_speed, typical
from bcp.formats.text import Place
from bcp.model.arguments import Window, amount
from bcp.model.arrays import Floats
from bcp.model.quantity import HOUR, MINUTE, SECOND, Unit, common_unit, convert, parse_speed

_USUAL_SPEED = 2.5, 150  # km/h
_USUAL_TRIP = 0.25, 150  # minutes, for the median trip from the depot
_SHORTEST_DAY = 2880  # windows that end by this number are in minutes, not in seconds
_FEW_HOURS = 8  # up to here, a number with a fraction is as likely hours as minutes


@dataclass(frozen=True)
class Times:
    unit: Unit | None  # None if nothing says what the numbers are in
    real: bool  # whether the unit matters, as it does beside clock times or latitudes
    clock: bool
    option: Unit | None  # of the table's bare numbers
    notation: Notation
    timeline: Timeline
    of_fleet: list[list[Window]]  # for each of its rows, the spans of any shift and breaks
    releases: list[float]
    matrix: Matrix | None  # in its own unit


def settle_times(
    table: Table,
    roster: Roster,
    fleet: Sequence[Vehicles],
    options: Mapping[str, Any],
    matrix: Matrix | None,
    travel: Travel,
    given_unit: Unit | None,
) -> Times:
    stops, of_fleet = len(roster.stops), [row.spans for row in fleet]
    shift, breaks = clock_shift(options), clock_breaks(options)
    spans = [*chain(*of_fleet), *((stop.release, None) for stop in roster.stops if stop.release)]
    typed = _typed_times(table, roster, spans)
    service = common_unit(a.unit for s in roster.stops if (a := s.amounts["service_time"]))
    real = travel.straight is not None or typed.has_clock_times
    notation, travel_unit = typed.notation(given_unit, real=real), matrix and matrix.unit
    if any(time.column.choice and time.column.unit for time in typed.all):
        notation = replace(notation, doubt=False)
    elif notation.assumed and travel_unit and travel_unit is not MINUTE:
        # Bare windows share the unit of a matrix in seconds, unless the day would be too short.
        is_long = travel_unit is not HOUR and typed.latest > _SHORTEST_DAY
        notation = counted(travel_unit, real) if is_long else replace(notation, doubt=True)
    real |= notation.on_clock is not None or bool((shift or breaks) and not typed.all)
    if matrix and not matrix.unit and real:
        matrix = replace(matrix, unit=_matrix_unit(matrix, notation, travel))
    unit = MINUTE if real else notation.unit or travel_unit or service
    if clock := typed.has_clock_times or notation.on_clock is not None:
        timeline = typed.on_clock(
            notation, roster.depots, [row.shift for row in fleet], shift, breaks
        )
    else:
        timeline = typed.as_numbers(notation.unit, unit)
    follows_service = not (notation.unit or clock) and unit not in (None, MINUTE, travel_unit)
    if typed.latest and (notation.doubt or follows_service):
        bare = {time.text: time.column for time in typed.all if time.value[0] not in (0, math.inf)}
        cause = f"has bare numbers ({', '.join(list(bare)[:4])}), which could be in several units"
        next(iter(bare.values())).ask_unit(cause, (HHMM, MINUTE, HOUR, SECOND))
    read = iter(timeline.windows[stops:])
    hours = [[next(read)[0] for _ in own] for own in of_fleet]
    releases = [next(read)[0][0] if stop.release else 0.0 for stop in roster.stops]
    timeline = Timeline(timeline.windows[:stops], timeline.due_times[:stops], timeline.first_day)
    return Times(unit, real, clock, given_unit, notation, timeline, hours, releases, matrix)


def settle_speed(
    place: Place, given: float | str | None, travel: Travel, times: Times
) -> float | None:
    """For each hour, or where the times have no real unit, for each unit of theirs."""
    if given is None:
        return None
    per = HOUR if times.real else times.unit
    if not isinstance(given, str):
        value, time = amount("speed", given, positive=True), per
        length = length_of_speed(place, value, travel, per is HOUR)
    elif per is None:
        raise place.error(f"the times have no unit to go with {given!r}; give --time-unit")
    else:
        value, length, time = parse_speed(given)
    speed = convert(convert(value, length, travel.unit), per, time)
    is_timed = travel.guessed and any(times.timeline.windows)
    if is_timed and speed and per and travel.from_depot is not None:
        # A trip that takes seconds, or leaves no time to come back, speaks for another unit.
        trip = convert((typical(travel.from_depot) or math.nan) / speed, per, MINUTE)
        day = convert(times.timeline.length, times.unit, MINUTE)
        if trip < _USUAL_TRIP[0] or trip > max(day / 2, _USUAL_TRIP[1]):
            cause = f"a typical trip from the depot would take {trip:.4g} minutes"
            ask_of_distances(place, f"the distances have no unit, and {cause}")
    return speed


def could_be_hours(values: Floats) -> bool:
    return bool(values.max(initial=0) <= _FEW_HOURS and (values % 1).any())


def _typed_times(table: Table, roster: Roster, shifts: list[Span]) -> TypedTimes:
    """Shifts and the like lie on the windows' line of time, so they are read as further stops."""
    windows, due = [stop.windows for stop in roster.stops], [stop.due for stop in roster.stops]
    own = TypedTimes(table.place, windows, due)
    typed = TypedTimes(table.place, [*windows, *([s] for s in shifts)], due + [None] * len(shifts))
    is_bare = own.latest and not (own.has_clock_times or any(t.column.unit for t in own.all))
    if is_bare and typed.has_clock_times and not own.notation(None, real=False).on_clock:
        cause = f"is {own.all[0].text}, but shifts, breaks or releases are clock times"
        own.all[0].column.ask_unit(cause, (HHMM, MINUTE, HOUR, SECOND))
    return typed


def _matrix_unit(matrix: Matrix, notation: Notation, travel: Travel) -> Unit:
    """The windows' unit or minutes, if that gives a likely speed, or else a likely trip."""
    kilometres, times = travel.kilometres, matrix.values[0]
    if (trip := typical(times)) is None:
        return MINUTE
    with np.errstate(all="ignore"):
        pace = None if kilometres is None else typical(kilometres / times)
    for unit in notation.unit or MINUTE, MINUTE:
        is_likely = _USUAL_TRIP[0] <= convert(trip, unit, MINUTE) <= _USUAL_TRIP[1]
        is_likely &= unit is HOUR or not could_be_hours(times[np.isfinite(times)])
        if _USUAL_SPEED[0] < convert(pace, HOUR, unit) < _USUAL_SPEED[1] if pace else is_likely:
            return unit
    speed = f", which in minutes is a speed of {60 * pace:.3g} km/h" if pace else ""
    cause = f"the times have no unit, and a typical trip from the depot takes {trip:g}{speed}"
    matrix.place.ask(cause, *(f"--time-unit {unit}" for unit in (MINUTE, HOUR, SECOND)))
    return MINUTE
