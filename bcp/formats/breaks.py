"""Breaks as planners state them: a span of time that a break fills, or that it lies in."""

import math

from bcp.errors import InputError
from bcp.formats.tables.cells.windows import EARLIEST_MORNING, past_twelve
from bcp.model.arguments import Window
from bcp.model.clock import HALF_DAY, MINUTES_PER_DAY
from bcp.model.moments import between
from bcp.model.vehicles import Break


def by_day(span: Window, typed: str, *limits: Window | None) -> Window:
    """A break that was typed as 1:00 is at 13:00, unless the vehicle's hours speak for 01:00.

    Those are the hours within all the `limits`. If they have no start, they say nothing for it.
    """
    starts, ends = zip((0, math.inf), *filter(None, limits), strict=True)
    (opens, closes), start, end = span, max(starts), min(ends)
    if not past_twelve(typed) or opens >= EARLIEST_MORNING:
        return span
    at_night = 0 < start <= opens or opens + MINUTES_PER_DAY <= end < math.inf
    if at_night or not start <= opens + HALF_DAY <= end:
        return span
    return opens + HALF_DAY, closes + HALF_DAY * (closes < HALF_DAY)


def break_in(span: Window, duration: float | None, bounds_start: bool = False) -> Break:
    opens, closes = span
    if closes < opens:
        raise InputError("a break ends before it starts")
    if duration is None:
        return Break(between(opens, closes), (opens, opens))
    if not bounds_start and between(opens, closes) < duration:
        raise InputError("a break is longer than the span of time that it must lie in")
    return Break(duration, span if bounds_start else (opens, max(opens, between(duration, closes))))


def fits(pause: Break, shift: Window | None) -> bool:
    start, end = shift or (0, math.inf)
    return any(max(a, start) <= min(b, end - pause.duration) for a, b in pause.windows)
