"""The options that change any instance: they hold for every vehicle, or for every customer.

A number is in the instance's own units. Text may name a unit, where the instance's is known.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bcp.errors import InputError
from bcp.formats.breaks import break_in, by_day, fits
from bcp.formats.questions import ask, option
from bcp.formats.tables.cells.headings import UNITS, role_of
from bcp.formats.tables.cells.numbers import given_quantity
from bcp.formats.tables.cells.windows import closing_by_day, implied_half, range_ends
from bcp.formats.text import is_number
from bcp.model import arguments
from bcp.model.arguments import Window
from bcp.model.clock import HOURS_PER_DAY, LONGEST_NIGHT, MINUTES_PER_DAY, parse_moment
from bcp.model.inputs import STOP_INPUTS, VEHICLE_INPUTS, Input, Measure
from bcp.model.instance import Instance, VehicleType
from bcp.model.quantity import DISTANCE, MINUTE, TIME, Quantity, Unit, convert, find_unit
from bcp.model.timing import has_unit, in_minutes
from bcp.wording import moment

_INPUTS = {given.name: given for given in (*VEHICLE_INPUTS, *STOP_INPUTS)}
RULES = ("shift", "breaks", "returns", *_INPUTS)
FOR_ANY_INSTANCE = ("capacity", "speed", *RULES)  # the other options are for tables of stops


def overridden(instance: Instance, options: Mapping[str, Any], both_hold: bool = False) -> Instance:
    """With `both_hold`, a limit or a shift narrows a vehicle's own and does not replace it."""
    if options.get("breaks") is not None:
        others = overridden(instance, {**options, "breaks": None}, both_hold)
        return _with_breaks(others, options["breaks"], both_hold)
    given = {k: _in_units_of(instance, k, v) for k, v in options.items() if v is not None}
    changes = {"speed": given.pop("speed")} if "speed" in given else {}
    changes |= {f"{i.name}s": given.pop(i.name) for i in STOP_INPUTS if i.name in given}
    if given:
        given |= {} if given.get("returns", True) else {"end_depot": None}
        changes["vehicle_types"] = [replace(vehicle, **given) for vehicle in instance.vehicle_types]
    changed = replace(instance, **changes) if changes else instance
    if not (both_hold and given):
        return changed
    fleet = tuple(_narrowed(instance.vehicle_types, changed.vehicle_types))
    if not fleet:
        raise InputError(f"no vehicle of the fleet works within the shift {options['shift']!r}")
    return changed if fleet == changed.vehicle_types else replace(changed, vehicle_types=fleet)


def check_rules(options: Mapping[str, Any]) -> None:
    """Raises `InputError` for a value that no instance could take."""
    for name, value in ((k, v) for k, v in options.items() if k in RULES and v is not None):
        if name in _INPUTS:
            value = _quantity(_INPUTS[name], value).value
        if name == "breaks":
            _break_texts(value)
        elif hasattr(VehicleType, name):
            VehicleType(**{name: _shift_ends(value) if name == "shift" else value})


def clock_shift(options: Mapping[str, Any]) -> list[Window]:
    """The options' shift in minutes, if it is given as times of day."""
    return _on_clock(options.get("shift"))


def clock_breaks(options: Mapping[str, Any]) -> list[Window]:
    """Likewise the spans of their breaks."""
    texts = _break_texts(options.get("breaks") or ())
    return [minutes for _, span in texts for minutes in _on_clock(span)]


def _on_clock(value: Any) -> list[Window]:
    ends = VehicleType(shift=_shift_ends(value)).shift
    timing = in_minutes({"shift": ends}, numbers_are_minutes=True, first_day=None)
    if not timing.clock or timing.first_day:
        return []
    start, end = timing.arguments["shift"]
    return [(start or 0.0, math.inf if end is None else end)]


def _break_texts(given: Any) -> list[tuple[str, str]]:
    """The duration, if there is one, and the span of each text such as "30 min in 11:30-13:30"."""
    texts = [given] if isinstance(given, str) else given
    parts = [text.rpartition(" in ") for text in arguments.instances("breaks", texts, str, "texts")]
    for duration, word, span in parts:
        ends = range_ends(span.strip()) or ("", "")
        if not all(ends) or (all(map(is_number, ends)) and float(ends[1]) < float(ends[0])):
            raise InputError(
                f"a break is {duration + word + span!r}; write it as in 12:00-12:30, or as in "
                "'30 min in 11:30-13:30'"
            )
    return [(duration, span) for duration, _, span in parts]


def _with_breaks(instance: Instance, given: Any, both_hold: bool) -> Instance:
    """Each vehicle gets those that fit into its shift, on a clock perhaps on the next day."""
    fleet, clock = instance.vehicle_types, instance.clock
    breaks = [list(vehicle.breaks) if both_hold else [] for vehicle in fleet]
    for text, span in _break_texts(given):
        ends, minutes = _shift(instance, span, "a break"), _on_clock(span)
        if not minutes and has_unit("shift", ends):
            raise InputError(f"a break is {span!r}; write times of day, with no date")
        typed, clock = (range_ends(span.strip()) or [""])[0], clock or bool(minutes)
        unit = MINUTE if minutes else _time_unit(instance)
        length = given_quantity("a break", text, TIME, "'30 min'").to(unit) if text else None
        days, taken = (0, MINUTES_PER_DAY) if minutes else (0,), []
        for vehicle in fleet:
            hours = vehicle.shift, instance.windows[vehicle.depot][0]
            opens, closes = by_day(minutes[0], typed, *hours) if minutes else ends
            choices = (break_in((opens + day, closes + day), length) for day in days)
            taken.append([each for each in choices if fits(each, vehicle.shift)][:1])
        if not any(taken):
            raise InputError(f"the break {span} fits into no vehicle's shift")
        breaks = [
            sorted({*a, *b}, key=lambda each: each.windows)
            for a, b in zip(breaks, taken, strict=True)
        ]
    rested = tuple(replace(vehicle, breaks=own) for vehicle, own in zip(fleet, breaks, strict=True))
    return replace(instance, vehicle_types=rested, clock=clock)


def _narrowed(own: Sequence[VehicleType], given: Sequence[VehicleType]) -> Iterator[VehicleType]:
    """Without the types whose shift lies outside the given one, nor the breaks that do."""
    for before, vehicle in zip(own, given, strict=True):
        limits: dict[str, Any] = {
            name: min(limit, getattr(vehicle, name) or math.inf)
            for name in (declared.name for declared in VEHICLE_INPUTS if declared.is_limit)
            if (limit := getattr(before, name)) is not None
        }
        starts, ends = zip(*(v.shift or (0, math.inf) for v in (before, vehicle)), strict=True)
        if max(starts) <= min(ends):
            shift = max(starts), min(ends)
            breaks = [each for each in vehicle.breaks if fits(each, shift)]
            yield replace(vehicle, shift=shift, breaks=breaks, **limits)


def _in_units_of(instance: Instance, name: str, value: Any) -> Any:
    if name == "shift":
        return _shift(instance, value)
    if name == "capacity" and isinstance(value, str) and instance.demands.ndim > 1:
        return [float(word) if is_number(word) else word for word in re.split(r"[,;\s]+", value)]
    if (given := _INPUTS.get(name)) is None:
        return value
    number, unit = _quantity(given, value)
    kind = "time" if UNITS.get(given.measure) is TIME else "distance"
    own = _time_unit(instance) if kind == "time" else _distance_unit(instance)
    if unit and not own:
        raise InputError(
            f"{name} is {value!r}, but the instance's {kind}s have no unit; "
            f"give a bare number, or for a table --{kind}-unit"
        )
    is_route = given.measure is Measure.DURATION and given.is_limit
    if is_route and own is MINUTE and not unit and number <= HOURS_PER_DAY:
        ask(
            InputError(f"{name} is {number:g}, which could be hours or minutes"),
            *(option(given.flag[2:], f"{number:g} {symbol}") for symbol in ("h", "min")),
        )
    return convert(number, own, unit) if role_of(given).price else convert(number, unit, own)


def _quantity(given: Input, value: Any) -> Quantity:
    name, role = given.name, role_of(given)
    if isinstance(value, str):
        return given_quantity(name, value, role.units, given.measure.value, role.price)
    if given.measure is Measure.DURATION and has_unit(name, value):
        timing = in_minutes({name: value}, numbers_are_minutes=True, first_day=None)
        return Quantity(timing.arguments[name], MINUTE)
    return Quantity(arguments.amount(name, value, finite=False))


def _shift(instance: Instance, value: Any, name: str = "shift") -> Any:
    """Clock times become minutes, so the instance's other times must be minutes too."""
    ends, unit = VehicleType(shift=_shift_ends(value)).shift, _time_unit(instance)
    if ends is None:
        return None
    if any(has_unit("shift", end) for end in ends):
        if unit is not MINUTE and (unit or instance.timed):
            raise InputError(
                f"{name} is {value!r}, but the instance's times are not clock times; "
                "give it in their numbers, as in 0-480"
            )
    elif instance.clock and isinstance(value, str):
        raise InputError(f"{name} is {value!r}; write clock times, as in 08:00-16:00")
    return ends


def _shift_ends(value: Any) -> Any:
    """A pair, from text such as 08:00-16:00. 9:00-5:00 ends that day, and 22:00-06:00 the next."""
    if not isinstance(value, str):
        return value
    texts: Sequence[str] | None = range_ends(value.strip())
    if texts is None:
        raise InputError(f"shift is {value!r}; write it as in 08:00-16:00")
    with suppress(ValueError):  # `VehicleType` says what is wrong with such a time
        implied = implied_half(texts[0], texts[1], in_range=True)
        texts = [
            t if m is None else moment(m % MINUTES_PER_DAY, True)
            for t, m in zip(texts, implied, strict=True)
        ]
    start, end = (float(text) if is_number(text) else text or None for text in texts)
    if has_unit("shift", start) != has_unit("shift", end) and None not in (start, end):
        raise InputError(f"shift is {value!r}; write both ends alike, as in 08:00-16:00")
    first, last = map(parse_moment, texts)
    if first and last and first.minutes and last.minutes is not None and not last.dates:
        next_day = last.minutes + MINUTES_PER_DAY
        if last.minutes < first.minutes:
            if afternoon := closing_by_day(texts[1], first.minutes, last.minutes):
                return start, afternoon
            if next_day - first.minutes <= LONGEST_NIGHT:
                return start, next_day
    return start, end


def _time_unit(instance: Instance) -> Unit | None:
    if instance.clock or instance.geographic:
        return find_unit(instance.source.units.get("time", "min"), TIME)
    return find_unit(instance.source.units.get("time", ""), TIME)


def _distance_unit(instance: Instance) -> Unit | None:
    straight = instance.geographic and instance.distances is None
    return find_unit(instance.source.units.get("distance", "km" if straight else ""), DISTANCE)
