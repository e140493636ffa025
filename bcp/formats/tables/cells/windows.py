"""The windows in a row, as they were typed: 08:30, 1:00-1:30 PM, before noon, or a bare number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from bcp.formats.tables.cells.grid import Row, Stored, is_blank
from bcp.formats.tables.cells.numbers import narrow
from bcp.formats.tables.cells.table import Column, Table
from bcp.formats.text import excerpt, is_number
from bcp.model.clock import HALF_DAY, MINUTES_PER_DAY, Moment, parse_moment
from bcp.model.quantity import HOUR, TIME, Quantity

EARLIEST_MORNING = 6 * 60  # in a column of its own, 5:00 before 6:00 PM is the afternoon too
_LONGEST_DAY = 11 * 60  # so 9:00 to 5:00 ends in the afternoon, and 9:00 to 8:00 is a slip

_AND = re.compile(r"\s*(?:[;|&\n]|\band\b|\bor\b|\s\+\s)\s*|,\s+|(?<=:\d\d),|(?<=[ap]m),", re.I)
_TO = re.compile(r"\s*(?:[-\u2013\u2014~/]|\.\.+|to|until|till|bis|tot|à)\s*", re.IGNORECASE)
_ANY_TIME = re.compile(r"any ?(time)?|all ?day|24 ?(h|hrs|hours|/7)|flexible|always", re.IGNORECASE)
_ONLY_CLOSES = re.compile(r"(?:before|by|until|till|no later than|<=?|≤)\s*(.+)", re.IGNORECASE)
_ONLY_OPENS = re.compile(r"(?:after|from|not before|>=?|≥)\s*(.+)", re.IGNORECASE)
_HALF = re.compile(r"\d\s*[ap]\.?(\s?m\.?)?$|noon|midday|midnight", re.IGNORECASE)
_TWELVE_HOUR = re.compile(r"([1-9]|1[0-2])(?:[:.]([0-5]\d)(?::00)?)?")
_MILITARY = re.compile(r"([0-2]\d)([0-5]\d) ?(?:h|hrs?|hours)|(\d\d?)[.,](00|15|30|45) ?h", re.I)


@dataclass(frozen=True)
class Typed:
    """A point in time. A `Quantity` with no unit is a bare number, whose notation is still open."""

    text: str
    value: Moment | Quantity
    column: Column
    line: int
    in_range: bool = False


Span = tuple[Typed | None, Typed | None]  # None for an open end


def typed_windows(table: Table, row: Row) -> list[Span]:
    spans: list[Span] = []
    numbers = {c.meaning.number for c in table.columns.values() if c.meaning.role.numbered}
    for suffix in ("" if number == 1 else f" {number}" for number in sorted(numbers)):
        spans += typed_spans(table, row, f"window{suffix}", f"opens{suffix}", f"closes{suffix}")
    return spans


def typed_spans(table: Table, row: Row, whole: str, start: str, end: str) -> list[Span]:
    """From a column for each end, and from one that holds whole ranges."""
    opens, closes = typed_time(table, row, start), typed_time(table, row, end)
    spans = [_sharing_half(opens, closes)] if opens or closes else []
    cell = narrow(table.cell(row, whole))
    if not (is_blank(cell) or _ANY_TIME.fullmatch(cell)):
        if spans:
            both = table.columns[start if opens else end], table.columns[whole]
            both[1].ask(
                f"and {both[0].heading!r} both have times for one row; keep those that count, or "
                "if either will do, give this one the role 'window 2'",
                *(column.answer("ignore") for column in both),
            )
        spans += _ranges(table, table.columns[whole], cell, row.line)
    return spans


def typed_time(table: Table, row: Row, role: str) -> Typed | None:
    cell = narrow(table.cell(row, role))
    if is_blank(cell) or (_ANY_TIME.fullmatch(cell) and not cell[0].isdigit()):
        return None
    return _typed(table, table.columns[role], cell, row.line)


def _typed(table: Table, column: Column, text: str, line: int) -> Typed:
    try:
        value = None if isinstance(text, Stored) else _moment(text)
    except ValueError as error:
        raise table.place.error(f"{column.heading} is {text}, which {error}", line) from None
    if value is None and not _is_amount(text):
        raise table.place.error(
            f"{column.heading} is {excerpt(text)}; write a number, "
            "or a time such as 08:30 or 2024-05-31 08:30",
            line,
        )
    time = value or table.numbers.quantity(text, TIME, column.heading, line)
    if isinstance(time, Quantity):
        column.check_unit(time)
    return Typed(text, time, column, line)


def _moment(text: str) -> Moment | None:
    if is_number(text):
        return None
    if match := _MILITARY.fullmatch(text):
        text = f"{match[1] or match[3]}:{match[2] or match[4]}"
    return parse_moment(" ".join(text.split()))


def _is_amount(text: str) -> bool:
    pattern = r"[+-]?[\d.,'\u2019\s]*\d\s*[a-z]*\.?|(\d+ ?[a-z]+ ?)+|P[\dTDHMS.]+|=.*"
    return is_number(text) or re.fullmatch(pattern, text, re.IGNORECASE) is not None


def is_time(text: str) -> bool:
    try:
        return bool(_moment(text)) or _is_amount(text)
    except ValueError:  # it has the form of one, and `_typed` will say what is wrong
        return True


def _ranges(table: Table, column: Column, cell: str, line: int) -> Iterator[Span]:
    """The windows in a cell such as "08:00-12:00; 14:00-17:00"."""
    for splitter in _AND, re.compile(rf"{_AND.pattern}|\s*/\s*|,|\s+(?=\S+-)", re.I), None:
        pairs = list(map(range_ends, filter(None, splitter.split(cell) if splitter else [cell])))
        if pairs and all(pairs):
            break
    else:
        raise table.place.error(f"write the window {excerpt(cell)} as in 08:00-12:00", line)
    for pair in filter(None, pairs):
        opens, closes = (
            replace(_typed(table, column, text, line), in_range=True) if text else None
            for text in pair
        )
        yield _sharing_half(*_sharing_unit(opens, closes))


def range_ends(text: str) -> tuple[str, str] | None:
    """Dates hold dashes too, so the range is cut where both sides are times."""
    if len(text) > 100:
        return None
    inner = re.sub(r"^from\s+", "", text, flags=re.IGNORECASE)
    for mark in _TO.finditer(inner):
        opens, closes = inner[: mark.start()], inner[mark.end() :]
        if is_time(opens) and is_time(closes):
            return opens, closes
    if (match := _ONLY_CLOSES.fullmatch(text)) and is_time(match[1]):
        return "", match[1]
    if (match := _ONLY_OPENS.fullmatch(text)) and is_time(match[1]):
        return match[1], ""
    return None


def _sharing_unit(opens: Typed | None, closes: Typed | None) -> Span:
    """In 10-20 min both ends are minutes, and in 2024-05-31 08:00-10:00 both have the date."""
    if opens and closes:
        first, last = opens.value, closes.value
        if isinstance(first, Quantity) and isinstance(last, Quantity) and last.unit is not HOUR:
            opens = replace(opens, value=Quantity(first.value, first.unit or last.unit))
        elif isinstance(first, Moment) and isinstance(last, Moment) and not last.dates:
            closes = replace(closes, value=first._replace(minutes=last.minutes))
    return opens, closes


def _sharing_half(opens: Typed | None, closes: Typed | None) -> Span:
    if not (opens and closes):
        return opens, closes
    start, end = implied_half(opens.text, closes.text, opens.in_range)
    return (
        opens if start is None else replace(opens, value=Moment(start)),
        closes if end is None else replace(closes, value=Moment(end)),
    )


def implied_half(opens: str, closes: str, in_range: bool) -> tuple[float | None, float | None]:
    """Where only one end says AM or PM, the other is the nearest such time on its side of it.

    Returns the minutes of that other end, and None for an end that stays as it is.
    """
    start, end = past_twelve(opens), _minutes_with_half(closes)
    if start is not None and end is not None:
        if in_range or start < EARLIEST_MORNING:
            start = (end - ((end - start) % HALF_DAY or HALF_DAY)) % MINUTES_PER_DAY
        return start, None
    start, end = _minutes_with_half(opens), past_twelve(closes)
    if start is not None and end is not None:
        return None, start + ((end - start) % HALF_DAY or HALF_DAY)
    return None, None


def _minutes_with_half(text: str) -> float | None:
    moment = _moment(text) if _HALF.search(text) else None
    return moment.minutes if moment and not moment.dates else None


def closing_by_day(text: str, opens: float, closes: float) -> float | None:
    """The 5:00 of 9:00-5:00 as 17:00. None if that closing time is not one of the afternoon."""
    afternoon = closes % HALF_DAY + HALF_DAY
    by_day = opens < min(afternoon, HALF_DAY + 60) and afternoon - opens < _LONGEST_DAY
    return afternoon if by_day and past_twelve(text) is not None else None


def past_twelve(text: str) -> float | None:
    """Minutes past 12 o'clock, if it was typed as on a 12-hour clock but with no AM or PM."""
    match = _TWELVE_HOUR.fullmatch(text)
    return int(match[1]) % 12 * 60 + int(match[2] or 0) if match else None
