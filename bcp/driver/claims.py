"""From searches of the integer problem to claims about the `Instance`.

A bound or a proof of infeasibility is taken only from the problem that `scale` rounds in the plans'
favour, and a plan only once `verify` has passed it. The status follows from those two alone.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from bcp.driver.diagnosis import diagnose, fleet_size, fleet_too_small
from bcp.driver.local_plans import local_plan
from bcp.driver.objectives import OBJECTIVES, Finding
from bcp.driver.runner import Runner
from bcp.driver.scale import Scaling, scale
from bcp.model.checking import Report, verify
from bcp.model.instance import Instance
from bcp.model.route import tidy, variable_cost
from bcp.result import Result, Status
from bcp.rules import properties, rules_in_use
from bcp.scaling.problem import Plan, Problem
from bcp.search.limits import StopReason
from pricing import Stopped

# Where costs had to be rounded, the widest gap that still counts as optimal. It is a share of the
# cost without fixed costs and skip costs, which could otherwise swallow the distances.
ROUNDED_GAP = 1e-5
# A problem is scaled again, without what costs more than the best plan, if that makes it this much
# finer.
FINER = 2
# For each pair of stops: a matrix of distances and one of times, and three for each vehicle type.
INSTANCE_BYTES, FLEET_BYTES = 16, 17


@dataclass(frozen=True)
class _Attempt:
    """The searches under one scaling, and the best plan that holds in the user's numbers."""

    scaling: Scaling
    finding: Finding
    best: Report | None


def prove(
    instance: Instance,
    objective: str,
    runner: Runner,
    initial: Report | None,
    certified: Scaling | None = None,
) -> Result:
    """Solve an instance. `initial` is a feasible solution, which the answer is never worse than.

    `certified` is the exact scaling for a certificate, which holds only what the search proves.
    """
    blank = Result(
        status=Status.UNKNOWN,
        stop_reason=None,
        explanation=None,
        objective=objective,
        cost=None,
        lower_bound=0.0,
        min_vehicles=None,
        routes=(),
        precision={},
        stats=runner.stats(),
        history=(),
        instance=instance,
    )
    if not instance.customers:
        if not (empty := verify(instance, [])).feasible:
            return _infeasible(blank, empty.violations[0])
        return replace(blank, status=Status.OPTIMAL, cost=0.0)
    try:
        if shortage := _shortage_of_memory(instance, runner):
            stopped = replace(blank, stop_reason=StopReason.MEMORY_LIMIT, explanation=shortage)
            return _with_routes(stopped, initial)
        if (obstacle := diagnose(instance, properties(instance))) and not certified:
            return _infeasible(blank, obstacle)
        scaling = certified or scale(instance, check=runner.check_limits)
        finding = OBJECTIVES[objective](scaling, runner, _plan(scaling, initial))
        if finding.plan is None and not finding.stop_reason:
            if initial is not None:
                raise RuntimeError("the search found no solution, yet the initial routes are one")
            obstacle = obstacle or _explain(instance, scaling.problem, runner)
            return replace(_infeasible(blank, obstacle), stats=runner.stats(), method=runner.method)
        return _refined(blank, _checked(blank, scaling, finding, runner, initial), runner)
    except MemoryError:
        runner.limits.stop(StopReason.MEMORY_LIMIT)
    except Stopped:
        pass
    return _with_routes(
        replace(blank, stop_reason=runner.limits.reason, stats=runner.stats()), initial
    )


def _shortage_of_memory(instance: Instance, runner: Runner) -> str | None:
    pairs, spare = len(instance.demands) ** 2, runner.limits.spare_memory
    unmade = INSTANCE_BYTES * (
        "distance_matrix" not in vars(instance) and instance.distances is None
    )
    needed = pairs * (unmade + FLEET_BYTES * len(instance.vehicle_types))
    if needed < max(spare, 2**20):
        return None
    return (
        f"the matrices alone need {needed / 2**20:,.0f} MiB, and {spare / 2**20:,.0f} MiB are left"
    )


def _infeasible(blank: Result, explanation: str) -> Result:
    return replace(blank, status=Status.INFEASIBLE, lower_bound=math.inf, explanation=explanation)


def _refined(blank: Result, attempt: _Attempt, runner: Runner) -> Result:
    """The claim, after a search at a finer scale if only rounding or a cap is in the way."""
    instance, find = blank.instance, OBJECTIVES[blank.objective]
    result = _claim(blank, attempt, runner)
    # The finer problem lacks costlier plans, so it must not be asked whether fewer vehicles do.
    count_is_proven = result.min_vehicles in (None, len(result.routes))
    if attempt.best is not None and result.explanation and count_is_proven:
        with suppress(Stopped, MemoryError, OverflowError):
            finer = scale(instance, most_cost=attempt.best.cost, check=runner.check_limits)
            is_finer = finer.cost.factor >= FINER * attempt.scaling.cost.factor
            if is_finer or attempt.scaling.caps_charges:
                runner.monitor.freeze_bounds()
                finding = find(finer, runner, _plan(finer, attempt.best), result.min_vehicles)
                attempt = _checked(blank, finer, finding, runner, attempt.best)
                result = _claim(replace(blank, lower_bound=result.lower_bound), attempt, runner)
    return result


def _checked(
    blank: Result, scaling: Scaling, finding: Finding, runner: Runner, initial: Report | None
) -> _Attempt:
    instance, fewest = blank.instance, blank.objective == "vehicles"
    best = _recheck(instance, scaling, finding.plan)
    if best is None and finding.plan is not None:  # it misses a limit by a rounding error
        runner.monitor.freeze_bounds()
        cautious = scale(instance, cautious=True)
        retry = OBJECTIVES[blank.objective](cautious, runner, _plan(cautious, initial))
        best = _recheck(instance, cautious, retry.plan)
        finding = replace(finding, stop_reason=finding.stop_reason or retry.stop_reason)
    best = min(
        (report for report in (best, initial) if report is not None),
        key=lambda report: (len(report.routes) * fewest, report.cost),
        default=None,
    )
    return _Attempt(scaling, finding, best)


def _plan(scaling: Scaling, report: Report | None) -> Plan | None:
    if report is None:
        return None
    return scaling.plan(route.itinerary for route in report.routes)


def _claim(blank: Result, attempt: _Attempt, runner: Runner) -> Result:
    scaling, finding, best = attempt.scaling, attempt.finding, attempt.best
    roots = finding.statistics.bound_before_cuts, finding.statistics.bound_after_cuts
    units = scaling.units
    bound = max(blank.lower_bound, tidy(scaling.cost.to_user(max(0, finding.bound))))
    too_fine = "the data has more digits than the search can tell apart"
    unproven = replace(
        blank,
        stop_reason=finding.stop_reason,
        explanation=None if finding.stop_reason else too_fine,
        lower_bound=bound,
        min_vehicles=finding.min_vehicles,
        precision={kind: unit.step for kind, unit in units.items() if not unit.exact},
        stats=runner.stats(*(None if b is None else scaling.cost.to_user(b) for b in roots)),
        history=tuple(runner.monitor.history),
        method=runner.method,
    )
    if best is None:
        return unproven
    if len(best.routes) > finding.most_vehicles:  # the bound speaks only of plans with fewer
        return _with_routes(replace(unproven, lower_bound=0.0), best)
    if bound > best.cost and not _same_cost(bound, best.cost):
        raise RuntimeError(f"the search put a bound of {bound} above a solution\n{best}")
    solved = _with_routes(replace(unproven, lower_bound=min(bound, best.cost)), best)
    if finding.min_vehicles not in (None, len(best.routes)) or not _is_least(
        best, attempt, blank.instance
    ):
        return solved
    bound = best.cost if scaling.exact else solved.lower_bound
    return replace(
        solved, status=Status.OPTIMAL, lower_bound=bound, stop_reason=None, explanation=None
    )


def _is_least(best: Report, attempt: _Attempt, instance: Instance) -> bool:
    scaling, finding = attempt.scaling, attempt.finding
    cost = scaling.problem.plan_cost(_plan(scaling, best) or ())
    if scaling.exact:
        in_full = cost is not None and _same_cost(best.cost, scaling.cost.to_user(cost))
        return in_full and (cost or 0) <= finding.bound
    # Both sides leave out the lump sums first, in whose last digits the rest could be lost.
    fixed = [instance.vehicle_types[route.vehicle_type].fixed_cost for route in best.routes]
    fixed += instance.skip_costs[list(best.skipped)].tolist()
    variable = math.fsum(variable_cost(instance, route) for route in best.routes)
    bound = scaling.cost.to_user(finding.bound, less=fixed)
    return variable - bound <= ROUNDED_GAP * (variable or best.cost) and not finding.stop_reason


def _with_routes(result: Result, best: Report | None) -> Result:
    if best is None:
        return result
    return replace(
        result, status=Status.FEASIBLE, cost=best.cost, routes=best.routes, skipped=best.skipped
    )


def _same_cost(one: float, other: float) -> bool:
    """Whether they may be the same costs, added up in floating point in two ways."""
    return math.isclose(one, other, rel_tol=1e-11, abs_tol=1e-5 * min(1, max(one, other)))


def _recheck(instance: Instance, scaling: Scaling, plan: Plan | None) -> Report | None:
    """The plan in the user's numbers, or None if it holds only thanks to rounding."""
    if plan is None:
        return None
    report, cost = verify(instance, scaling.itineraries(plan)), scaling.problem.plan_cost(plan)
    if cost is None or (not report.feasible and scaling.limits_exact):
        raise RuntimeError(f"the search returned routes that are not feasible\n{report}")
    capped = scaling.caps_charges and report.cost > scaling.cost.to_user(cost)
    if scaling.exact and not (capped or _same_cost(report.cost, scaling.cost.to_user(cost))):
        raise RuntimeError(f"the search put routes at {scaling.cost.to_user(cost)}\n{report}")
    return report if report.feasible else None


def _explain(instance: Instance, problem: Problem, runner: Runner) -> str:
    """Why a problem that the search has proven infeasible is so.

    The fleet is blamed only if there is a plan with more of the vehicles that could be had.
    """
    if instance.constraints:
        return "no plan serves every customer within the constraints and the other rules"
    fleet, size, customers = instance.vehicle_types, fleet_size(instance), len(instance.customers)
    spares = fleet if runner.spares is None else runner.spares
    fixed = [each for each in fleet if each not in spares]
    unlimited = [replace(each, count=None) for each in spares]
    larger = replace(instance, vehicle_types=(*fixed, *unlimited), max_vehicles=None)
    counts, needed = [size, *(each.count for each in problem.fleets)], math.inf
    if fixed or min(counts) < customers:  # otherwise no limit on vehicles binds
        needed = 0
        with suppress(Stopped, MemoryError):
            needed = runner.vehicles_needed(scale(larger, check=runner.limits.check).problem)
    rules = "the rules" if rules_in_use(instance) else "the windows and allowed arcs"
    if needed == math.inf:
        return f"no number of vehicles can serve every customer within {rules}"
    if not local_plan(larger, runner.limits, runner.seed):
        return f"no plan serves every customer within {rules}; none was found with more vehicles"
    if needed > size or min(counts) == size:
        return fleet_too_small(instance, max(int(needed), size + 1))
    return "the vehicles on hand cannot serve every customer; more are needed of some type"
