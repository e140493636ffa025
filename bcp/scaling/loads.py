"""The loads of the integer problem, each in a unit of its own.

The one that fills most vehicles becomes `Problem.demand`, by which labels may be ordered. Rounding
a capacity down loses nothing, for what it bounds is whole.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bcp.model.arrays import Floats, Integers
from bcp.model.instance import Instance
from bcp.scaling.problem import MAX_RESOURCE
from bcp.scaling.stops import Stops
from bcp.scaling.units import HEADROOM, Unit, choose_unit, coarsest


@dataclass(frozen=True, eq=False)
class ScaledLoad:
    number: int  # among the instance's loads
    deliveries: Integers  # by stop
    pickups: Integers  # all zero unless there are deliveries or shipments too
    shipped: Integers  # a shipment's amount at its pickup, and negated at its delivery
    capacities: Integers  # by vehicle type

    @property
    def most_on_board(self) -> int:
        """No capacity of this much can bind."""
        return int(np.maximum(self.deliveries, self.pickups).sum() + self.shipped.clip(0).sum())


@dataclass(frozen=True, eq=False)
class ScaledLoads:
    demand: Integers
    capacities: Integers  # by vehicle type
    each: tuple[ScaledLoad, ...]
    further: tuple[ScaledLoad, ...]  # those that can bind, and that the demand does not state
    unit: Unit  # the least precise

    @classmethod
    def of(cls, instance: Instance, stops: Stops, *, cautious: bool, literal: bool) -> Self:
        """Unless `literal`, no capacity exceeds the total demand."""
        tables = (
            instance.demand_table,
            instance.pickup_table,
            instance.shipment_table,
            instance.capacity_table,
        )
        units: list[Unit] = []
        loads: list[ScaledLoad] = []
        for demands, pickups, moved, limits in zip(*(table.T for table in tables), strict=True):
            units.append(
                unit := _unit(demands, pickups, moved.clip(0), limits, bool(stops.reloads))
            )
            rounded = unit.up if cautious else unit.down
            out, back = stops.amounts(rounded(demands)), stops.amounts(rounded(pickups))
            shipped = stops.amounts(np.sign(moved) * rounded(np.abs(moved)))
            if not out.any() and not shipped.any():  # pickups alone only add up, as deliveries do
                out, back = back, out
            most = unit.down(limits) if cautious else unit.limits(limits)
            loads.append(ScaledLoad(len(loads), out, back, shipped, most.clip(max=MAX_RESOURCE)))
        main = max(range(len(loads)), key=lambda index: _vehicles_filled(loads[index]))
        demand, capacities = _as_one_sum(loads[main])
        as_given = literal & np.isfinite(instance.capacity_table[:, main])
        capacities = capacities.clip(max=np.where(as_given, MAX_RESOURCE, max(1, demand.sum())))
        further = tuple(
            load
            for index, load in enumerate(loads)
            if (index != main or load.pickups.any() or load.shipped.any())
            and load.capacities.min() < load.most_on_board
        )
        capacities = capacities.clip(min=int(not demand.any()))
        return cls(demand, capacities, tuple(loads), further, coarsest(units))


def _unit(
    demands: Floats, pickups: Floats, shipped: Floats, capacities: Floats, reloads: bool
) -> Unit:
    """With `reloads`, one route may carry all."""
    total = float(np.maximum(demands, pickups).sum() + shipped.sum())
    largest = (
        max(
            total if reloads else min(capacities.max(), total),
            demands.max(),
            (pickups + shipped).max(),
        )
        or 1
    )
    largest *= 1 + (demands.any() and pickups.any())  # their sum must be in range too
    amounts = [demands, pickups, shipped, capacities[capacities < total]]
    return choose_unit(amounts, HEADROOM * MAX_RESOURCE / largest)


def _vehicles_filled(load: ScaledLoad) -> float:
    return float(max(load.deliveries.sum(), load.pickups.sum()) / max(1, load.capacities.max()))


def _as_one_sum(load: ScaledLoad) -> tuple[Integers, Integers]:
    """Amounts that add up within limits on every route that fits.

    Where some customers have only the lesser kind, both kinds count, so that the sum grows at each.
    """
    more, less = sorted((load.deliveries, load.pickups), key=lambda amounts: -amounts.sum())
    if not less[more == 0].any():
        return more, load.capacities
    both = load.capacities + load.capacities.clip(max=less.sum())
    return more + less, both.clip(max=MAX_RESOURCE)
