"""A vehicle's breaks, where each has one window within the hours of its depots.

One before the departure is then as good as one on the first arc, and one after the end as one on
the last. All other breaks take a timetable.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bcp.model.arrays import Integers
from bcp.model.instance import Instance, VehicleType
from bcp.scaling.arcs import Arcs
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, Rule, TimedArcs
from pricing import Breaks


@dataclass(frozen=True, eq=False)
class BreakRule(Rule):
    name = "breaks"
    keeps = Property.DELAY

    service: Integers  # by vertex
    breaks: Integers  # rows of a length, a first start and a last start

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(vehicle.breaks)

    @classmethod
    def times(cls, arcs: Arcs) -> list[float]:
        return [*arcs.stays, *arcs.day.break_lengths]

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        lengths, windows = scales.breaks
        if len(windows) < len(lengths):
            return replace(fleet, allowed=np.zeros_like(fleet.allowed))
        service = np.append(scales.ticks.durations(scales.arcs.stays), 0)
        return fleet.with_rules(cls(service, np.column_stack([lengths, windows[:, 1:]])))

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterator[Breaks]:
        yield Breaks(arcs.time, self.service, self.breaks.tolist())


def on_the_road(instance: Instance, vehicle: VehicleType) -> bool:
    """Whether its breaks are of that kind."""
    starts, ends = vehicle.shift or (0.0, math.inf)
    loaded = instance.windows[vehicle.depot][0][0] + instance.service_times[vehicle.depot]
    leaves, last = max(loaded, (vehicle.hours or (0.0,))[0]), vehicle.destination
    closes = math.inf if last is None else instance.windows[last][0][1]
    return all(
        len(each.windows) == 1
        and max(each.windows[0][0], starts) >= leaves
        and min(each.windows[0][1] + each.duration, ends) <= closes
        for each in vehicle.breaks
    )
