"""Side constraints: bounds on a sum over the arcs of the whole plan."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bcp.errors import InputError
from bcp.model import arguments
from bcp.model.arrays import Floats
from bcp.model.roads import Roads
from bcp.model.vehicles import VehicleType


@dataclass(frozen=True, eq=False, init=False)
class Constraint:
    """The sum of `arcs` over all arcs that the plan drives lies between two bounds.

    Args:
        arcs: A matrix by stop, from row to column. An arc counts each time that it is driven.
        lower: The least sum, or None.
        upper: The greatest sum, or None.
        vehicle_types: Only the routes of these count, by index or by name. By default all do.
        name: For messages.
    """

    arcs: Floats
    lower: float | None
    upper: float | None
    vehicle_types: tuple[int | str, ...] | None  # an `Instance` holds sorted indices
    name: str | None

    def __init__(
        self,
        arcs: ArrayLike,
        lower: float | None = None,
        upper: float | None = None,
        vehicle_types: Collection[int | str] | int | str | None = None,
        name: str | None = None,
    ) -> None:
        size = arguments.length("a constraint's arcs", arcs)
        matrix = arguments.numbers("a constraint's arcs", arcs, (size, size))
        np.fill_diagonal(matrix, 0)
        least = -math.inf if lower is None else arguments.number("a constraint's lower", lower)
        most = math.inf if upper is None else arguments.number("a constraint's upper", upper)
        if lower is None and upper is None:
            raise InputError("a constraint needs a lower bound, an upper bound, or both")
        if least > most or math.inf in (least, -most):
            raise InputError(f"no sum lies between a constraint's bounds, {least:g} and {most:g}")
        vars(self).update(
            arcs=arguments.read_only(matrix),
            lower=least if math.isfinite(least) else None,
            upper=most if math.isfinite(most) else None,
            vehicle_types=None if vehicle_types is None else _types(vehicle_types),
            name=None if name is None else str(name),
        )

    def covers(self, vehicle_type: int) -> bool:
        return self.vehicle_types is None or vehicle_type in self.vehicle_types

    def gains_among(self, stops: Sequence[int]) -> bool:
        """Whether some arc between these stops helps to keep a bound."""
        amounts = self.arcs[np.ix_(stops, stops)]
        raises, lowers = bool((amounts > 0).any()), bool((amounts < 0).any())
        return (raises and self.lower is not None) or (lowers and self.upper is not None)

    def label(self, index: int) -> str:
        """How messages refer to it, given its place among an instance's constraints."""
        return f"the constraint {self.name!r}" if self.name else f"constraint {index}"


def fitted_constraint(
    constraint: Constraint,
    index: int,
    fleet: Sequence[VehicleType],
    roads: Sequence[Roads],
    labels: Sequence[str],
) -> Constraint:
    """With its types as indices, and with 0 for what is not finite on an arc that none can drive.

    A multiple of the distances has such entries.
    """
    label = constraint.label(index)
    if len(constraint.arcs) != len(labels):
        raise InputError(
            f"{label} has arcs for {len(constraint.arcs)} stops, and there are {len(labels)} with "
            "depots"
        )
    types: set[int] = set()
    for given in constraint.vehicle_types or ():
        if not (named := {k for k, vehicle in enumerate(fleet) if given in (k, vehicle.name)}):
            raise InputError(f"{label} is for vehicle type {given!r}, which the fleet lacks")
        types |= named
    finite = np.isfinite(constraint.arcs)
    for own in dict.fromkeys(roads[kind] for kind in types or range(len(fleet))):
        for tail, head in np.argwhere(own.drivable & ~finite)[:1]:
            raise InputError(
                f"{label} has {constraint.arcs[tail, head]:g} from {labels[tail]} to "
                f"{labels[head]}; use a finite number"
            )
    arcs = np.where(finite, constraint.arcs, 0)
    return replace(constraint, arcs=arcs, vehicle_types=tuple(sorted(types)) or None)


def _types(given: Any) -> tuple[int | str, ...]:
    types = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    found = tuple(
        each if isinstance(each, str) else arguments.whole("a constraint's vehicle type", each, 0)
        for each in types
    )
    if not found:
        raise InputError("a constraint's vehicle_types is empty; use None for all of them")
    return found
