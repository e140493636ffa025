"""The caller's `on_event`, over all searches of a solve."""

from collections.abc import Callable
from typing import Self

from bcp import events
from bcp.model.checking import shortfall, verify
from bcp.model.instance import Instance
from bcp.scaling.problem import Plan
from bcp.scaling.stops import Stops
from bcp.scaling.units import Unit
from bcp.search.limits import Limits, StopReason
from bcp.search.observer import Legend, Observer


class Listener:
    """If the function raises, the solve stops as at a limit, and leaving this context raises again.

    So a checkpoint is saved first, and the search never mistakes the exception for one of its own.
    """

    def __init__(
        self,
        function: Callable[[events.Event], object],
        instance: Instance,
        objective: str,
        limits: Limits,
    ) -> None:
        self._function, self._instance, self._limits = function, instance, limits
        self._stops = *Stops.of(instance).numbers.tolist(), 0
        self._counts_vehicles = objective == "vehicles"
        self._best: tuple[float, ...] | None = None
        self._error: Exception | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._error is not None:
            raise self._error

    def observer(self, objective: str, unit: Unit, nodes_before: int) -> Observer:
        types = len(self._instance.vehicle_types)
        return Observer(Legend(objective, unit, self._stops, types, nodes_before), self._emit)

    def offer(self, plan: Plan) -> None:
        """Pass on a search's plan, if it holds in the user's numbers and is the best so far."""
        itineraries = [(int(kind), tuple(self._stops[v] for v in path)) for kind, path in plan]
        report = verify(self._instance, sorted(itineraries))
        vehicles = len(report.routes) * self._counts_vehicles
        rank = *shortfall(self._instance, report.skipped), vehicles, report.cost
        if report.feasible and (self._best is None or rank < self._best):
            self._best = rank
            self._emit(events.Plan(report.cost, report.routes, report.skipped))

    def _emit(self, event: events.Event) -> None:
        if self._error is None:
            try:
                self._function(event)
            except Exception as error:
                self._error = error
                self._limits.stop(StopReason.CALLBACK)
