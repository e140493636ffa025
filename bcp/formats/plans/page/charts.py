"""Lays out the timelines and the chart of bounds, in percent of their width and height."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bcp.formats.plans.page.sheets import key_of
from bcp.formats.plans.page.words import Words
from bcp.formats.plans.visits import name_of
from bcp.model.clock import MINUTES_PER_DAY
from bcp.report.shapes import bounds, hours, route_path, spans
from bcp.result import Result
from bcp.wording import moment

_MOST_TICKS = 6  # their labels fit side by side on a phone
_CLOCK_STEPS = 5, 10, 15, 30, 60, 120, 180, 240, 360, 720  # minutes

Ticks = list[tuple[float, str]]


class Bar(NamedTuple):
    kind: str  # that of a `Span`, or "shift", "driving", "window" or "late"
    key: str
    left: float
    width: float
    title: str


class Chart(NamedTuple):
    objective: str
    search: str
    lines: dict[str, list[tuple[float, float]]]
    across: Ticks
    down: Ticks


class Timelines:
    def __init__(self, result: Result, words: Words) -> None:
        self._result, self._words = result, words
        self._limits = hours(result)
        self.ticks = list(self._ticks())
        self.bars = [list(self._bars(number)) for number in range(1, len(result.routes) + 1)]
        self.kinds = {bar.kind for bars in self.bars for bar in bars}

    def _ticks(self) -> Iterator[tuple[float, str]]:
        if not self._result.instance.clock:
            ticks = [(share, self._words.number(time)) for share, time in _ticks(self._limits)]
            yield from ticks[:: 1 + len(ticks[-1][1]) // 8]  # long numbers need more room
            return
        least = (self._limits[1] - self._limits[0]) / _MOST_TICKS
        days = MINUTES_PER_DAY * math.ceil(least / MINUTES_PER_DAY)
        step = next((step for step in _CLOCK_STEPS if step >= least), days)
        for share, time in _ticks(self._limits, step):
            day, minutes = divmod(round(time), MINUTES_PER_DAY)
            yield share, moment(minutes, clock=True) if minutes else f"day {day + 1}"

    def _bars(self, number: int) -> Iterator[Bar]:
        """From the back to the front."""
        instance, route = self._result.instance, self._result.routes[number - 1]
        path = route_path(instance, route)

        def bar(kind: str, start: float, end: float, place: int | None = None) -> Bar:
            left, right = _percent(start, self._limits), _percent(end, self._limits)
            name = "" if place is None else f"{name_of(instance, path[place])}: "
            times = self._words.times(*filter(math.isfinite, (start, end)))
            title = f"{name}{kind} {times}"
            return Bar(kind, key_of(number, place), left, round(right - left, 2), title)

        if shift := instance.vehicle_types[route.vehicle_type].shift:
            yield bar("shift", *shift)
        for place, stop in enumerate(route.visits, 1):
            windows = (window for window in instance.windows[stop] if window != (0, math.inf))
            yield from (bar("window", *window, place) for window in windows)
        yield bar("driving", route.departure, route.arrival)
        for kind, start, end, at in spans(instance, route):
            yield bar(kind, start, end, None if kind == "break" else int(at))
        for place, visit in enumerate(route.stops, 1):
            if visit.lateness:
                yield bar("late", visit.start - visit.lateness, visit.start, place)


def bounds_chart(result: Result, words: Words) -> Chart | None:
    if not (course := bounds(result)):
        return None
    across, down = (0.0, course.seconds[-1] or 1.0), course.limits[::-1]

    def steps(values: Sequence[float]) -> list[tuple[float, float]]:
        return [
            (_percent(time, across), _percent(value, down))
            for value, times in zip(values, pairwise(course.seconds), strict=False)
            for time in times
            if course.limits[0] <= value <= course.limits[1]
        ]

    search = f"It took {words.number(result.stats.seconds, 1)} s"
    if reason := result.explanation or (result.stop_reason or "").replace("_", " "):
        search += f", and ended before a proof ({reason})"
    return Chart(
        course.objective,
        f"{search}.",
        {"plan": steps(course.costs), "bound": steps(course.lower)},
        [(share, f"{words.number(time)} s") for share, time in _ticks(across)],
        [(100 - share, words.number(value)) for share, value in _ticks(course.limits)],
    )


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no smaller."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)


def _ticks(limits: tuple[float, float], step: float = 0) -> list[tuple[float, float]]:
    """Round values, each after its place."""
    first, last = limits
    step = step or round_step((last - first) / _MOST_TICKS)
    values = (k * step for k in range(math.ceil(first / step), math.floor(last / step) + 1))
    return [(_percent(value, limits), value) for value in values if value >= 0]


def _percent(value: float, limits: tuple[float, float]) -> float:
    first, last = limits
    return round(min(100, max(0, 100 * (value - first) / (last - first))), 2)
