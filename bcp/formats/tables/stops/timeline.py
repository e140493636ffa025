"""Puts a table's windows and due times on one line of time, across midnight and across dates."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from bcp.errors import InputError
from bcp.formats.tables.cells.windows import (
    EARLIEST_MORNING,
    Span,
    Typed,
    closing_by_day,
    past_twelve,
)
from bcp.formats.tables.stops import notation
from bcp.formats.tables.stops.midnight import same_shift, shift
from bcp.formats.tables.stops.notation import HHMM, Bare, Notation
from bcp.formats.text import Place
from bcp.model.arguments import Window
from bcp.model.clock import HALF_DAY, LONGEST_NIGHT, MINUTES_PER_DAY, Calendar, Moment
from bcp.model.quantity import HOUR, MINUTE, Quantity, Unit, common_unit

# A window that closes before it opens runs past midnight if it is short or ends with the night.
_DAWN, _MORNING = 6 * 60, 8 * 60
_ALWAYS = 0.0, math.inf


@dataclass(frozen=True)
class Timeline:
    windows: list[list[Window]]
    due_times: list[float]
    first_day: dt.date | None = None

    @property
    def length(self) -> float:
        """From the first opening to the last closing."""
        windows = [window for stop in self.windows for window in stop or [(0, math.inf)]]
        return max(closes for _, closes in windows) - min(opens for opens, _ in windows)


class TypedTimes:
    """Every point in time of a table, before the unit of the whole is known."""

    def __init__(self, place: Place, spans: list[list[Span]], due: list[Typed | None]) -> None:
        self._place, self._spans, self._due = place, spans, due
        ends = (end for stop in spans for span in stop for end in span)
        self.all = [typed for typed in (*ends, *due) if typed]

    @cached_property
    def has_clock_times(self) -> bool:
        """8h counts as one."""
        return any(isinstance(t.value, Moment) or t.value.unit is HOUR for t in self.all)

    @property
    def latest(self) -> float:
        """The largest bare number that sets a limit."""
        numbers = filter(None, map(_bare, self.all))
        return max((number.value for number in numbers if notation.is_limit(number)), default=0)

    def notation(self, default: Unit | None, *, real: bool) -> Notation:
        """Of the bare numbers. `default` is their unit if no heading or cell names one."""
        if self.has_clock_times:
            return Notation("clock times")
        units = {t.value.unit or t.column.unit for t in self.all if isinstance(t.value, Quantity)}
        stated = HHMM if HHMM in units else common_unit(units) or default
        if len(units - {None}) > 1 and stated is not HHMM:
            return Notation("in several units", stated)
        return notation.infer([b for t in self.all if (b := _bare(t))], stated, real=real)

    def as_numbers(self, bare: Unit | None, unit: Unit | None) -> Timeline:
        def number(typed: Typed | None, default: float) -> float:
            if typed is None or not isinstance(typed.value, Quantity):
                return default
            return typed.value.to(unit, typed.column.unit or bare)

        windows = [[(number(a, 0), number(b, math.inf)) for a, b in s] for s in self._spans]
        return Timeline(windows, [number(due, math.inf) for due in self._due])

    def on_clock(
        self,
        form: Notation,
        depots: int,
        shifts: Sequence[Span | None],
        given_shift: list[Window],
        given_breaks: list[Window],
    ) -> Timeline:
        """`shifts` are the fleet's, and are among the spans. The options' are in minutes."""
        moments = {id(typed): self._moment(typed, form) for typed in self.all}
        try:
            calendar = Calendar([moment for moment in moments.values() if moment])
        except ValueError as error:
            raise self._place.error(f"in the windows, {error}") from None

        def minutes(typed: Typed | None, closing: bool) -> float:
            if moment := typed and moments[id(typed)]:
                return calendar.minutes(moment, closing=closing)
            return 0.0 if not closing or (typed and typed.value[0] == 0) else math.inf

        def typed_window(span: Span) -> Window:
            return minutes(span[0], False), minutes(span[1], True)

        def read(span: Span) -> Window:
            return _forwards(span, typed_window(span))

        windows = [  # from 06:00 to 06:00 is around the clock
            [(a, b if a < b else b + MINUTES_PER_DAY) for a, b in map(read, spans)]
            for spans in self._spans[:depots]
        ]
        hours = shift(windows, depots, wrapped=False)
        of_fleet = [_by_day(span, read(span), hours) if span else _ALWAYS for span in shifts]
        worked = _narrowed(_narrowed(hours, given_shift), of_fleet)
        windows += [
            [_by_day(span, read(span), hours if span in shifts else worked) for span in spans]
            for spans in self._spans[depots:]
        ]
        due_times, given = [minutes(due, True) for due in self._due], given_shift + given_breaks
        if len({moment.dates for moment in moments.values() if moment and moment.dates}) < 2:
            night = any(closes < opens for opens, closes in map(typed_window, chain(*self._spans)))
            night |= any(MINUTES_PER_DAY < end < math.inf for _, end in given)
            windows, due_times = same_shift([*windows, given], due_times, depots, night)
        return Timeline(windows[: len(self._spans)], due_times, calendar.start)

    def _moment(self, typed: Typed, form: Notation) -> Moment | None:
        """None for a number that sets no limit."""
        if isinstance(typed.value, Moment):
            return typed.value
        number = Bare(typed.text, typed.value.value)
        if number.value < 0:
            raise _fault(typed, "is negative")
        if not typed.value.unit and not notation.is_limit(number):
            return None
        read = form.on_clock or self._among_clock_times(typed, number).on_clock
        try:
            return read(number) if read else Moment(typed.value.to(MINUTE, typed.column.unit))
        except ValueError as error:
            raise _fault(typed, str(error)) from None

    def _among_clock_times(self, typed: Typed, number: Bare) -> Notation:
        unit = typed.column.unit
        if not _bare(typed) or unit not in (None, HHMM, HOUR):
            return Notation("in its own unit")
        if unit is HHMM or (typed.in_range and typed.text.isdecimal() and number.value <= 24):
            return notation.CLOCK_DIGITS
        if re.fullmatch(r"[0-2]?\d[.,]?[0-5]\d", number.text):
            if re.fullmatch(r"[1-9]\d+", number.text) and number.value <= MINUTES_PER_DAY:
                typed.column.ask_unit("has bare numbers among clock times", (HHMM, MINUTE))
            return notation.CLOCK_DIGITS
        if notation.are_day_fractions([number], real=True):
            return notation.DAY_FRACTIONS
        if unit is not HOUR:
            raise _fault(typed, "stands among clock times; write it as one, such as 08:30")
        return Notation("in its own unit")


def _forwards(span: Span, window: Window) -> Window:
    """The window with a closing time that is not before its opening."""
    (first, last), (opens, closes) = span, window
    if closes >= opens or not (first and last):
        return window
    dated = isinstance(last.value, Moment) and last.value.dates and not last.in_range
    if not dated and opens < closes + MINUTES_PER_DAY:
        if afternoon := closing_by_day(last.text, opens, closes):
            return opens, afternoon
        length = closes + MINUTES_PER_DAY - opens
        by_night = length <= LONGEST_NIGHT and closes % MINUTES_PER_DAY <= _MORNING
        if length <= HALF_DAY or by_night or closes % MINUTES_PER_DAY <= _DAWN:
            return opens, closes + MINUTES_PER_DAY
    raise last.column.place.error(
        f"the window from {first.text} to {last.text} closes before it opens; "
        "correct it, or write the next day's 08:00 as 32:00",
        last.line,
    )


def _narrowed(hours: Window, shifts: Sequence[Window]) -> Window:
    """The part of the hours that the shifts span. Past midnight the two may differ by a day."""
    opens = max(hours[0], min((start for start, _ in shifts), default=0))
    closes = min(hours[1], max((end for _, end in shifts), default=math.inf))
    return (opens, closes) if opens < closes <= MINUTES_PER_DAY else hours


def _by_day(span: Span, window: Window, hours: Window) -> Window:
    """1:00 to 3:00 is in the afternoon, if the working hours begin after it and end that day."""
    (first, last), (opens, closes) = span, window
    if first and last and opens == closes == 0 < hours[0]:
        return 0, MINUTES_PER_DAY
    short = last and past_twelve(last.text) is not None and (not first or past_twelve(first.text))
    if last and short and closes < min(hours[0], HALF_DAY) and hours[1] <= MINUTES_PER_DAY:
        return opens + HALF_DAY if first else opens, closes + HALF_DAY
    # With no closing time the morning is possible, but it would say nothing.
    is_idle = opens < min(hours[0], EARLIEST_MORNING) and hours[1] <= MINUTES_PER_DAY
    if first and not last and is_idle and past_twelve(first.text) and first.column.unit is not HHMM:
        cause = f"has {first.text}, before the working day; add AM or PM, or confirm it"
        first.column.ask_unit(cause, [HHMM])
    return window


def _fault(typed: Typed, cause: str) -> InputError:
    column = typed.column
    return column.place.error(f"{column.heading} is {typed.text}, which {cause}", typed.line)


def _bare(typed: Typed) -> Bare | None:
    if isinstance(typed.value, Quantity) and typed.value.unit is None:
        return Bare(typed.text, typed.value.value)
    return None
