"""Branching on the number of routes, and else on an arc between two vertices."""

import math
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import ArcRelaxation
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Flags
from bcp.search.pseudo_costs import PseudoCosts
from bcp.search.run import Run

RELIABLE = 2  # trials of an arc
TRIALS = 8  # at a node

# A candidate's key, its arcs as an index into the flows, and its gains if it was probed.
Ranked = tuple[Hashable, int | slice | tuple[int, int], list[float] | None]


class Branch(NamedTuple):
    estimate: float
    usable: Flags
    routes: tuple[int, int]


class ArcBrancher:
    def __init__(self, run: Run) -> None:
        self._run, self._pseudo_costs = run, PseudoCosts(RELIABLE)

    def split(self, relaxation: ArcRelaxation, point: Flow, objective: float) -> list[Branch]:
        """Branches that hold every plan of the node, but for an integral point itself."""
        usable, (fewest, most) = relaxation.usable, relaxation.routes
        routes = point.flow[0].sum()
        if abs(routes - round(routes)) > MIN_VIOLATION:
            self._record("vehicles", point, objective, [((0, math.floor(routes)), 0, None)])
            ranges = (fewest, math.floor(routes)), (math.ceil(routes), most)
            return [Branch(objective, usable, each) for each in ranges]
        if point.integral:  # rounding the duals has left the bound just short of its cost
            self._record("arcs", point, objective, [(None, slice(None), None)])
            return _all_but(relaxation, point, objective)
        tail, head, gains = self._choose(relaxation, point, objective)
        sides = _sides(point.graph, usable, tail, head)
        return [
            Branch(objective + gain, side, relaxation.routes)
            for gain, side in zip(gains, sides, strict=True)
        ]

    def _choose(
        self, relaxation: ArcRelaxation, point: Flow, objective: float
    ) -> tuple[int, int, list[float]]:
        """New arcs are tried from the one whose flow is nearest to a half."""
        order = np.argsort(np.abs(point.flow[point.fractional] - 0.5), kind="stable")
        arcs = [(tail, head) for tail, head in np.argwhere(point.fractional)[order].tolist()]

        def probe(index: int) -> list[float]:
            sides = _sides(point.graph, relaxation.usable, *arcs[index])
            return [relaxation.estimate(side) - objective for side in sides]

        gap = self._run.incumbent.cutoff - objective
        ranked = self._pseudo_costs.rank(
            arcs, gap, lambda batch: map(probe, batch), lambda done: done >= TRIALS
        )
        self._record("arcs", point, objective, ((arcs[i], arcs[i], g.tolist()) for i, g in ranked))
        best, gains = ranked[0]
        return *arcs[best], gains.tolist()

    def _record(self, rule: str, point: Flow, objective: float, ranked: Iterable[Ranked]) -> None:
        self._run.statistics.branchings[rule] += 1
        if observer := self._run.observer:
            gap, choices = self._run.incumbent.cutoff - objective, []
            for key, arcs, gains in ranked:
                flows = np.zeros_like(point.flow)
                flows[arcs] = point.flow[arcs]
                choices.append(observer.choice(rule, key, flows, gains, gap))
            observer.branching(observer.ranking(objective, choices))


def _sides(graph: BucketGraph, usable: Flags, tail: int, head: int) -> tuple[Flags, Flags]:
    """The arcs left without the given one, and with it: then it has no rival at a customer."""
    leaving, entering = graph.tail == tail, graph.head == head
    rivals = leaving & (tail != 0) | entering & (head != graph.network.sink)
    rivals |= (graph.tail == head) & (graph.head == tail)
    return usable & ~(leaving & entering), usable & (leaving & entering | ~rivals)


def _all_but(relaxation: ArcRelaxation, point: Flow, objective: float) -> list[Branch]:
    """One branch for each arc of the point: the plans that first differ from it there."""
    branches, usable = [], relaxation.usable
    for tail, head in np.argwhere(point.flow > 0.5):
        without, usable = _sides(point.graph, usable, tail, head)
        branches.append(Branch(objective, without, relaxation.routes))
    return branches
