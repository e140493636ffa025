"""Clock times, dates and durations, as text or as Python objects, turned into minutes."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from bcp.model.quantity import MINUTE, TIME, Quantity, find_unit

HOURS_PER_DAY, MINUTES_PER_DAY, HALF_DAY = 24, 1440, 720
LONGEST_NIGHT = 16 * 60  # a longer span that ends before it starts is taken for a slip
# Dates such as 05/06 and 06/06 are read in the one order that keeps them this close together.
_LONGEST_PLAN = dt.timedelta(days=14)

_CLOCK = re.compile(
    r"(?P<hours>\d{1,3})(?:(?P<mark>[:h.,])(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?(?: ?m\.?)?|(?P<suffix>h|hrs?\.?|uhr|uur))?",
    re.IGNORECASE,
)
_WORDS = {"noon": 720.0, "midday": 720.0, "midnight": 0.0}
_DATED = re.compile(
    r"(?P<date>(?:[a-z]+\.?,? )?"  # a weekday
    r"(?:\d{1,4}([-/.])\d\d?\2\d{1,4}|\d\d?(?:st|nd|rd|th|\.)?[ -][a-z]{3,9}\.?,?[ -]\d{2,4}"
    r"|[a-z]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}))"
    r"(?:(?:T|,? +(?:at )?)(?P<time>.+?) ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?",
    re.IGNORECASE,
)
_ISO_DURATION = re.compile(r"P(?=.)(\d+D)?(?:T(?=.)(\d+H)?(\d+M)?([\d.]+S)?)?", re.IGNORECASE)
_TERM = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+\.?) ?", re.IGNORECASE)


class Moment(NamedTuple):
    """A time of day, perhaps on a date. A date alone has no `minutes`."""

    minutes: float | None  # since midnight
    dates: tuple[dt.date | None, dt.date | None] | None = None  # if day first, and if month first
    offset: float | None = None  # minutes ahead of UTC


def clock_time(text: str) -> float | None:
    """Minutes for 08:30, 8h30, 8:30:15 or 8.30 PM; None for other text.

    Raises:
        ValueError: The text has the form of a time, but is none, such as 09:75.
    """
    match = _CLOCK.fullmatch(text)
    if not match:
        return _WORDS.get(text.lower().removeprefix("12 "))
    if not (match["half"] or match["mark"] in (":", "h", "H") or _is_local(match["suffix"])):
        return None  # a number, or a number of hours
    hours, minutes = int(match["hours"]), int(match["minutes"] or 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    if max(minutes, seconds) >= 60 or (match["half"] and hours > 12):
        raise ValueError("is not a time of day")
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    return hours * 60 + minutes + seconds / 60


def parse_moment(text: str) -> Moment | None:
    """A clock time, a date, or both; None for other text. Raises as `clock_time` does."""
    if (minutes := clock_time(text)) is not None:
        return Moment(minutes)
    if not (match := _DATED.fullmatch(text)):
        return None
    dates = _date(match["date"], day_first=True), _date(match["date"], day_first=False)
    if not any(dates):
        raise ValueError("is not a date")
    if not match["time"]:
        return Moment(None, dates)
    minutes = clock_time(re.sub(r"^(\d\d?)\.?(\d\d)$", r"\1:\2", match["time"]))
    return None if minutes is None else Moment(minutes, dates, _offset(match["zone"]))


def as_moment(value: dt.time | dt.date) -> Moment:
    dates = None
    if isinstance(value, dt.date):
        dates = (dt.date(value.year, value.month, value.day),) * 2
    if not isinstance(value, dt.datetime | dt.time):
        return Moment(None, dates)
    minutes = value.hour * 60 + value.minute + (value.second + value.microsecond / 1e6) / 60
    offset = value.utcoffset()
    return Moment(minutes, dates, None if offset is None else offset.total_seconds() / 60)


def parse_duration(text: str) -> Quantity | None:
    """A duration in several units or on a clock, as in 1h 30m, PT15M or 00:15; else None."""
    if (minutes := clock_time(text)) is not None:
        return Quantity(minutes, MINUTE)
    if iso := _ISO_DURATION.fullmatch(text):
        text = "".join(filter(None, iso.groups()))
    elif days := re.fullmatch(r"(\d+) days?,? (\d+:[\d:.]+)", text):  # as Python prints one
        minutes = clock_time(days[2])
        return None if minutes is None else Quantity(int(days[1]) * 1440 + minutes, MINUTE)
    terms = [
        Quantity(float(number.replace(",", ".")), find_unit(word, TIME))
        for number, word in _TERM.findall(text)
    ]
    if not terms or _TERM.sub("", text) or not all(term.unit for term in terms):
        return None
    return terms[0] if len(terms) == 1 else Quantity(sum(t.to(MINUTE) for t in terms), MINUTE)


class Calendar:
    """Counts minutes from the midnight before the earliest of some moments.

    Raises:
        ValueError: The moments do not fit on one line of time.
    """

    def __init__(self, moments: Sequence[Moment]) -> None:
        dated = [moment for moment in moments if moment.dates]
        offsets = [moment.offset for moment in moments if moment.minutes is not None]
        if len({offset is None for offset in offsets}) > 1:
            raise ValueError("some times have a time zone and some have none; give all or none one")
        self.offset = offsets[0] if offsets else None  # the zone in which times are shown
        self._order, certain = _order({moment.dates for moment in dated if moment.dates})
        self._first_day = int(min(map(self._absolute, dated), default=0) // MINUTES_PER_DAY)
        days = {moment.dates[self._order] for moment in dated if moment.dates}
        if len(days) > 1 and len(dated) < len(moments):
            raise ValueError("some times have no date, and others lie on several days; date all")
        self.start = dt.date.fromordinal(max(1, self._first_day)) if dated and certain else None

    def minutes(self, moment: Moment, *, closing: bool = False) -> float:
        """A date alone stands for the start of that day, or for its end if it is `closing`."""
        if moment.minutes is None and closing:
            moment = moment._replace(minutes=MINUTES_PER_DAY)
        return self._absolute(moment, self._first_day)

    def _absolute(self, moment: Moment, since: int = 0) -> float:
        date = moment.dates[self._order] if moment.dates else None
        days = date.toordinal() - since if date else 0
        shift = 0.0 if moment.offset is None else (self.offset or 0.0) - moment.offset
        return days * MINUTES_PER_DAY + shift + (moment.minutes or 0.0)


def _order(readings: set[tuple[dt.date | None, dt.date | None]]) -> tuple[int, bool]:
    """0 if the day comes first and 1 if the month does, and whether that is certain."""
    if all(first == second for first, second in readings):
        return 0, True
    spans = {}
    for order in 0, 1:
        dates = [date for reading in readings if (date := reading[order])]
        if len(dates) == len(readings):
            spans[order] = max(dates) - min(dates)
    near = [order for order, span in spans.items() if span <= _LONGEST_PLAN or len(spans) == 1]
    if len(near) != 1 and len(readings) > 1:
        raise ValueError("the dates could have the day or the month first; write 2024-05-31")
    return near[0], len(near) == 1


@lru_cache(maxsize=1024)
def _date(text: str, day_first: bool) -> dt.date | None:
    """None if the text is no date in that order. A year in front, or a month's name, settles it."""
    from dateutil.parser import parse

    numbers = re.search(r"\b(\d\d?)[-/.](\d\d?)[-/.]", text)
    try:
        date = parse(text, dayfirst=day_first and bool(numbers)).date()
    except (ValueError, OverflowError):
        return None
    # dateutil falls back on the other order where the one asked for does not fit.
    return date if not numbers or date.day == int(numbers[1 if day_first else 2]) else None


def _offset(zone: str | None) -> float | None:
    if zone is None or zone.isalpha():
        return None if zone is None else 0.0
    minutes = int(zone[1:3]) * 60 + int(zone[3:].lstrip(":") or 0)
    return -minutes if zone[0] == "-" else minutes


def _is_local(suffix: str | None) -> bool:
    """Whether the word after a number means o'clock."""
    return (suffix or "").lower() in ("uhr", "uur")
