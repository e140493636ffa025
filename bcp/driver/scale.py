"""From an `Instance` to the integer `Problem`.

Costs, times and loads each get the smallest factor that makes them whole. Where no factor fits the
search's ranges, values are rounded in the plans' favour: every plan of the instance is then a plan
of the problem and costs no more there, so bounds and proofs of infeasibility carry over. A plan of
the problem may in turn miss a window or a limit by a rounding error. The `cautious` problem rounds
times, loads and distances the other way: its plans all hold, and its bounds prove nothing.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from bcp.model.arguments import MAX_STOPS
from bcp.model.arrays import Floats
from bcp.model.instance import Instance
from bcp.model.route import Itinerary, exceeds
from bcp.rules import rules_in_use
from bcp.scaling.arcs import Arcs, longest_route
from bcp.scaling.fixed_costs import FixedCosts
from bcp.scaling.fleets import Scales, scaled_fleet
from bcp.scaling.label_width import check_label_width
from bcp.scaling.loads import ScaledLoads
from bcp.scaling.problem import MAX_COST, Plan, Problem, Tour
from bcp.scaling.rates import units_for_rates
from bcp.scaling.service_costs import without_service_costs
from bcp.scaling.stops import Stops
from bcp.scaling.ticks import Span, Ticks, finest_tick
from bcp.scaling.timeline import Timeline
from bcp.scaling.units import HEADROOM, Unit, choose_unit, coarsest

# Inexact costs give a short arc at least this many units. Finer ones only strain the LP.
UNITS_PER_SHORT_ARC = 2e5
# The LP need not resolve plans above `most_cost`, so they may pass `MAX_COST` by this factor.
MOST_EXCESS = 64


@dataclass(frozen=True, eq=False)
class Scaling:
    """An integer problem, and the way back to the instance."""

    problem: Problem
    cost: Unit
    time: Unit
    load: Unit  # of several, the least precise
    of_rules: dict[str, Unit]  # likewise, of each quantity that rules have scaled
    stops: Stops
    caps_charges: bool = False  # whether a resource may charge a plan less than it should

    @property
    def units(self) -> dict[str, Unit]:
        return {"cost": self.cost, "time": self.time, "load": self.load} | self.of_rules

    @property
    def exact(self) -> bool:
        return self.cost.exact and self.limits_exact

    @property
    def limits_exact(self) -> bool:
        """Whether every plan of the problem is a plan of the instance."""
        return all(unit.exact for unit in (self.time, self.load, *self.of_rules.values()))

    def plan(self, itineraries: Iterable[Itinerary]) -> Plan:
        return tuple(Tour(kind, tuple(self.stops.of_visits(own))) for kind, own in itineraries)

    def itineraries(self, plan: Plan) -> list[Itinerary]:
        numbers = self.stops.numbers.tolist()
        return [(int(kind), tuple(numbers[stop] for stop in own)) for kind, own in sorted(plan)]


def scale(
    instance: Instance,
    *,
    cautious: bool = False,
    literal: bool = False,
    most_cost: float = math.inf,
    check: Callable[[], None] = lambda: None,
) -> Scaling:
    """The integer problem of an instance with at least one customer.

    Unless `literal`, no capacity exceeds the total demand, which rules out only routes with cycles,
    and huge fixed costs are made smaller. Plans that cost more than `most_cost` may be lost. On a
    large instance, `check` is called often.
    """
    stops = Stops.of(instance)
    timeline = Timeline.of(instance, longest_route(instance, stops, check), most_cost)
    rules, arcs = rules_in_use(instance), []
    for kind, vehicle in enumerate(instance.vehicle_types):
        own_rules = tuple(rule for rule in rules if rule.applies(instance, vehicle))
        arcs.append(Arcs(instance, stops, timeline, kind, own_rules, most_cost, check))
    span = Span.of(instance, timeline, arcs)
    due = np.minimum(timeline.due_times, span.horizon)
    lateness = np.where(np.isfinite(timeline.due_times), instance.lateness_costs, 0.0)
    rates = np.append(lateness, [vehicle.duration_cost for vehicle in instance.vehicle_types])
    optional = [c for c in instance.customers if _may_be_skipped(instance, c, most_cost)]

    for_time = _most_for_time(timeline, arcs, span, lateness)
    charged = sum(rule.most_charged(arcs) for rule in rules)
    fixed = FixedCosts.of(instance, arcs, optional, for_time + charged, literal)
    excess = min(MOST_EXCESS, MAX_STOPS / len(instance.demands))  # the duals must still add up
    costliest = max(min(fixed.costliest_plan, most_cost), fixed.costliest_plan / excess)
    most = HEADROOM * MAX_COST / (costliest or 1)
    finest = finest_tick(instance, timeline, arcs, span)
    time, cost = _units(finest, arcs, span, fixed, rates, most, bool(charged))
    ticks = Ticks.of(instance, time, span, timeline.grace, cautious)
    lump_sums = (cost.down(fixed.rest) + cost.period * fixed.periods).tolist()
    loads = ScaledLoads.of(instance, stops, cautious=cautious, literal=literal)
    scales = [Scales(own, cost, ticks, loads) for own in arcs]

    reloading = instance.service_times[stops.numbers] * stops.is_reload * instance.timed
    windows = ticks.windows(tuple(timeline.windows[stop] for stop in stops.numbers[1:]), reloading)
    fleets = tuple(
        scaled_fleet(own, windows.servable, lump_sums[k]) for k, own in enumerate(scales)
    )
    on_hand = min(sum(fleet.count for fleet in fleets), len(instance.customers))
    depots, closes = instance.depots, windows.closes
    due_tick = np.minimum(stops.amounts(ticks.due_times(due)), closes)
    due_tick = np.where(stops.amounts(due < span.horizon), due_tick, closes)
    problem = Problem(
        fleets=fleets,
        max_vehicles=min(instance.max_vehicles or on_hand, on_hand),
        demand=loads.demand,
        opens=windows.opens,
        closes=closes,
        gaps=windows.gaps,
        due=due_tick,
        lateness=stops.amounts(cost.down(lateness * ticks.unit.step)) * (due_tick < closes),
        skip_costs={
            stop - depots + 1: price
            for stop, price in zip(optional, lump_sums[len(arcs) :], strict=True)
        },
        waypoints=tuple(np.flatnonzero(stops.is_waypoint).tolist()),
        longest_run=instance.longest_run,
    )
    for rule in rules:
        problem = rule.add_to(problem, scales)
    check_label_width(problem)
    least_rate = min(vehicle.duration_cost for vehicle in instance.vehicle_types)
    services = stops.amounts(ticks.unit.down(instance.service_times)).clip(max=ticks.end)
    tick_cost = cost.down(least_rate * ticks.unit.step)
    problem, offset = without_service_costs(problem, tick_cost * services)
    cost = replace(cost, offset=offset)
    return Scaling(
        problem, cost, ticks.unit, loads.unit, _units_of_rules(scales), stops, charged > 0
    )


def _units_of_rules(scales: list[Scales]) -> dict[str, Unit]:
    units = [each for own in scales for each in own.own_units.items()]
    return {name: coarsest([unit for its, unit in units if its == name]) for name, _ in units}


def _may_be_skipped(instance: Instance, customer: int, most_cost: float) -> bool:
    price = instance.skip_costs[customer]
    return math.isfinite(price) and not exceeds(price, most_cost)


def _most_for_time(timeline: Timeline, arcs: list[Arcs], span: Span, lateness: Floats) -> float:
    """The most that a plan can pay for lateness and durations, also as the search bounds that."""
    deadlines = np.array([min(windows[-1][1], span.horizon) for windows in timeline.windows])
    late = lateness @ (deadlines - np.minimum(timeline.due_times, span.horizon)).clip(0)
    day, vehicles = span.horizon - span.origin, [own.vehicle for own in arcs]
    longest = max(min(day, v.max_duration or day) * (v.duration_cost > 0) for v in vehicles)
    # For each customer, the way in, the way home and the waiting may each last as long as a route.
    most_time = day + 3 * (len(timeline.windows) + (arcs[0].most_visits - 1).sum()) * longest
    return float(late + max(vehicle.duration_cost for vehicle in vehicles) * most_time)


def _units(
    time: Unit,
    arcs: list[Arcs],
    span: Span,
    fixed: FixedCosts,
    rates: Floats,
    most: float,
    charged: bool,
) -> tuple[Unit, Unit]:
    """That of time, which is `time` unless the `rates` need a coarser one, and that of cost.

    If anything is `charged` in whole amounts, 1 is among the costs.
    """
    cheapest = np.min([own.extremes.cheapest_in for own in arcs], axis=0)
    stops, cheapest = len(cheapest), cheapest[np.isfinite(cheapest)]
    enough = 10 * UNITS_PER_SHORT_ARC / cheapest.mean() if cheapest.size else math.inf
    others = [fixed.rest, rates * time.step, np.ones(int(charged))]
    costs = chain(others, (band.cost for own in arcs for band in own))
    cost = choose_unit(costs, most, enough)
    if rates.any() and not cost.exact:
        time, cost = units_for_rates(rates, time, most, stops, span.length, cheapest.sum())
    if fixed.periods.any():
        period = 1 + int(cost.up(fixed.stand_in))
        cost = replace(cost, period=period, surplus=fixed.unit - period / cost.factor)
    return time, cost
