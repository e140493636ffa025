"""A resource of the user's own, whose functions know the stops by the instance's numbers.

The search needs a ceiling on a plan's cost, and nothing bounds what a function may return. So only
so much of its charge for an arc counts. That is in the plans' favour, and if the best plan turns
out to pay more, `driver/claims.py` searches again with its cost as the cap.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bcp.model.instance import Instance, VehicleType
from bcp.scaling.arcs import Arcs
from bcp.scaling.audit import audit_resources, costliest_arc
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import MAX_RESOURCE, Fleet, Problem
from bcp.scaling.rule import CostlyRule, Property, TimedArcs
from pricing import Resource
from pricing.arrays import Int32s
from pricing.resources.contract import FurtherResource
from pricing.resources.custom import Renumbered

CAP_MARGIN = 8  # the first cap is this multiple of the most that random routes pay for an arc


@dataclass(frozen=True, eq=False)
class OwnResource(CostlyRule):
    name = "resources of your own"
    keeps = Property.UNTIMED_LIMIT | Property.SAVABLE

    resource: Resource
    stops: Int32s  # by vertex, or -1 for the sink of an open route
    unit_cost: int = 0  # of each unit that it charges
    cap: int = 0  # on the units for one arc
    arcs_a_plan: int = 0  # at most

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.resources)

    @classmethod
    def described(cls, instance: Instance) -> str:
        return f"the resource {instance.resources[0].name}"

    @classmethod
    def most_charged(cls, arcs: Sequence[Arcs]) -> float:
        return _arcs_a_plan(arcs) * sum(_cap(each, arcs) for each in arcs[0].instance.resources)

    @classmethod
    def add_to(cls, problem: Problem, scales: Sequence[Scales]) -> Problem:
        """All fleets share a copy of each, which numba compiles with the data of the moment."""
        arcs, unit_cost = [own.arcs for own in scales], int(scales[0].cost.down(1))
        resources = list(map(replace, arcs[0].instance.resources))
        pairs = list(zip(problem.fleets, map(_stops, arcs), strict=True))
        audit_resources(resources, [(fleet.allowed, stops.tolist()) for fleet, stops in pairs])
        costs = {r: (unit_cost, _cap(r, arcs), _arcs_a_plan(arcs)) for r in resources if r.cost}
        fleets = (
            fleet.with_rules(*(cls(each, stops, *costs.get(each, ())) for each in resources))
            for fleet, stops in pairs
        )
        return replace(problem, fleets=tuple(fleets))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Renumbered]:
        yield Renumbered(self.resource, self.stops, self.cap)

    def rate(self, resource: FurtherResource) -> int:
        is_own = isinstance(resource, Renumbered) and resource.resource is self.resource
        return self.unit_cost if is_own else 0

    def cost_ceiling(self, fleet: Fleet, routes: int) -> int:
        return self.unit_cost * self.cap * self.arcs_a_plan

    def free(self) -> Self:
        return replace(self, unit_cost=0)


def own_resources(problem: Problem) -> list[Resource]:
    return [rule.resource for rule in problem.fleets[0].rules_of(OwnResource)]


def _stops(arcs: Arcs) -> Int32s:
    end = -1 if arcs.vehicle.destination is None else arcs.vehicle.destination
    return np.array([arcs.vehicle.depot, *arcs.stops.numbers[1:], end], np.int32)


def _arcs_a_plan(arcs: Sequence[Arcs]) -> int:
    return int(arcs[0].most_visits[1:].sum()) + len(arcs[0].instance.customers)


def _cap(resource: Resource, arcs: Sequence[Arcs]) -> int:
    if not resource.cost:
        return 0
    if math.isinf(most := arcs[0].most_cost):
        allowed = [np.concatenate([band.allowed for band in own]) for own in arcs]
        stops = [_stops(own).tolist() for own in arcs]
        most = CAP_MARGIN * costliest_arc(resource, list(zip(allowed, stops, strict=True)))
    return int(min(most + 1, MAX_RESOURCE))
