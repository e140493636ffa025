"""Further rules for the days of `days.py`. Each leaves a day that can still be served."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

import bcp

CHANCE = 0.2  # of each rule; a day has at least one
LEAD_TIME = 150  # minutes from a release to the closing, at least


def added(day: bcp.Instance, names: Sequence[str], random: Generator) -> bcp.Instance:
    drawn = [name for name in names if random.random() < CHANCE] or [str(random.choice(names))]
    for name in sorted(drawn, key=list(RULES).index):
        day = replace(RULES[name](day, random), name=f"{day.name}-{name}")
    return day


def _with_vans(day: bcp.Instance, **fields: Any) -> bcp.Instance:
    return replace(day, vehicle_types=[replace(van, **fields) for van in day.vehicle_types])


def _share_of_capacity(day: bcp.Instance, van: bcp.VehicleType, share: float) -> Any:
    largest = max(day.demands.max(), day.pickups.max())
    return np.ceil(share * np.array(van.capacity)).clip(largest).tolist()


def _bikes(day: bcp.Instance, random: Generator) -> bcp.Instance:
    """A few that are slow, small and cheap."""
    van = day.vehicle_types[0]
    bike = replace(
        van,
        count=int(random.integers(1, 4)),
        capacity=_share_of_capacity(day, van, 0.4),
        fixed_cost=van.fixed_cost // 4,
        distance_cost=0.5,
        times=2 * day.time_matrix,
    )
    return replace(day, vehicle_types=[*day.vehicle_types, bike])


def _driving(day: bcp.Instance, random: Generator) -> bcp.Instance:
    reach = (day.time_matrix + day.time_matrix.T).max()
    return _with_vans(day, max_driving_time=math.ceil(reach * random.uniform(1.05, 1.6)))


def _setups(day: bcp.Instance, random: Generator) -> bcp.Instance:
    return replace(day, setup_times=int(random.integers(3, 11)))


def _breaks(day: bcp.Instance, random: Generator) -> bcp.Instance:
    """Lunch, and for some also tea."""
    breaks = [bcp.Break(30, (210, 330)), bcp.Break(10, (360, 480))]
    return _with_vans(day, breaks=breaks[: 1 + int(random.random() < 0.3)])


def _trips(day: bcp.Instance, random: Generator) -> bcp.Instance:
    """Vans of half the size, which are worth saving, and take ten minutes to load."""
    most = (2, 3, None)[random.integers(3)]
    vans = [
        replace(
            van,
            capacity=_share_of_capacity(day, van, 0.5),
            fixed_cost=van.fixed_cost + 100,
            max_trips=most,
        )
        for van in day.vehicle_types
    ]
    service_times = np.append([10] * day.depots, day.service_times[day.depots :])
    return replace(day, vehicle_types=vans, service_times=service_times)


def _releases(day: bcp.Instance, random: Generator) -> bcp.Instance:
    """Goods come in three waves."""
    waves = 90 * random.choice(3, len(day.demands), p=(0.6, 0.25, 0.15))
    in_time = waves + LEAD_TIME <= [windows[-1][1] for windows in day.windows]
    waves[: day.depots] = 0
    return replace(day, release_times=waves * in_time)


def _shipments(day: bcp.Instance, random: Generator) -> bcp.Instance:
    """Of some random pairs, those that one van can serve. They have no other goods."""
    pairs = random.permutation(day.customers[: len(day.customers) // 2 * 2]).reshape(-1, 2)
    demands, pickups, shipments = day.demands.copy(), day.pickups.copy(), []
    for pair in pairs[: math.ceil(random.choice([0.2, 0.5, 1]) * len(pairs))].tolist():
        pair.sort(key=lambda stop: day.windows[stop])
        if not any(each.startswith("route") for each in bcp.check(day, [(0, pair)]).violations):
            shipments.append(bcp.Shipment(pair[0], pair[1], demands[pair[0]].tolist()))
            demands[pair] = pickups[pair] = 0
    return replace(day, demands=demands, pickups=pickups, shipments=shipments)


# They are added in this order.
RULES: dict[str, Callable[[bcp.Instance, Generator], bcp.Instance]] = {
    "bikes": _bikes,
    "driving": _driving,
    "setups": _setups,
    "breaks": _breaks,
    "trips": _trips,
    "releases": _releases,
    "shipments": _shipments,
}
