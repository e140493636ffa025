"""A solution of the arc LP, in the forms that cuts, branching and heuristics read."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bcp.arcflow.graph import BucketGraph
from bcp.model.arrays import Flags, Floats, Integers
from bcp.scaling.problem import Plan, Tour

TOLERANCE = 1e-5  # a smaller value is the LP's noise


@dataclass(frozen=True, eq=False)
class Flow:
    graph: BucketGraph
    values: Floats  # by arc

    @cached_property
    def support(self) -> Integers:
        return np.flatnonzero(self.values > TOLERANCE)

    @cached_property
    def flow(self) -> Floats:
        """The value between each pair of vertices, over all their buckets."""
        flow, arcs = np.zeros(self.graph.network.allowed.shape), self.support
        np.add.at(flow, (self.graph.tail[arcs], self.graph.head[arcs]), self.values[arcs])
        return flow

    @cached_property
    def successors(self) -> list[dict[int, float]]:
        return _adjacency(self.flow)

    @cached_property
    def predecessors(self) -> list[dict[int, float]]:
        return _adjacency(self.flow.T)

    @cached_property
    def fractional(self) -> Flags:
        """By pair of vertices."""
        return np.asarray(np.abs(self.flow - np.rint(self.flow)) > TOLERANCE)

    @property
    def integral(self) -> bool:
        return not self.fractional.any()

    def rounded(self) -> Plan:
        """Routes that follow the heaviest arcs. They may be infeasible, or leave customers out."""
        sink, flow = self.graph.network.sink, self.flow.copy()
        tours = []
        for _ in range(round(flow[0].sum())):
            route = [0]
            while flow[route[-1]].any() and (head := int(flow[route[-1]].argmax())) != sink:
                route.append(head)
                flow[:, head] = 0
            if len(route) > 1:
                tours.append(Tour(0, tuple(route[1:])))
        return tuple(tours)


def _adjacency(flow: Floats) -> list[dict[int, float]]:
    lists: list[dict[int, float]] = [{} for _ in flow]
    tails, heads = np.nonzero(flow)
    for tail, head, value in zip(
        tails.tolist(), heads.tolist(), flow[tails, heads].tolist(), strict=True
    ):
        lists[tail][head] = value
    return lists
