"""A planner's days, whose traits are all drawn at random and independently.

    python -m benchmarks.days [NUMBER ...] [--seed N] [--stops N] [--days N] [--time-limit S]
        [--further [RULE ...]]

A day is named by its number and its traits. Distances are in hundreds of metres and times in
minutes, all whole. Every day can be served. Solves run on one thread each, two at a time.
`--further` adds some of the rules in `further_rules.py` to each day, or some of those named.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import median
from typing import Any

import numpy as np
from numpy.random import Generator

import bcp
from bcp.model.arrays import Floats, Integers
from benchmarks import command, further_rules

DAY = 600  # minutes
PACE = 0.2  # minutes for each unit of distance, which is 30 km/h
LAYOUTS = "scattered", "hamlets", "suburbs", "streets", "coast"
RULES = (
    "loads", "pickups", "skills", "optional", "shifts", "wages", "duration", "distance", "stops",
    "open", "soft", "lunch",
)  # fmt: skip
RULE_CHANCE = 0.12


def day(number: int, stops: int, seed: int, further: Sequence[str] = ()) -> bcp.Instance:
    random = np.random.default_rng([seed, stops, number])
    layout, length = str(random.choice(LAYOUTS)), int(np.geomspace(5, 25, 9)[random.integers(9)])
    shared, far, mixed, paid = random.random(4) < (0.25, 0.25, 0.25, 0.3)
    depots = 1 + int(random.random() < 0.2) * int(random.integers(1, 3))
    rules = {rule for rule in RULES if random.random() < RULE_CHANCE}
    if rules & {"wages", "duration"} and not further:
        rules -= {"soft", "lunch"}

    distances = _roads(random, _places(random, layout, stops, depots, shared, far), layout)
    # Routes of that length fill either the vehicle or the day, and the other to this share.
    by_load, other = random.random() < 0.6, random.uniform(0.5, 1)
    service = 0.6 * DAY * (other if by_load else 1) / length
    demands = 1 + np.floor(random.lognormal(2, random.uniform(0.2, 1), stops)).clip(max=60)
    capacity = math.ceil(max(demands.max(), length * demands.mean() / (1 if by_load else other)))
    fields: dict[str, Any] = {
        "service_times": np.ceil(service * random.uniform(0.6, 1.4, stops)).tolist(),
        "demands": demands.tolist(),
        "windows": _windows(random, stops, "lunch" in rules),
    }
    van: dict[str, Any] = {
        "capacity": capacity,
        "fixed_cost": paid * int(random.integers(1, 9)) * 100,
    }
    _add_rules(random, rules, fields, van, length, distances)
    blank = {"windows": (0, DAY), "skills": (), "skip_costs": None, "due_times": None}
    traits = {"shared": shared, "far": far, "mixed": mixed, "paid": paid, "depots": depots > 1}
    name = [str(number), layout, f"{length}{'q' if by_load else 't'}"]
    name += [trait for trait, holds in traits.items() if holds] + sorted(rules)
    instance = bcp.Instance(
        distances=distances,
        times=np.ceil(PACE * distances),
        depots=depots,
        vehicle_types=_fleet(random, van, depots, mixed, rules, stops / length),
        name="-".join(name),
        **{field: [blank.get(field, 0)] * depots + values for field, values in fields.items()},
    )
    own_stream = np.random.default_rng([seed, stops, number, 1])
    return further_rules.added(instance, further, own_stream) if further else instance


def _places(
    random: Generator, layout: str, stops: int, depots: int, shared: bool, far: bool
) -> Floats:
    """The depots and then the customers."""
    across = random.uniform(80, 200)
    places = random.uniform(0, across, (stops, 2))
    if layout in ("hamlets", "suburbs"):
        centres = random.uniform(0, across, (random.integers(3, 10), 2))
        spread = across / (40 if layout == "hamlets" else 12)
        places = random.choice(centres, stops) + random.normal(0, spread, (stops, 2))
    elif layout == "streets":
        places = np.round(places / across * 15) * across / 15
    elif layout == "coast":
        places[:, 1] = across / 4 * np.sin(places[:, 0] / across * 5) + random.normal(0, 4, stops)
    if shared:
        places = places[random.integers(0, stops // 2, stops)]
    homes = random.uniform(across / 4, 3 * across / 4, (depots, 2))
    homes[:, 0] -= far * random.uniform(120, 200)
    return np.vstack((homes, places))


def _roads(random: Generator, places: Floats, layout: str) -> Integers:
    """Along a grid, or with a detour that may differ by direction."""
    east, north = np.abs(np.moveaxis(places - places[:, None], 2, 0))
    detours = random.uniform(1.15, 1.15 + random.choice([0, 0.2]), east.shape)
    lengths = east + north if layout == "streets" else detours * np.hypot(east, north)
    return np.asarray(np.rint(lengths), np.int64)


def _windows(random: Generator, stops: int, lunch: bool) -> list[Any]:
    """All lie where any stop can be reached, served and left within the day."""
    share, width = random.choice([0, 0.2, 0.5, 1]), int(random.choice([60, 120, 240]))
    opens = 30 * random.integers(3, (DAY - 180 - width) // 30 + 2, stops)
    wide = [(0, 240), (300, DAY)] if lunch else (0, DAY)
    return [(int(at), int(at) + width) if random.random() < share else wide for at in opens]


def _add_rules(
    random: Generator,
    rules: set[str],
    fields: dict[str, Any],
    van: dict[str, Any],
    length: int,
    distances: Integers,
) -> None:
    demands, stops = np.array(fields["demands"]), len(fields["demands"])
    reach = int((distances + distances.T).max())
    if "pickups" in rules:
        fields["pickups"] = random.permutation(demands).tolist()
    if "loads" in rules:
        for field in fields.keys() & {"demands", "pickups"}:
            fields[field] = list(zip(fields[field], np.roll(fields[field], 1), strict=True))
        van["capacity"] = (van["capacity"],) * 2
    if "skills" in rules:
        fields["skills"] = [("crane",) * (random.random() < 0.2) for _ in range(stops)]
    if "optional" in rules:
        prices = random.integers(20, random.choice([100, 1000]), stops).tolist()
        fields["skip_costs"] = [price if random.random() < 0.5 else None for price in prices]
    if "soft" in rules:
        fields["due_times"] = random.integers(120, DAY - 120, stops).tolist()
        fields["lateness_costs"] = [int(random.integers(1, 4))] * stops
    if "wages" in rules:
        van["duration_cost"] = int(random.integers(1, 7))
    if "duration" in rules:
        van["max_duration"] = 60 * int(random.integers(6, 9))
    if "distance" in rules:
        van["max_distance"] = int(reach * random.uniform(1.05, 1.4))
    if "stops" in rules:
        van["max_stops"] = length
    van["returns"] = "open" not in rules


def _fleet(
    random: Generator, van: dict[str, Any], depots: int, mixed: bool, rules: set[str], routes: float
) -> list[bcp.VehicleType]:
    """At each depot, a type that can serve any stop, and perhaps a few cheaper ones."""
    fleet, few = [], max(1, round(routes / depots / 2))
    for depot in range(depots):
        own: list[dict[str, Any]] = []
        if mixed:
            own.append({"capacity": np.ceil(np.multiply(van["capacity"], 0.6)).tolist()})
        if "shifts" in rules:
            own.append({"shift": (0, DAY * 2 // 3) if random.random() < 0.5 else (DAY // 3, DAY)})
        if "skills" in rules:
            own.append({})
        hired = {"fixed_cost": van["fixed_cost"] + 150 * bool(own), "skills": {"crane"}}
        fleet.append(bcp.VehicleType(depot=depot, **van | hired))
        fleet += [bcp.VehicleType(depot=depot, count=few, **van | traits) for traits in own]
    return fleet


def _solved(
    number: int, stops: int, seed: int, further: Sequence[str], time_limit: float
) -> tuple[str, bool, float, float]:
    instance = day(number, stops, seed, further)
    result = bcp.solve_vrptw(instance, time_limit=time_limit, threads=1)
    return instance.name, result.status == "optimal", result.stats.seconds, result.gap or 0.0


def main() -> None:
    parser = command.parser(__doc__, time_limit=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stops", type=int, default=50)
    parser.add_argument("--days", type=int, default=40)
    parser.add_argument("--further", nargs="*", choices=further_rules.RULES, metavar="RULE")
    args = parser.parse_args()
    further = () if args.further is None else args.further or tuple(further_rules.RULES)
    solved = partial(
        _solved, stops=args.stops, seed=args.seed, further=further, time_limit=args.time_limit
    )
    command.print_header("Day", "Proven", "Seconds", "Gap")
    gaps, proofs = [], 0
    with ProcessPoolExecutor(2) as pool:
        for name, proven, seconds, gap in pool.map(
            solved, map(int, args.names or range(args.days))
        ):
            command.print_row([name, "yes" if proven else "no", seconds, f"{gap:.2%}"])
            gaps, proofs = [*gaps, gap], proofs + proven
    print(
        f"\n{proofs} of {len(gaps)} proven; widest gap {max(gaps):.2%}, median {median(gaps):.2%}"
    )


if __name__ == "__main__":
    main()
