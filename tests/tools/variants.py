"""Seeded small instances with side constraints, waypoints and a resource that has a cost."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from random import Random

import numpy as np

import bcp
from bcp.plugins import Candidate, Resource, Restriction
from tests.tools import random_instances as instances
from tests.tools.trials import PRESSURES, drawn_settings, under

PARTS = "constraints", "waypoints", "resource costs"


class CompiledOnce(Resource):
    """Its functions read no outside data, so all solves may share their compiled code."""

    @property
    def compiled(self):
        return _compiled(self.start, self.extend, self.extend_back, self.join, self.cost)


@cache
def _compiled(*fields):
    return Resource(*fields).compiled


def use_battery(state, tail, head):
    """Stops 2 and 3, which are the waypoints if there are any, charge it."""
    state[0] += (3 * tail + 5 * head) % 4
    allowed = state[0] <= 5
    state[0] *= not 2 <= head <= 3
    return allowed


def wear(state, tail, head):
    return state[0] * ((tail + 2 * head) % 5)


BATTERY, WEARING_BATTERY = (CompiledOnce([0], use_battery, cost=cost) for cost in (None, wear))


def ryan_foster(point):
    for pair in combinations(point.problem.customers.tolist(), 2):
        shared = sum(value for tour, value in point.routes if set(pair) <= set(tour.customers))
        if 0.01 < shared < 0.99:
            sides = Restriction(together=pair), Restriction(apart=pair)
            yield Candidate(pair, sides, min(shared, 1 - shared))


def draw(seed, parts, features=frozenset(), most=5):
    """Arguments for `Instance`, with any of PARTS."""
    random = Random(f"variant {seed}")
    waypoints = random.randint(1, 2) * ("waypoints" in parts)
    customers = random.randint(1 + (not waypoints), most - waypoints)
    data = instances.draw(seed, features, customers + waypoints)
    if waypoints:
        first = 2 if len(data["demands"]) >= 2 + waypoints else 1
        _make_waypoints(data, range(first, first + waypoints), random)
    if "resource costs" in parts:
        data["resources"] = [WEARING_BATTERY]
    elif waypoints and random.random() < 0.6:
        data["resources"] = [BATTERY]
    if "constraints" in parts:
        data["constraints"] = [_constraint(data, random) for _ in range(random.choice([1, 1, 2]))]
    return data


def _make_waypoints(data, stops, random):
    data["waypoints"] = list(stops)
    for stop in stops:
        for name in {"demands", "pickups", "skip_costs", "due_times", "lateness_costs"} & set(data):
            data[name][stop] = data[name][0]
        if random.random() < 0.6:
            data["windows"][stop] = data["windows"][0]
        if random.random() < 0.5:  # it is a shortcut
            for other, row in enumerate(data["distances"]):
                row[stop] /= Fraction(4)
                data["distances"][stop][other] /= Fraction(4)


def _constraint(data, random):
    """Its bounds are near the sum of some route through all stops, and often just that."""
    size, types = len(data["demands"]), range(len(data["vehicle_types"]))
    lowest, parts = random.choice([0, 0, -9]), random.choice([1, 1, 10, 7, 100_003])
    arcs = [
        [Fraction(random.randint(lowest * parts, 9 * parts), parts) for _ in range(size)]
        for _ in range(size)
    ]
    stops = random.sample(range(data["depots"], size), size - data["depots"])
    total = sum(arcs[a][b] for a, b in pairwise([0, *stops, 0]))
    total += random.choice([0, 0, Fraction(1, parts), -Fraction(1, parts), -3, 4])
    bounds = random.choice(
        [{"upper": total}] * 3
        + [{"lower": total}, {"lower": total - 4, "upper": total}, {"lower": total, "upper": total}]
    )
    some = random.sample(types, random.randint(1, len(types))) if random.random() < 0.4 else None
    return {"arcs": arcs, "vehicle_types": some} | bounds


def trial(seed, parts=None, mixed=True, local_search=None):
    """Solves one under drawn settings, and compares it with brute force. Returns its parts."""
    random = Random(f"variant trial {seed}")
    parts = parts or set(random.sample(PARTS, random.choice([1, 1, 2, 3])))
    features = (
        instances.mixed_rules(seed) if random.random() < 0.6 else instances.mixed_features(seed)
    )
    data = draw(seed, parts, features if mixed else set())
    settings = settings_from(random, local_search)
    objective = "vehicles" if random.random() < 0.2 else "distance"
    fault = instances.disagreement(data, objective, settings)
    assert fault is None, (seed, fault)
    return parts


def settings_from(random, local_search=None):
    settings = bcp.Settings()
    if random.random() < 0.6:
        pressures = (name for name in PRESSURES if random.random() < 0.25)
        settings = under(drawn_settings(random), *pressures)
    with_search = random.random() < 0.4 if local_search is None else local_search
    branching = (ryan_foster,) * (random.random() < 0.3) + ("vehicles", *settings.branching)
    return replace(settings, heuristics=("local-search",) * with_search, branching=branching)


def hub_trial(seed, settings=None, customers=10):
    """Here waypoints only shorten arcs, so a plain solve can judge instances that branch."""
    settings = settings or settings_from(Random(f"hubs {seed}"))
    random, size = np.random.default_rng(seed), customers + 4
    hubs = 1 + random.permutation(size - 1)[:3]
    distances = random.integers(10, 60, (size, size))
    distances[hubs] //= 2
    distances[:, hubs] //= 2
    demands, kept = random.integers(3, 7, size), np.setdiff1d(range(size), hubs)
    demands[[0, *hubs]] = 0
    instance = bcp.Instance(
        distances=distances, demands=demands, capacity=12, waypoints=hubs.tolist()
    )
    most = -(-int(demands.sum()) // 12) if seed % 2 else None
    if most:  # a constraint on the departures is a limit on the vehicles
        departures = bcp.Constraint(np.outer(np.arange(size) == 0, np.ones(size)), upper=most)
        instance = replace(instance, constraints=[departures])
    for hub in hubs:
        distances = np.minimum(distances, distances[:, hub, None] + distances[hub])
    plain = bcp.Instance(
        distances=distances[np.ix_(kept, kept)],
        demands=demands[kept],
        capacity=12,
        max_vehicles=most,
    )
    result = bcp.solve_vrptw(instance, settings=settings, threads=1)
    expected = bcp.solve_vrptw(plain, threads=1)
    assert (result.status, result.cost) == (expected.status, expected.cost), seed
    return result.stats
