"""Time as the integer problem counts it: in ticks, from the first moment that matters."""

import math
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from bcp.model.arcs import Arcs
from bcp.model.arguments import Window
from bcp.model.instance import Instance
from bcp.model.problem import MAX_RESOURCE, Flags, Floats, Integers
from bcp.model.route import exceeds
from bcp.model.timeline import Timeline
from bcp.model.units import HEADROOM, Unit, choose_unit, exact_factor


class Span(NamedTuple):
    """No route starts before the origin, and none needs to end after the horizon."""

    origin: float
    horizon: float

    @classmethod
    def of(cls, instance: Instance, timeline: Timeline, arcs: list[Arcs]) -> Self:
        """A route has no reason to leave after the last opening, and waits for nothing later."""
        soft = timeline.due_times[np.isfinite(timeline.due_times)]
        starts = [day.opens for day in timeline.days]
        origin = min([*starts, *soft])
        if not instance.timed:
            return cls(origin, origin)
        last_opening = max(*starts, *(windows[-1][0] for windows in timeline.windows))
        ends = (min(own.day.closes, last_opening + own.longest_drive) for own in arcs)
        return cls(origin, max(origin, *ends))


class Windows(NamedTuple):
    """As in `Problem`, and who has any window left."""

    opens: Integers
    closes: Integers
    breaks: Integers
    servable: Flags


@dataclass(frozen=True)
class Ticks:
    unit: Unit
    span: Span
    cautious: bool
    counts_duration: bool
    zero: int  # the origin, in the unit
    end: int  # the last tick

    @classmethod
    def of(
        cls,
        instance: Instance,
        timeline: Timeline,
        arcs: list[Arcs],
        span: Span,
        rates: Floats,
        most_cost_factor: float,
        cautious: bool,
    ) -> Self:
        """`rates` are costs for each unit of time."""
        length = span.horizon - span.origin or span.horizon or 1
        enough = math.inf
        if rates.any():
            # One tick must cost whole units, so time and rates share the cost range.
            rate_factor = exact_factor([rates])
            fair_share = math.sqrt(most_cost_factor * rates.max() / length)
            enough = max(most_cost_factor / float(rate_factor) if rate_factor else 0, fair_share)
        counts_duration = any(vehicle.counts_duration for vehicle in instance.vehicle_types)
        moments = np.array(timeline.openings + timeline.closings * counts_duration)
        due = timeline.due_times[timeline.due_times < span.horizon]
        times = (band.time for own in arcs for band in own)
        values = chain([moments[moments <= span.horizon], due], times)
        unit = choose_unit(values, HEADROOM * MAX_RESOURCE / length, enough)
        zero = int(unit.down(span.origin))
        end = int(unit.up(span.horizon)) - zero + (len(instance.customers) + 1 if cautious else 0)
        return cls(unit, span, cautious, counts_duration, zero, end)

    def lengths(self, times: ArrayLike) -> Integers:
        return self.unit.up(times) if self.cautious else self.unit.down(times)

    def openings(self, moments: ArrayLike) -> Integers:
        return np.maximum(self.lengths(moments) - self.zero, 0)

    def closings(self, moments: ArrayLike) -> Integers:
        """Rounding a deadline down loses no route, for the time that it bounds is whole.

        But it may force an earlier departure, and so a longer wait.
        """
        up = self.counts_duration and not self.cautious
        return np.minimum((self.unit.up if up else self.unit.down)(moments) - self.zero, self.end)

    def windows(self, given: tuple[tuple[Window, ...], ...]) -> Windows:
        """From those of the customers."""
        size = len(given) + 1
        opens, closes = np.zeros(size, np.int64), np.zeros(size, np.int64)
        servable = np.arange(size) == 0
        breaks = []
        windows = [[w for w in own if not exceeds(w[0], self.span.horizon)] for own in given]
        owners = [c for c, w in enumerate(windows, 1) for _ in w]
        bounds = np.reshape([pair for w in windows for pair in w], (-1, 2))
        starts, stops = self.openings(bounds[:, 0]), self.closings(bounds[:, 1])
        for customer, start, stop in zip(owners, starts, stops, strict=True):
            if start > stop:
                continue
            if not servable[customer]:
                servable[customer], opens[customer] = True, start
            elif start > closes[customer] + 1:
                breaks.append((customer, closes[customer], start))
            closes[customer] = stop
        return Windows(opens, closes, np.array(breaks, np.int64).reshape(-1, 3), servable)
