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
        parts, costs, bounds = [], [], []
        for fleet, found in enumerate(self._search_fleets(networks, duals, options)):
            pricer = networks.pricers[fleet]
            self._splits.earn(fleet, found.work)
            paths, own_costs = found.paths, found.costs
            if options.ignore_load:
                feasible = pricer.admits(paths)
                paths, own_costs = paths.take(feasible), own_costs[feasible]
            parts.append(networks.columns(fleet, paths))
            costs.append(own_costs)
            bounds.append(None if found.bound is None else min(0, found.bound))
        columns, reduced = Columns.concatenate(parts), np.concatenate(costs)
        if len(parts) > 1:
            columns = columns.take(np.argsort(reduced, kind="stable"))
        self._support.age()
        self._support.note(columns)
        least = [bound for bound in bounds if bound is not None]
        return Priced(columns, int(reduced.min(initial=0)), least if least == bounds else None)

    def _search_fleets(self, networks: Networks, duals: Duals, options: Options) -> list[Found]:
        """The fleets share `max_work`. Once one has passed it, the others are left out."""
        prices, options = self._prices(networks, duals), self._completed(options)

        def search(fleet: int) -> Found:
            favoured = self._support.arcs(networks, fleet) if options.degree else None
            own = replace(options, favoured=favoured)
            return networks.pricers[fleet].shortest(prices[fleet], own)

        if options.beam:  # these are too brief to keep all threads busy, and take little memory
            self._charge(*(found := self._run.threads.map(search, range(len(prices)))))
            return found
        found = []
        for fleet in range(len(prices)):
            found.append(last := search(fleet))
            self._charge(last)
            if options.max_work < UNLIMITED:
                if last.bound is None:
                    break
                options = replace(options, max_work=max(1, options.max_work - last.work // 2))
        return found

    def tightened(self, networks: Networks, duals: Duals, options: Options) -> Networks | None:
        """The graphs without what no route below the threshold can use, or None past a limit."""
        graphs: list[Graph] = []
        for pricer, prices in zip(networks.pricers, self._prices(networks, duals), strict=True):
            work, span = pricer.tightening_work, pricer.tightening_span
            graph = pricer.tighten(prices, self._completed(options))
            self._charge_units(pricer.tightening_work - work, pricer.tightening_span - span)
            if graph is None:
                return None
            graphs.append(graph)
        return networks.with_graphs(graphs)

    def enumerate(
        self, networks: Networks, duals: Duals, options: Options
    ) -> EnumeratedRoutes | None:
        """The routes below the threshold, or a lower one that keeps them within `max_paths`.

        None past another limit.
        """
        parts: list[Columns] = []
        costs = []
        # Of two orders that cost the same, only one may obey the node's rows.
        options = replace(options, narrow=True, keep_ties=bool(duals.rows.cuts.branching.any()))
        for fleet, prices in enumerate(self._prices(networks, duals)):
            room = options.max_paths - sum(map(len, parts))
            room = max(1, room, options.max_paths // len(networks.pricers))
            own = self._completed(replace(options, max_paths=room))
            try:
                found = networks.pricers[fleet].enumerate(prices, networks.true_prices[fleet], own)
            except MemoryError:
                self._run.statistics.work += rates.LABELING_BYTE * self._memory
                return None
            self._charge(found)
            if found.bound is None or found.true_costs is None or found.below is None:
                return None
            parts.append(Columns(found.paths, np.full(len(found.paths), fleet), found.true_costs))
            costs.append(found.costs)
            options = replace(options, below=found.below)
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
        self._charge(found)
        return found

    def _completed(self, options: Options) -> Options:
        return replace(
            options,
            completion_bounds=options.completion_bounds and self._run.settings.completion_bounds,
            max_bytes=max(1, min(self._memory, self._run.limits.spare_memory) * 2 // 3),
            threads=self._run.threads,
            stop=self._run.limits.flag,
        )

    def _charge(self, *side_by_side: Found) -> None:
        self._run.statistics.labels += sum(found.labels for found in side_by_side)
        work, span = sum(f.work for f in side_by_side), max(f.span for f in side_by_side)
        self._charge_units(work, span, calls=len(side_by_side))

    def _charge_units(self, work: int, span: int, calls: int = 1) -> None:
        self._run.statistics.work += calls * rates.CALL
        self._run.statistics.charge(rates.LABELING_UNIT * work, rates.LABELING_UNIT * span)
