"""Seeded small instances with the rules of a whole day, drawn on top of any others."""

from fractions import Fraction
from random import Random

from tests.tools import random_instances as instances
from tests.tools import shipments, variants

RULES = "own roads", "driving time", "set-ups", "breaks", "trips", "releases", "shipments"
DURATIONS = {"duration limits", "duration costs"}


def draw(seed, rules, features=frozenset(), parts=frozenset()):
    """Arguments for `Instance`, with any of RULES, other features, and parts of the variants."""
    random = Random(f"day rules {seed}")
    features = features | ({"capacity", "fleet limit"} if "trips" in rules and seed % 3 else set())
    most = 5 - bool({"trips", "breaks"} & rules)  # brute force tries each place for them
    if parts:
        data = variants.draw(seed, parts, features, most)
    else:
        data = instances.draw(seed, features, random.randint(2, most))
    depots, size = data["depots"], len(data["demands"])

    def value(high, zeros=0.15):
        return instances.drawn_value(random, features, high, zeros)

    def per_customer(high, zeros):
        others = *range(depots), *data.get("waypoints", ())
        return [0 if stop in others else value(high, zeros) for stop in range(size)]

    if "set-ups" in rules:
        data["setup_times"] = [0] * depots + [value(6) for _ in range(depots, size)]
        data["sites"] = [random.randrange(size) for _ in range(size)] if seed % 4 else range(size)
    if "releases" in rules:
        data["release_times"] = per_customer(20, zeros=0.4)
    for vehicle in data["vehicle_types"]:
        own = {rule for rule in sorted(rules) if random.random() < 0.85}
        _add_vehicle_rules(vehicle, own, data, random, value)
    return shipments.add_shipments(data, random) if "shipments" in rules else data


def _add_vehicle_rules(vehicle, rules, data, random, value):
    def matrix(name, high):
        """Most of the instance's forbidden arcs stay so."""
        return [
            [entry if entry > 99 and random.random() < 0.7 else value(high) for entry in row]
            for row in data[name]
        ]

    def windows(clock):
        for _ in range(random.choice([1, 1, 1, 2])):
            opens = clock + value(15)
            clock = opens + value(15)
            yield opens, clock

    if "own roads" in rules:
        vehicle |= {"distances": matrix("distances", 20)} if random.random() < 0.5 else {}
        speed = Fraction(random.randint(3, 9), 2)
        vehicle |= random.choice([{"times": matrix("times", 10)}, {"speed": speed}, {}])
    if "driving time" in rules:
        vehicle["max_driving_time"] = 6 + value(15)
    if "trips" in rules:
        vehicle["max_trips"] = random.choice([2, 3, None])
    if "breaks" in rules:
        starts = random.choice([[0], [0], [5], [5], [30], [0, 12], [5, 20]])
        vehicle["breaks"] = [(value(8), list(windows(start))) for start in starts]


def _split_breaks(data):
    """Each gets a second window so soon after its first that one drive can span the gap."""
    for vehicle in (each for each in data["vehicle_types"] if "breaks" in each):
        firsts = ((length, *windows[0]) for length, windows in vehicle["breaks"])
        vehicle["breaks"] = [(length, [(a, b), (b + 1, b + 20)]) for length, a, b in firsts]


def _add_arc_costs(data, random):
    stops = range(len(data["demands"]))
    for vehicle in data["vehicle_types"]:
        vehicle["costs"] = [[Fraction(random.randint(0, 60), 7) for _ in stops] for _ in stops]


def trial(seed, rules=None, features=None, local_search=None):
    """Solves one under drawn settings, and compares it with brute force. Returns its rules."""
    random, parts = Random(f"day trial {seed}"), set()
    if rules is None:
        rules = set(random.sample(RULES, random.choice([1, 1, 2, 2, 3, 4, 6])))
    if features is None:
        features = random.choice([instances.mixed_features, instances.mixed_rules])(seed)
        features |= {rule for rule in sorted(DURATIONS) if random.random() < 0.25}
        parts = {part for part in variants.PARTS if random.random() < 0.1}
        if seed % 3 == 2:  # a rich mix seldom has a day in which time or load does not count
            features = set(random.sample(sorted(features), min(len(features), seed % 4)))
    data = draw(seed, rules, features, parts)
    if seed % 5 == 2:
        _split_breaks(data)
    if seed % 7 == 4:
        _add_arc_costs(data, random)
    if seed % 4 == 1 if parts else random.random() < 0.25:
        data = instances.restated(data, seed)
    objective = "vehicles" if random.random() < 0.2 else "distance"
    fault = instances.disagreement(data, objective, variants.settings_from(random, local_search))
    assert fault is None, (seed, fault)
    return rules | parts | (features & DURATIONS)
