"""The loops of separation that are in C. Nearly every solve needs them, and numba loads slowly."""

import numpy as np

from bcp.model.arrays import Flags, Floats, Integers
from pricing.extension import Extension

C = Extension("bcp.cuts._native", "cuts", "a customer that does not exist")


def grow_sets(flows: Floats, largest: int) -> tuple[Integers, Floats]:
    """For each customer, an order in which to grow a set from it, and each prefix's inflow."""
    ties = (flows + flows.T)[1:-1, 1:-1]
    orders = np.zeros((len(ties), min(len(ties), largest)), np.int64)
    inflows = np.full(orders.shape, np.inf)
    C.call("grow_sets", len(ties), ties, orders.shape[1], orders, inflows)
    return orders, inflows


def capacity_sets(
    flows: Floats,
    demand: Integers,
    capacity: int,
    least_violation: float,
    most: int,
    skipped: Floats | None = None,
) -> tuple[Flags, Floats]:
    """Sets that too few routes enter, as lines of flags, and their violations.

    `flows`, `demand` and `skipped` are by customer, from 0.
    """
    members, violations = np.zeros((most, len(flows)), np.bool_), np.zeros(most)
    flow = C.struct(
        "flow",
        customers=len(flows),
        ties=flows + flows.T,
        demand=demand,
        capacity=capacity,
        skipped=skipped,
    )
    found = C.struct(
        "sets", most=most, least_violation=least_violation, violations=violations, members=members
    )
    C.call("capacity_sets", flow, found)
    return members[: found.fields.count], violations[: found.fields.count]
