"""Makes a start of a plan that no longer fits, and says what had to move.

Each route keeps as many of its stops as it can, in their order. Local search places the rest.
"""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from bcp.driver.local_plans import local_plan
from bcp.errors import InputError
from bcp.model.checking import Report, route_faults, verify
from bcp.model.instance import Instance
from bcp.model.plans import Planned
from bcp.model.route import trips_of
from bcp.model.schedule import schedule
from bcp.model.shipments import shipped_with
from bcp.search.limits import Limits
from bcp.wording import some

_log = logging.getLogger("bcp")


def repaired(
    instance: Instance, plan: Sequence[Planned], limits: Limits, seed: int
) -> Report | None:
    """The plan itself if it is feasible. None if local search cannot mend it."""
    calls = [call for route in plan for call in route.calls]
    if calls and all(call.stop is None for call in calls):
        raise InputError(f"the plan is for other stops: the instance has no {calls[0].name}")
    known = [route for route in plan if route.vehicle_type is not None and route.stops]
    given = report = verify(instance, [(route.vehicle_type or 0, route.stops) for route in known])
    trimmed: set[int] = set()
    if not given.feasible:
        start, free = [], set(instance.customers)
        for route in known:
            own = [stop for stop in dict.fromkeys(route.stops) if stop in free]
            stops = _trimmed(instance, route, own, limits)
            start += [(route.vehicle_type or 0, stops)] * bool(stops)
            free -= set(stops)
        trimmed, report = free, verify(instance, start)
        if not (found := report if report.feasible else local_plan(instance, limits, seed, start)):
            _log.warning(
                "the plan no longer fits, and no repair was found: %s", given.violations[0]
            )
            return None
        report = found
    if changes := "; ".join(_changes(instance, plan, report, trimmed)):
        _log.warning("the plan no longer fits, and was repaired for a start: %s", changes)
    return report


def _trimmed(
    instance: Instance, route: Planned, customers: Sequence[int], limits: Limits
) -> tuple[int, ...]:
    """With those of these customers that fit, if they are added from one end or from the other."""
    kind, pairs = route.vehicle_type or 0, shipped_with(instance.shipments)
    depot, visits = instance.vehicle_types[kind].depot, route.stops

    def only(kept: Collection[int]) -> tuple[int, ...]:
        stops = [
            stop
            for at, stop in enumerate(visits)
            if stop in (depot, *instance.waypoints) or (stop in kept and stop not in visits[:at])
        ]
        trips = (trip for trip in trips_of(stops, depot) if any(stop in kept for stop in trip))
        return tuple(stop for trip in trips for stop in (depot, *trip))[1:]

    def fits(kept: Collection[int]) -> bool:
        return bool(kept) and not any(
            route_faults(instance, schedule(instance, (kind, only(kept))))
        )

    def grown(order: Iterable[int]) -> set[int]:
        kept: set[int] = set()
        for stop in order:
            more = kept.union(pairs.get(stop, [stop])).intersection(customers)
            kept = more if not limits.reason and fits(more) else kept
        return kept

    if fits(everyone := set(customers)):
        return only(everyone)
    return only(max(grown(customers), grown(reversed(customers)), key=len))


def _changes(
    instance: Instance, plan: Sequence[Planned], report: Report, trimmed: Collection[int]
) -> Iterator[str]:
    """A new route is called as the old one that most of its customers come from."""
    before = {stop: route.name for route in plan for stop in route.stops}
    texts: dict[str, list[str]] = {"removed": [], "added": [], "moved": [], "left out": []}
    texts["removed"] = [call.name for route in plan for call in route.calls if call.stop is None]
    for route in report.routes:
        stayed = Counter(before[c] for c in route.customers if c in before and c not in trimmed)
        name = max(stayed, key=stayed.__getitem__, default="a new route")
        for customer in route.customers:
            label, old = instance.label(customer), before.get(customer)
            if old is None:
                texts["added"].append(f"{label} to {name}")
            elif old != name:
                texts["moved"].append(f"{label} from {old} to {name}")
            elif customer in trimmed:
                texts["moved"].append(f"{label} within {name}")
    texts["left out"] = [instance.label(stop) for stop in report.skipped if stop in before]
    return (f"{verb} {some(own)}" for verb, own in texts.items() if own)
