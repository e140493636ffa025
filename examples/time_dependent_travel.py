"""Travel times that depend on the time of day (Ichoua, Gendreau and Potvin 2003).

The instance has the times on free roads. A resource keeps the real clock, and holds it to the
windows. To leave later is never to arrive sooner, so a smaller state is better.
"""

from dataclasses import replace

import numpy as np

import bcp
from bcp.examples import DEMO
from bcp.plugins import Resource


def tenths(values):
    return np.rint(10 * np.asarray(values)).astype(np.int64)


def with_rush_hour(instance, begins, ends):
    """In that time, vehicles drive at half their speed. Each stop has one window."""
    free, service = tenths(instance.time_matrix), tenths(instance.service_times)
    opens, closes = tenths(np.array(instance.windows)[:, 0].T)
    begins, ends = tenths([begins, ends])

    def drive(state, tail, head):
        leaves = state[0] + service[tail]
        meets_it = max(leaves, begins)
        left_to_drive = max(0, leaves + free[tail, head] - meets_it)
        delay = min(left_to_drive, max(0, ends - meets_it) // 2)
        state[0] = max(leaves + free[tail, head] + delay, opens[head])
        return state[0] <= closes[head]

    return replace(instance, resources=[Resource([opens[0]], drive)])


if __name__ == "__main__":
    day = bcp.read(DEMO, customers=25)
    for name, instance in ("free roads", day), ("a rush hour", with_rush_hour(day, 150, 250)):
        result = bcp.solve_vrptw(instance)
        print(f"{name}: {result.status} at {result.cost}, with {len(result.routes)} vehicles")
