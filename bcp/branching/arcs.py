"""Branching on whether an arc is taken. To force an arc is to forbid its rivals."""

from collections.abc import Collection, Iterator

import numpy as np

from bcp.branching.candidate import MOST_CANDIDATES, Candidate
from bcp.formulation.columns import is_whole
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from bcp.model.arrays import Integers


def candidates(point: Point) -> Iterator[Candidate]:
    """Long arcs with a flow near one half come first. Only an arc at a customer can be forced."""
    flows, problem, networks = point.flows.ravel(), point.problem, point.networks
    arcs = np.flatnonzero(~is_whole(flows))
    arcs = arcs[np.isin(np.divmod(arcs, networks.vertices), problem.customers).any(axis=0)]
    tails, heads = np.divmod(arcs, networks.vertices)
    lengths = np.max(
        [fleet.cost[tails, heads % (problem.size + 1)] for fleet in problem.fleets], axis=0
    )
    promise = np.minimum(flows[arcs], 1 - flows[arcs]) * np.sqrt(1 + lengths)
    for place in np.argsort(-promise, kind="stable")[:MOST_CANDIDATES]:
        yield on_arc(int(arcs[place]), networks.vertices, promise[place], problem.waypoints)


def rivals(arc: int, vertices: int, waypoints: Collection[int] = ()) -> Integers:
    """The other arcs out of its tail and into its head, except at the depot and waypoints."""
    tail, head = divmod(arc, vertices)
    others = np.arange(vertices)
    leaving = tail * vertices + others if tail not in (0, *waypoints) else others[:0]
    entering = others * vertices + head if head not in (vertices - 1, *waypoints) else others[:0]
    both = np.concatenate((leaving, entering))
    return np.setdiff1d(both, arc, assume_unique=True)


def on_arc(arc: int, vertices: int, promise: float, waypoints: Collection[int] = ()) -> Candidate:
    others = rivals(arc, vertices, waypoints)
    sides = Restriction(forbidden=np.array([arc])), Restriction(forbidden=others)
    return Candidate(arc, sides, promise)
