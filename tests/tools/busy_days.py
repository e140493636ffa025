"""Seeded days that are too large for brute force, so that cuts, fixing and branching act on them.

The judge is a search with none of those shortcuts, which brute force has judged on smaller days.
"""

from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np

import bcp
from tests.tools import variants

RULES = (
    "trips", "shipments", "releases", "breaks", "set-ups", "own roads", "duration", "pickups",
    "waypoints", "constraints", "optional stops", "soft windows", "distance limits",
)  # fmt: skip
BARE = bcp.Settings(
    cuts=(),
    branching=("vehicles", "arcs"),
    symmetry=False,
    fixing=False,
    enumeration=False,
    heuristics=(),
)
SECONDS = 10


def busy_day(seed, rules, customers=10):
    random, size = np.random.default_rng(seed), customers + 1 + 2 * ("waypoints" in rules)
    is_customer = (np.arange(size) > 0) & (np.arange(size) <= customers)

    def each(low, high, chance=1.0):
        return random.integers(low, high + 1, size) * is_customer * (random.random(size) < chance)

    places = random.integers(0, 5, (size, 2)) * 4
    times = np.abs(places[:, None] - places).sum(axis=2)
    if seed % 2:
        times = times + random.integers(0, 8, times.shape)
    opens, demands = each(0, 90), each(2, 7)
    closes = np.where(is_customer, opens + 35 + each(0, 60), 200)
    stops = {"service_times": each(0, 6) + 3 * ~is_customer, "sites": places @ [1, 99]}
    if "shipments" in rules:
        pairs = np.arange(1, customers + 1)[: 2 * random.integers(2, 6)].reshape(-1, 2)
        pairs = [sorted(pair, key=opens.__getitem__) for pair in pairs.tolist()]
        stops["shipments"] = [bcp.Shipment(*pair, demands[pair[0]]) for pair in pairs]
        demands[np.ravel(pairs)], closes[np.array(pairs)[:, 1]] = 0, 170
    optional = {
        "releases": {"release_times": np.minimum(each(0, 70, 0.5), opens)},
        "set-ups": {"setup_times": each(0, 8)},
        "pickups": {"pickups": each(0, 7, 0.5)},
        "waypoints": {"waypoints": [size - 2, size - 1]},
        "optional stops": {"skip_costs": [price or None for price in each(5, 40, 0.6).tolist()]},
        "soft windows": {"due_times": opens + 15, "lateness_costs": each(0, 2)},
        "constraints": {
            "constraints": [bcp.Constraint(random.integers(0, 4, times.shape), upper=17)]
        },
    }
    own = {
        "trips": {"max_trips": [2, 3, None][seed % 3]},
        "breaks": {"breaks": [bcp.Break(12, [(50, 90), (0, 60), [(30, 45), (48, 80)]][seed % 3])]},
        "own roads": {"times": times * random.integers(1, 4, times.shape) // 2},
        "duration": {"max_duration": 110, "duration_cost": seed % 4 // 2},
        "distance limits": {"max_distance": 85, "max_driving_time": 90},
    }
    fleet = []
    for kind in range(1 + (seed % 5 < 2)):
        kept = (rule for rule in own if rule in rules and (not kind or random.random() < 0.5))
        fields = {name: value for rule in kept for name, value in own[rule].items()}
        fixed_cost = random.choice([0, 25])
        fleet.append(bcp.VehicleType(capacity=11 + 3 * kind, fixed_cost=fixed_cost, **fields))
    stops |= {name: value for rule in rules for name, value in optional.get(rule, {}).items()}
    windows = np.column_stack([opens, closes])
    return bcp.Instance(times=times, demands=demands, windows=windows, vehicle_types=fleet, **stops)


def trial(seed):
    """Solves one under drawn settings, and every third from a checkpoint after each node.

    Returns what acted. No bound of either search may exceed a plan of the other.
    """
    random = Random(f"busy day {seed}")
    instance = busy_day(seed, random.sample(RULES, random.randint(1, 4)))
    options = {"objective": "vehicles" if seed % 4 == 0 else "distance", "time_limit": SECONDS}
    settings = replace(variants.settings_from(random), heuristics=())
    judge = bcp.solve_vrptw(instance, settings=BARE, threads=1, **options)
    with TemporaryDirectory() as folder:
        saving = {"checkpoint": Path(folder, "saved")} if seed % 3 == 0 else {}
        for nodes in (1, 1, 1, None) if saving else (None,):
            result = bcp.solve_vrptw(
                instance, settings=settings, threads=1, node_limit=nodes, **options, **saving
            )
            _assert_agreement(result, judge)
            _assert_agreement(judge, result)
            if result.stop_reason != "node_limit":
                break
    stats, is_proven = result.stats, not (result.stop_reason or judge.stop_reason)
    return {*stats.cuts, *stats.branchings, *stats.events, *["proven by both"] * is_proven}


def _assert_agreement(result, other):
    if other.cost is None:
        return
    assert result.status != "infeasible"
    assert (result.min_vehicles or 0) <= len(other.routes)
    if result.objective == "distance" or len(other.routes) <= len(result.routes):
        assert result.lower_bound <= other.cost, (result.lower_bound, other.cost)
