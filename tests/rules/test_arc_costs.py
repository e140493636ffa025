"""A vehicle type's own cost for each arc."""

from dataclasses import replace

import numpy as np
import pytest

import bcp


@pytest.mark.parametrize("returns", [True, False])
def test_tolls_cost_what_the_same_amounts_do_as_distances(returns):
    lengths, tolls = np.random.default_rng(5).integers(1, 50, (2, 8, 8))
    van = bcp.VehicleType(capacity=3, distance_cost=2, returns=returns)
    tolled = bcp.Instance(distances=lengths, demands=1, vehicle_types=[replace(van, costs=tolls)])
    longer = bcp.Instance(distances=lengths + tolls / 2, demands=1, vehicle_types=[van])
    result = bcp.solve_vrptw(tolled)
    assert (result.status, result.cost) == ("optimal", bcp.solve_vrptw(longer).cost)
