"""A cost that grows with the load, such as that of fuel.

Each arc pays for its length times what is on board. A vehicle does not know that on leaving, but
the sum is the same if each delivery pays for the distance that it has been carried.
"""

from dataclasses import replace

import numpy as np

import bcp
from bcp.examples import DEMO
from bcp.plugins import Resource


def with_fuel(instance, load_per_cost):
    """Carrying that much load over one unit of distance costs 1, rounded down at each delivery."""
    tenths = np.rint(10 * instance.distance_matrix).astype(np.int64)
    demands = instance.demands.astype(np.int64)

    def drive(state, tail, head):
        state[0] += tenths[tail, head]
        return True

    def carried(state, tail, head):
        return (state[0] + tenths[tail, head]) * demands[head] // (10 * load_per_cost)

    return replace(instance, resources=[Resource([0], drive, cost=carried)])


if __name__ == "__main__":
    day = bcp.read(DEMO, customers=25)
    for name, instance in ("distance alone", day), ("with fuel", with_fuel(day, load_per_cost=100)):
        result = bcp.solve_vrptw(instance)
        distance = sum(route.distance for route in result.routes)
        print(f"{name}: {result.status} at {result.cost:.1f}, for a distance of {distance:.1f}")
