"""Pricing by labeling: heuristics of rising cost, and then the exact search."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from bcp.heuristics.schedule import LocalSearch
from bcp.master import ladder
from bcp.master.columns import Columns
from bcp.master.cover import Listing
from bcp.master.duals import Certificate, Duals
from bcp.master.ladder import Ladder, Rung
from bcp.master.load import LoadRecord, shortest_under_toll
from bcp.master.networks import Networks
from bcp.master.pool import Priced
from bcp.master.run import Run
from pricing import Graph, Options, Prices
from pricing.options import UNLIMITED

PATHS = 300  # asked of each search, for at the LP's own duals many of them do not pay
# On the work clock, for each of the pricer's units.
UNIT_WORK = 4e-8
CALL_WORK = 2e-3
# A search may take this many bytes. If one that is needed cannot do with that, local search first
# gets a multiple of the work lost, and then the search gets more.
FIRST_ROOM = 3 * 2**30
ROOM_GROWTH = 1.5
LOST_WORK_MULTIPLE = 3.0
BYTE_WORK = 4e-9  # the work that it takes to fill the room


class TooMuchWork(Exception):
    """The exact search passed its cap."""


def _units(work: float) -> int:
    return 1 + int(work / UNIT_WORK) if work < math.inf else UNLIMITED


class Labeling:
    """One for a solve: it learns whether load binds, and what each stage costs."""

    def __init__(self, run: Run, local_search: LocalSearch) -> None:
        self._run = run
        self._local_search = local_search
        heuristics = ladder.heuristics() if run.settings.heuristic_pricing else []
        if run.settings.early_stop:
            heuristics.append(Rung(Options(early_stop=True)))
        self.ladder = Ladder([*heuristics, Rung(Options())])
        self._load = LoadRecord(run.problem)
        self._ignored_load = False  # in the last exact search
        self._room = FIRST_ROOM

    def price(
        self,
        duals: Duals,
        networks: Networks,
        margin: int,
        *,
        max_work: float = math.inf,
        spread: bool = False,
    ) -> Priced:
        """Search on the ladder's next rung for routes of a scaled reduced cost below `margin`."""
        prices, options = duals.prices(networks), self.ladder.options
        options = replace(
            options,
            below=0 if options.early_stop else margin,  # its first paths must be of use
            max_paths=max(PATHS, networks.vertices),
            spread=spread or networks.vertices > PATHS,  # the cheapest would all lie in one region
        )
        while True:
            try:
                if self.ladder.at_top:
                    return self._prove(
                        networks, prices, replace(options, max_work=_units(max_work))
                    )
                return self._guess(duals, networks, prices, options)
            except MemoryError:
                if max_work < math.inf:
                    raise TooMuchWork from None
                if self._room >= self._run.limits.spare_memory:
                    raise
            self._run.tally.events["searches out of room"] += 1
            self._local_search.take_over(LOST_WORK_MULTIPLE * BYTE_WORK * self._room)
            self._room = int(ROOM_GROWTH * self._room)

    def _guess(
        self, duals: Duals, networks: Networks, prices: list[Prices], options: Options
    ) -> Priced:
        toll = self._load.toll(duals.values) if options.beam else 0
        if options.beam > 1 and self._load.fills_routes:
            options = replace(options, load_blind=False)
        with self._run.tally.timing("heuristic pricing"):
            priced = self._price(networks, prices, options, toll)
        self._load.note_routes(priced.columns)
        return priced

    def _prove(self, networks: Networks, prices: list[Prices], options: Options) -> Priced:
        tally = self._run.tally
        self._ignored_load = self._run.settings.lazy_capacity and not self._load.spoils_proofs
        with tally.timing("exact pricing"):
            if self._ignored_load:
                priced = self._price(networks, prices, replace(options, ignore_load=True))
                overloaded = priced.least is not None and min(priced.least) < priced.cheapest
                self._load.note_proof(overloaded)
                self._ignored_load = not overloaded
                tally.events["capacity put back" if overloaded else "capacity left out"] += 1
            if not self._ignored_load:
                priced = self._price(networks, prices, options)
        if priced.least is None:
            raise TooMuchWork
        return priced

    def attempt(self, duals: Duals, networks: Networks, max_work: float) -> Priced:
        """An exact search that gives up after that much work, and then proves nothing."""
        options = Options(max_paths=PATHS, max_work=_units(max_work))
        with self._run.tally.timing("exact pricing"), suppress(MemoryError):
            options = replace(options, ignore_load=not self._load.fills_routes)
            return self._price(networks, duals.prices(networks), options)
        return Priced(Columns.empty(), 0)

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

    def _gap_options(self, below: int, max_work: float) -> Options:
        options = Options(below=below, ignore_load=self._ignored_load)
        return self._completed(replace(options, max_work=_units(max_work)))

    def _completed(self, options: Options) -> Options:
        return replace(
            options,
            completion_bounds=options.completion_bounds and self._run.settings.completion_bounds,
            max_bytes=max(1, min(self._room, self._run.limits.spare_memory)),
            threads=self._local_search.free_threads(),
            stop=self._run.limits.flag,
        )

    def _price(
        self, networks: Networks, prices: list[Prices], options: Options, toll: int = 0
    ) -> Priced:
        parts, costs, bounds = [], [], []
        for fleet, pricer in enumerate(networks.pricers):
            search = partial(shortest_under_toll, pricer, toll) if toll else pricer.shortest
            found = search(prices[fleet], self._completed(options))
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
