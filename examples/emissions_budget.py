"""A budget on the emissions of the whole plan, in hills where a climb emits far more."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

import bcp
from bcp.examples import DEMO


def emissions(instance):
    """By arc: 0.2 kg for each unit of distance, and as much for each metre of climb."""
    x, y = instance.coordinates.T
    heights = 30 * np.sin(x / 7) * np.cos(y / 9)
    return 0.2 * (instance.distance_matrix + (heights - heights[:, None]).clip(0))


def emitted(instance, result):
    by_arc = emissions(instance)
    return sum(by_arc[arc] for route in result.routes for arc in pairwise([0, *route.visits, 0]))


def within(instance, budget):
    constraint = bcp.Constraint(emissions(instance), upper=budget, name="emissions")
    return replace(instance, constraints=[constraint])


if __name__ == "__main__":
    day = bcp.read(DEMO, customers=15)
    free = bcp.solve_vrptw(day)
    limited = bcp.solve_vrptw(within(day, 0.98 * emitted(day, free)))
    for name, result in ("no budget", free), ("2% less", limited):
        print(f"{name}: {result.status} at {result.cost}, and {emitted(day, result):.1f} kg")
