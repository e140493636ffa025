"""Searches of one graph under changing prices."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing import binding
from pricing.arrays import Flags, Int32s, Int64s
from pricing.binding import Search
from pricing.extension import Struct
from pricing.graph import Graph
from pricing.library import C
from pricing.lists import Lists
from pricing.options import UNLIMITED, Options
from pricing.prices import Cuts, Prices
from pricing.relaxation import Relaxation, forbid_cycles, has_cycle, instant_cycles, nearest
from pricing.resources.contract import Delaying

DEFAULTS = Options()
# Forbidding more cycles at once saves rounds, but makes each later round slower.
CYCLIC_PATHS_A_ROUND = 10
FEW_ARCS = 50_000  # a heuristic search of so few takes a fraction of a second


@dataclass(frozen=True, eq=False)
class Found:
    """Paths, as their inner vertices, and what the search proved."""

    paths: Lists
    costs: Int64s
    bound: int | None  # no path costs less; None after a heuristic or unfinished search
    labels: int
    work: int  # roughly proportional to the time taken, and the same on every run
    true_costs: Int64s | None = None  # after an enumeration, by its true prices
    below: int | None = None  # after an enumeration, the threshold that it has kept to
    span: int = 0  # the part of the work which more threads would not shorten, as it was divided


class Pricer:
    """A graph prepared for labeling under a relaxation of elementarity.

    `remembers[v, u]` makes u an ng-neighbour of v, in place of the relaxation's nearest vertices.
    Under every relaxation, a cycle that takes no time is forbidden. `stop` is as in `Options`,
    for the time that a large graph takes to prepare.
    """

    def __init__(
        self,
        graph: Graph,
        relaxation: str = "ng-8",
        remembers: Flags | None = None,
        stop: Int32s | None = None,
    ) -> None:
        self.graph = graph
        self._stop = stop
        self._fault = np.zeros(1, np.int32)
        self.tightening_work = self.tightening_span = 0  # so far, as in `Found`
        self._relaxation = Relaxation.named(relaxation)
        if graph.waypoints.any():  # a short cycle may be one that returns to a waypoint
            self._relaxation = replace(self._relaxation, cycle=0)
        if remembers is None:
            remembers = nearest(graph, self._relaxation.ng_size, graph.time)
        elif np.shape(remembers) != (graph.vertices, graph.vertices):
            raise ValueError(f"remembers must be a square matrix of side {graph.vertices}")
        remembers = np.asarray(remembers, np.bool_) | instant_cycles(graph)
        remembers[:, graph.waypoints] = graph.waypoints[:, None]
        for each in graph.passing:
            remembers[:, list(each.members)] &= ~graph.waypoints[list(each.members)]
        remembers[[0, -1]] = remembers[:, [0, -1]] = False
        np.fill_diagonal(remembers, False)
        self._prepare(remembers)

    def _prepare(self, remembers: Flags) -> None:
        self.remembers = remembers
        self._networks: dict[bool, Any] = {}
        self._ordered()

    def _ordered(self, by_load: bool = False) -> Any:
        """The graph as C holds it, with one resource or the other as the main one."""
        if by_load not in self._networks:
            stop = self._stop
            neighbours = Lists.sized(self.remembers.sum(axis=1), np.nonzero(self.remembers)[1])
            graph = binding.graph_struct(
                self.graph, neighbours, self._relaxation.cycle, by_load, stop, self._fault
            )
            brief = self.graph.arcs < FEW_ARCS
            self._networks[by_load] = C.new("network", graph, stop=None if brief else stop)
        return self._networks[by_load]

    def _network_for(self, options: Options, *prices: Prices) -> Any:
        if options.by_load:
            if any(each.lateness is not None and np.any(each.lateness) for each in prices):
                raise ValueError("by_load cannot be combined with lateness")
            if any(isinstance(each, Delaying) for each in self.graph.resources):
                raise ValueError("by_load cannot be combined with a resource that delays paths")
            if options.ignore_load and not self.graph.demand[1:-1].all():
                raise ValueError("by_load with ignore_load needs a demand at each inner vertex")
        return self._ordered(options.by_load)

    def shortest(self, prices: Prices, options: Options = DEFAULTS) -> Found:
        """Paths that cost less than `options.below`, cheapest first."""
        found, waypoints = self._shortest(prices, options), self.graph.waypoints
        # Decremental state-space relaxation (Righini and Salani 2008). What it learns is kept.
        while self._relaxation.elementary and (cyclic := has_cycle(found.paths, waypoints)).any():
            if not cyclic[0]:
                return replace(found, paths=found.paths.take(~cyclic), costs=found.costs[~cyclic])
            cheapest = found.paths.take(np.flatnonzero(cyclic)[:CYCLIC_PATHS_A_ROUND])
            self._prepare(forbid_cycles(self.remembers, cheapest, len(waypoints), waypoints))
            again = self._shortest(prices, options)
            counts = {n: getattr(found, n) + getattr(again, n) for n in ("labels", "work", "span")}
            found = replace(again, **counts)
        return found

    def _shortest(self, prices: Prices, options: Options) -> Found:
        search = Search(options, self.graph, options.heuristic and self.graph.arcs < FEW_ARCS)
        network = self._network_for(options, prices)
        done = self._run(search, "shortest", network, self._prices(prices), search.options)
        paths, costs = search.paths()
        proven = done and not options.heuristic
        bound = int(costs.min(initial=options.below)) if proven else None
        labels, work, span = search.counts
        return Found(paths, costs, bound, labels, work, span=span)

    def tighten(self, prices: Prices, options: Options) -> Graph | None:
        """The graph without the arcs and start times that no path below `options.below` can use.

        None if a limit was reached.
        """
        search = self._exact_search(options)
        opens, closes = np.zeros((2, self.graph.arcs), np.int32)
        network = self._network_for(options, prices)
        arguments = network, self._prices(prices), search.options, opens, closes
        done = self._run(search, "tighten", *arguments)
        self.tightening_work += search.result.work
        self.tightening_span += search.result.span
        if not done:
            return None
        if options.by_load:
            graph = replace(self.graph, arc_lightest=opens, arc_heaviest=closes)
        else:
            graph = replace(self.graph, arc_opens=opens, arc_closes=closes)
        return graph.with_arcs(opens <= closes)

    def enumerate(self, prices: Prices, true_prices: Prices, options: Options) -> Found:
        """Elementary paths below `options.below`, one for each set of vertices.

        Cuts forget nothing here, whatever their memories. A path is left out only if a prefix of it
        can be reordered to end at the same vertex, no worse in any resource and at no higher true
        cost. If a limit is reached, there are no paths and no bound.
        """
        search = self._exact_search(options)
        both = self._prices(prices), self._prices(true_prices)
        network = self._network_for(options, prices, true_prices)
        done = self._run(search, "enumerate", network, *both, search.options)
        paths, costs = search.paths()
        bound = int(costs.min(initial=UNLIMITED)) if done else None
        labels, work, span = search.counts
        return Found(
            paths, costs, bound, labels, work, search.true_costs(), search.result.below, span
        )

    def admits(self, paths: Lists) -> Flags:
        """Which paths respect the graph and the relaxation."""
        admitted = np.zeros(len(paths), np.bool_)
        C.call("admits", self._ordered(), binding.lists_struct(paths), admitted)
        binding.check_functions(self._fault)
        if self._relaxation.elementary:
            admitted &= ~has_cycle(paths, self.graph.waypoints)
        return admitted

    def costs(self, prices: Prices, paths: Lists) -> Int64s:
        """What each path of the graph costs."""
        return self._costs(prices, paths, None)

    def arcs(self, prices: Prices, paths: Lists) -> Lists:
        """The arcs by which each admitted path costs least."""
        arcs = Lists.sized(paths.sizes + 1, np.zeros(len(paths.items) + len(paths), np.int32))
        self._costs(prices, paths, arcs.items)
        return arcs

    def _costs(self, prices: Prices, paths: Lists, arcs: Int32s | None) -> Int64s:
        costs, lists = np.zeros(len(paths), np.int64), binding.lists_struct(paths)
        C.call("costs", self._ordered(), self._prices(prices), lists, costs, arcs)
        binding.check_functions(self._fault)
        return costs

    def counts(self, cuts: Cuts, paths: Lists) -> Int32s:
        """How often each cut counts each path of the graph, as a paths x cuts matrix."""
        counting = self.counting(cuts, paths)
        counts = np.zeros((len(paths), len(cuts)), np.int32)
        np.add.at(counts, (counting.owners, counting.items), 1)
        return counts

    def counting(self, cuts: Cuts, paths: Lists) -> Lists:
        """For each path of the graph, the cuts that count it, each as often as they do."""
        # What is out of range is for the kernel to refuse.
        members = np.bincount(cuts.members.items.clip(0, self.graph.vertices), minlength=1)
        counting = np.empty(members.take(paths.items, mode="clip").sum(), np.int32)
        starts = np.zeros(len(paths) + 1, np.int64)
        structs = C.struct("cuts", **vars(cuts)), binding.lists_struct(paths)
        C.call("counting", self._ordered(), *structs, starts, counting)
        return Lists(starts, counting[: starts[-1]])

    def _run(self, search: Search, function: str, *arguments: Any) -> bool:
        done = search.run(function, *arguments)
        binding.check_functions(self._fault)
        return done

    def _prices(self, prices: Prices) -> Struct:
        return binding.prices_struct(prices, self.graph)

    def _exact_search(self, options: Options) -> Search:
        if options.heuristic:
            raise ValueError("this search must be exact: leave the heuristic options unset")
        return Search(options, self.graph)
