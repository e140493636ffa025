"""Random problems in VROOM's JSON, whose traits are drawn independently."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.random import Generator

TRAITS = (
    "windows", "shipments", "breaks", "setups", "profiles", "skills", "costs", "priorities",
    "pickups", "limits", "ends", "overbooked",
)  # fmt: skip
TRAIT_CHANCE = 0.4
HOUR, MORNING = 3600, 1_700_000_000
Content = dict[str, Any]


def problem(number: int, tasks: int, among: Collection[str] = TRAITS) -> tuple[Content, list[str]]:
    """A day of eight hours, and its traits."""
    random = np.random.default_rng([tasks, number])
    traits = [trait for trait in TRAITS if random.random() < TRAIT_CHANCE and trait in among]
    places, pairs = 2 + tasks * 4 // 5, tasks // 5 * ("shipments" in traits)
    length = min(tasks // 2, int(random.integers(8, 20)))  # of a route
    count = max(1, round(tasks / length * (0.6 if "overbooked" in traits else 1.5)))
    kinds = [_vehicle(random, traits, length) for _ in range(min(count, 3))]
    visits = [_visit(random, traits, id_, places, length) for id_ in range(tasks)]
    jobs = [visit | _order(random, traits, "delivery") for visit in visits[2 * pairs :]]
    for job in jobs[::3] if "pickups" in traits else ():
        job["pickup"] = job["delivery"][::-1]
    shipments = [
        {"pickup": a, "delivery": b, **_order(random, traits, "amount")}
        for a, b in zip(visits[:pairs], visits[pairs : 2 * pairs], strict=True)
    ]
    for each in shipments:
        each["delivery"].pop("time_windows", None)
    points = random.uniform(0, 15_000, (places, 2))
    content = {
        "vehicles": [{"id": id_, **kinds[id_ % len(kinds)]} for id_ in range(count)],
        "jobs": jobs,
        "shipments": shipments,
        "matrices": {"car": _profile(random, points, 9), "bike": _profile(random, points, 5)},
    }
    return content, traits


def _profile(random: Generator, points: Any, speed: float) -> Content:
    straight = np.linalg.norm(points - points[:, None], axis=2)
    metres = straight * random.uniform(1.2, 1.4, straight.shape)
    seconds = metres / speed * random.uniform(0.9, 1.1, straight.shape)
    return {"durations": seconds.astype(int).tolist(), "distances": metres.astype(int).tolist()}


def _visit(random: Generator, traits: list[str], id_: int, places: int, length: int) -> Content:
    service = int(3 * HOUR / length * random.uniform(0.5, 1.5))
    visit: Content = {"id": id_, "location_index": int(random.integers(places)), "service": service}
    if "setups" in traits:
        visit["setup"] = 60 * int(random.integers(6))
    if "windows" in traits:
        opens = MORNING + HOUR * int(random.integers(6))
        windows = [[opens, opens + HOUR], [opens + 2 * HOUR, opens + 3 * HOUR]]
        visit["time_windows"] = windows if random.random() < 0.3 else [[opens, opens + 2 * HOUR]]
    return visit


def _order(random: Generator, traits: list[str], field: str) -> Content:
    order: Content = {field: random.integers(1, 10, 2).tolist()}
    if "skills" in traits and random.random() < 0.3:
        order["skills"] = [int(random.integers(2))]
    if "priorities" in traits:
        order["priority"] = int(random.choice([0, 0, 1, 10, random.integers(101)]))
    return order


def _vehicle(random: Generator, traits: list[str], length: int) -> Content:
    choices: dict[str, list[Content]] = {
        "ends": [{"end_index": None}, {"start_index": None}, {"start_index": 1}],
        "profiles": [{"profile": "bike"}, {"speed_factor": 0.8}, {"speed_factor": 1.5}],
        "skills": [{"skills": [0]}, {"skills": [0, 1]}],
        "limits": [{"max_tasks": length}, {"max_travel_time": 2 * HOUR}, {"max_distance": 60_000}],
        "costs": [
            {"costs": {"fixed": 3000}},
            {"costs": {"fixed": 5000, "per_hour": 2400, "per_km": 40}},
            {"costs": {"per_hour": 1800, "per_task_hour": 900}},
        ],
    }
    vehicle: Content = {
        "start_index": 0,
        "end_index": 0,
        "capacity": [6 * length] * 2,
        "time_window": [MORNING, MORNING + 8 * HOUR],
    }
    for trait in (trait for trait in traits if trait in choices):
        vehicle |= choices[trait][random.integers(len(choices[trait]))]
    if "breaks" in traits:
        starts = [MORNING + hours * HOUR for hours in (2, 4)][random.integers(2) :]
        vehicle["breaks"] = [
            {"id": id_, "service": 1200, "time_windows": [[start, start + HOUR // 2]]}
            for id_, start in enumerate(starts)
        ]
    return {key: value for key, value in vehicle.items() if value is not None}
