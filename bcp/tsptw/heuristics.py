"""Tours for upper bounds. The bounds that these searches prove on the way are not used."""

from dataclasses import replace

import numpy as np

from bcp.arcflow.network import Network, plan_of
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import SCALE, ArcBound
from bcp.model.arrays import Integers
from bcp.search.run import Run
from bcp.tsptw.neighbours import nearest
from bcp.tsptw.ng_tours import charged
from bcp.tsptw.search import Direction, TourSearch

PROMISING = 12  # arcs for each vertex, in the search that an LP guides


def find_any_tour(run: Run, network: Network, width: int) -> None:
    """For tight windows: a beam that ignores cost and keeps the earliest labels."""
    with run.statistics.timing("heuristic"):
        _beam(run, network, 0 * network.cost, 1, width, "the earliest labels")


def follow_the_lp(run: Run, point: Flow, dual_bound: ArcBound, width: int) -> None:
    """Search the arcs of least reduced cost, together with those of the incumbent."""
    graph, network = point.graph, point.graph.network
    prices, offset = charged(network, dual_bound.visit_duals / SCALE)
    reduced = np.full(network.cost.shape, np.inf)
    np.minimum.at(reduced, (graph.tail, graph.head), dual_bound.reduced_costs.astype(np.float64))
    ranked = np.sort(reduced[np.isfinite(reduced)])
    arcs = reduced <= ranked[: PROMISING * network.vertices][-1]
    for _, customers in run.incumbent.plan or ():
        arcs[(0, *customers), (*customers, network.sink)] = True
    sparse = replace(network, allowed=network.allowed & arcs)
    _beam(run, sparse, prices, run.below(SCALE) - offset, width, "the LP's arcs")


def _beam(run: Run, network: Network, prices: Integers, below: int, width: int, name: str) -> None:
    search = TourSearch(network, prices, nearest(network), run.limits, run.statistics)
    for _ in search.tabulate(below, width if prices.any() else 0):
        run.limits.check()
    for direction in Direction:
        found = search.search(direction, below, width)
        if found.customers is not None:
            run.offer(plan_of([found.customers]), name)
