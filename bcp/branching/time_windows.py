"""Branching on a time window (Gélinas, Desrochers, Desrosiers and Solomon 1995).

A window is split where one route must start service before the split and another after it.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bcp.branching.candidate import Candidate
from bcp.formulation.columns import INTEGRALITY, Fractional
from bcp.formulation.networks import Networks
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from bcp.scaling.problem import MAX_RESOURCE
from bcp.scaling.rule import Property


def candidates(point: Point) -> Iterator[Candidate]:
    """For each customer, the split that cuts off most flow on its weaker side."""
    if not point.problem.keeps(Property.NARROWABLE):
        return
    for customer, visits in _visits(point.fractional, point.networks).items():
        if customer in point.problem.waypoints:
            continue
        earliest, latest, values = np.array(visits).T
        early = (latest <= latest[:, None]) @ values
        late = (earliest > latest[:, None]) @ values
        best = np.argmax(np.minimum(early, late))
        if (promise := min(early[best], late[best])) > INTEGRALITY:
            split = int(latest[best] + earliest[earliest > latest[best]].min() - 1) // 2
            sides = (
                Restriction(window=(customer, 0, split)),
                Restriction(window=(customer, split + 1, MAX_RESOURCE)),
            )
            yield Candidate(customer, sides, promise)


def _visits(fractional: Fractional, networks: Networks) -> dict[int, list[tuple[int, int, float]]]:
    """By customer: for each visit, an interval that holds its start, and the route's value."""
    columns, visits = fractional.columns, defaultdict(list)
    all_arcs = columns.arcs(networks.vertices)
    for fleet, keys, value in zip(columns.fleets, all_arcs, fractional.values, strict=True):
        graph, arcs = networks.graphs[fleet], np.searchsorted(networks.keys[fleet], keys)
        heads, times = graph.head[arcs].tolist(), graph.time[arcs].tolist()
        earliest, latest = graph.opens[heads].tolist(), graph.closes[heads].tolist()
        earliest[0] = max(earliest[0], int(graph.opens[0]) + times[0])
        for before, after in pairwise(range(len(heads))):
            earliest[after] = max(earliest[after], earliest[before] + times[after])
        for after, before in pairwise(reversed(range(len(heads)))):
            latest[before] = min(latest[before], latest[after] - times[after])
        for customer, first, last in zip(heads[:-1], earliest, latest, strict=False):
            visits[customer].append((first, last, value))
    return visits
