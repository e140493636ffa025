"""Seeded small instances with shipments, in any mix with the other rules."""

import math
from fractions import Fraction
from random import Random

import numpy as np

import bcp
from tests.oracles.couriers import least_cost
from tests.tools import random_instances as instances
from tests.tools import variants


def add_shipments(data, random):
    """Pairs up most of the customers, some of whom keep goods of their own."""
    depots, waypoints = data["depots"], data.get("waypoints", ())
    customers = [stop for stop in range(depots, len(data["demands"])) if stop not in waypoints]
    random.shuffle(customers)
    nothing, shipments = data["demands"][0], []
    keeps_own = random.choice([0, 0, 0.5])
    for pair in zip(customers[::2], customers[1::2], strict=False):
        if shipments and random.random() < 0.2:
            continue
        if random.random() < 0.9:
            pair = sorted(pair, key=lambda stop: data["windows"][stop][0])
        parts = [Fraction(random.randint(0, 16), 2) for _ in range(3)]
        amount = tuple(parts[: len(nothing)]) if isinstance(nothing, tuple) else parts[0]
        shipments.append((*pair, amount))
        for stop in pair:
            for name in ("demands", "pickups") if random.random() >= keeps_own else ():
                if name in data:
                    data[name][stop] = nothing
    return data | {"shipments": shipments}


def trial(seed, mixed=True, local_search=None):
    """Solves one under drawn settings, and compares it with brute force."""
    random = Random(f"shipments {seed}")
    features = {"windows", "capacity", "forbidden arcs"} & instances.mixed_features(seed)
    if mixed:
        features = random.choice([instances.mixed_features, instances.mixed_rules])(seed)
    if mixed and random.random() < 0.25:
        data = variants.draw(seed, {random.choice(variants.PARTS)}, features)
    else:
        data = instances.draw(seed, features, random.choice([2, 4, 5, 6, 6, 6]))
    settings = variants.settings_from(random, local_search)
    objective = "vehicles" if random.random() < 0.2 else "distance"
    fault = instances.disagreement(add_shipments(data, random), objective, settings)
    assert fault is None, (seed, fault)


def courier_day(seed, count=10):
    """An instance whose routes take some three shipments, and its least cost.

    Two in three have metric times, so that labels may skip pairs until arcs are taken away.
    """
    random, size = np.random.default_rng(seed), 2 * count + 1
    places = random.integers(0, 12, (size, 2))
    times = np.abs(places[:, None] - places).sum(axis=2) + 4 * (np.arange(size) > 0)[:, None]
    distances = (times + random.integers(0, 5, times.shape)).astype(float)
    distances[0] += random.choice([0, 40])
    if seed % 3 == 0:
        times = random.integers(6, 30, times.shape) * (random.random(times.shape) < 0.95)
        distances[random.random(times.shape) < 0.1] = math.inf
    opens = np.repeat(random.integers(0, 45, count), 2) + np.tile([0, 15], count)
    windows = [(0, 120), *((start, start + 30) for start in opens.tolist())]
    amounts = random.integers(1, 8, count).tolist()
    instance = bcp.Instance(
        distances=distances,
        times=times,
        windows=windows,
        capacity=10,
        shipments=[bcp.Shipment(2 * k + 1, 2 * k + 2, each) for k, each in enumerate(amounts)],
    )
    return instance, least_cost(distances.tolist(), times.tolist(), windows, amounts, 10)


def courier_trial(seed, settings=None):
    instance, least = courier_day(seed)
    settings = settings or variants.settings_from(Random(f"couriers {seed}"))
    result = bcp.solve_vrptw(instance, settings=settings, threads=1)
    expected = ("optimal", least) if least < math.inf else ("infeasible", None)
    assert (result.status, result.cost) == expected, seed
    return result.stats
