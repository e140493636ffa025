"""The account of effort: cuts, fixing, enumeration and branching get work by what they gain.

If a branching gains `b`, a node has a subtree of about `2 ** (gap / b)` nodes. A round of cuts that
gains `g` and slows pricing by a factor `s` thus saves `g / b - log2(s)` levels of it, and pays if
that saves more than one node. Fixing and enumeration gain much or nothing. So each earns a share of
the work of column generation, spends from that, and has its work refunded by its gain.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from bcp.search.outcome import Statistics
from bcp.search.rates import smoothed

EARNINGS = {"fixing": 0.5, "enumeration": 1.5}  # as shares of the other work
LEAST_LEVELS = 0.15  # a round must save this much of any subtree, since the gap may be too wide
FIRST_GAIN = 0.12  # of the gap: what a branching gains, until one has been probed
OTHER_WORK = 0.1  # of an iteration, besides the exact search


class Round(NamedTuple):
    """A round of cuts, with the work of an exact search before and after it."""

    gain: float
    before: float
    after: float

    def levels(self, branching: float) -> float:
        """How many it saves, if a branching gains that much."""
        slowdown = (self.after + OTHER_WORK) / (self.before + OTHER_WORK)
        return self.gain / branching - math.log2(max(1.0, slowdown))


class Account:
    """Lives as long as the solve."""

    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics
        self._spent: defaultdict[str, float] = defaultdict(float)
        self._refunded: defaultdict[str, float] = defaultdict(float)
        self._last = 0.0
        self._branching: float | None = None

    def balance(self, activity: str) -> float:
        """The work that it may take now. It is negative after an overrun."""
        earned = EARNINGS[activity] * (self._statistics.work - sum(self._spent.values()))
        return earned - self._spent[activity] + self._refunded[activity]

    @contextmanager
    def charging(self, activity: str) -> Iterator[None]:
        started = self._statistics.work
        try:
            yield
        finally:
            self._last = self._statistics.work - started
            self._spent[activity] += self._last

    def refund(self, activity: str, gain: float) -> None:
        """Give back that share of the last charge."""
        self._refunded[activity] += gain * self._last

    def note_branching(self, gain: float) -> None:
        known = gain if self._branching is None else self._branching
        self._branching = smoothed(known, gain)

    def needs_probes(self, rounds: Sequence[Round], gap: float) -> bool:
        """Whether a round has gained so little that a guess at a branching's gain will not do."""
        return self._branching is None and any(each.gain < FIRST_GAIN * gap for each in rounds)

    def weak(self, rounds: Sequence[Round], gap: float, reach: float = 0.0) -> int:
        """How many of these rounds have not paid. A gap within `reach` needs no branching."""
        branching = max(1e-9, FIRST_GAIN * gap if self._branching is None else self._branching)
        least = max(LEAST_LEVELS, 2 ** -max(0.5, (gap - reach) / branching))
        return sum(each.levels(branching) <= least for each in rounds)
