"""Seeded small instances with any mix of features, as arguments for `Instance`.

`exact_plans` finds their optima, and `disagreement` compares a solve with those.
"""

import math
from fractions import Fraction
from random import Random

import bcp
from tests.oracles.exact_plans import least_costs, plan_cost

FEATURES = (
    "windows", "capacity", "forbidden arcs", "vehicle types", "depots", "several windows",
    "soft windows", "fleet limit", "fractions", "irrationals",
)  # fmt: skip
RULES = (
    "several loads", "pickups", "skills", "optional stops", "shifts", "duration limits",
    "duration costs", "distance limits", "end depots", "open routes", "limits on stops",
)  # fmt: skip
UNITS = "1e-9", "1e-4", "1", "1", "1e3", "3e9"


def mixed_features(seed):
    random = Random(f"features {seed}")
    return {feature for feature in FEATURES if random.random() < 0.5}


def mixed_rules(seed):
    """Some of the features, and at least one of the rules."""
    random = Random(f"rules {seed}")
    rules = {rule for rule in RULES if random.random() < 0.3} or {random.choice(RULES)}
    return mixed_features(seed) | rules


def drawn_value(random, features, high, zeros):
    if random.random() < zeros:
        return 0
    if "irrationals" in features:
        return Fraction(random.uniform(1, high))
    parts = random.choice([3, 4, 10]) if "fractions" in features else 1
    return Fraction(random.randint(parts, high * parts), parts)


def draw(seed, features, stops=None):
    """Arguments for `Instance`: asymmetric, non-metric, and with zeros.

    `features` holds any of FEATURES and RULES.
    """
    random = Random(seed)
    depots = 2 if features & {"depots", "end depots"} else 1
    size = depots + (stops or random.randint(1, 6))
    customers = range(depots, size)

    def value(high, zeros=0.15):
        return drawn_value(random, features, high, zeros)

    def matrix(high):
        forbidden = 0.15 * ("forbidden arcs" in features)
        return [
            [math.inf if random.random() < forbidden else value(high) for _ in range(size)]
            for _ in range(size)
        ]

    def customer_windows():
        windows, clock = [], 0
        for _ in range(random.randint(1, 3) if "several windows" in features else 1):
            opens = clock + value(25)
            clock = opens + value(15)
            windows.append((opens, clock))
        return windows

    timed = features & {"windows", "several windows"}
    types = [
        {
            "capacity": 6 + value(10) if "capacity" in features else None,
            "depot": index % depots,
            "count": random.choice([1, 2, None]) if "vehicle types" in features else None,
            "fixed_cost": value(15) if "vehicle types" in features else 0,
            "distance_cost": value(3) if "vehicle types" in features else 1,
        }
        for index in range(random.randint(2, 3) if "vehicle types" in features else depots)
    ]
    soft = "soft windows" in features
    data = {
        "distances": matrix(20),
        "times": matrix(10),
        "demands": [0] * depots + [value(7) for _ in customers],
        "service_times": [value(4, zeros=0.5) for _ in range(size)],
        "windows": [[(value(3), 40 + value(40)) if timed else (0, math.inf)] for _ in range(depots)]
        + [customer_windows() if timed else [(0, math.inf)] for _ in customers],
        "due_times": [math.inf] * depots + [value(20) if soft else math.inf for _ in customers],
        "lateness_costs": [0] * depots + [Fraction(random.randint(0, 6), 2) for _ in customers],
        "vehicle_types": types,
        "max_vehicles": random.randint(1, 3) if "fleet limit" in features else None,
        "depots": depots,
    }
    _add_stop_rules(data, features, random, value)
    for vehicle in types:
        _add_vehicle_rules(vehicle, features, random, value)
    if timed and features & {"shifts", "end depots", "open routes"}:
        for window in data["windows"][:depots]:  # one may close before another opens
            if random.random() < 0.3:
                opens = value(30, zeros=0.5)
                window[0] = opens, opens + value(30)
    return data


def _add_stop_rules(data, features, random, value):
    depots, size = data["depots"], len(data["demands"])
    width = random.randint(2, 3) if "several loads" in features else 1

    def per_stop(at_depot, entry):
        return [at_depot] * depots + [entry() for _ in range(depots, size)]

    def load(amount):
        return tuple(amount() for _ in range(width)) if width > 1 else amount()

    def limit():
        return random.choice([6 + value(10)] * 14 + [None, 0 if width > 1 else None])

    if features & {"several loads", "pickups"}:
        data["demands"] = per_stop(load(lambda: 0), lambda: load(lambda: value(7, zeros=0.25)))
        for vehicle in data["vehicle_types"]:
            vehicle["capacity"] = load(limit)
    if "pickups" in features:
        data["pickups"] = per_stop(load(lambda: 0), lambda: load(lambda: value(8, zeros=0.25)))
    if "skills" in features:
        data["skills"] = per_stop((), lambda: [s for s in "ab" if random.random() < 0.25])
    if "optional stops" in features:
        required = random.choice([0, 0.5])
        data["skip_costs"] = per_stop(
            None, lambda: None if random.random() < required else value(30)
        )


def _add_vehicle_rules(vehicle, features, random, value):
    def has(rule):
        return rule in features and random.random() < 0.85

    if has("skills"):
        vehicle["skills"] = [skill for skill in "ab" if random.random() < 0.8]
    if has("shifts"):
        start = value(10, zeros=0.3)
        vehicle["shift"] = start, random.choice([start + 12 + value(30)] * 4 + [None])
    if has("duration limits"):
        vehicle["max_duration"] = 8 + value(20)
    if has("duration costs"):
        vehicle["duration_cost"] = Fraction(random.randint(0, 6), 2)
    if has("distance limits"):
        vehicle["max_distance"] = 12 + value(25)
    if has("end depots"):
        vehicle["end_depot"] = 1 - vehicle["depot"]
    if has("open routes") and not ("end_depot" in vehicle and random.random() < 0.5):
        vehicle |= {"returns": False, "end_depot": None}
    if has("limits on stops"):
        vehicle["max_stops"] = random.randint(1, 3)


def restated(data, seed):
    """The same problem in other units and from another origin.

    Fixed costs may also become huge, lateness steep, and two customers share an address.
    """
    random, data = Random(f"restated {seed}"), dict(data)
    if random.random() < 0.3:
        data["lateness_costs"] = [1000 * rate for rate in data["lateness_costs"]]
    if random.random() < 0.3 and len(data["demands"]) > data["depots"] + 1:
        for name in "distances", "times":
            rows = [[*row[:-1], row[-2]] for row in data[name][:-1]]
            data[name] = [*rows[:-1], *[[*rows[-1][:-2], 0, 0]] * 2]
    cost, time, load = (Fraction(random.choice(UNITS)) for _ in range(3))
    if cost / time > 1e15:  # a rate above 1e20 would count as infinite
        time = Fraction(1)
    moments = [t for own in data["windows"] for pair in own for t in pair] + data["due_times"]
    moments += [t for v in data["vehicle_types"] for t in v.get("shift", ()) if t is not None]
    breaks = [windows for v in data["vehicle_types"] for _, windows in v.get("breaks", ())]
    moments += [t for own in breaks for pair in own for t in pair] + data.get("release_times", [])
    whole = all(t == math.inf or (t * time).denominator == 1 for t in moments)
    origin = random.choice([0, 1_798_000_000, 1_800_000_000_000, 10**15]) * whole
    extra = random.choice([0, 0, 10**10])

    def scaled(values, factor, shift=0):
        if isinstance(values, list | tuple):
            return [scaled(value, factor, shift) for value in values]
        return values if values in (None, math.inf) else values * factor + shift

    def restated_rules(given):
        factors = {
            "pickups": load, "skip_costs": cost, "max_duration": time, "max_distance": cost,
            "duration_cost": cost / time, "setup_times": time, "max_driving_time": time,
            "speed": cost / time, "distances": cost, "times": time, "costs": cost,
        }  # fmt: skip
        rules = {key: scaled(given[key], factor) for key, factor in factors.items() if key in given}
        if "shift" in given:
            rules["shift"] = scaled(given["shift"], time, origin)
        if "release_times" in given:
            rules["release_times"] = [t and t * time + origin for t in given["release_times"]]
        if "shipments" in given:
            rules["shipments"] = [(p, d, scaled(own, load)) for p, d, own in given["shipments"]]
        if "breaks" in given:
            rules["breaks"] = [(d * time, scaled(own, time, origin)) for d, own in given["breaks"]]
        return rules

    data |= restated_rules(data)
    return data | {
        "demands": scaled(data["demands"], load),
        "service_times": scaled(data["service_times"], time),
        "windows": scaled(data["windows"], time, origin),
        "due_times": scaled(data["due_times"], time, origin),
        "lateness_costs": scaled(data["lateness_costs"], cost / time),
        "vehicle_types": [
            vehicle
            | restated_rules(vehicle)
            | {
                "capacity": scaled(vehicle["capacity"], load),
                "fixed_cost": (vehicle["fixed_cost"] + extra) * cost,
            }
            for vehicle in data["vehicle_types"]
        ],
    }


def disagreement(data, objective="distance", settings=None):
    """How a solve differs from brute force, or None. Only rounded data may go unproven."""
    costs = least_costs(data)
    result = bcp.solve_vrptw(build(data), objective=objective, threads=1, settings=settings)
    if data.get("waypoints") and result.cost is not None:  # brute force tries few visits to them
        found = plan_cost(data, [route.itinerary for route in result.routes])
        used = len(result.routes)
        costs |= {} if found is None else {used: min(found, costs.get(used, found))}
    if not costs:
        return None if result.status == "infeasible" else f"{result.status} with no plan"
    least = costs[min(costs)] if objective == "vehicles" else min(costs.values())
    if objective == "vehicles" and result.status == "optimal" and len(result.routes) > min(costs):
        return f"{len(result.routes)} vehicles, and {min(costs)} will do"
    if result.status != "optimal" and not (result.precision and result.cost is not None):
        return f"{result.status}, and the optimum is {float(least)}"
    cost = plan_cost(data, [route.itinerary for route in result.routes])
    if cost is None:
        return "a plan that is not feasible"
    fixed = sum(data["vehicle_types"][r.vehicle_type]["fixed_cost"] for r in result.routes)
    allowed = 1e-5 * float(cost - fixed or cost) * bool(result.precision)
    if result.lower_bound > float(least) * (1 + 1e-9):
        return f"a bound of {result.lower_bound} above {float(least)}"
    if result.status == "optimal" and cost - least > allowed:
        return f"optimal at {float(cost)} above {float(least)}"
    return None if math.isclose(result.cost, cost, rel_tol=1e-9) else f"{result.cost} for {cost}"


def build(data):
    def vehicle_type(given):
        breaks = [bcp.Break(*each) for each in given.get("breaks", ())]
        return bcp.VehicleType(**given | {"breaks": breaks})

    parts = {
        "vehicle_types": list(map(vehicle_type, data["vehicle_types"])),
        "constraints": [bcp.Constraint(**each) for each in data.get("constraints", ())],
        "shipments": [bcp.Shipment(*each) for each in data.get("shipments", ())],
    }
    return bcp.Instance(**data | parts)
