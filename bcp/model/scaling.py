"""From an `Instance` to the integer `Problem`.

Costs, times and loads each get the smallest factor that makes them whole. Where no factor fits the
search's ranges, values are rounded in the plans' favour: every plan of the instance is then a plan
of the problem and costs no more there, so bounds and proofs of infeasibility carry over. A plan of
the problem may in turn miss a window or a capacity by a rounding error. The `cautious` problem
rounds times and loads the other way: its plans all hold, and its bounds prove nothing.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from bcp.model.instance import Instance, VehicleType
from bcp.model.problem import (
    MAX_COST,
    MAX_RESOURCE,
    Flags,
    Fleet,
    Floats,
    Integers,
    Plan,
    Problem,
    Tour,
)
from bcp.model.route import Itinerary, exceeds
from bcp.model.units import Unit, choose_unit, exact_factor, power_of_ten

# Inexact costs give a short arc at least this many units. Finer ones only strain the LP.
UNITS_PER_SHORT_ARC = 2e5
# What is left of the integer ranges for rounding up, once for each stop.
_HEADROOM = 0.99


@dataclass(frozen=True, eq=False)
class Scaling:
    """An integer problem, and the way back to the instance."""

    problem: Problem
    cost: Unit
    time: Unit
    load: Unit
    depots: int

    @property
    def exact(self) -> bool:
        return self.cost.exact and self.time.exact and self.load.exact

    def plan(self, itineraries: Iterable[Itinerary]) -> Plan:
        shift = self.depots - 1
        return tuple(Tour(kind, tuple(c - shift for c in stops)) for kind, stops in itineraries)

    def itineraries(self, plan: Plan) -> list[Itinerary]:
        shift = self.depots - 1
        return [(int(kind), tuple(int(c) + shift for c in stops)) for kind, stops in sorted(plan)]


@dataclass(frozen=True, eq=False)
class _Arcs:
    """The arcs of one vehicle type, as in `Fleet` but in the user's units."""

    cost: Floats
    time: Floats
    allowed: Flags


def scale(instance: Instance, *, cautious: bool = False, literal: bool = False) -> Scaling:
    """The integer problem of an instance with at least one customer.

    Unless `literal`, no capacity exceeds the total demand. That rules out only routes with cycles.
    """
    arcs = [_arcs(instance, vehicle) for vehicle in instance.vehicle_types]
    soft = (instance.lateness_costs > 0) & np.isfinite(instance.due_times)
    rates = np.where(soft, instance.lateness_costs, 0.0)
    depot_opens = [instance.windows[vehicle.depot][0][0] for vehicle in instance.vehicle_types]
    origin = min([*depot_opens, *instance.due_times[soft]])
    horizon = max(origin, _horizon(instance, arcs))
    due = np.where(soft, np.minimum(instance.due_times, horizon), horizon)

    if not instance.timed:  # then no travel time can matter, or make the problem inexact
        arcs = [_Arcs(a.cost, np.minimum(a.time, 0), a.allowed) for a in arcs]
    dearest = _dearest_plan(instance, arcs, rates * (_deadlines(instance, horizon) - due).clip(0))
    most = _HEADROOM * MAX_COST / (dearest or 1)
    time = _time_unit(instance, arcs, due[soft & (due < horizon)], rates, origin, horizon, most)
    cost = _cost_unit(arcs, rates * time.step, most)
    load = _load_unit(instance)

    # Rounding a deadline or a capacity down loses nothing: what it bounds is whole.
    ticks, pieces = (time.up, load.up) if cautious else (time.down, load.down)
    zero = int(time.down(origin))
    end = int(time.up(horizon)) - zero + (len(instance.customers) + 1 if cautious else 0)
    opens, closes, breaks, servable = _windows(instance, ticks, time.down, zero, end)
    demand = _of_customers(instance, pieces(instance.demands))
    fleets = []
    for vehicle, arc in zip(instance.vehicle_types, arcs, strict=True):
        leaves, returns = instance.windows[vehicle.depot][0]
        first, last = int(ticks(leaves)) - zero, min(int(time.down(returns)) - zero, end)
        duration = ticks(arc.time)
        allowed = arc.allowed & np.outer(servable, servable) & (duration <= end) & (first <= last)
        useful = MAX_RESOURCE if literal and vehicle.capacity else max(1, int(demand.sum()))
        capacity = min(int(load.down(vehicle.capacity or math.inf)), useful)
        fleets.append(
            Fleet(
                cost=cost.down(arc.cost) * allowed,
                time=duration * allowed,
                allowed=allowed,
                opens=min(first, last),
                closes=last,
                capacity=capacity,
                count=min(vehicle.count or len(demand), len(demand) - 1),
            )
        )
    on_hand = min(sum(fleet.count for fleet in fleets), len(instance.customers))
    due_tick = np.minimum(_of_customers(instance, time.up(due) - zero), closes)
    due_tick = np.where(_of_customers(instance, soft & (due < horizon)), due_tick, closes)
    problem = Problem(
        fleets=tuple(fleets),
        max_vehicles=min(instance.max_vehicles or on_hand, on_hand),
        demand=demand,
        opens=opens,
        closes=closes,
        breaks=breaks,
        due=due_tick,
        lateness=_of_customers(instance, cost.down(rates * time.step)) * (due_tick < closes),
    )
    return Scaling(problem, cost, time, load, instance.depots)


def _arcs(instance: Instance, vehicle: VehicleType) -> _Arcs:
    stops = np.array([vehicle.depot, *instance.customers])
    grid = np.ix_(stops, stops)
    distance = instance.distance_matrix[grid]
    time = instance.time_matrix[grid] + instance.service_times[stops, None]
    opens = np.array([instance.windows[stop][0][0] for stop in stops])
    closes = np.array([instance.windows[stop][-1][1] for stop in stops])
    # An arc that is late whatever comes before it must not stretch the ranges.
    earliest = np.maximum(opens, opens[0])[:, None] + time
    allowed = np.isfinite(distance) & np.isfinite(time)
    allowed &= ~exceeds(earliest, np.minimum(closes, closes[0]))
    np.fill_diagonal(allowed, False)
    cost = np.where(allowed, distance, 0.0) * vehicle.distance_cost
    cost[0] += vehicle.fixed_cost * allowed[0]
    return _Arcs(cost, np.where(allowed, time, 0.0), allowed)


def _horizon(instance: Instance, arcs: list[_Arcs]) -> float:
    """A time by which every vehicle is back, if it serves everyone as early as it can."""
    if not instance.timed:
        return 0.0
    last_opening = max(windows[-1][0] for windows in instance.windows)
    return max(
        min(instance.windows[vehicle.depot][0][1], last_opening + float(a.time.max(axis=1).sum()))
        for vehicle, a in zip(instance.vehicle_types, arcs, strict=True)
    )


def _deadlines(instance: Instance, horizon: float) -> Floats:
    return np.array([min(windows[-1][1], horizon) for windows in instance.windows])


def _dearest_plan(instance: Instance, arcs: list[_Arcs], lateness: Floats) -> float:
    """A cost that no plan exceeds: it enters each customer once, and each vehicle returns once."""
    entering = np.max([a.cost.max(axis=0) for a in arcs], axis=0)
    return float(entering[1:].sum() + entering[0] * len(instance.customers) + lateness.sum())


def _time_unit(
    instance: Instance,
    arcs: list[_Arcs],
    due: Floats,
    rates: Floats,
    origin: float,
    horizon: float,
    most_cost: float,
) -> Unit:
    most = _HEADROOM * MAX_RESOURCE / (horizon - origin or 1)
    enough = math.inf
    if rates.any():
        # One tick of lateness must cost whole units, so time and rates share the cost range.
        rate_factor = exact_factor(rates)
        fair_share = math.sqrt(most_cost * horizon / rates.max() / (horizon or 1))
        enough = max(most_cost / float(rate_factor) if rate_factor else 0, fair_share / 10)
    opens = np.array([opens for windows in instance.windows for opens, _ in windows])
    return choose_unit([opens[opens <= horizon], due, *(a.time for a in arcs)], most, enough or 1)


def _cost_unit(arcs: list[_Arcs], tick_costs: Floats, most: float) -> Unit:
    costs = [a.cost for a in arcs]
    cheapest = np.min([c.min(axis=0, where=c > 0, initial=math.inf) for c in costs], axis=0)
    cheapest = cheapest[np.isfinite(cheapest)]
    enough = 10 * UNITS_PER_SHORT_ARC / cheapest.mean() if cheapest.size else math.inf
    if not tick_costs.any():
        return choose_unit(costs, most, enough)
    unit = choose_unit([*costs, tick_costs], most)
    whole_ticks = exact_factor(tick_costs)
    if unit.exact or whole_ticks is None or whole_ticks > most:
        return unit
    # An error in a rate grows with every tick, so keep the rates exact and round only the arcs.
    finer = max(Fraction(1), power_of_ten(min(most, enough) / float(whole_ticks)))
    return Unit(whole_ticks * finer, exact=False)


def _load_unit(instance: Instance) -> Unit:
    total = float(instance.demands.sum())
    capacities = np.array([min(v.capacity or total, total) for v in instance.vehicle_types])
    largest = max(capacities.max(), instance.demands.max()) or 1
    binding = capacities[capacities < total]
    return choose_unit([instance.demands, binding], _HEADROOM * MAX_RESOURCE / largest)


def _windows(
    instance: Instance,
    round_opening: Callable[[ArrayLike], Integers],
    round_closing: Callable[[ArrayLike], Integers],
    zero: int,
    end: int,
) -> tuple[Integers, Integers, Integers, Flags]:
    """Opening and closing ticks, the breaks between windows, and who has any window left."""
    size = len(instance.customers) + 1
    opens, closes = np.zeros(size, np.int64), np.zeros(size, np.int64)
    servable = np.arange(size) == 0
    breaks = []
    owners = [c for c, w in enumerate(instance.windows[instance.depots :], 1) for _ in w]
    bounds = np.array([pair for w in instance.windows[instance.depots :] for pair in w])
    starts = np.maximum(round_opening(bounds[:, 0]) - zero, 0)
    stops = np.minimum(round_closing(bounds[:, 1]) - zero, end)
    for customer, start, stop in zip(owners, starts, stops, strict=True):
        if start > stop:
            continue
        if not servable[customer]:
            servable[customer], opens[customer] = True, start
        elif start > closes[customer] + 1:
            breaks.append((customer, closes[customer], start))
        closes[customer] = stop
    return opens, closes, np.array(breaks, np.int64).reshape(-1, 3), servable


def _of_customers(instance: Instance, values: Integers | Flags) -> Integers:
    """A vector over the stops as a vector of the problem: a zero, then the customers."""
    return np.concatenate([[0], values[instance.depots :]]).astype(np.int64)
