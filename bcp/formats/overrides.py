"""The options that change any instance: they hold for every vehicle, or for every customer.

A number is in the instance's own units. Text may name a unit, where the instance's is known.
"""

import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from bcp.errors import InputError
from bcp.formats.options import ReadOptions
from bcp.formats.sheets.numbers import Numbers
from bcp.formats.sheets.windows import implied_half, range_ends
from bcp.formats.text import Place, is_number
from bcp.model import arguments
from bcp.model.clock import HOURS_PER_DAY, LONGEST_NIGHT, MINUTES_PER_DAY, parse_moment
from bcp.model.instance import Instance, VehicleType
from bcp.model.quantity import DISTANCE, MINUTE, TIME, Unit, convert, find_unit
from bcp.model.timing import has_unit, in_minutes
from bcp.wording import moment

RULES = ("shift", "max_duration", "duration_cost", "max_distance", "returns", "skip_cost")
FOR_ANY_INSTANCE = ("capacity", "speed", *RULES)  # the other options are for tables of stops

_EXAMPLES = {
    "max_duration": "480 or '8 h'",
    "duration_cost": "0.5 or '30 per h'",
    "max_distance": "200 or '200 km'",
}


def overridden(instance: Instance, options: ReadOptions, names: tuple[str, ...]) -> Instance:
    """The instance with those of the named options that are given."""
    given: dict[str, Any] = {k: v for k, v in options.items() if k in names and v is not None}
    stops = {"speed": given.pop("speed")} if "speed" in given else {}
    if "skip_cost" in given:
        stops["skip_costs"] = arguments.amount("skip_cost", given.pop("skip_cost"), finite=False)
    if given:
        rules = {name: _in_units_of(instance, name, value) for name, value in given.items()}
        rules |= {} if rules.get("returns", True) else {"end_depot": None}
        stops["vehicle_types"] = [replace(vehicle, **rules) for vehicle in instance.vehicle_types]
    return replace(instance, **stops) if stops else instance


def check_rules(options: ReadOptions) -> None:
    """Raises `InputError` for a value that no instance could take."""
    given: dict[str, Any] = {k: v for k, v in options.items() if k in RULES and v is not None}
    arguments.amount("skip_cost", given.pop("skip_cost", 0), finite=False)
    for name, value in given.items():
        if name in _EXAMPLES:
            value = _quantity(name, value)[0]
        VehicleType(**{name: _shift_ends(value) if name == "shift" else value})


def _in_units_of(instance: Instance, name: str, value: Any) -> Any:
    if name == "shift":
        return _shift(instance, value)
    if name == "capacity" and isinstance(value, str) and instance.demands.ndim > 1:
        return [float(word) if is_number(word) else word for word in re.split(r"[,;\s]+", value)]
    if name not in _EXAMPLES:
        return value
    number, unit = _quantity(name, value)
    own = _distance_unit(instance) if name == "max_distance" else _time_unit(instance)
    if unit and not own:
        kind = "distance" if name == "max_distance" else "time"
        raise InputError(
            f"{name} is {value!r}, but the instance's {kind}s have no unit; "
            f"give a bare number, or for a table --{kind}-unit"
        )
    if name == "max_duration" and own is MINUTE and not unit and number <= HOURS_PER_DAY:
        logging.getLogger("bcp").warning(
            "taking a max_duration of %g to be in minutes; for hours, write '%g h'", number, number
        )
    return convert(number, own, unit) if name == "duration_cost" else convert(number, unit, own)


def _quantity(name: str, value: Any) -> tuple[float, Unit | None]:
    if isinstance(value, str):
        numbers = Numbers(Place(Path()), ",", list)
        read = numbers.price if name == "duration_cost" else numbers.quantity
        try:
            return read(value.strip(), DISTANCE if name == "max_distance" else TIME, name, 0)
        except InputError:
            raise InputError(f"{name} is {value!r}; write it as in {_EXAMPLES[name]}") from None
    if name == "max_duration" and has_unit(name, value):
        timing = in_minutes({name: value}, numbers_are_minutes=True, first_day=None)
        return timing.arguments[name], MINUTE
    return arguments.amount(name, value, finite=False), None


def _shift(instance: Instance, value: Any) -> Any:
    """Clock times become minutes, so the instance's other times must be minutes too."""
    ends, unit = VehicleType(shift=_shift_ends(value)).shift, _time_unit(instance)
    if ends is None:
        return None
    if any(has_unit("shift", end) for end in ends):
        if unit is not MINUTE and (unit or instance.timed):
            raise InputError(
                f"shift is {value!r}, but the instance's times are not clock times; "
                "give it in their numbers, as in 0-480"
            )
    elif instance.clock and isinstance(value, str):
        if ends[1] <= HOURS_PER_DAY or re.search(r"\b0\d{3}\b", value):
            raise InputError(f"shift is {value!r}; write clock times, as in 08:00-16:00")
        logging.getLogger("bcp").warning(
            "taking a shift of %s to be in minutes after midnight; or write it as in 08:00-16:00",
            value,
        )
    return ends


def _shift_ends(value: Any) -> Any:
    """A pair, from text such as 08:00-16:00. One such as 22:00-06:00 ends on the next day."""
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
        if last.minutes < first.minutes and next_day - first.minutes <= LONGEST_NIGHT:
            return start, next_day
    return start, end


def _time_unit(instance: Instance) -> Unit | None:
    if instance.clock or instance.geographic:
        return find_unit(instance.source.units.get("time", "min"), TIME)
    return find_unit(instance.source.units.get("time", ""), TIME)


def _distance_unit(instance: Instance) -> Unit | None:
    straight = instance.geographic and instance.distances is None
    return find_unit(instance.source.units.get("distance", "km" if straight else ""), DISTANCE)
