"""The mixes of rules on time that their own resources cannot follow.

Those of breaks, releases and durations each go both ways, but know nothing of one another. The last
two also need single, hard windows. This rule takes their place with one resource for all of them,
and for set-ups at shared sites. It is exact for any mix, and goes forward only.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bcp.errors import InputError
from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.rules.breaks import BreakRule, on_the_road
from bcp.rules.duration import DurationRule, duration_limit
from bcp.rules.releases import ReleaseRule
from bcp.rules.several_windows import SeveralWindows
from bcp.rules.soft_windows import SoftWindows
from bcp.scaling.arcs import Arcs, shared_setups
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import MAX_RESOURCE, Fleet, Problem
from bcp.scaling.rule import CostlyRule, Property, TimedArcs
from pricing import Timetable
from pricing.resources.contract import MAX_WAYS, FurtherResource


@dataclass(frozen=True, eq=False)
class TimetableRule(CostlyRule):
    name = "this mix of rules on time"
    keeps = Property.DELAY
    replaces = BreakRule, ReleaseRule, DurationRule

    timetable: Timetable  # without arcs

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        breaks, releases, duration = (rule.applies(instance, vehicle) for rule in cls.replaces)
        windows = any(rule.applies(instance, vehicle) for rule in (SeveralWindows, SoftWindows))
        return (
            releases + duration + (breaks or windows) > 1
            or not on_the_road(instance, vehicle)
            or bool(instance.timed and shared_setups(instance).any())
        )

    @classmethod
    def times(cls, arcs: Arcs) -> list[float]:
        """With soft windows, the limit may decide how late a vehicle leaves."""
        soft = SoftWindows in arcs.rules
        return [*shared_setups(arcs.instance), soft * (arcs.vehicle.max_duration or 0)]

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        """Each arc pays for its own time."""
        if not scales.day.usable:
            return fleet
        arcs, ticks, day = scales.arcs, scales.ticks, fleet.closes - fleet.opens
        setups = arcs.stops.amounts(ticks.durations(shared_setups(arcs.instance)))
        sites = (
            arcs.instance.site_numbers if setups.any() else np.arange(len(arcs.instance.demands))
        )
        trips, limit = ReleaseRule.of(scales), duration_limit(scales)
        timetable = Timetable(
            time=(),
            windows=_windows(problem, scales),
            lengths=np.concatenate([ticks.durations(arcs.stays), [0], scales.breaks[0]]),
            setups=np.append(setups, 0),
            sites=sites[[arcs.vehicle.depot, *arcs.stops.numbers[1:], 0]],
            releases=trips.releases,
            due=np.append(problem.due, 0),
            lateness=np.append(problem.lateness, 0),
            loading=trips.loading,
            reloads=trips.reloads,
            limit=limit if limit < day else MAX_RESOURCE,
            wage=scales.tick_cost * (day > 0),
        )
        none = np.zeros(0, np.int32)
        if timetable.encoded(problem.size + 2, none, none).ways > MAX_WAYS:
            raise InputError(
                f"the breaks, windows and different release times of vehicle type {arcs.kind} "
                f"leave over {MAX_WAYS:,} ways to begin a trip; use fewer, or round the releases"
            )
        cost = fleet.cost + timetable.wage * fleet.time
        return replace(fleet, cost=cost).with_rules(cls(timetable))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Timetable]:
        yield replace(self.timetable, time=arcs.time)

    def longest_duration(self) -> int:
        return self.timetable.limit

    def rate(self, resource: FurtherResource) -> int:
        own = self.timetable
        charges = own.wage > 0 or (own.counts_duration and np.any(own.lateness))
        return int(isinstance(resource, Timetable) and charges)

    def cost_ceiling(self, fleet: Fleet, routes: int) -> int:
        day = fleet.closes - fleet.opens
        return self.timetable.wage * max(routes * min(self.timetable.limit, day), day)

    def free(self) -> Self:
        on_time = np.zeros_like(self.timetable.lateness)
        return replace(self, timetable=replace(self.timetable, wage=0, lateness=on_time))


def _windows(problem: Problem, scales: Scales) -> Integers:
    """As `Timetable` takes them."""
    day, stops, sink = scales.day, np.arange(1, problem.size + 1), problem.size + 1
    owners = np.append(stops, problem.gaps[:, 0])
    opens = np.append(problem.opens[1:], problem.gaps[:, 2])
    closes = np.append(problem.closes[1:], problem.gaps[:, 1])
    own = np.sort(owners), *(ends[np.lexsort((ends, owners))] for ends in (opens, closes))
    first, last = (0, day.opens, day.last_departure), (sink, day.first_end, day.closes)
    return np.vstack([first, np.transpose(own), last, scales.breaks[1] + [sink + 1, 0, 0]])
