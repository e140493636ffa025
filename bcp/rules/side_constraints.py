"""Bounds on sums over the arcs of the whole plan. They become `Problem.constraints`.

Each bound is a constraint of its own, and a lower one is negated. So amounts that must be rounded
go down, in the plans' favour.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bcp.model.arrays import Floats
from bcp.model.constraints import Constraint
from bcp.model.instance import Instance, VehicleType
from bcp.model.moments import TOLERANCE, meant
from bcp.scaling.fleets import Scales
from bcp.scaling.problem import Problem, SideConstraint
from bcp.scaling.rule import Property, Rule
from bcp.scaling.units import EXACT, choose_unit, coarsest

MOST_SUM = 2**40  # the tolerance of the check of routes then stays under one unit


class SideConstraints(Rule):
    name = "constraints"
    # A cheaper order of the same customers, or an equal one, may have another sum.
    keeps = (Property.UNTIMED_LIMIT & ~Property.REORDERABLE) | Property.SAVABLE

    @classmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        return bool(instance.constraints)

    @classmethod
    def described(cls, instance: Instance) -> str:
        return instance.constraints[0].label(0)

    @classmethod
    def add_to(cls, problem: Problem, scales: Sequence[Scales]) -> Problem:
        given = scales[0].arcs.instance.constraints
        constraints = tuple(each for one in given for each in _scaled(one, problem, scales))
        return replace(super().add_to(problem, scales), constraints=constraints)


def _scaled(
    constraint: Constraint, problem: Problem, scales: Sequence[Scales]
) -> Iterator[SideConstraint]:
    pairs = zip(problem.fleets, scales, strict=True)
    amounts = np.array([_amounts(constraint, own) * fleet.allowed for fleet, own in pairs])
    sizes = np.abs(amounts)
    entering = sizes.max(axis=(0, 1))
    largest_sum = float(entering[1:] @ problem.most_visits[1:] + problem.size * entering[0])
    unit = choose_unit([sizes], MOST_SUM / (largest_sum or 1))
    cautious, units = scales[0].ticks.cautious, scales[0].own_units
    for sign, bound in (1, constraint.upper), (-1, constraint.lower):
        if bound is None:
            continue
        exactly = sign * meant(bound)
        limit = math.floor(exactly * unit.factor)
        tolerated = math.floor((exactly + Fraction(2 * TOLERANCE * largest_sum)) * unit.factor)
        own = replace(unit, exact=unit.exact and limit == tolerated)
        units["constraint"] = coarsest([own, units.get("constraint", EXACT)])
        positive = sign * amounts > 0
        rounded = np.where(positive == cautious, unit.up(sizes), unit.down(sizes))
        limit = max(-2 * MOST_SUM, min(limit if cautious else tolerated, 2 * MOST_SUM))
        yield SideConstraint(np.where(positive, rounded, -rounded), limit)


def _amounts(constraint: Constraint, scales: Scales) -> Floats:
    """By tail and head, as in a `Fleet`."""
    return scales.arcs.part(constraint.arcs, slice(None)) * constraint.covers(scales.arcs.kind)
