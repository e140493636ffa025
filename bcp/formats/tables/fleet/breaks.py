"""The breaks in a row of the fleet: a span of time, with a duration if it does not fill that."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bcp.formats.tables.cells.grid import Row
from bcp.formats.tables.cells.table import Table
from bcp.formats.tables.cells.windows import Span, typed_spans
from bcp.formats.tables.fleet.roles import BREAK_DURATION
from bcp.model.inputs import Input


class TypedBreak(NamedTuple):
    span: Span
    duration: str  # the name of its input
    bounds_start: bool  # if not, all of the break lies in the span

    @property
    def start(self) -> str:
        return self.span[0].text if self.span[0] else ""


def duration_inputs(table: Table) -> list[Input]:
    """One for each number that the columns of breaks have."""
    numbers = {c.meaning.number for c in table.columns.values() if c.meaning.role.numbered}
    keys = (BREAK_DURATION.role + f" {number}" * (number != 1) for number in sorted(numbers))
    return [replace(BREAK_DURATION, name=key, role=key) for key in keys]


def typed_breaks(table: Table, row: Row) -> Iterator[TypedBreak]:
    for name in (given.name for given in duration_inputs(table)):
        suffix, duration = name.removeprefix(BREAK_DURATION.role), table.quantity(row, name)
        spans, windows = (
            typed_spans(table, row, *(f"break{part}{suffix}" for part in parts))
            for parts in (("", " start", " end"), (" window", " opens", " closes"))
        )
        if duration and duration.value == 0:
            continue
        is_bounded = all(start and (end or duration) for start, end in spans)
        if duration and len(spans + windows) != 1:
            cause = (
                "a break's duration needs one span of time, as in a column 'break' of 11:30-13:30"
            )
        elif not is_bounded or (windows and not duration):
            cause = "a break needs a start and an end, or a start and a column 'break duration'"
        else:
            # A start with no end is a fixed one.
            yield from (TypedBreak((a, b or a), name, not b) for a, b in spans)
            yield from (TypedBreak(window, name, True) for window in windows)
            continue
        raise table.place.error(cause, row.line)
