"""Pricing by labeling: heuristics of rising cost, and then the exact search."""

import math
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
    Options(beam=1, degree=12, completion_bounds=False),
    Options(beam=8, degree=25),
)
PATHS = 300
NOVEL = 0
# A heuristic has run dry once the doubt left in the LP's objective is under this share of it,
FIRST_DRY = (0.05, 0.003)
# or later under this share of the doubt that the next stage revealed.
DRY_SHARE = 0.25
# A stage is passed over if the next takes less than this multiple of its work and the LP's.
SKIP_RATIO = 1.5
# On the work clock, for each of the pricer's units.
UNIT_WORK = 4e-8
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
        heuristics = STAGES if run.settings.heuristic_pricing else ()
        self._stages = (*heuristics, Options(early_stop=run.settings.early_stop))
        self._exact = len(heuristics)
        self._stage = 0
        self._work = [math.inf] * len(self._stages)  # of each stage's last search
        self._dry: list[float | None] = []
        self._lp_work = 0.0
        self._tries_without_load = self._failures_without_load = 0
        self._ignored_load = False  # in the last exact search

    @property
    def exact_work(self) -> float:
        return self._work[-1] if self._work[-1] < math.inf else 0.0

    def restart(self) -> None:
        self._dry = [None] * self._exact
        self._stage = next(s for s in range(self._exact + 1) if not self._idle(s))

    def _idle(self, stage: int) -> bool:
        if stage == self._exact:
            return False
        return min(self._work[stage + 1 :]) < SKIP_RATIO * (self._work[stage] + self._lp_work)

    def review(self, doubt: float, objective: float, lp_work: float) -> None:
        self._lp_work = lp_work
        self._used = used = self._stage
        for stage in range(used):
            self._dry[stage] = DRY_SHARE * doubt if stage == used - 1 else math.inf
        for stage in range(self._exact):
            dry = self._dry[stage]
            if doubt > (FIRST_DRY[stage] * objective if dry is None else dry) and not self._idle(stage):
                self._stage = stage
                return
        self._stage = min(used + 1, self._exact)

    def escalate(self) -> bool:
        """False if the last search was exact."""
        self._stage = min(self._used + 1, self._exact)
        return self._used < self._exact

    def skip_heuristics(self) -> None:
        self._stage = self._exact

    def price(self, duals: Duals, networks: Networks, margin: int, max_labels: int | None) -> Priced:
        tally = self._run.tally
        if max_labels is None:
            self._stage = max(0, min(self._stage, self._exact - 1))
        options = replace(self._stages[self._stage], below=margin, max_paths=PATHS)
        prices, started = duals.prices(networks), tally.work
        if self._stage < self._exact:
            with tally.timing("heuristic pricing"):
                priced = self._price(networks, prices, options)
        else:
            with tally.timing("exact pricing"):
                priced = self._prove(networks, prices, replace(options, max_labels=max_labels or UNLIMITED))
        self._work[self._stage] = tally.work - started
        return priced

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
        if priced.least is None and not options.early_stop:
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

    def _price(self, networks: Networks, prices: list[Prices], options: Options) -> Priced:
        parts, costs, bounds = [], [], []
        for fleet, pricer in enumerate(networks.pricers):
            found = pricer.shortest(prices[fleet], self._completed(options))
            self._charge(found)
            paths, own_costs = found.paths, found.costs
            if options.ignore_load:
                light = pricer.admits(paths)
                paths, own_costs = paths.take(light), own_costs[light]
            cols = networks.columns(fleet, paths)
            if NOVEL:
                arcs = cols.arcs(networks.vertices)
                new = np.bincount(arcs.owners[np.unique(arcs.items, return_index=True)[1]], minlength=len(cols))
                cols, own_costs = cols.take(new >= NOVEL), own_costs[new >= NOVEL]
            parts.append(cols)
            costs.append(own_costs)
            bounds.append(None if found.bound is None else min(0, found.bound))
        columns, reduced = Columns.concatenate(parts), np.concatenate(costs)
        if len(parts) > 1:
            columns = columns.take(np.argsort(reduced, kind="stable"))
        least = [bound for bound in bounds if bound is not None]
        return Priced(columns, int(reduced.min(initial=0)), least if least == bounds else None)

    def _charge(self, found: Found) -> None:
        self._run.tally.labels += found.labels
        self._run.tally.work += UNIT_WORK * found.work
