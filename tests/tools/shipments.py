"""Seeded small instances with shipments, in any mix with the other rules."""

from fractions import Fraction
from random import Random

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
