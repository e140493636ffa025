"""A limit on a route's least duration, and a cost on it.

The arcs pay for their own time, so only the waiting is left to a resource. With other rules on
time, a timetable takes this one's place.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bcp.model.arrays import Flags
from bcp.model.instance import Instance, VehicleType
from bcp.model.route import exceeds
from bcp.scaling.arcs import Arcs, Band
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import CostlyRule, Property, TimedArcs
from pricing import Duration, Load, Waiting
from pricing.resources.contract import FurtherResource


@dataclass(frozen=True, eq=False)
class DurationRule(CostlyRule):
    name = "rules on duration"
    # Its resources have their own copy of the windows. Tightening and swapping hold for any
    # departure and end no later, so they keep a route's least duration.
    keeps = (
        Property.ADDS_UP
        | Property.NARROWABLE
        | Property.FIXABLE
        | Property.SWAPPABLE
        | Property.REORDERABLE
        | Property.SAVABLE
        | Property.IN_PYVRP
    )

    limit: int
    waiting_cost: int
    last_departure: int
    first_end: int  # a vehicle that arrives earlier waits until then

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return vehicle.counts_duration

    @classmethod
    def usable_arcs(cls, arcs: Arcs, band: Band) -> Flags:
        return ~np.asarray(exceeds(band.time - arcs.timeline.grace, _limit(arcs)))

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        """Each arc takes in the waiting that it cannot avoid, and pays for all its time.

        Where no route can wait, a limit on the duration is only an earlier end of the day.
        """
        if not (day := scales.day).usable:
            return fleet
        rule = cls(
            limit=duration_limit(scales),
            waiting_cost=scales.tick_cost,
            last_departure=min(day.closes, day.last_departure),
            first_end=max(day.opens, day.first_end),
        )
        opens, closes = problem.opens.clip(max=fleet.closes), problem.closes.clip(min=fleet.opens)
        opens[0], closes[0] = rule.first_end, rule.last_departure
        time = np.maximum(fleet.time, opens - closes[:, None])
        allowed = fleet.allowed & (time <= rule.limit)
        cost = (fleet.cost + rule.waiting_cost * time) * allowed
        fleet = replace(fleet, cost=cost, time=time * allowed, allowed=allowed)
        if opens.max() <= fleet.opens:
            return replace(fleet, closes=fleet.opens + rule.limit)
        binds = rule.waiting_cost or rule.limit < fleet.closes - fleet.opens
        return fleet.with_rules(rule) if binds else fleet

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[FurtherResource]:
        """The windows must still hold for every departure, as they do before any branching."""
        opens, closes = (ends.clip(fleet.opens, fleet.closes) for ends in (arcs.opens, arcs.closes))
        closes[0], opens[-1] = self.last_departure, self.first_end
        time, may_wait = arcs.time, opens.max() > closes.min()
        if self.waiting_cost and may_wait:
            yield Waiting(time, opens, closes)
        if self.limit < fleet.closes - fleet.opens:
            yield Duration(time, opens, closes, self.limit) if may_wait else Load(time, self.limit)

    def longest_duration(self) -> int:
        return self.limit

    def rate(self, resource: FurtherResource) -> int:
        return self.waiting_cost if isinstance(resource, Waiting) else 0

    def cost_ceiling(self, fleet: Fleet, routes: int) -> int:
        return self.waiting_cost * max(routes * self.limit, fleet.closes - fleet.opens)

    def free(self) -> Self:
        return replace(self, waiting_cost=0)


def duration_limit(scales: Scales) -> int:
    return min(int(scales.ticks.limits(_limit(scales.arcs))), scales.day.closes - scales.day.opens)


def _limit(arcs: Arcs) -> float:
    return math.inf if arcs.vehicle.max_duration is None else arcs.vehicle.max_duration
