"""Rounded capacity cuts: a set takes as many routes as its demand fills largest vehicles."""

import numpy as np

from bcp.cuts.sets import chains, violated_sets
from bcp.master.point import Point
from bcp.master.rows import ArcRow


def separate(point: Point) -> list[ArcRow]:
    problem = point.problem
    orders, inflows = chains(point)
    capacity = max(1, *(fleet.capacity for fleet in problem.fleets))
    routes = -(-problem.demand[orders].cumsum(axis=1) // capacity)
    return violated_sets(point, orders, inflows, routes.astype(np.float64))
