"""Electric vehicles, which may recharge in full at a station whenever they need to.

The stations are waypoints. Charging takes time, so the resource keeps a clock beside the energy.
"""

from dataclasses import replace

import numpy as np

import bcp
from bcp.examples import DEMO
from bcp.plugins import Resource

PARTS = 10**5  # a state holds whole numbers, so it counts in these parts of a unit


def whole(values):
    return np.ceil(np.minimum(values * PARTS, 2**29)).astype(np.int64)


def electric(instance, battery, time_per_energy):
    """With a battery that lasts for that distance. Each stop has one window."""
    energy, drive = whole(instance.distance_matrix), whole(instance.time_matrix)
    opens, closes = whole(np.array(instance.windows)[:, 0].T)
    service, full = whole(instance.service_times), whole(battery)
    is_station = np.isin(np.arange(len(opens)), instance.waypoints)

    def drive_and_charge(state, tail, head):
        used = state[0] + energy[tail, head]
        start = max(state[1] + service[tail] + drive[tail, head], opens[head])
        if used > full or start > closes[head]:
            return False
        state[0] = 0 if is_station[head] else used
        state[1] = start + int(np.ceil(time_per_energy * used)) * is_station[head]
        return True

    return replace(instance, resources=[Resource([0, opens[0]], drive_and_charge)])


if __name__ == "__main__":
    day, stations = bcp.read(DEMO, customers=12), [(25, 25), (25, 75), (75, 25), (75, 75)]
    with_stations = bcp.Instance(
        [*day.coordinates, *stations],
        demands=[*day.demands, 0, 0, 0, 0],
        windows=[*day.windows, None, None, None, None],
        service_times=[*day.service_times, 0, 0, 0, 0],
        capacity=200,
        waypoints=range(13, 17),
    )
    result = bcp.solve_vrptw(electric(with_stations, battery=80, time_per_energy=0.2))
    print(f"{result.status} at {result.cost:.2f}, where stops 13 to 16 are stations")
    for route in result.routes:
        print(*route.visits)
