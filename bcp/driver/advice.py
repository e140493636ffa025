"""What a planner can change when no plan serves every stop.

Each change is one for which local search has found a plan, so it suffices, though a smaller may.
"""

import logging
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bcp.driver.local_plans import above_any_cost, local_plan, rechecked
from bcp.driver.priorities import fullest_local_plan
from bcp.errors import InputError
from bcp.model.checking import Report, shortfall, time_unit
from bcp.model.instance import Instance, VehicleType
from bcp.result import Result, Status
from bcp.search.limits import Limits
from bcp.search.progress import Progress
from bcp.wording import figure, plural, some

PATIENCE = 5.0  # seconds with no plan, or half of the time limit; then the advice is worked out
SHARE = 0.4  # of the remaining time, that this may take
OVERTIME = 1 / 4, 1 / 8, 1 / 16, 1 / 32  # that is tried, as a share of the longest day


class Adviser:
    """A progress listener, so that a search that finds nothing says so before it ends."""

    def __init__(
        self, instance: Instance, limits: Limits, seed: int, spares: Sequence[VehicleType]
    ) -> None:
        """`spares` are the vehicles of which more could be had."""
        self._instance, self._limits, self._seed = instance, limits, seed
        self._spares = spares
        self._is_due, self._advice = True, ""
        self._plan: Report | None = None  # in case local search serves all after all

    def __call__(self, progress: Progress) -> None:
        is_late = progress.seconds > min(PATIENCE, self._limits.seconds / 2)
        if self._is_due and is_late and progress.cost is None and self._advise():
            logging.getLogger("bcp").info("no plan so far. %s", self._advice)

    def advised(self, result: Result) -> Result:
        if result.cost is not None:
            return result
        if self._is_due and not self._limits.reason:
            self._advise()
        if not (plan := self._plan):
            return replace(result, advice=self._advice or None)
        if result.status is Status.INFEASIBLE:
            raise RuntimeError(f"the search found no solution, yet local search has one\n{plan}")
        return replace(
            result, status=Status.FEASIBLE, cost=plan.cost, routes=plan.routes, skipped=plan.skipped
        )

    def _advise(self) -> str:
        self._is_due = False
        with self._limits.part(SHARE) as limits, suppress(InputError):  # a price is too large
            self._advice = " ".join(self._sentences(limits))
        return self._advice

    def _sentences(self, limits: Limits) -> Iterator[str]:
        instance, seed = self._instance, self._seed
        required = [c for c in instance.customers if math.isinf(instance.skip_costs[c])]
        priorities = np.full(len(instance.demands), math.inf)
        priorities[required] = 0
        lenient = replace(instance, priorities=priorities)
        if not required or not (fullest := fullest_local_plan(lenient, limits, seed)):
            return
        if not any(shortfall(lenient, fullest.skipped)):
            self._plan = rechecked(instance, fullest)
            return
        left_out = [instance.label(stop) for stop in required if stop in fullest.skipped]
        served = f"{len(required) - len(left_out):,} of {plural(len(required), 'stop')}"
        yield f"The fullest plan found serves {served}, and leaves out {some(left_out)}."
        changes = (
            _more_vehicles(instance, self._spares, limits, seed),
            _overtime(instance, limits, seed),
        )
        if any(changes):
            yield f"All can be served {', or '.join(filter(None, changes))}."
        yield "To plan without those that do not fit, put a price on them with --skip-cost."


def _more_vehicles(
    instance: Instance, spares: Sequence[VehicleType], limits: Limits, seed: int
) -> str | None:
    """Spare vehicles cost more than any plan does, so as few as possible are used."""
    fleet, most = instance.vehicle_types, instance.max_vehicles
    if instance.constraints or not (most or any(vehicle.count for vehicle in fleet)):
        return None
    price = above_any_cost(instance)
    spares = [replace(each, count=None, fixed_cost=each.fixed_cost + 2 * price) for each in spares]
    own = [replace(each, fixed_cost=each.fixed_cost + price * bool(most)) for each in fleet]
    larger = replace(instance, vehicle_types=(*own, *spares), max_vehicles=None)
    if not (plan := local_plan(larger, limits, seed)):
        return None
    used = Counter(route.vehicle_type for route in plan.routes)
    changes = [
        plural(count, "more vehicle") + f" like {spare.name or f'type {kind}'}" * (len(spares) > 1)
        for kind, spare in enumerate(spares)
        if (count := used[len(fleet) + kind])
    ]
    if most and used.total() > most:
        changes.append(f"{used.total()} vehicles in all")
    return f"with {' and '.join(changes)}" if changes else None


def _overtime(instance: Instance, limits: Limits, seed: int) -> str | None:
    """Shifts, the depots' hours and the limits on duration all grow by the same amount."""
    fleet, hours = instance.vehicle_types, [own[0] for own in instance.windows[: instance.depots]]
    days = [end - start for start, end in (*hours, *(each.shift for each in fleet if each.shift))]
    days += [each.max_duration for each in fleet if each.max_duration is not None]
    day, enough = max(filter(math.isfinite, days), default=0), None
    for extra in (float(f"{share * day:.1g}") for share in OVERTIME if day):
        longer = tuple(
            replace(
                each,
                shift=each.shift and (each.shift[0], each.shift[1] + extra),
                max_duration=each.max_duration and each.max_duration + extra,
            )
            for each in fleet
        )
        windows = *(((a, b + extra),) for a, b in hours), *instance.windows[instance.depots :]
        if not local_plan(replace(instance, vehicle_types=longer, windows=windows), limits, seed):
            break
        enough = f"if the working day is {figure(extra)}{time_unit(instance)} longer"
    return enough
