"""Brings windows, service and travel times to one unit, and warns where they make no sense.

Beside clock times or latitudes that unit is the minute. Elsewhere it is the unit of the windows, so
numbers that agree among themselves stay as they are.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bcp.formats.sheets.entries import Matrix
from bcp.formats.sheets.notation import HHMM, Notation, counted
from bcp.formats.sheets.services import given_unit, likely_unit, warn_if_too_long
from bcp.formats.sheets.stops import StopRow
from bcp.formats.sheets.table import Table
from bcp.formats.sheets.timeline import Timeline, TypedTimes
from bcp.formats.sheets.travel import Travel
from bcp.formats.sheets.windows import Span
from bcp.model.arguments import Window
from bcp.model.problem import Floats
from bcp.model.quantity import HOUR, MINUTE, Quantity, Unit, common_unit, convert

_USUAL_SPEED = 2.5, 150  # km/h
_SHORTEST_DAY = 2880  # windows that end by this number are in minutes, not in seconds
_USUAL_TRIP = 0.25, 150  # minutes, for the median trip from the depot


@dataclass(frozen=True)
class Durations:
    unit: Unit | None  # None if nothing says what the numbers are in
    clock: bool
    notation: Notation
    timeline: Timeline
    service_unit: Unit | None  # of bare numbers
    services: list[float]
    lateness_costs: list[float]
    matrix: Matrix | None  # in its own unit
    shifts: list[Window | None]  # for each vehicle type


def settle_durations(
    table: Table,
    stops: Sequence[StopRow],
    depots: int,
    matrix: Matrix | None,
    travel: Travel,
    option: Unit | None,
    shifts: Sequence[Span | None],
) -> Durations:
    """`option` is the unit of the table's bare numbers."""
    typed = _typed_times(table, stops, [shift for shift in shifts if shift])
    services = [stop.service or Quantity(0.0) for stop in stops]
    service_unit = common_unit(service.unit for service in services)
    matrix_unit = matrix.unit if matrix else None
    real = travel.straight is not None or typed.has_clock_times
    notation = _notation(typed, option, real, service_unit, matrix)
    real |= notation.on_clock is not None
    if matrix and not matrix.unit and real:
        matrix = replace(matrix, unit=_matrix_unit(matrix, notation, travel))

    # Windows and a matrix that are both in seconds need no conversion.
    agree = matrix and notation.on_clock and matrix.unit == notation.unit and not service_unit
    in_minutes = real and not agree
    unit = MINUTE if in_minutes else notation.unit or matrix_unit or service_unit
    clock = in_minutes and (typed.has_clock_times or notation.on_clock is not None)
    timeline = typed.on_clock(notation, depots) if clock else typed.as_numbers(notation.unit, unit)
    timeline, hours = _without_shifts(timeline, len(stops), shifts)
    if notation.doubt:
        _warn_of_notation(typed, notation.name)
    elif typed.all and not (notation.unit or clock) and unit not in (None, MINUTE, matrix_unit):
        _warn_of_notation(typed, f"in {unit}, as the service is")

    if bare := [service.value for service in services if service.value and not service.unit]:
        if option and option is not HHMM:
            service_unit = given_unit(table, bare, option)
        elif real:
            other = service_unit or (matrix.unit if matrix else None)
            service_unit = likely_unit(table, bare, notation.unit, other)
    lengths = [service.to(unit, service_unit) for service in services]
    warn_if_too_long(table, Quantity(max(lengths), unit), timeline.length)
    rates = _lateness_costs(table, stops, unit)
    return Durations(unit, clock, notation, timeline, service_unit, lengths, rates, matrix, hours)


def warn_of_odd_trips(table: Table, durations: Durations, trips: Floats, cure: str) -> None:
    """`trips` are the times from the depot, of which no one has stated the unit."""
    trips = trips[np.isfinite(trips) & (trips > 0)]
    if durations.unit is None or not len(trips) or math.isinf(durations.timeline.length):
        return
    typical = float(np.median(trips))
    minutes = convert(typical, durations.unit, MINUTE)
    crowded = typical > durations.timeline.length / 4 or durations.clock
    if (minutes > _USUAL_TRIP[1] and crowded) or minutes < _USUAL_TRIP[0]:
        table.place.warn(f"a typical trip from the depot takes {minutes:.3g} minutes; {cure}")


def _typed_times(table: Table, stops: Sequence[StopRow], shifts: list[Span]) -> TypedTimes:
    """Shifts lie on the same line of time as the windows, so they are read as further stops."""
    windows, due = [stop.windows for stop in stops], [stop.due for stop in stops]
    own = TypedTimes(table.place, windows, due)
    typed = TypedTimes(table.place, [*windows, *([s] for s in shifts)], due + [None] * len(shifts))
    counted_from_zero = own.latest and not (
        own.has_clock_times or any(t.column.unit for t in own.all)
    )
    if counted_from_zero and typed.has_clock_times and not own.notation(None, real=False).on_clock:
        first = typed.all[0]
        raise table.place.error(
            f"{first.column.heading} is {first.text}, but the fleet's shifts are clock times; "
            "write the windows and the shifts alike",
            first.line,
        )
    return typed


def _without_shifts(
    timeline: Timeline, stops: int, shifts: Sequence[Span | None]
) -> tuple[Timeline, list[Window | None]]:
    read = iter(timeline.windows[stops:])
    own = replace(timeline, windows=timeline.windows[:stops], due_times=timeline.due_times[:stops])
    return own, [next(read)[0] if shift else None for shift in shifts]


def _notation(
    typed: TypedTimes, option: Unit | None, real: bool, service: Unit | None, matrix: Matrix | None
) -> Notation:
    """Bare windows share the unit of a matrix in seconds, unless the day would be too short."""
    notation = typed.notation(option, real=real)
    unit = matrix.unit if matrix else None
    if not (matrix and unit and unit is not MINUTE and notation.assumed):
        return notation
    if unit is not HOUR and typed.latest > _SHORTEST_DAY:
        return Notation(f"in {unit}", unit, counted(unit) if real else None)
    if real or matrix.foreign or service not in (None, unit):
        return replace(typed.notation(option, real=True), doubt=True)
    return Notation(f"in {unit}, as the matrix is", unit, doubt=unit is not HOUR or notation.doubt)


def _matrix_unit(matrix: Matrix, notation: Notation, travel: Travel) -> Unit:
    """Minutes, or else the windows' unit if only that gives a speed that a vehicle could have."""
    kilometres, times = travel.kilometres, matrix.values[0]
    if kilometres is None:
        return MINUTE
    if not (usable := np.isfinite(times + kilometres) & (times > 0) & (kilometres > 0)).any():
        return MINUTE
    per_unit = float(np.median(kilometres[usable] / times[usable]))
    for unit in MINUTE, notation.unit or MINUTE:
        if _USUAL_SPEED[0] < convert(per_unit, HOUR, unit) < _USUAL_SPEED[1]:
            return unit
    matrix.place.warn(
        f"taking the times to be in minutes, which makes the speed {60 * per_unit:.3g} km/h; "
        "if they are not, give their unit, as in --time-unit s"
    )
    return MINUTE


def _lateness_costs(table: Table, stops: Sequence[StopRow], unit: Unit | None) -> list[float]:
    rates = [stop.lateness_cost for stop in stops]
    if unit is None and (per := common_unit(rate.unit for rate in rates if rate)):
        table.place.warn(f"taking the times to be in {per}, as lateness is; or give --time-unit")
        unit = per
    return [convert(rate.value, unit, rate.unit) if rate else 0.0 for rate in rates]


def _warn_of_notation(typed: TypedTimes, reading: str) -> None:
    example = next(
        (t for t in reversed(typed.all) if t.value[0] not in (0, math.inf)), typed.all[0]
    )
    role, heading = example.column.meaning.key, example.column.heading
    example.place.warn(
        f"taking {example.text} and the other times in the windows to be {reading}; to be sure, "
        f"write them as 08:30, or give a unit of s, min, h or hhmm, as in "
        f"--column '{role} (min)={heading}'",
        example.line,
    )
