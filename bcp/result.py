"""What a solve returns, in the user's units."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from bcp.model.instance import Instance
from bcp.model.route import Route
from bcp.search.limits import StopReason
from bcp.search.progress import Progress, relative_gap
from bcp.system.files import FilePath, check_apart
from bcp.wording import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Status(StrEnum):
    """What has been proven."""

    OPTIMAL = "optimal"  # no solution is better
    FEASIBLE = "feasible"  # a solution, with no proof that it is the best
    INFEASIBLE = "infeasible"  # there is no solution
    UNKNOWN = "unknown"  # neither a solution nor a proof that there is none


@dataclass(frozen=True)
class Stats:
    """The work that a solve did.

    `bound_before_cuts` is the root's bound when its LP first converges, and `bound_after_cuts` the
    best that the root reaches. The first includes the robust cuts that the root starts with, and
    may lie below the LP's value, which `lp_bound` gives. Both are None if a limit came first, and
    under the method "labeling", which has no such LP.
    """

    seconds: float
    bound_before_cuts: float | None
    bound_after_cuts: float | None
    nodes: int
    iterations: int  # of column generation
    columns: int
    labels: int
    cuts: dict[str, int]  # by family
    branchings: dict[str, int]  # by rule
    events: dict[str, int]  # how often each other part of the algorithm acted
    phase_seconds: dict[str, float]


@dataclass(frozen=True, repr=False)
class Result:
    """The best routes found, each rechecked against the instance, and what is proven of them."""

    status: Status
    stop_reason: StopReason | None  # the limit that ended the search, if one did
    explanation: str | None  # why it is infeasible, or why a finished search proved no more
    objective: str
    cost: float | None  # None with no solution
    lower_bound: float  # under "vehicles", for solutions with no more vehicles than this one
    min_vehicles: int | None  # under "vehicles", no solution has fewer
    routes: tuple[Route, ...]
    precision: dict[str, float]  # the step of each quantity that was rounded, such as "cost"
    stats: Stats
    history: tuple[Progress, ...]
    instance: Instance = field(compare=False)
    method: str | None = None  # the exact method that ran last; None if none was needed
    skipped: tuple[int, ...] = ()  # the optional customers left out; `cost` includes their price
    advice: str | None = None  # with no routes, the smallest changes that were found to give some
    # After replanning, for each route that was under way, what the old plan called it.
    continues: tuple[str | None, ...] = ()
    # The solve's own files, such as its checkpoint. Like the instance's, they are never replaced.
    files: tuple[Path, ...] = field(default=(), compare=False)

    @property
    def gap(self) -> float | None:
        """(cost - lower bound) / cost, or None with no solution."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def rounding(self) -> str:
        """How distances were rounded."""
        return self.instance.rounding

    def write(self, path: FilePath) -> None:
        """Save as .csv, .xlsx, .html, .geojson, .sol, .json or .vroom.json, whole or not at all."""
        from bcp.formats.writing import write

        self._check_output(path)
        write(self, path)

    def plot(self, path: FilePath | None = None) -> "Figure":
        """Draw the map, the timelines and the bounds, and save them if given a path."""
        from bcp.report.plots import plot

        self._check_output(path)
        return plot(self, path)

    def _check_output(self, path: FilePath | None) -> None:
        check_apart([path], [*self.instance.source.files, *self.files])

    def __repr__(self) -> str:
        return (
            f"<Result {self.status}: cost={self.cost}, lower_bound={self.lower_bound}, "
            f"{plural(len(self.routes), 'route')}>"
        )

    def _repr_html_(self) -> str:
        from bcp.formats.plans.page import fragment

        return fragment(self)

    def __str__(self) -> str:
        from bcp.report.summary import described

        return described(self)
