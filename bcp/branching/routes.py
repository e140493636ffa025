"""Branching on whole routes, the last resort where there are waypoints.

Routes can part at a waypoint, so whole flows on the arcs need not make a plan. But some routes of
the solution cannot all be in a better plan, and each child does without one of them. They are one
route with a cycle, or two that share a customer, or else the whole plan.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from bcp.branching.candidate import Candidate
from bcp.branching.clusters import on_flow
from bcp.formulation.columns import INTEGRALITY, is_whole
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from bcp.scaling.problem import Tour


def candidates(point: Point) -> Iterator[Candidate]:
    """An arc with no customer at either end cannot be forced, so first its flow is made whole."""
    flows = point.flows
    for arc in np.flatnonzero(~is_whole(flows)).tolist():
        flow, chosen = flows.flat[arc], np.arange(flows.size) == arc
        yield on_flow(arc, chosen, flow, abs(flow - round(flow)))
    if point.problem.waypoints and is_whole(flows).all():
        tours = _conflict(point)
        sides = (Restriction(excluded=tour.customers, fleets=(tour.fleet,)) for tour in tours)
        yield Candidate(tuple(tours), tuple(sides))


def _conflict(point: Point) -> list[Tour]:
    fractional, serving = point.fractional, dict[int, Tour]()
    used = fractional.take(np.argsort(-fractional.values, kind="stable"))
    tours = list(dict.fromkeys(used.take(used.values > INTEGRALITY).columns))
    for tour in tours:
        for customer, visits in Counter(tour.customers).items():
            if customer in point.problem.waypoints:
                continue
            if visits > 1:
                return [tour]
            if serving.setdefault(customer, tour) != tour:
                return [serving[customer], tour]
    return tours
