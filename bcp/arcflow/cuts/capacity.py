"""Rounded capacity cuts: at least ⌈demand / capacity⌉ routes leave a set of customers.

A set grows from each customer, each time by the one that has the most flow with it.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import MIN_VIOLATION, Cut, at_least
from bcp.arcflow.point import ZERO, Point


def capacity_cuts(point: Point) -> Iterator[Cut]:
    """Finds a cut whenever an integral point has a route that is overloaded."""
    graph, network = point.graph, point.graph.network
    demand = network.demand[1:-1]
    if demand.sum() <= network.capacity:
        return
    between = (point.flow + point.flow.T)[1:-1, 1:-1]
    seeds = np.arange(len(demand))
    inside, ties = np.eye(len(demand), dtype=np.bool_), between.copy()
    load, leaving = demand.copy(), np.ones(len(demand))
    best, sets = np.full(len(demand), MIN_VIOLATION), np.zeros_like(inside)
    for _ in seeds[1:]:
        joins = np.where(inside, -1, ties).argmax(axis=1)
        leaving += 1 - ties[seeds, joins]
        inside[seeds, joins] = True
        ties += between[joins]
        load += demand[joins]
        violation = -(-load // network.capacity) - leaving
        better = violation > best + ZERO
        best[better], sets[better] = violation[better], inside[better]
    for members in np.pad(np.unique(sets[sets.any(axis=1)], axis=0), ((0, 0), (1, 1))):
        routes = -(-int(network.demand[members].sum()) // network.capacity)
        yield at_least("capacity", graph, members[graph.tail] & ~members[graph.head], routes)
