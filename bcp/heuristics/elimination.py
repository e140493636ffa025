"""A first plan with few vehicles. The real costs guide the search while it takes routes away."""

from collections.abc import Callable
from itertools import islice

from bcp.heuristics.ruin import RuinAndRecreate, leg_work
from bcp.scaling.problem import Plan, Problem
from bcp.search.limits import Limits

STALL_LEGS = 12  # legs without a vehicle saved
POLISHING_LEGS = 3
TIME_SHARE = 0.4  # of what remains


def few_routes(
    problem: Problem,
    initial: Plan | None,
    least: int,
    limits: Limits,
    seed: int,
    report: Callable[[Plan | None], None],
) -> Plan | None:
    """It stops at `least` routes, and is never worse than `initial`."""
    if not least and problem.plan_cost(()) is not None:
        return ()
    if limits.reason or limits.nodes <= 0:
        return initial
    search, plan = RuinAndRecreate(problem, seed, limits.flag), initial
    leg = leg_work(problem)
    deadline = limits.elapsed + TIME_SHARE * limits.remaining

    def stopped() -> bool:
        return limits.reason is not None

    def polished(start: Plan | None, most_routes: int) -> Plan | None:
        search.start(start or (), most_routes)
        *_, last = islice(search.anneal(leg, stopped), POLISHING_LEGS)
        return last or start

    plan, idle = polished(plan, len(plan) if plan else problem.max_vehicles), 0
    legs, before = search.eliminate(leg, stopped), plan
    while idle < STALL_LEGS and limits.elapsed < deadline and not (plan and len(plan) <= least):
        report(plan)
        if stopped():
            break
        found, idle = next(legs), idle + 1
        if found and (plan is None or len(found) < len(plan)):
            plan, idle = found, 0
    if plan and plan is not before:
        plan = polished(plan, len(plan))
    report(plan)
    return plan
