"""Subtour elimination: some route enters each set. Only routes with cycles can violate it."""

import numpy as np

from bcp.cuts.point import Point
from bcp.cuts.sets import violated_sets
from bcp.master.rows import ArcRow


def separate(point: Point) -> list[ArcRow]:
    orders, _ = point.chains
    return violated_sets(point, np.ones(orders.shape))
