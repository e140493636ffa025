"""A problem under the names by which version 1 of the checkpoint takes its fingerprint.

That version gives three rules fields of their own. Any other rule counts under its class's name,
unless it has no data: the instance, which has its own fingerprint, then says all about it.
"""

from dataclasses import fields
from typing import Any

from bcp.rules.distance import DistanceLimit
from bcp.rules.duration import DurationRule
from bcp.rules.several_loads import FurtherLoad
from bcp.scaling.problem import Fleet, Problem


def renamed(problem: Problem) -> dict[str, Any]:
    parts = {field.name: getattr(problem, field.name) for field in fields(problem)}
    loads = {r.load.number: r.load for f in problem.fleets for r in f.rules_of(FurtherLoad)}
    parts["breaks"] = parts.pop("gaps")
    parts["fleets"] = tuple(map(_fleet, problem.fleets))
    parts["loads"] = tuple(
        {"deliveries": load.deliveries, "pickups": load.pickups, "capacities": load.capacities}
        for load in map(loads.__getitem__, sorted(loads))
    )
    return parts


def _fleet(fleet: Fleet) -> dict[str, Any]:
    parts = {field.name: getattr(fleet, field.name) for field in fields(fleet)}
    for rule in parts.pop("rules"):
        if isinstance(rule, DurationRule | DistanceLimit):
            parts["duration" if isinstance(rule, DurationRule) else "distance"] = rule
        elif fields(rule) and not isinstance(rule, FurtherLoad):
            parts.setdefault(type(rule).__name__, []).append(rule)
    return parts
