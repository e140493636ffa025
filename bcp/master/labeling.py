"""Pricing by labeling: heuristics of rising cost, and then the exact search."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bcp.master import ladder
from bcp.master.columns import Columns
from bcp.master.cover import Listing
from bcp.master.duals import Certificate, Duals
from bcp.master.ladder import Ladder, Rung
from bcp.master.networks import Networks
from bcp.master.pool import Priced
from bcp.master.run import Run
from pricing import Graph, Options, Prices

PATHS = 300  # asked of each search, for at the LP's own duals many of them do not pay
SPREAD = 0
GAP_LABELS = 6_000_000  # in a search of the whole gap; they take about a gigabyte
# On the work clock, for each of the pricer's units.
UNIT_WORK = 4e-8
CALL_WORK = 2e-3
# Exact labeling takes load on for good once leaving it out has failed this often, and this share.
LOAD_FAILURES = 2
LOAD_FAILURE_SHARE = 0.25


class TooManyLabels(Exception):
    """The exact search passed its cap."""


class Labeling:
    """One for a solve: it learns whether load binds, and what each stage costs."""

    def __init__(self, run: Run, threads: Callable[[], int]) -> None:
        self._run = run
        self._threads = threads
        heuristics = ladder.heuristics() if run.settings.heuristic_pricing else []
        if run.settings.early_stop:
            heuristics.append(Rung(Options(early_stop=True)))
        self.ladder = Ladder([*heuristics, Rung(Options())])
        self._tries_without_load = self._failures_without_load = 0
        self._ignored_load = False  # in the last exact search

    def price(self, duals: Duals, networks: Networks, margin: int, max_labels: int, spread: bool = False) -> Priced:
        """Search on the ladder's next rung for routes of a scaled reduced cost below `margin`."""
        tally, prices = self._run.tally, duals.prices(networks)
        options = replace(self.ladder.options, below=margin, max_paths=max(PATHS, networks.vertices), spread=bool(SPREAD or spread))
        if options.early_stop:  # its first paths must be of use
            options = replace(options, below=0)
        if not self.ladder.at_top:
            with tally.timing("heuristic pricing"):
                return self._price(networks, prices, options)
        with tally.timing("exact pricing"):
            return self._prove(networks, prices, replace(options, max_labels=max_labels))

    def _prove(self, networks: Networks, prices: list[Prices], options: Options) -> Priced:
        tally = self._run.tally
        self._ignored_load = self._run.settings.lazy_capacity and not self._load_binds
        if self._ignored_load:
            self._tries_without_load += 1
            priced = self._price(networks, prices, replace(options, ignore_load=True))
            if priced.least and min(priced.least) < priced.cheapest:
                self._failures_without_load += 1
                self._ignored_load = False
            tally.events["capacity left out" if self._ignored_load else "capacity put back"] += 1
        if not self._ignored_load:
            priced = self._price(networks, prices, options)
        if priced.least is None:
            raise TooManyLabels
        return priced

    def tightened(
        self, certificate: Certificate, networks: Networks, max_work: float
    ) -> Networks | None:
        """The graphs without what no better plan can use, or None if that takes too much."""
        graphs: list[Graph] = []
        options = self._gap_options(certificate.threshold(self._run.incumbent.cutoff), max_work)
        for pricer, prices in zip(
            networks.pricers, certificate.duals.prices(networks), strict=True
        ):
            before = pricer.tightening_work
            graph = pricer.tighten(prices, options)
            self._charge(pricer.tightening_work - before)
            if graph is None:
                return None
            graphs.append(graph)
        return networks.with_graphs(graphs)

    def listed(
        self, certificate: Certificate, networks: Networks, below: int, most: int, max_work: float
    ) -> Listing | None:
        """The routes of a scaled reduced cost below `below`, or None past either limit."""
        parts: list[Columns] = []
        costs = []
        for fleet, prices in enumerate(certificate.duals.prices(networks)):
            room = max(1, most - sum(map(len, parts)))
            options = replace(self._gap_options(below, max_work), max_paths=room)
            found = networks.pricers[fleet].enumerate(prices, networks.true_prices[fleet], options)
            self._charge(found.work, found.labels)
            if found.bound is None:
                return None
            parts.append(networks.columns(fleet, found.paths))
            costs.append(found.costs)
        return Listing.of(Columns.concatenate(parts), np.concatenate(costs), below)

    @property
    def _load_binds(self) -> bool:
        allowed = max(LOAD_FAILURES, LOAD_FAILURE_SHARE * self._tries_without_load)
        return self._failures_without_load >= allowed

    def _gap_options(self, below: int, max_work: float) -> Options:
        options = Options(below=below, ignore_load=self._ignored_load, max_labels=GAP_LABELS)
        return self._completed(replace(options, max_work=1 + int(max_work / UNIT_WORK)))

    def _completed(self, options: Options) -> Options:
        return replace(
            options,
            completion_bounds=options.completion_bounds and self._run.settings.completion_bounds,
            max_bytes=max(1, self._run.limits.spare_memory),
            threads=self._threads(),
            stop=self._run.limits.flag,
        )

    def _price(self, networks: Networks, prices: list[Prices], options: Options) -> Priced:
        parts, costs, bounds = [], [], []
        for fleet, pricer in enumerate(networks.pricers):
            found = pricer.shortest(prices[fleet], self._completed(options))
            self._charge(found.work, found.labels)
            paths, own_costs = found.paths, found.costs
            if options.ignore_load:
                light = pricer.admits(paths)
                paths, own_costs = paths.take(light), own_costs[light]
            parts.append(networks.columns(fleet, paths))
            costs.append(own_costs)
            bounds.append(None if found.bound is None else min(0, found.bound))
        columns, reduced = Columns.concatenate(parts), np.concatenate(costs)
        if len(parts) > 1:
            columns = columns.take(np.argsort(reduced, kind="stable"))
        least = [bound for bound in bounds if bound is not None]
        return Priced(columns, int(reduced.min(initial=0)), least if least == bounds else None)

    def _charge(self, work: int, labels: int = 0) -> None:
        self._run.tally.labels += labels
        self._run.tally.work += CALL_WORK + UNIT_WORK * work
