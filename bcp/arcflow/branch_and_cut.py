"""Branch-and-cut on a bucket graph (Ascheuer, Fischetti and Grötschel 1999, model 2).

Time windows and capacity are enforced by cuts alone. Every cut holds throughout the tree, so all
nodes share one LP, and a node is only the arcs that it may use and its range of routes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bcp.arcflow.branching import ArcBrancher
from bcp.arcflow.cuts.pool import CutPool
from bcp.arcflow.cuts.separation import separate, stages
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.heuristic import LPHeuristic
from bcp.arcflow.parameters import ArcParameters
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import SCALE, ArcRelaxation
from bcp.model.arrays import Flags
from bcp.search.run import Run
from bcp.search.tree import Start


@dataclass(frozen=True, eq=False)
class ArcNode:
    packed: NDArray[np.uint8]  # a bit for each arc that may be used
    routes: tuple[int, int]  # the fewest and the most
    depth: int

    @classmethod
    def of(cls, usable: Flags, routes: tuple[int, int], depth: int) -> "ArcNode":
        return cls(np.packbits(usable), routes, depth)

    def usable(self, arcs: int) -> Flags:
        return np.unpackbits(self.packed, count=arcs).view(np.bool_)


class BranchAndCut:
    def __init__(self, run: Run, graph: BucketGraph, heuristic: LPHeuristic) -> None:
        self._run = run
        self._heuristic = heuristic
        self._relaxation = ArcRelaxation(run, graph)
        parameters = run.settings.group(ArcParameters)
        on_buckets = graph.buckets > graph.network.vertices
        extra_cuts = parameters.extra_bucket_cuts if on_buckets else parameters.extra_cuts
        self._stages = stages(graph, extra_cuts)
        self._pool = CutPool(graph)
        self._branching = ArcBrancher(run)

    def start(self) -> Start:
        return ArcNode.of(self._relaxation.usable, self._relaxation.routes, depth=0), self._expand

    def _expand(self, node: ArcNode) -> list[tuple[float, ArcNode]]:
        parameters, root = self._run.settings.group(ArcParameters), not node.depth
        patience = math.ceil(parameters.patience / (1 + node.depth))
        self._relaxation.restrict(node.usable(self._relaxation.graph.arcs), node.routes)
        run, relaxation = self._run, self._relaxation
        bounds: list[float] = []
        while solved := relaxation.solve():
            point, dual_bound = solved
            # Once arcs are fixed, the LP's bound holds only for plans that beat the incumbent.
            bounds.append(min(dual_bound.bound / SCALE, run.incumbent.cutoff))
            if root:
                run.statistics.bound_before_cuts, run.statistics.bound_after_cuts = (
                    bounds[0],
                    bounds[-1],
                )
            if point.integral:
                run.offer(point.rounded(), "the LP")
            run.prove(dual_bound.bound, SCALE)
            if run.tree.active_closed:
                break
            relaxation.restrict(
                relaxation.usable & dual_bound.useful(run.below(SCALE)), relaxation.routes
            )
            stalled = run.stalled(bounds, patience, parameters.stall)
            if (point.integral or not stalled) and self._cut(point):
                if root:
                    self._delete_fixed_arcs()
            elif not self._heuristic(point, dual_bound):
                branches = self._branching.split(relaxation, point, bounds[-1])
                return [
                    (b.estimate, ArcNode.of(b.usable, b.routes, node.depth + 1)) for b in branches
                ]
        return []

    def _cut(self, point: Flow) -> bool:
        """Add cuts that the point violates, from the pool if it has any. Returns whether it did."""
        run = self._run
        with run.statistics.timing("cuts"):
            cuts = self._pool.take_violated(point)
            if cuts:
                run.statistics.events["cuts from the pool"] += len(cuts)
            else:
                cuts = separate(point, self._stages, run.limits)
                run.count_cuts(cut.family for cut in cuts)
            if cuts:
                self._pool.add(self._relaxation.drop_idle_cuts())
                self._relaxation.add_cuts(cuts)
        return bool(cuts)

    def _delete_fixed_arcs(self) -> None:
        kept = self._relaxation.usable
        self._run.statistics.events["arcs fixed at the root"] += int((~kept).sum())
        self._relaxation.keep_arcs(kept)
        self._pool.keep_arcs(kept)
