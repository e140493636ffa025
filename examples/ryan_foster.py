"""Branching on whether two customers share a route (Ryan and Foster 1981)."""

from collections import Counter
from itertools import combinations

import numpy as np

import bcp
from bcp.plugins import Candidate, Restriction


def pairs(point):
    shared = Counter()
    for tour, value in point.routes:
        for pair in combinations(sorted(set(tour.customers)), 2):
            shared[pair] += value
    for pair, value in shared.items():
        if 0.001 < value < 0.999:
            sides = Restriction(together=pair), Restriction(apart=pair)
            yield Candidate(key=pair, sides=sides, promise=min(value, 1 - value))


def generated(seed, customers=15):
    random = np.random.default_rng(seed)
    places = random.integers(0, 100, (customers + 1, 2))
    demands = [0, *random.integers(10, 40, customers)]
    return bcp.Instance(places, demands=demands, capacity=100, rounding="nearest")


def solve(instance, rule, **options):
    """Without cuts and enumeration, even a small instance has a tree."""
    settings = bcp.Settings(
        branching=rule, relaxation="elementary", cuts=(), arc_lp=False, enumeration=False
    )
    return bcp.solve_vrptw(instance, settings=settings, **options)


if __name__ == "__main__":
    for rule in "arcs", pairs:
        result = solve(generated(seed=17), rule)
        print(f"{result.status} at {result.cost}, with the branchings {result.stats.branchings}")
