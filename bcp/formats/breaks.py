"""Breaks as planners state them: a span of time that a break fills, or that it lies in."""

import math

from bcp.errors import InputError
from bcp.model.arguments import Window
from bcp.model.moments import between
from bcp.model.vehicles import Break


def break_in(span: Window, duration: float | None, bounds_start: bool = False) -> Break:
    opens, closes = span
    if duration is None:
        return Break(between(opens, closes), (opens, opens))
    if not bounds_start and between(opens, closes) < duration:
        raise InputError("a break is longer than the span of time that it must lie in")
    return Break(duration, span if bounds_start else (opens, max(opens, between(duration, closes))))


def fits(pause: Break, shift: Window | None) -> bool:
    start, end = shift or (0, math.inf)
    return any(max(a, start) <= min(b, end - pause.duration) for a, b in pause.windows)
