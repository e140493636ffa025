"""Solves for the greatest priority, then the most stops, and then the least cost.

Skip costs that kept this order among all plans would leave the integers no room for the distances.
So one search has prices that just outweigh the best plan so far: it finds the cheapest plan that
serves as much, or one that serves more. A second search, in which only skipping costs anything,
proves that none serves more. It is not needed if all are served who can be.
"""

import logging
import math
from dataclasses import replace

import numpy as np

from bcp.driver.claims import prove
from bcp.driver.diagnosis import obstacles
from bcp.driver.local_plans import above_any_cost, local_plan, rechecked
from bcp.driver.runner import Runner
from bcp.model.arrays import Floats
from bcp.model.checking import Report, shortfall, verify
from bcp.model.instance import Instance
from bcp.model.route import tidy
from bcp.model.shipments import shipped_with
from bcp.result import Result, Status
from bcp.rules import properties
from bcp.search.limits import Limits
from bcp.wording import figure

_log = logging.getLogger("bcp")


def prove_by_priority(instance: Instance, runner: Runner, initial: Report | None) -> Result:
    """The bound is on the cost of the plans that serve as much as the result's."""
    contested = _without_the_hopeless(instance)
    best, most_is_served = _first_plan(contested, runner, initial), False
    while True:
        if best:
            result = _cheapest(contested, runner, best)
            best = rechecked(contested, result)
            most_is_served |= not any(shortfall(contested, best.skipped))
            if most_is_served or result.stop_reason:
                return replace(result, instance=instance)
        fullest = _fullest(contested, runner, best)
        if fullest.cost is None:
            return replace(fullest, instance=instance)
        most_is_served, found = (
            fullest.lower_bound > fullest.cost - 1,
            rechecked(contested, fullest),
        )
        if best and shortfall(contested, found.skipped) == shortfall(contested, best.skipped):
            break
        best = found
    result = replace(result, instance=instance, stats=runner.stats())
    if most_is_served:
        return result
    doubt = None if fullest.stop_reason else "the priorities are too far apart for a proof"
    return replace(
        result, status=Status.FEASIBLE, stop_reason=fullest.stop_reason, explanation=doubt
    )


def fullest_local_plan(instance: Instance, limits: Limits, seed: int) -> Report | None:
    """One that serves much, from local search alone."""
    found = local_plan(_priced(instance, above_any_cost(instance), None), limits, seed)
    return found and rechecked(instance, found)


def _without_the_hopeless(instance: Instance) -> Instance:
    """Those whom no route can serve lose their priority, so that no search has to prove it."""
    priorities, pairs = _priorities(instance).copy(), shipped_with(instance.shipments)
    ranked = np.flatnonzero(np.isfinite(priorities)).tolist()
    for stop in obstacles(instance, properties(instance), ranked):
        priorities[list(pairs.get(stop, [stop]))] = math.inf
    return replace(instance, priorities=priorities)


def _first_plan(instance: Instance, runner: Runner, initial: Report | None) -> Report | None:
    """Local search serves the greatest priority more easily if it need not serve the rest."""
    fullest = fullest_local_plan(instance, runner.limits, runner.seed)
    plans = [initial, fullest, verify(instance, [])]
    if (
        fullest
        and shortfall(instance, fullest.skipped)[0]
        and 0 in (priorities := _priorities(instance))
    ):
        urgent = replace(instance, priorities=np.where(priorities > 0, priorities, math.inf))
        plans.append(fullest_local_plan(urgent, runner.limits, runner.seed))
    return min(
        filter(None, plans),
        key=lambda plan: (shortfall(instance, plan.skipped), plan.cost),
        default=None,
    )


def _cheapest(instance: Instance, runner: Runner, best: Report) -> Result:
    price, limits = 2.0 ** int(best.cost).bit_length(), runner.limits
    priced = _priced(instance, price, best, most_skipped=shortfall(instance, best.skipped)[1])
    start, gap = rechecked(priced, best), limits.gap
    if start.cost > best.cost:
        _log.info("the costs below include %s or more for each stop left out", figure(price))
        limits.gap *= best.cost / start.cost
    try:
        result = prove(priced, "distance", runner, start)
    finally:
        limits.gap = gap
    cost = rechecked(instance, result).cost
    margin = (result.cost or 0) - result.lower_bound
    return replace(result, cost=cost, lower_bound=tidy(max(0, cost - margin)))


def _fullest(instance: Instance, runner: Runner, best: Report | None) -> Result:
    _log.info("searching for a plan that serves more; the costs below weigh only what is left out")
    free = replace(
        instance,
        skip_costs=np.where(np.isfinite(instance.skip_costs), 0, math.inf),
        lateness_costs=0 * instance.lateness_costs,
        resources=tuple(replace(each, cost=None) for each in instance.resources),
        vehicle_types=tuple(
            replace(each, fixed_cost=0, distance_cost=0, duration_cost=0, costs=None)
            for each in instance.vehicle_types
        ),
    )
    priced = _priced(free, 1, best)
    return prove(priced, "distance", runner, best and rechecked(priced, best))


def _priced(
    instance: Instance, price: float, best: Report | None, most_skipped: int | None = None
) -> Instance:
    """With skip costs for its priorities, a step of which outweighs `most_skipped` stops.

    A stop is required if the `best` plan beats any that leaves it out.
    """
    priorities, costs = _priorities(instance), instance.skip_costs.copy()
    least = shortfall(instance, best.skipped) if best else (math.inf, 0)
    ranked = np.flatnonzero(np.isfinite(priorities)).tolist()
    optional = [stop for stop in ranked if (priorities[stop], 1) <= least]
    steps = priorities[optional] / (math.gcd(*map(int, priorities[optional])) or 1)
    weights = 1 + steps * (1 + (len(optional) if most_skipped is None else most_skipped))
    costs[ranked] = math.inf
    costs[optional] = instance.skip_costs[optional] + price * weights
    return replace(instance, priorities=None, skip_costs=costs)


def _priorities(instance: Instance) -> Floats:
    given = instance.priorities
    return np.full(len(instance.demands), math.inf) if given is None else given
