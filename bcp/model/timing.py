"""Turns the clock times, dates and durations among an `Instance`'s arguments into minutes."""

import datetime as dt
import re
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from bcp.errors import InputError
from bcp.model.clock import Calendar, Moment, as_moment, parse_duration, parse_moment
from bcp.model.quantity import MINUTE

_POINTS_IN_TIME = ("windows", "due_times", "release_times", "shift", "break windows")
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)")
_LONGEST_IN_MINUTES = 14 * 1440  # a later window is surely in a smaller unit
_DEEPEST = 3  # the stops, a stop's windows, and a window's two ends


class Timing(NamedTuple):
    arguments: dict[str, Any]  # with numbers for all times
    clock: bool  # whether a point in time was given as more than a number
    first_day: dt.date | None  # the date of minute 0


def has_unit(name: str, value: Any) -> bool:
    """Whether it is, or holds, a time that `in_minutes` turns into a number."""
    found: list[bool] = []
    _mapped(value, lambda each, _: found.append(_named_time(name, each) is not each))
    return any(found)


def in_minutes(
    arguments: dict[str, Any],
    *,
    numbers_are_minutes: bool,
    first_day: dt.date | None,
    has_speed: bool = False,
) -> Timing:
    """What is not a time is left as it is, for the checks that follow.

    `first_day` is the date of minute 0, if windows that are numbers have one.
    """
    moments: list[Moment] = []
    with_unit: set[str] = set()
    bare: dict[str, float] = {}  # the largest number of each argument

    def parse(name: str, value: Any, _: bool) -> Any:
        time = _named_time(name, value)
        if isinstance(time, Moment):
            moments.append(time)
        if time is not value and time is not None:
            with_unit.add(name)
        elif largest := _largest(value):
            bare[name] = max(largest, bare.get(name, 0))
        return time

    def count(name: str, value: Any, last: bool) -> Any:
        if not isinstance(value, Moment):
            return value
        return calendar.minutes(
            value, closing=name == "due_times" or (last and name != "release_times")
        )

    arguments = {name: _mapped(values, partial(parse, name)) for name, values in arguments.items()}
    anchor = first_day if "windows" not in with_unit and any(m.dates for m in moments) else None
    try:
        calendar = Calendar([*moments, as_moment(anchor)] if anchor else moments)
    except ValueError as error:
        raise InputError(f"in the windows, {error}") from None
    if anchor and calendar.start != anchor:
        raise InputError(f"a date lies before {anchor}, from which the windows count their minutes")
    if anchor and any(moment.offset is not None for moment in moments):
        raise InputError("the windows have kept no time zone; give them again, or leave it out")
    if (
        first_day
        and calendar.start not in (None, first_day)
        and bare.keys() & {*_POINTS_IN_TIME} - {"windows"}
    ):
        raise InputError(
            f"the new windows move minute 0 to {calendar.start}; give due times and shifts with "
            "their dates again, and so any releases and breaks"
        )
    on_clock = with_unit.intersection(_POINTS_IN_TIME)
    for name in on_clock:
        arguments[name] = _mapped(arguments[name], partial(count, name))
    if with_unit and not (numbers_are_minutes or on_clock):
        became = (
            f"the durations in {' and '.join(sorted(with_unit))} make the minute the unit of time"
        )
        if has_speed:
            raise InputError(f"{became}; for a speed per hour set clock=True, or else give numbers")
        if bare.get("windows", 0) > _LONGEST_IN_MINUTES:
            raise InputError(f"{became}, but the windows look like seconds; give all in one form")
    return Timing(arguments, bool(on_clock), calendar.start)


def _mapped(
    values: Any, function: Callable[[Any, bool], Any], depth: int = 0, last: bool = True
) -> Any:
    """Calls the function on each entry, and tells it whether the entry ends its list.

    An array or a long list of numbers counts as one entry, so that a large matrix passes quickly.
    """
    if hasattr(values, "to_numpy") and hasattr(values, "__len__"):  # a data frame or its column
        values = values.to_numpy()
    if isinstance(values, np.ndarray) and (values.dtype.kind not in "biufm" or not values.ndim):
        values = list(values) if values.ndim else values[()]
    if type(values) not in (list, tuple) or depth == _DEEPEST or _is_long_and_numeric(values):
        return function(values, last)
    return type(values)(
        _mapped(value, function, depth + 1, index == len(values) - 1)
        for index, value in enumerate(values)
    )


def _is_long_and_numeric(values: Any) -> bool:
    return len(values) > 2 and set(map(type, values)) <= {int, float}


def _largest(value: Any) -> float:
    """Of the finite numbers in it. Zero and infinity are the same in any unit."""
    if not isinstance(value, Real | np.ndarray | list | tuple):
        return 0
    array = np.asarray(value)
    return array.max(where=np.isfinite(array), initial=0) if array.dtype.kind in "iuf" else 0


def _named_time(name: str, value: Any) -> Any:
    try:
        return _time(value, point=name in _POINTS_IN_TIME)
    except ValueError as error:
        raise InputError(f"{name} has {value!r}, which {error}") from None


def _time(value: Any, *, point: bool) -> Any:
    """Minutes, a `Moment`, None for a missing time, or else the value itself."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind == "m":
        return _numpy_minutes(value)
    if isinstance(value, np.datetime64):
        whole_days = np.datetime_data(value.dtype)[0] == "D"
        value = (value if whole_days else value.astype("datetime64[us]")).item()
    if isinstance(value, dt.timedelta):
        return value.total_seconds() / 60
    if isinstance(value, dt.date | dt.time):
        if value != value:  # as pandas marks a missing time
            return None
        if not point and isinstance(value, dt.date):
            raise ValueError("is a date; use a duration")
        return as_moment(value) if point else as_moment(value).minutes
    if isinstance(value, str):
        if point and (moment := parse_moment(value.strip())):
            return moment
        if duration := parse_duration(value.strip()):
            if _THOUSANDS.search(value):
                raise ValueError("may have thousands or decimals; write it without the comma")
            return duration.to(MINUTE)
    return value


def _numpy_minutes(durations: Any) -> Any:
    if np.datetime_data(durations.dtype)[0] in ("Y", "M", "generic"):
        raise ValueError("has no fixed length; use a unit such as minutes")
    missing = not durations.ndim and np.isnat(durations)
    return None if missing else durations / np.timedelta64(1, "m")
