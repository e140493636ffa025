"""Stops that need no visit, and that any route may visit again and again.

To the master each is a customer whose row is free. A route is mostly no worse without a loop among
waypoints, so labeling remembers them until the next customer. Where a loop may pay, it counts those
in a row instead. Either way, routes are finite in number.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bcp.model.instance import Instance, VehicleType
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Passing, Visiting


@dataclass(frozen=True, eq=False)
class Waypoints(Rule):
    name = "waypoints"
    # The bounds from arcs enter each stop once, and a swap could put a waypoint next to itself.
    keeps = (Property.UNTIMED_LIMIT & ~Property.COSTS_ADD_UP) | Property.SAVABLE

    customers: tuple[int, ...]
    passing: Passing | None

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.waypoints)

    @classmethod
    def add_to(cls, problem: Problem, scales: Sequence[Scales]) -> Problem:
        most, own = problem.longest_run, {*problem.waypoints} - {*scales[0].arcs.stops.reloads}
        rule = cls(tuple(problem.customers.tolist()), Passing(sorted(own), most) if most else None)
        return replace(problem, fleets=tuple(fleet.with_rules(rule) for fleet in problem.fleets))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Visiting | Passing]:
        """A route serves someone."""
        yield Visiting(self.customers)
        if self.passing:
            yield self.passing
