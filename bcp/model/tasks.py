"""The tasks of a fixed route, and the least that the rest of them can cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from bcp.model.arguments import Window
from bcp.model.instants import Instant


class Kind(Enum):
    VISIT = auto()
    BREAK = auto()
    DEPARTURE = auto()  # from a depot
    END_OF_SHIFT = auto()


class Task(NamedTuple):
    """It starts in one of its windows, or late if all have closed, and nothing interrupts it."""

    kind: Kind
    number: int  # of the stop, or of the break
    windows: Sequence[Window]
    duration: float = 0.0
    due: float = math.inf
    lateness_cost: float = 0.0


class Leg(NamedTuple):
    """A drive, which breaks may interrupt, and what is done at its end."""

    travel: float
    tasks: Sequence[Task]


@dataclass(frozen=True)
class Day:
    """All that bears on the timing of one route."""

    starts: Instant  # the shift, and with it the time for breaks
    loaded: Instant
    departure: Task
    legs: Sequence[Leg]
    breaks: Sequence[Task]
    end_of_shift: Task
    max_duration: float
    duration_cost: float

    @property
    def counts_duration(self) -> bool:
        return self.max_duration < math.inf or self.duration_cost > 0


class Outlook:
    """What follows some leg of a day, if the vehicle neither waits nor rests."""

    def __init__(self, day: Day, leg: int) -> None:
        self._day, self._work = day, 0.0
        self._deadlines: list[tuple[float, float]] = []  # from when on a task is late, and its rate
        for travel, tasks in day.legs[leg + 1 :]:
            self._work += travel
            for task in tasks:
                if task.lateness_cost:
                    latest = Instant(task.due, -self._work).since(day.loaded)
                    self._deadlines.append((latest, task.lateness_cost))
                self._work += task.duration

    def least_cost(self, clock: Instant, duration: float) -> float:
        """Of the lateness to come and the whole duration, from the time and duration so far."""
        time = clock.since(self._day.loaded)
        lateness = sum(rate * (time - latest) for latest, rate in self._deadlines if time > latest)
        return lateness + self._day.duration_cost * (duration + self._work)
