"""Goods that go from one stop to another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bcp.errors import InputError
from bcp.model import arguments, loads
from bcp.model.arrays import Floats
from bcp.model.loads import Load


@dataclass(frozen=True)
class Shipment:
    """One vehicle visits both stops on one trip, with the amount on board between them.

    Args:
        pickup: The number of the customer that comes first.
        delivery: That of the other.
        amount: Shaped as a demand.
    """

    pickup: int
    delivery: int
    amount: Load = 0.0

    def __post_init__(self) -> None:
        vars(self).update(
            pickup=arguments.whole("a shipment's pickup", self.pickup, 0),
            delivery=arguments.whole("a shipment's delivery", self.delivery, 0),
            amount=loads.as_amount("a shipment's amount", self.amount),
        )
        if self.pickup == self.delivery:
            raise InputError(f"a shipment goes from stop {self.pickup} to itself; give two stops")

    @property
    def stops(self) -> tuple[int, int]:
        return self.pickup, self.delivery


def fitted_shipments(
    shipments: Sequence[Shipment], labels: Sequence[str], customers: Sequence[int], width: int
) -> tuple[Shipment, ...]:
    """Each between two customers of its own. An amount of nothing takes any number of loads."""
    free = set(customers)
    for index, shipment in enumerate(shipments):
        for stop in shipment.stops:
            if stop >= len(labels):
                raise InputError(f"shipment {index} has stop {stop}; the last is {len(labels) - 1}")
            if stop not in free:
                fault = "is in another too" if stop in customers else "is not a customer"
                raise InputError(
                    f"{labels[stop]} of shipment {index} {fault}; add a stop at the same place",
                    entry=("shipments", stop),
                )
            free.remove(stop)
    nothing = loads.as_load([0] * width)
    return tuple(s if np.any(s.amount) else replace(s, amount=nothing) for s in shipments)


def shipped_with(shipments: Sequence[Shipment]) -> dict[int, tuple[int, ...]]:
    """For each stop of a shipment, both of them."""
    return {stop: shipment.stops for shipment in shipments for stop in shipment.stops}


def skipped_together(shipments: Sequence[Shipment], skip_costs: Floats) -> Floats:
    """A stop is required if its partner is."""
    costs = skip_costs.copy()
    for stops in (list(shipment.stops) for shipment in shipments):
        if np.isinf(costs[stops]).any():
            costs[stops] = np.inf
    return arguments.read_only(costs)
