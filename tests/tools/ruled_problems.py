"""Small integer problems with the rules of real fleets, and those rules by trying everything."""

from dataclasses import replace

import numpy as np

from bcp.plugins import Resource
from bcp.rules import DistanceLimit, DurationRule, FurtherLoad, MaxStops, OwnResource, PickupLoad
from bcp.scaling.loads import ScaledLoad

PROBLEM_RULES = (
    "loads",
    "pickups",
    "distance",
    "duration",
    "waiting",
    "optional",
    "resource",
    "stops",
)


def descend(state, tail, head):
    state[0] += 0 < head < tail
    return state[0] <= 1


def join(forward, backward):
    return forward[0] + backward[0] <= 1


ONE_DESCENT = Resource([0], descend, descend, join)


def with_rules(problem, rules, seed):
    rng, n = np.random.default_rng([seed, 3]), problem.size + 1

    def amounts():
        return np.r_[0, rng.integers(0, 8, problem.size)]

    def capacities():
        return rng.integers(11, 20, len(problem.fleets))

    def ruled(index, fleet):
        if "distance" in rules:
            lengths = rng.integers(0, 20, (n, n))
            fleet = fleet.with_rules(DistanceLimit(lengths, int(rng.integers(35, 50))))
        if rules & {"duration", "waiting"}:
            rule = DurationRule(
                limit=int(rng.integers(125, 165)) if "duration" in rules else fleet.closes,
                waiting_cost=int(rng.integers(1, 4)) * ("waiting" in rules),
                last_departure=int(rng.choice([fleet.closes, fleet.closes, 60])),
                first_end=int(rng.choice([0, 0, 120])),
            )
            fleet = fleet.with_rules(rule)
        if "resource" in rules:
            fleet = fleet.with_rules(OwnResource(ONE_DESCENT, np.array([*range(n), 0], np.int32)))
        if "stops" in rules:
            fleet = fleet.with_rules(MaxStops(np.arange(n).clip(max=1), int(rng.integers(2, 4))))
        for load in loads:
            kind = PickupLoad if load.pickups.any() else FurtherLoad
            fleet = fleet.with_rules(kind(load, int(load.capacities[index])))
        return fleet

    loads = [ScaledLoad(0, amounts(), 0 * amounts(), 0 * problem.demand, capacities())] * (
        "loads" in rules
    )
    loads += [ScaledLoad(1, amounts(), amounts(), 0 * problem.demand, capacities())] * (
        "pickups" in rules
    )
    if rules & {"duration", "waiting"}:
        narrow = rng.random(n) < 0.4
        closes = np.where(narrow, np.minimum(problem.closes, problem.opens + 25), problem.closes)
        problem = replace(problem, closes=closes, gaps=problem.gaps[:0], lateness=0 * closes)
    skip_costs = {}
    if "optional" in rules:
        costliest, share = int(problem.fleets[0].cost.max()), rng.choice([0.3, 0.6, 1])
        skip_costs = {c: int(rng.integers(costliest)) for c in range(1, n) if rng.random() < share}
    fleets = tuple(ruled(*each) for each in enumerate(problem.fleets))
    return replace(problem, fleets=fleets, skip_costs=skip_costs)


def cost_of_rules(problem, tour):
    """What a tour that keeps its windows pays for waiting, or None if it breaks a rule."""
    fleet, stops = problem.fleets[tour.fleet], list(tour.customers)
    arcs = list(zip([0, *stops], [*stops, 0], strict=True))
    for load in (rule.load for rule in fleet.rules_of(FurtherLoad)):
        for served in range(len(stops) + 1):
            on_board = load.pickups[stops[:served]].sum() + load.deliveries[stops[served:]].sum()
            if on_board > load.capacities[tour.fleet]:
                return None
    for rule in fleet.rules_of(DistanceLimit):
        if sum(rule.lengths[arc] for arc in arcs) > rule.limit:
            return None
    if fleet.rules_of(OwnResource) and sum(0 < head < tail for tail, head in arcs) > 1:
        return None
    if any(len(stops) > rule.limit for rule in fleet.rules_of(MaxStops)):
        return None
    if not fleet.rules_of(DurationRule):
        return 0
    (rule,) = fleet.rules_of(DurationRule)
    departures = clock = np.arange(fleet.opens, min(rule.last_departure, 300) + 1)
    for tail, head in arcs:
        clock = np.maximum(
            clock + fleet.time[tail, head], problem.opens[head] if head else rule.first_end
        )
        in_time = clock <= (problem.closes[head] if head else fleet.closes)
        departures, clock = departures[in_time], clock[in_time]
    duration = int((clock - departures).min())
    waiting = duration - int(sum(fleet.time[arc] for arc in arcs))
    return rule.waiting_cost * waiting if duration <= rule.limit else None
