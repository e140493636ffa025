"""What an instance remembers of its file, for the log and for the plans that are handed out."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self


@dataclass(frozen=True)
class Source:
    """None of this changes the problem."""

    understood: tuple[tuple[str, str], ...] = ()  # a topic, and what the reader made of it
    depot_reason: str = ""  # how the reader told the depots from the customers
    headings: tuple[str, ...] = ()  # of the columns that a schedule carries along
    cells: tuple[tuple[str, ...], ...] = ()  # under those headings, for each stop
    # Further columns of text. No output shows them, but they tell stops apart in a schedule.
    unshown: dict[str, tuple[str, ...]] = field(default_factory=dict, repr=False)
    delimiter: str = ","
    decimal_mark: str = "."
    units: dict[str, str] = field(default_factory=dict)  # of "time", "distance", "load" and "cost"
    first_day: dt.date | None = None  # the date of minute 0
    loads: tuple[tuple[str, str], ...] = ()  # the name and the unit of each of several loads
    # By the name of a vehicle type, those of its vehicles, where each has its own.
    vehicles: dict[str, tuple[str, ...]] = field(default_factory=dict, repr=False)
    files: tuple[Path, ...] = ()  # the real paths of all that was read; no output replaces them
    vroom: Any = field(default=None, repr=False)  # what an answer in VROOM's terms needs
    start: Any = field(default=None, repr=False)  # routes to start from, as `check` takes them

    def only(self, stops: Sequence[int]) -> Self:
        return replace(
            self,
            cells=tuple(self.cells[stop] for stop in stops) if self.cells else (),
            unshown={name: tuple(cells[s] for s in stops) for name, cells in self.unshown.items()},
        )

    def fitting(self, stops: int) -> Self:
        """Without the carried columns, if they were made for other stops than these."""
        fits = len(self.cells) in (0, stops)
        return self if fits else replace(self, headings=(), cells=(), unshown={})
