"""The pricer's searches for all fleets at once, within a solve's limits and on its work clock."""

from dataclasses import replace

import numpy as np

from bcp.colgen.splits import Splits
from bcp.colgen.support import Support
from bcp.formulation.columns import Columns, EnumeratedRoutes
from bcp.formulation.duals import Duals
from bcp.formulation.networks import Networks
from bcp.master.inspection import Priced
from bcp.search import rates
from bcp.search.run import Run
from pricing import Found, Graph, Options, Pricer, Prices
from pricing.options import UNLIMITED


def units(work: float) -> int:
    """That much of the work clock, as the pricer's `max_work`."""
    return int(min(1 + work / rates.LABELING_UNIT, UNLIMITED))


class Pricers:
    def __init__(self, run: Run, support: Support, memory: int) -> None:
        """One search may take that many bytes."""
        self._run, self._support, self._memory = run, support, memory
        self._splits = Splits(self._search)

    def shortest(self, networks: Networks, duals: Duals, options: Options) -> Priced:
        """The fleets share `max_work`. Once one has passed it, the others are left out."""
        parts, costs, bounds = [], [], []
        for fleet, prices in enumerate(self._prices(networks, duals)):
            pricer = networks.pricers[fleet]
            favoured = self._support.arcs(networks, fleet) if options.degree else None
            found = self._search(pricer, prices, replace(options, favoured=favoured))
            self._splits.earn(fleet, found.work)
            paths, own_costs = found.paths, found.costs
            if options.ignore_load:
                feasible = pricer.admits(paths)
                paths, own_costs = paths.take(feasible), own_costs[feasible]
            parts.append(networks.columns(fleet, paths))
            costs.append(own_costs)
            bounds.append(None if found.bound is None else min(0, found.bound))
            if found.bound is None and options.max_work < UNLIMITED:
                break
            if options.max_work < UNLIMITED:
                options = replace(options, max_work=max(1, options.max_work - found.work // 2))
        columns, reduced = Columns.concatenate(parts), np.concatenate(costs)
        if len(parts) > 1:
            columns = columns.take(np.argsort(reduced, kind="stable"))
        self._support.age()
        self._support.note(columns)
        least = [bound for bound in bounds if bound is not None]
        return Priced(columns, int(reduced.min(initial=0)), least if least == bounds else None)

    def tightened(self, networks: Networks, duals: Duals, options: Options) -> Networks | None:
        """The graphs without what no route below the threshold can use, or None past a limit."""
        graphs: list[Graph] = []
        for pricer, prices in zip(networks.pricers, self._prices(networks, duals), strict=True):
            work, span = pricer.tightening_work, pricer.tightening_span
            graph = pricer.tighten(prices, self._completed(options))
            self._charge(pricer.tightening_work - work, pricer.tightening_span - span)
            if graph is None:
                return None
            graphs.append(graph)
        return networks.with_graphs(graphs)

    def enumerate(
        self, networks: Networks, duals: Duals, options: Options
    ) -> EnumeratedRoutes | None:
        """The routes below the threshold, or None past a limit. All fleets share `max_paths`."""
        parts: list[Columns] = []
        costs = []
        # Of two orders that cost the same, only one may obey the node's rows.
        options = replace(options, keep_ties=bool(duals.rows.cuts.branching.any()))
        for fleet, prices in enumerate(self._prices(networks, duals)):
            room = max(1, options.max_paths - sum(map(len, parts)))
            own = self._completed(replace(options, max_paths=room))
            try:
                found = networks.pricers[fleet].enumerate(prices, networks.true_prices[fleet], own)
            except MemoryError:
                self._run.statistics.work += rates.LABELING_BYTE * self._memory
                return None
            self._charge(found.work, found.span, found.labels)
            if found.bound is None or found.true_costs is None:
                return None
            parts.append(Columns(found.paths, np.full(len(found.paths), fleet), found.true_costs))
            costs.append(found.costs)
        return EnumeratedRoutes.of(Columns.concatenate(parts), np.concatenate(costs), options.below)

    def grow_memory(self) -> bool:
        """Double the limit after a search has run out of memory. False if no more is free."""
        if self._memory >= self._run.limits.spare_memory:
            return False
        self._run.statistics.events["searches out of memory"] += 1
        self._run.statistics.work += rates.LABELING_BYTE * self._memory
        self._memory *= 2
        return True

    def _prices(self, networks: Networks, duals: Duals) -> list[Prices]:
        given = enumerate(zip(networks.pricers, duals.prices(networks), strict=True))
        return [self._splits.applied(fleet, *each, duals.scale) for fleet, each in given]

    def _search(self, pricer: Pricer, prices: Prices, options: Options) -> Found:
        found = pricer.shortest(prices, self._completed(options))
        self._charge(found.work, found.span, found.labels)
        return found

    def _completed(self, options: Options) -> Options:
        return replace(
            options,
            completion_bounds=options.completion_bounds and self._run.settings.completion_bounds,
            max_bytes=max(1, min(self._memory, self._run.limits.spare_memory) * 2 // 3),
            threads=self._run.threads,
            stop=self._run.limits.flag,
        )

    def _charge(self, work: int, span: int, labels: int = 0) -> None:
        self._run.statistics.labels += labels
        self._run.statistics.work += rates.CALL
        self._run.statistics.charge(rates.LABELING_UNIT * work, rates.LABELING_UNIT * span)
