"""Fixed costs and skip costs so large that they decide between two plans whatever else those cost.

Such a cost would use up the range of the integers, and leave the distances coarse. Any smaller one
that still outweighs all other costs ranks the plans in the same way, and so can stand in for it.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from bcp.model.arrays import Floats, Integers
from bcp.model.instance import Instance
from bcp.model.moments import meant
from bcp.scaling.arcs import Arcs
from bcp.scaling.units import exact_factor

MARGIN = 2.0  # the stand-in, as a multiple of the most that all other costs can add up to
MOST_PERIODS = 2**53  # that floats can count


@dataclass(frozen=True, eq=False)
class FixedCosts:
    """Each is its `periods` times `unit`, plus its `rest`. Vehicle types come before stops."""

    periods: Integers
    rest: Floats
    unit: Fraction
    stand_in: float  # for the unit, in the search
    costliest_plan: float  # with the stand-in

    @classmethod
    def of(
        cls,
        instance: Instance,
        arcs: list[Arcs],
        optional: list[int],
        on_top: float,
        literal: bool,
    ) -> Self:
        """`on_top` is the most that a plan can pay for lateness, durations and resources."""
        # A plan enters each customer once, and each vehicle returns once.
        routes = min(len(instance.customers), instance.max_vehicles or len(instance.customers))
        entering = np.max([own.extremes.costliest_in for own in arcs], axis=0)
        variable = float((entering * arcs[0].most_visits)[1:].sum() + routes * entering[0] + on_top)
        of_vehicles = [vehicle.fixed_cost for vehicle in instance.vehicle_types]
        fixed = np.append(of_vehicles, instance.skip_costs[optional])

        def most(values: Floats) -> float:
            return routes * float(values[: len(arcs)].max()) + sum(
                values[len(arcs) :].tolist(), 0.0
            )

        for unit in [] if literal else _units(fixed):
            if unit <= 2 * MARGIN * variable:
                continue
            # In exact arithmetic, for the rests are the last digits of huge numbers.
            parts = [divmod(meant(value), unit) for value in fixed.tolist()]
            periods, rest = np.array(parts, np.float64).T
            others = variable + most(rest)
            if unit > 2 * MARGIN * others > 0:
                stand_in = MARGIN * others
                costliest = others + most(periods) * stand_in
                if costliest < MOST_PERIODS * stand_in:
                    return cls(periods.astype(np.int64), rest, unit, stand_in, costliest)
        return cls(np.zeros(len(fixed), np.int64), fixed, Fraction(0), 0, variable + most(fixed))


def _units(fixed: Floats) -> list[Fraction]:
    """What the fixed costs may be near multiples of: the largest first, and their divisor last."""
    divisor = exact_factor([fixed])
    return [
        *map(meant, sorted(set(fixed[fixed > 0].tolist()), reverse=True)),
        *([1 / divisor] if divisor else []),
    ]
