"""Pricing by labeling: heuristics of rising cost, and then the exact search."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace

import numpy as np

from bcp.colgen.centre import Centre
from bcp.colgen.parameters import PricingParameters
from bcp.colgen.pricers import Pricers, units
from bcp.colgen.resources import Resources
from bcp.colgen.stages import Stages
from bcp.colgen.support import Support
from bcp.formulation.columns import Columns, EnumeratedRoutes
from bcp.formulation.duals import DualBound, Duals
from bcp.formulation.networks import Networks
from bcp.formulation.node import Node
from bcp.master.inspection import Priced
from bcp.model.arrays import Floats
from bcp.search.run import Run
from pricing import Options

FEW_ARCS_SHARE = 0.3  # a relaxation that leaves more of the arcs has failed
GAP_SEARCHES = 3.0  # to label both ways to the end, as within a gap, takes so many exact searches


class Labeling:
    """Lives as long as the solve, and learns which resource binds and what each stage costs."""

    def __init__(self, run: Run, root: Node, centre: Floats | None = None) -> None:
        """`centre` holds duals for the root's rows that have proven a bound."""
        self._run = run
        self.parameters = run.settings.group(PricingParameters)
        self.stages = Stages(run.settings)
        self.centre = Centre(run, root.rows, centre)
        self._resources = Resources(run.problem, root.graphs, self.parameters)
        self._resources.note_routes(root.columns, weight=1.0)
        self.support = Support(run.problem.size + 2, self.parameters.support_span)
        self.support.note(root.columns)
        self._relaxed = False  # whether the last exact search left the second resource out
        self._pricers = Pricers(run, self.support, self.parameters.first_memory)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """The stages forget what the block's searches have cost, as their graphs are unusual."""
        kept, self.stages = self.stages, deepcopy(self.stages)
        try:
            yield
        finally:
            self.stages = kept

    def heuristic(self, duals: Duals, networks: Networks, margin: int) -> Priced:
        """Search at the next heuristic stage for routes of a scaled reduced cost below `margin`."""
        options = self._options(self.stages.options, networks, margin)
        with self._run.statistics.timing("heuristic pricing"), self._within_memory():
            priced = self._pricers.shortest(networks, duals, self._resources.heuristic(options))
            self._resources.note_routes(priced.columns)
            return priced
        return Priced(Columns.empty(), 0)

    def exact(self, duals: Duals, networks: Networks, margin: int, budget: float) -> Priced:
        """Likewise exactly. A search that runs out of its budget or of memory proves nothing."""
        options, statistics = self._options(Options(), networks, margin), self._run.statistics
        with statistics.timing("exact pricing"), self._within_memory():
            priced = self._in_either_order(networks, duals, options, statistics.work + budget)
            statistics.events["searches cut short"] += priced.least is None
            return priced
        return Priced(Columns.empty(), 0)

    def _options(self, options: Options, networks: Networks, margin: int) -> Options:
        if self._run.settings.plain_pricing:
            size, both = self._run.problem.size, options.heuristic
            return replace(options, max_paths=size, bidirectional=both)
        return replace(
            options,
            below=0 if options.early_stop else margin,  # an early stop needs improving paths
            max_paths=max(self.parameters.paths, networks.vertices),
            # The cheapest paths of a large graph would all lie in one region.
            spread=networks.vertices > self.parameters.paths,
        )

    @contextmanager
    def _within_memory(self) -> Iterator[None]:
        """A search that runs out of memory ends the block, if the next one can have more."""
        try:
            yield
        except MemoryError:
            if not self._pricers.grow_memory():
                raise

    def _until(self, options: Options, deadline: float) -> Options:
        """The options of a search that ends by then on the work clock."""
        if self._run.settings.plain_pricing:
            return options
        return replace(options, max_work=units(max(0, deadline - self._run.statistics.work) / 2))

    def _in_either_order(
        self, networks: Networks, duals: Duals, options: Options, deadline: float
    ) -> Priced:
        statistics, resources = self._run.statistics, self._resources
        priced, work = self._lazy_search(networks, duals, options, deadline)
        if resources.trial_is_due(work):
            resources.swap()
            relaxed, deadline = self._relaxed, statistics.work + self.parameters.trial_share * work
            swapped, _ = self._lazy_search(networks, duals, options, deadline)
            if swapped.least is not None:
                statistics.events["changes of the main resource"] += 1
                return swapped
            resources.swap()
            self._relaxed = relaxed
        return priced

    def _lazy_search(
        self, networks: Networks, duals: Duals, options: Options, deadline: float
    ) -> tuple[Priced, float]:
        """Search exactly, at first without the second resource if it seldom binds.

        Also returns the work that the next such search is expected to take.
        """
        statistics, resources = self._run.statistics, self._resources
        options, started = replace(options, by_load=resources.by_load), statistics.work
        self._relaxed = self._run.settings.lazy_capacity and not resources.second_is_needed
        first = self._until(replace(options, ignore_load=self._relaxed), deadline)
        priced, work = self._pricers.shortest(networks, duals, first), statistics.work - started
        if not self._relaxed or priced.least is None:
            return priced, work
        second = "time" if resources.by_load else "capacity"
        if min(priced.least) >= priced.cheapest:
            resources.note_relaxation(failed=False)
            statistics.events[f"{second} left out"] += 1
            return priced, work
        statistics.events[f"{second} put back"] += 1
        if not resources.second_is_costly:
            early = min(deadline, statistics.work + self.parameters.costly_ratio * work)
            full = self._pricers.shortest(networks, duals, self._until(options, early))
            if full.least is not None or early == deadline:
                resources.note_relaxation(failed=True)
                self._relaxed = False
                return full, statistics.work - started - work
            resources.note_costly()
            started = statistics.work - work
        priced = self._restricted_search(priced, networks, duals, options, deadline)
        return priced, statistics.work - started

    def _restricted_search(
        self, relaxed: Priced, networks: Networks, duals: Duals, options: Options, deadline: float
    ) -> Priced:
        """Search with both resources, on the few arcs of the relaxation's cheap paths.

        A route that needs another arc costs at least their threshold, even in the relaxation.
        """
        options = replace(options, below=relaxed.cheapest // 2)
        without = replace(options, ignore_load=True)
        small = self._pricers.tightened(networks, duals, self._until(without, deadline))
        if small is None:
            return replace(relaxed, least=None)
        self._run.statistics.events["searches within a relaxation"] += 1
        self._resources.note_relaxation(failed=small.arcs > FEW_ARCS_SHARE * networks.arcs)
        full = self._pricers.shortest(small, duals, self._until(options, deadline))
        # The small graphs come from a relaxation, and may admit routes that the node's do not.
        admitted = full.columns.take(networks.admits(full.columns))
        columns = Columns.concatenate([admitted, relaxed.columns])
        columns = columns.take(np.sort(np.unique(columns.fingerprints, return_index=True)[1]))
        least = full.least and relaxed.least and list(map(max, full.least, relaxed.least))
        return Priced(columns, min(full.cheapest, relaxed.cheapest), least)

    def tightened(
        self, dual_bound: DualBound, networks: Networks, max_work: float
    ) -> Networks | None:
        """The graphs without what no better plan can use, or None if that takes too much."""
        options = self._gap_options(dual_bound.threshold(self._run.incumbent.cutoff), max_work)
        return self._pricers.tightened(networks, dual_bound.duals, options)

    def enumerate(
        self, dual_bound: DualBound, networks: Networks, below: int, most: int, max_work: float
    ) -> EnumeratedRoutes | None:
        """The cheapest routes of a scaled reduced cost below `below`, or None past a limit."""
        options = replace(self._gap_options(below, max_work), max_paths=most)
        return self._pricers.enumerate(networks, dual_bound.duals, options)

    def _gap_options(self, below: int, max_work: float) -> Options:
        options = Options(below=below, max_work=units(max_work / 2))
        return replace(options, by_load=self._resources.by_load, ignore_load=self._relaxed)
