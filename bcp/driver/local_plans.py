"""Good plans of an `Instance` from local search alone, checked in the user's numbers."""

from collections.abc import Iterable
from contextlib import suppress

from bcp.driver.scale import scale
from bcp.heuristics.ruin import LEG_WORK, RuinAndRecreate
from bcp.model.checking import Report, verify
from bcp.model.instance import Instance
from bcp.model.route import Itinerary
from bcp.result import Result
from bcp.search.incumbent import cost_ceiling
from bcp.search.limits import Limits
from pricing import Stopped

MOST_WORK = 1.0


def local_plan(
    instance: Instance, limits: Limits, seed: int, start: Iterable[Itinerary] | None = None
) -> Report | None:
    """None if it finds none. With a `start`, it only inserts what is missing, if that is enough."""
    with suppress(Stopped, MemoryError):
        limits.check()
        scaling = scale(instance, check=limits.check)
        search = RuinAndRecreate(problem := scaling.problem, seed, limits.flag)
        search.start(scaling.plan(start or ()), problem.max_vehicles)
        if start is None or not (plan := search.best()):
            work = min(MOST_WORK, LEG_WORK * problem.size)
            plan = next(search.anneal(work, lambda: limits.reason is not None))
        report = verify(instance, scaling.itineraries(plan or ()))
        return report if report.feasible else None
    return None


def above_any_cost(instance: Instance) -> float:
    scaling = scale(instance)
    return scaling.cost.to_user(cost_ceiling(scaling.problem)) // 1 + 1


def rechecked(instance: Instance, plan: Report | Result) -> Report:
    """The same routes in another instance that has the same stops and vehicle types."""
    return verify(instance, [route.itinerary for route in plan.routes])
