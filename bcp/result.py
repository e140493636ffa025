"""What a solve returns, in the user's units."""

import math
import textwrap
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from bcp.model.checking import shortfall
from bcp.model.instance import Instance
from bcp.model.loads import shown
from bcp.model.route import Route
from bcp.search.limits import StopReason
from bcp.search.progress import Progress, relative_gap
from bcp.system.files import FilePath, check_apart
from bcp.wording import figure, plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUMMARY_WIDTH = 100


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
        lines = [
            textwrap.fill(
                text, SUMMARY_WIDTH, initial_indent=f"{key:<13}", subsequent_indent=13 * " "
            )
            for key, text in summary(self).items()
        ]
        routes = [self._describe(number, route) for number, route in enumerate(self.routes, 1)]
        return "\n".join([*lines, *([""] if routes else []), *routes])

    def _describe(self, number: int, route: Route) -> str:
        instance = self.instance
        vehicle = instance.vehicle_types[route.vehicle_type]
        facts = [f"cost {figure(route.cost, 10)}", f"load {shown(route.load)}"]
        if len(instance.vehicle_types) > 1:
            facts.insert(0, vehicle.name or f"type {route.vehicle_type}")
        if instance.depots > 1:
            facts.insert(1, f"from {instance.label(route.depot)}")
        if vehicle.destination != route.depot:
            last = vehicle.destination
            facts.append("no return" if last is None else f"ends at {instance.label(last)}")
        if instance.timed:
            facts.append(self._span(route.departure, route.arrival))
        facts += [f"break {self._span(pause.start, pause.end)}" for pause in route.breaks]
        if (trips := len(route.trips)) > 1:
            facts.append(f"{trips} trips")
        facts += [f"continues {name}" for name in self.continues[number - 1 : number] if name]
        names = instance.names
        stops = [names[customer] if names else str(customer) for customer in route.visits]
        visits = (" > " if names else " ").join(stops)
        wrapped = textwrap.fill(visits, SUMMARY_WIDTH, initial_indent="  ", subsequent_indent="  ")
        return f"Route {number}: {', '.join(facts)}\n{wrapped}"

    def _span(self, *times: float) -> str:
        decimals = 0 if self.instance.clock else 3
        return " to ".join(self.instance.moment(round(time, decimals)) for time in times)


def summary(result: Result) -> dict[str, str]:
    """The facts that stand above the routes."""
    stopped = f" (stopped by {result.stop_reason.replace('_', ' ')})" if result.stop_reason else ""
    gap = "" if result.gap is None else f" (gap {result.gap:.2%})"
    fewest = f" (at least {result.min_vehicles} are needed)" if result.min_vehicles else ""
    steps = ", ".join(f"{kind} to {step:g}" for kind, step in result.precision.items())
    infeasible = result.status is Status.INFEASIBLE
    method = f", by {result.method}" if result.method else ""
    facts = {
        "Instance": result.instance.name,
        "Status": f"{result.status}{stopped}",
        "Reason": result.explanation,
        "Advice": result.advice,
        "Cost": None if result.cost is None else figure(result.cost),
        "Lower bound": None if infeasible else figure(result.lower_bound) + gap,
        "Vehicles": f"{len(result.routes)}{fewest}" if result.routes else None,
        "Skipped": _skipped(result) if result.skipped else None,
        "Rounding": result.rounding,
        "Precision": steps,
        "Search": f"{plural(result.stats.nodes, 'node')} in {result.stats.seconds:.2f} s{method}",
    }
    return {key: text for key, text in facts.items() if text}


def _skipped(result: Result) -> str:
    instance, stops = result.instance, result.skipped
    names = [instance.names[stop] if instance.names else str(stop) for stop in stops]
    facts = [plural(len(stops), "stop")]
    if priority := shortfall(instance, stops)[0]:
        facts.append(f"with a priority of {figure(priority)}")
    if (cost := math.fsum(instance.skip_costs[list(stops)])) or instance.priorities is None:
        facts.append(f"at a cost of {figure(cost, 10)}")
    return f"{', '.join(facts)}: {', '.join(names)}"
