"""The propagation method: constraint programming with costs (Focacci, Lodi and Milano 2002).

An LP at the root finds subtour and precedence cuts, and their multipliers. With the cuts moved into
the objective, each node of a depth-first search is bounded by an assignment problem.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.cuts.pi_sigma import pi_sigma_cuts
from bcp.arcflow.cuts.pool import MAX_BYTES
from bcp.arcflow.cuts.precedence import pi_cuts, sigma_cuts
from bcp.arcflow.cuts.separation import separate
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.heuristic import LPHeuristic
from bcp.arcflow.network import Network, plan_of
from bcp.arcflow.parameters import ArcParameters
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import MAX_SUM, SCALE, ArcBound, ArcRelaxation
from bcp.model.arrays import Flags, Integers
from bcp.search.run import Run
from bcp.tsptw.depth_first import Model, explore, root

FAMILIES = [[pi_cuts, sigma_cuts], [pi_sigma_cuts]]
STEPS = 500_000  # in a turn, after which the limits are checked: about a hundredth of a second


def propagate(run: Run, network: Network, heuristic: LPHeuristic) -> None:
    solved = _root_lp(run, network)
    if solved is None:
        return
    point, dual_bound = solved
    cuts, multipliers = _lagrangian_cuts(point.graph, dual_bound)
    # A search from one end can be a hundred times as quick as one from the other, so both run.
    forward = _search(run, network, cuts, multipliers, lambda customers: customers)
    backward = _search(
        run,
        _reversed(network),
        _mirrored(cuts),
        multipliers,
        lambda back: network.sink - back[::-1],
    )
    for search in cycle((forward, backward)):
        heuristic(point, dual_bound)
        run.tree.checkpoint()
        with run.statistics.timing("search"):
            if run.tree.active_closed or next(search):
                return


def _search(
    run: Run,
    network: Network,
    cuts: Flags,
    multipliers: Integers,
    customers_of: Callable[[Integers], Integers],
) -> Iterator[bool]:
    """Takes a turn each time that it is asked, and tells whether the search is complete."""
    model = Model(
        cost=np.ascontiguousarray(SCALE * network.cost),
        time=np.ascontiguousarray(network.time),
        quickest=np.ascontiguousarray(network.quickest),
        cuts=np.ascontiguousarray(cuts),
        multipliers=multipliers,
    )
    stack, depth = root(model, network.allowed, network.opens, network.closes), 0
    while True:
        depth, fails = explore(model, stack, depth, run.below(SCALE), STEPS)
        run.statistics.events["fails"] += fails
        if depth == network.sink:
            run.offer(plan_of([customers_of(stack.order[1:-1]).tolist()]), "propagation")
        yield depth < 0


def _reversed(network: Network) -> Network:
    """The network of the same tours, with time and the vertices' numbers running backward."""
    horizon = network.closes.max()
    return replace(
        network,
        cost=_mirrored(network.cost),
        time=_mirrored(network.time),
        allowed=_mirrored(network.allowed),
        opens=horizon - network.closes[::-1],
        closes=horizon - network.opens[::-1],
        quickest=_mirrored(network.quickest),
        demand=network.demand[::-1],
    )


def _mirrored(by_arc: NDArray[Any]) -> NDArray[Any]:
    return by_arc[..., ::-1, ::-1].swapaxes(-1, -2)


def _root_lp(run: Run, network: Network) -> tuple[Flow, ArcBound] | None:
    """The assignment problem, and then rounds of cuts. None once no better tour can exist."""
    parameters, statistics = run.settings.group(ArcParameters), run.statistics
    relaxation, bounds = ArcRelaxation(run, BucketGraph.plain(network)), list[float]()
    while solved := relaxation.solve():
        point, dual_bound = solved
        bounds.append(dual_bound.bound / SCALE)
        statistics.bound_before_cuts, statistics.bound_after_cuts = bounds[0], bounds[-1]
        run.prove(dual_bound.bound, SCALE)
        if run.tree.active_closed:
            break
        if not parameters.lagrangian_cuts or run.stalled(
            bounds, parameters.patience, parameters.stall
        ):
            return solved
        with statistics.timing("cuts"):
            cuts = separate(point, FAMILIES, run.limits)
        if not cuts:
            return solved
        run.count_cuts(cut.family for cut in cuts)
        relaxation.drop_idle_cuts()
        relaxation.add_cuts(cuts)
    return None


def _lagrangian_cuts(graph: BucketGraph, dual_bound: ArcBound) -> tuple[Flags, Integers]:
    """The binding cuts and their multipliers, capped so that no sum of prices can overflow."""
    shape = graph.network.allowed.shape
    heaviest = sorted(dual_bound.binding, key=lambda each: -each[1])
    kept = heaviest[: MAX_BYTES // graph.network.allowed.size]
    cuts = np.zeros((len(kept), *shape), np.bool_)
    for arcs, (cut, _) in zip(cuts, kept, strict=True):
        arcs[graph.tail, graph.head] = _one_of(graph, cut)
    most = MAX_SUM // (graph.network.vertices * max(1, len(kept)))
    return cuts, np.array([min(multiplier, most) for _, multiplier in kept], np.int64)


def _one_of(graph: BucketGraph, cut: Inequality) -> Flags:
    """Arcs of which every tour takes one: to leave each vertex by a heaviest arc breaks the cut."""
    heaviest = np.full(graph.network.sink, cut.coefficients.min(), np.int64)
    np.maximum.at(heaviest, graph.tail, cut.coefficients)
    assert heaviest.sum() > cut.limit, "the cut was violated by a point of the LP"
    return np.asarray(cut.coefficients < heaviest[graph.tail])
