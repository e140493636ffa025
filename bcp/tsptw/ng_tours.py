"""The Lagrangian relaxation to ng-paths, on the pricer (Baldacci, Mingozzi and Roberti 2012).

A path need not visit each customer once: it earns the customer's dual at each visit, and owes
every dual once. A tour is such a path, at its true cost, so the cheapest path bounds all tours.
"""

from dataclasses import dataclass

import numpy as np

from bcp.arcflow.network import Network, plan_of
from bcp.arcflow.relaxation import MAX_SUM, SCALE
from bcp.model.arrays import Flags, Floats, Integers
from bcp.search import rates
from bcp.search.run import Run
from bcp.tsptw.search import MAX_PRICE
from pricing import Graph, Options, Pricer, Prices

RELAXATION = "ng-8"
MAX_LABELS = 300_000  # a pricing that needs more costs more than its duals are worth


@dataclass(frozen=True, eq=False)
class Paths:
    """Cheapest first."""

    values: Floats  # of the Lagrangian
    missed: Floats  # [path, vertex]: 1 less the number of visits, which is a subgradient


def charged(network: Network, duals: Floats) -> tuple[Integers, int]:
    """Arc prices and an offset, which add up to SCALE times the cost of any tour."""
    whole = np.rint((SCALE * duals).clip(-MAX_PRICE // 2, MAX_PRICE // 2)).astype(np.int64)
    whole[0] = 0
    return SCALE * network.cost - whole, int(whole.sum())


class NgTours:
    def __init__(self, run: Run, network: Network) -> None:
        self.network = network
        self._run = run
        self._arcs = tail, head = np.nonzero(network.allowed)
        graph = Graph(
            tail=tail,
            head=head,
            time=network.time[tail, head],
            opens=network.opens,
            closes=network.closes,
        )
        self._pricer = Pricer(graph, RELAXATION)

    def cheapest(self, duals: Floats, count: int = 1, beam: int = 0) -> Paths | None:
        """Exact without a beam. None if there is no path, or it is too hard to find."""
        run, vertices = self._run, self.network.vertices
        prices, offset = charged(self.network, duals)
        # A beam may miss every path that is as cheap as a tour.
        below = MAX_SUM - 1 if beam else run.below(SCALE) + SCALE - offset
        options = Options(
            below=below,
            max_paths=count,
            beam=beam,
            completion_bounds=False,
            max_labels=MAX_LABELS,
            stop=run.limits.flag,
        )
        with run.statistics.timing("pricing"):
            found = self._pricer.shortest(Prices(prices[self._arcs]), options)
        run.statistics.iterations += 1
        run.statistics.columns += len(found.paths)
        if run.observer:
            value = (int(found.costs.min(initial=below)) + offset) / SCALE
            tours = plan_of([path.tolist() for path in found.paths])
            run.observer.iteration(value, duals[1:-1], tours, found.costs / SCALE)
        run.statistics.labels += found.labels
        run.statistics.work += found.work * rates.LABELING_UNIT
        if found.bound is not None:
            run.prove(found.bound + offset, SCALE)
        paths = found.paths
        if not len(paths) or found.labels >= MAX_LABELS:
            return None
        visits = np.bincount(paths.owners * vertices + paths.items, minlength=len(paths) * vertices)
        missed = (1 - visits.reshape(-1, vertices)).astype(np.float64)
        missed[:, [0, -1]] = 0
        for path in paths.take(np.flatnonzero(~missed.any(axis=1))):
            run.offer(plan_of([path.tolist()]), "pricing")
        return Paths((found.costs + offset) / SCALE, missed)

    def useful_arcs(self, duals: Floats) -> Flags:
        """The arcs that a tour of interest might take, by their Lagrangian reduced costs."""
        run = self._run
        prices, offset = charged(self.network, duals)
        options = Options(
            below=run.below(SCALE) - offset, max_labels=MAX_LABELS, stop=run.limits.flag
        )
        with run.statistics.timing("fixing"):
            graph = self._pricer.tighten(Prices(prices[self._arcs]), options)
        if graph is None:
            return self.network.allowed
        useful = np.zeros_like(self.network.allowed)
        useful[graph.tail, graph.head] = True
        return useful
