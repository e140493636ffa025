"""The searches that each objective takes, and their order.

For the fewest vehicles a plan comes first, then the count, and then the distance. Given a plan,
the count leaves a share of the time, so that a run that stops has good routes and a bound on both.
"""

from dataclasses import dataclass, replace

from bcp.colgen.arc_bound import entry_bound
from bcp.model.fleet_bounds import least_vehicles
from bcp.model.problem import Plan
from bcp.model.scaling import Scaling
from bcp.search.limits import StopReason
from bcp.search.outcome import Statistics
from bcp.searches import Searches

COUNT_SHARE = 0.4  # of the remaining time, before the distance has had its turn


@dataclass(frozen=True)
class Finding:
    """What the searches of one integer problem found."""

    plan: Plan | None
    bound: int  # on the cost of the plans with at most `most_vehicles`
    most_vehicles: int
    min_vehicles: int | None  # that any plan needs, if that was asked
    stop_reason: StopReason | None
    statistics: Statistics  # of the search for the least cost


def find(
    scaling: Scaling,
    searches: Searches,
    initial: Plan | None,
    fewest: bool,
    min_vehicles: int | None = None,
) -> Finding:
    """With `fewest`, the number of vehicles comes first. `min_vehicles` is known to be needed."""
    problem = scaling.problem
    plan = None if problem.plan_cost(initial or ()) is None else initial or ()
    if not fewest:
        return _cheapest(scaling, searches, plan, problem.max_vehicles, None)
    least = min_vehicles or least_vehicles(problem)
    plan, finding = searches.few_vehicles(problem, plan, least), None
    for share in COUNT_SHARE, 1.0:
        if plan is None or len(plan) > least:
            count = searches.fewest_vehicles(problem, plan, share if plan else 1.0)
            plan, least = count.plan, max(least, count.bound)
            if plan is None:
                bound = entry_bound(problem)
                return Finding(
                    None, bound, problem.max_vehicles, least, count.stop_reason, Statistics()
                )
        if finding is None or len(plan) < len(finding.plan or ()):
            finding = _cheapest(scaling, searches, plan, len(plan), least)
            plan = finding.plan
        if searches.limits.reason:
            break
    assert finding is not None
    reason = finding.stop_reason or (searches.limits.reason if len(plan or ()) > least else None)
    return replace(finding, min_vehicles=least, stop_reason=reason)


def _cheapest(
    scaling: Scaling, searches: Searches, plan: Plan | None, most: int, least: int | None
) -> Finding:
    problem = replace(scaling.problem, max_vehicles=most)
    outcome = searches.least_cost(problem, scaling.cost, plan)
    return Finding(
        outcome.plan, outcome.bound, most, least, outcome.stop_reason, outcome.statistics
    )
