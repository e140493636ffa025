"""Rounded capacity cuts: a set takes as many routes as its demand fills largest vehicles."""

import numpy as np

from bcp.cuts.point import Point
from bcp.cuts.sets import violated_sets
from bcp.master.rows import ArcRow


def separate(point: Point) -> list[ArcRow]:
    problem = point.networks.problem
    orders, _ = point.chains
    capacity = max(1, *(fleet.capacity for fleet in problem.fleets))
    routes = -(-problem.demand[orders].cumsum(axis=1) // capacity)
    return violated_sets(point, routes.astype(np.float64))
