"""What a search reports while it runs and when it ends, in the integer problem's units."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bcp.scaling.problem import Plan
from bcp.search.limits import StopReason


@dataclass(frozen=True)
class Snapshot:
    """The state of a search at one moment."""

    seconds: float
    nodes: int
    open_nodes: int
    bound: int
    cost: int | None


@dataclass
class Statistics:
    """Counts of the work done."""

    bound_before_cuts: float | None = None  # at the root; None until its LP has converged
    bound_after_cuts: float | None = None
    nodes: int = 0
    iterations: int = 0  # of column generation
    columns: int = 0
    labels: int = 0
    work: float = 0.0  # a clock that runs the same on every run, in rough seconds
    overlap: float = 0.0  # the work that enough threads would hide; no decision reads it
    cuts: Counter[str] = field(default_factory=Counter)  # by family
    branchings: Counter[str] = field(default_factory=Counter)  # by rule
    events: Counter[str] = field(default_factory=Counter)  # how often each other part acted
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    def charge(self, work: float, span: float) -> None:
        """Count work that threads can share, and whose longest chain of steps takes `span`."""
        self.work += work
        self.overlap += work - span

    def add(self, other: "Statistics", since: "Statistics") -> None:
        """Take in what a worker has done since its last report. Nodes are counted when lent."""
        for name in "iterations", "columns", "labels", "work", "overlap":
            setattr(self, name, getattr(self, name) + getattr(other, name) - getattr(since, name))
        for name in "cuts", "branchings", "events", "seconds":
            for key, total in getattr(other, name).items():
                getattr(self, name)[key] += total - getattr(since, name).get(key, 0)
        if self.bound_before_cuts is None:
            self.bound_before_cuts = other.bound_before_cuts
        if other.bound_after_cuts is not None:
            self.bound_after_cuts = max(other.bound_after_cuts, self.bound_after_cuts or -math.inf)

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        """Charge the block's time to a phase. An inner block's time goes to its own phase."""
        start = time.perf_counter() - sum(self.seconds.values())
        try:
            yield
        finally:
            self.seconds[phase] += time.perf_counter() - sum(self.seconds.values()) - start


@dataclass(frozen=True)
class Outcome:
    """The end of a search.

    With no `stop_reason` the search is complete: `plan` is optimal, or None if there is none.
    Otherwise no plan costs less than `bound`.
    """

    plan: Plan | None
    cost: int | None
    bound: int
    stop_reason: StopReason | None
    statistics: Statistics
