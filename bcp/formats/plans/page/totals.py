"""What a planner asks first: the totals of the plan, and how good it is."""

import math

from bcp.formats.plans.page.words import Words
from bcp.result import Result, Status


def figures(result: Result, words: Words) -> dict[str, str]:
    routes = result.routes
    served, customers = sum(len(r.customers) for r in routes), len(result.instance.customers)
    facts = {
        "Cost": words.cost(result.cost or 0),
        "Vehicles": str(len(routes)),
        "Stops": f"{served} of {customers}" if result.skipped else str(served),
        "Distance": words.distance(math.fsum(route.distance for route in routes)),
    }
    if words.has_times:
        facts["Time"] = words.duration(math.fsum(r.arrival - r.departure for r in routes))
    return facts


def verdict(result: Result) -> str:
    """One sentence, which claims no more than is proven."""
    counts_vehicles = result.objective == "vehicles"
    rival = "no plan with as few vehicles" if counts_vehicles else "no other plan"
    if result.instance.priorities is not None:
        rival = "no plan that serves as much"
    given = ", given what was already done" * bool(result.continues)
    if result.status is Status.OPTIMAL:
        fewest = "no plan has fewer vehicles, and " if counts_vehicles else ""
        return f"This plan is proven to be the best{given}: {fewest}{rival} costs less."
    saving = math.ceil(round(1000 * (result.gap or 0), 9)) / 10  # in percent, rounded up
    if saving >= 100:
        claim = "it is not known how much a better one could save"
    else:
        claim = f"{rival} can save more than {saving:g}% of its cost"
    if counts_vehicles and (needed := result.min_vehicles or 1) < len(result.routes):
        claim += f", though as few as {needed} of its {len(result.routes)} vehicles may be enough"
    return f"This plan keeps every rule, and {claim}{given}."
