"""Pricing by labeling: heuristics of rising cost, and then the exact search."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bcp.master.columns import Columns
from bcp.master.duals import Certificate, Duals
from bcp.master.networks import Networks
from bcp.master.pool import Priced
from bcp.master.run import Run
from pricing import Found, Graph, Options, Prices
from pricing.options import UNLIMITED

STAGES = (
    Options(beam=1, blind=True, degree=12, max_paths=60, completion_bounds=False),
    Options(beam=8, degree=20, max_paths=100),
)
EXACT = Options(max_paths=150)
# A stage that finds fewer columns than this has run dry.
FEW_COLUMNS = 5
# On the work clock, for each of the pricer's units.
UNIT_WORK = 3e-8
# Exact labeling takes load on for good once leaving it out has failed this often, and this share.
LOAD_FAILURES = 2
LOAD_FAILURE_SHARE = 0.25


class TooManyLabels(Exception):
    """The exact search passed its cap and found no column."""


class Labeling:
    """One for a solve: it learns whether load binds, and how hard the exact search has become."""

    def __init__(self, run: Run, threads: Callable[[], int]) -> None:
        self._run = run
        self._threads = threads
        self._stages = STAGES if run.settings.heuristic_pricing else ()
        self._stage = 0
        self._tries_without_load = self._failures_without_load = 0
        self._ignored_load = False  # in the last exact search
        self.exact_work = 0.0  # of the last exact search

    def rewind(self) -> None:
        """The LP has changed enough for the cheapest heuristic to be worth a try again."""
        self._stage = 0

    def guess(self, duals: Duals, networks: Networks, tolerance: int) -> Priced:
        """Look for columns by heuristics alone."""
        prices = duals.prices(networks)
        priced = Priced(Columns.empty(), 0)
        while self._stage < len(self._stages):
            with self._run.tally.timing("heuristic pricing"):
                priced = self._price(networks, prices, self._stages[self._stage], tolerance)
            last = self._stage == len(self._stages) - 1
            self._stage += len(priced.columns) < FEW_COLUMNS and not last
            if len(priced.columns) or last:
                break
        return priced

    def prove(
        self, duals: Duals, networks: Networks, tolerance: int, max_labels: int = UNLIMITED
    ) -> Priced:
        """Find columns, or prove that there are none."""
        tally, settings = self._run.tally, self._run.settings
        prices, started = duals.prices(networks), tally.work
        options = replace(EXACT, max_labels=max_labels)
        if settings.early_stop:
            # Paths within the tolerance must not be the ones that end the search.
            options = replace(options, early_stop=True, below=-tolerance)
        self._ignored_load = settings.lazy_capacity and not self._load_binds
        with tally.timing("exact pricing"):
            if self._ignored_load:
                self._tries_without_load += 1
                priced = self._price(
                    networks, prices, replace(options, ignore_load=True), tolerance
                )
                if not len(priced.columns) and priced.cheapest < -tolerance:
                    self._failures_without_load += 1
                    self._ignored_load, started = False, tally.work
                tally.events[
                    "capacity left out" if self._ignored_load else "capacity put back"
                ] += 1
            if not self._ignored_load:
                priced = self._price(networks, prices, options, tolerance)
        self.exact_work = tally.work - started
        if priced.least is None and not len(priced.columns):
            raise TooManyLabels
        return priced

    def tightened(
        self, certificate: Certificate, networks: Networks, max_labels: int
    ) -> Networks | None:
        """The graphs without what no better plan can use, or None if that takes too many labels."""
        graphs: list[Graph] = []
        options = self._gap_options(certificate, max_labels=max_labels)
        for pricer, prices in zip(
            networks.pricers, certificate.duals.prices(networks), strict=True
        ):
            self._run.tally.work += 2 * self.exact_work
            if (graph := pricer.tighten(prices, options)) is None:
                return None
            graphs.append(graph)
        return networks.with_graphs(graphs)

    def enumerated(
        self, certificate: Certificate, networks: Networks, max_labels: int, max_routes: int
    ) -> Columns | None:
        """Routes among which a best plan lies, if any beats the incumbent; None if too many."""
        parts: list[Columns] = []
        for fleet, prices in enumerate(certificate.duals.prices(networks)):
            room = max(1, max_routes - sum(map(len, parts)))
            options = self._gap_options(certificate, max_labels=max_labels, max_paths=room)
            found = networks.pricers[fleet].enumerate(prices, networks.true_prices[fleet], options)
            self._charge(found)
            if found.bound is None:
                return None
            parts.append(Columns(found.paths, np.full(len(found.paths), fleet), found.costs))
        return Columns.concatenate(parts)

    @property
    def _load_binds(self) -> bool:
        allowed = max(LOAD_FAILURES, LOAD_FAILURE_SHARE * self._tries_without_load)
        return self._failures_without_load >= allowed

    def _gap_options(self, certificate: Certificate, **limits: Any) -> Options:
        below = certificate.threshold(self._run.incumbent.cutoff)
        return self._completed(Options(below=below, ignore_load=self._ignored_load, **limits))

    def _completed(self, options: Options) -> Options:
        return replace(
            options,
            completion_bounds=options.completion_bounds and self._run.settings.completion_bounds,
            threads=self._threads(),
            stop=self._run.limits.flag,
        )

    def _price(
        self, networks: Networks, prices: list[Prices], options: Options, tolerance: int
    ) -> Priced:
        parts, bounds, cheapest = [], [], 0
        for fleet, pricer in enumerate(networks.pricers):
            found = pricer.shortest(prices[fleet], self._completed(options))
            self._charge(found)
            useful = found.costs < -tolerance
            if options.ignore_load:
                useful &= pricer.admits(found.paths)
            parts.append(networks.columns(fleet, found.paths.take(useful)))
            bounds.append(found.bound)
            cheapest = int(found.costs.min(initial=cheapest))
        least = [bound for bound in bounds if bound is not None]
        return Priced(Columns.concatenate(parts), cheapest, least if least == bounds else None)

    def _charge(self, found: Found) -> None:
        self._run.tally.labels += found.labels
        self._run.tally.work += UNIT_WORK * found.work
