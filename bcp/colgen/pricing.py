"""The searches for one dual method: which comes next, at which duals, and what they have proven."""

import math
from functools import partial

import numpy as np

from bcp.colgen.convergence import TOLERATED_SHARE, WIDE_GAP, Convergence
from bcp.colgen.goal import Goal, OverBudget
from bcp.colgen.labeling import Labeling
from bcp.colgen.method import DualMethod, Found
from bcp.formulation.columns import Columns
from bcp.formulation.duals import DualBound, Duals
from bcp.formulation.evidence import Evidence
from bcp.master.inspection import EnumeratedPool, Priced
from bcp.master.management import ColumnManagement
from bcp.master.restricted import Master
from bcp.model.arrays import Floats
from bcp.search.run import Run

# A slightly negative reduced cost lowers the bound once for each vehicle that there is. It costs
# less to scale the duals down. That leaves this share of the tolerance, and less after a failure.
UNDISCOUNTED = 0.7
SLACK = TOLERATED_SHARE * WIDE_GAP  # an early bound's duals are scaled down this much further
MOST_FAILURES = 4  # after so many at inexact duals that change nothing, the LP takes over


class Pricing:
    def __init__(
        self,
        run: Run,
        labeling: Labeling,
        master: Master,
        management: ColumnManagement,
        pool: EnumeratedPool | None,
        goal: Goal,
        trial: bool,
    ) -> None:
        self._run, self._labeling = run, labeling
        self._master, self._management = master, management
        self._pool, self._goal, self._trial = pool, goal, trial
        self.bound: DualBound | None = None  # the best
        self.is_done = False  # whether the goal is met, or more searches are of no use
        self._searches, self._failures, self._deadline = 0, 0, run.statistics.work + goal.work
        self._stalls, self._has_risen = 0, False  # whether the last search has raised the bound
        self._settled = False  # whether the last search has left the duals nearly as they were
        self._work: float | None = None  # of the last search, if it was one of the stages

    def search(self, method: DualMethod, state: Convergence) -> Found:
        labeling, started = self._labeling, self._run.statistics.work
        labeling.support.note(method.optimum.fractional.columns)
        self._work = None
        if self._pool:
            return self._inspect(self._pool, method, state)
        if not self._goal.proves:
            labeling.stages.stay_heuristic()
        elif self._goal.early and self._bound_is_due(method, state):
            return self._prove_early(method, state)
        if labeling.stages.exact:
            found = self._search_exactly(state)
        else:
            duals = self._duals(state, discounted=False)
            margin = 0 if method.inexact else state.margin(duals, self._run.ceiling)
            priced = labeling.heuristic(duals, self._master.networks, margin)
            self._record(duals, priced)
            found = Found(priced.columns, telling=True, complete=priced.least is not None)
        self._work = self._run.statistics.work - started
        return found

    def has_proven(self, method: DualMethod, state: Convergence) -> bool:
        """Inexact duals are below the LP's optimum, so they must also have settled."""
        return state.is_proven_by(self.bound) and (self._settled or not method.inexact)

    def observe(self, found: Found, method: DualMethod, moved: bool, state: Convergence) -> None:
        """Choose the next search, now that the method has had the last one's columns."""
        self._searches += 1
        proven = self.has_proven(method, state)
        failed = self._settled and (found.complete or self._pool is not None)
        self._failures += failed
        self._settled = not moved or state.is_near(method.gap)
        self._stalls += failed and found.complete and self._settled and not self._has_risen
        proven = proven or self.has_proven(method, state)
        given_up = method.inexact and self._stalls >= MOST_FAILURES
        spent = self._searches >= self._goal.iterations
        spent |= self._run.statistics.work > self._deadline
        self.is_done = proven or (found.complete and not moved) or given_up or spent
        if self._work is not None:
            self._labeling.stages.observe(self._work, method.work, method.gap / state.size)
            if self._settled:
                self._labeling.stages.advance()

    def _bound_is_due(self, method: DualMethod, state: Convergence) -> bool:
        """Only if the duals are good enough to close a fair part of the gap."""
        gain = state.optimum.objective - method.gap - self._run.tree.bound
        pays = gain > TOLERATED_SHARE * (state.cutoff - self._run.tree.bound)
        is_next = self._labeling.stages.exact and not self._failures
        return pays and self._labeling.centre.due and not (is_next or self._trial or state.exactly)

    def _search_exactly(self, state: Convergence) -> Found:
        centre, own = self._labeling.centre, self._duals(state, discounted=True)
        whole = centre.reach == 1
        duals = own if whole else self._scaled(centre.toward(own.values / own.scale, own.rows))
        priced = self._exactly_at(duals, state.margin(duals, self._run.ceiling), settled=True)
        complete = whole and priced.least is not None
        return Found(priced.columns, telling=complete, complete=complete)

    def _prove_early(self, method: DualMethod, state: Convergence) -> Found:
        """Scale unsettled duals down until no route has negative reduced cost (Farley 1990)."""
        networks, missed = self._master.networks, []
        values = (1 - max(SLACK, method.gap / state.size)) * state.optimum.duals
        values = self._labeling.centre.toward(values, self._master.rows)
        for _ in range(MOST_FAILURES):
            duals = self._scaled(values)
            priced = self._exactly_at(duals, 0, settled=False)
            missed.append(priced.columns)
            if priced.least is None or priced.cheapest >= 0:
                break
            reduced = duals.reduced_costs(priced.columns, networks) / duals.scale
            costs = priced.columns.costs
            values = (1 - SLACK) * np.min(costs / np.maximum(1, costs - reduced)) * values
        self._run.statistics.events["early bounds"] += priced.least is not None
        return Found(Columns.concatenate(missed), telling=False, complete=False)

    def _exactly_at(self, duals: Duals, margin: int, settled: bool) -> Priced:
        centre, started = self._labeling.centre, self._run.statistics.work
        priced = self._labeling.exact(duals, self._master.networks, margin, centre.budget(settled))
        if priced.least is None and not self._goal.patient:
            raise OverBudget
        centre.observe(duals, priced, self._run.statistics.work - started)
        self._record(duals, priced)
        return priced

    def _inspect(self, pool: EnumeratedPool, method: DualMethod, state: Convergence) -> Found:
        duals, rows = self._duals(state, self._settled), len(self._master.rows)
        margin = 0 if method.inexact else state.margin(duals, self._run.ceiling)
        noise = math.ceil(2 * self._management.tolerance * duals.scale) + rows
        most = self._management.batch + rows
        priced = pool.price(duals, self._master.networks, margin, noise, most)
        self._record(duals, priced)
        complete = priced.least is not None  # or else only the pool's shortlist was read
        return Found(priced.columns, telling=complete, complete=complete)

    def _duals(self, state: Convergence, discounted: bool) -> Duals:
        discount = discounted * (1 - UNDISCOUNTED ** (1 + min(self._failures, MOST_FAILURES)))
        return self._scaled((1 - discount * state.tolerance / state.size) * state.optimum.duals)

    def _scaled(self, values: Floats) -> Duals:
        return Duals(values, self._master.rows, self._run.ceiling)

    def _record(self, duals: Duals, priced: Priced) -> None:
        if priced.least is None:
            return
        bound = DualBound.of(duals, priced.least)
        if not self._trial:
            witness = partial(Evidence.of_pricing, bound, self._master.networks)
            self._run.tree.raise_bound(bound.bound, witness)
        self._has_risen = self.bound is None or bound.value > self.bound.value
        if self._has_risen:
            self.bound = bound
