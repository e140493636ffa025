"""Goods that reach the depot late, so that the trip which takes them is loaded no earlier."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.model.instance import Instance, VehicleType
from bcp.model.route import exceeds
from bcp.scaling.arcs import Arcs
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Releases


@dataclass(frozen=True, eq=False)
class ReleaseRule(Rule):
    name = "release times"
    keeps = Property.DELAY

    releases: Integers  # by vertex
    loading: int
    last_departure: int
    reloads: tuple[int, ...]

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.release_times.any())

    @classmethod
    def times(cls, arcs: Arcs) -> list[float]:
        return [arcs.loading]

    @classmethod
    def usable_stops(cls, arcs: Arcs) -> Flags:
        releases = arcs.timeline.releases[arcs.stops.numbers]
        return ~np.asarray(exceeds(releases, arcs.day.closes + arcs.timeline.grace))

    @classmethod
    def of(cls, scales: Scales) -> Self:
        """An instance with no releases has zeros."""
        arcs, ticks = scales.arcs, scales.ticks
        releases = np.zeros(len(arcs.stops) + 1, np.int64)
        loading = 0
        if cls in arcs.rules:
            given = arcs.stops.amounts(ticks.openings(arcs.timeline.releases))
            releases[:-1] = given.clip(max=ticks.end) * ~arcs.stops.is_waypoint
            loading = int(ticks.durations(arcs.loading))
        return cls(releases, loading, max(0, scales.day.last_departure), arcs.stops.reloads)

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        return fleet.with_rules(cls.of(scales))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Releases]:
        closes = np.append(self.last_departure, arcs.closes[1:])
        yield Releases(arcs.time, closes, self.releases, self.loading, self.reloads)
