"""Column generation in one node: price, move the duals, and again.

Proximal steps move the duals while an inexact solution will do. When more is needed, the LP takes
over with the columns that the steps have used, in a tight box around their duals.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bcp.bounds.counts import rows_of
from bcp.colgen.convergence import LEAST_GAP, TOLERATED_SHARE, Convergence
from bcp.colgen.goal import BOUND, Goal
from bcp.colgen.labeling import Labeling
from bcp.colgen.method import DualMethod
from bcp.colgen.pricing import Pricing
from bcp.colgen.proximal import Proximal
from bcp.colgen.simplex import Simplex
from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.duals import DualBound
from bcp.formulation.networks import Networks
from bcp.formulation.node import Node
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from bcp.master.box import Box
from bcp.master.inspection import EnumeratedPool
from bcp.master.management import ColumnManagement
from bcp.master.restricted import Master, Optimum
from bcp.search.run import Run
from bcp.settings import needs_lp


class ColumnGeneration:
    """A node's LP and its sources of columns."""

    method: DualMethod  # the last one, once `generate` has run

    def __init__(
        self,
        run: Run,
        labeling: Labeling,
        node: Node,
        between: Callable[[Point], None],
        trial: bool = False,
    ) -> None:
        """`between` is called with each solution.

        A trial solves only a part of the active node, so its bounds are not given to the tree.
        """
        self._run, self._labeling, self._between, self._trial = run, labeling, between, trial
        relaxation, stop = run.settings.relaxation, run.limits.flag
        networks = Networks(run.problem, relaxation, node.graphs, node.remembers, stop)
        self.master = Master(run, networks, rows_of(run, node), Box.around(run, node))
        self.master.add_columns(node.columns)
        if node.basis:
            self.master.start_from(node.basis)
        self.master.add_cuts(node.restriction.rows)
        self._management = ColumnManagement(run, self.master)
        self.pool = None if node.pool is None else self._pool_of(node.pool)
        if node.restriction.changes_graphs:
            self.move_to(networks.restricted(node.restriction))
        labeling.centre.resume(node.work)
        self._node, self._goal, self._started = node, BOUND, False
        self.active: Node | None = None  # if set, the tree gets it up to date in each iteration
        self.dual_bound: DualBound | None = None  # the best since the LP last changed

    def generate(self, goal: Goal) -> None:
        """Generate columns until the goal is met or the node is closed."""
        run, master, self._goal = self._run, self.master, goal
        if goal.inexact and self._takes_proximal_steps:
            gap = self.convergence.gap if self._started else 0.0
            self._iterate(Proximal(run, master, self._management, self.known, gap))
            proven = self.convergence.is_proven_by(self.dual_bound)
            if proven or goal.limited or run.tree.active_closed:
                return
        if self._started and self.method.inexact:
            self._management.take_over(self.known.columns)
        self._iterate(Simplex(run, master, self._management))

    def _iterate(self, method: DualMethod) -> None:
        run, labeling = self._run, self._labeling
        self.method, self._started, self.dual_bound = method, True, None
        parts = self.master, self._management, self.pool
        pricing, state = Pricing(run, labeling, *parts, self._goal, self._trial), self.convergence
        gap = max(LEAST_GAP, abs(state.gap) / state.size)
        labeling.stages.restart(gap if run.statistics.iterations else math.inf)
        if method.inexact:  # its first duals are far out, where an exact search is slow
            labeling.stages.stay_heuristic()
        try:
            while not (self._pause_closes_node() or pricing.is_done):
                state = self.convergence
                if self.pool or not method.draw(state):
                    found = pricing.search(method, state)
                    self.dual_bound = pricing.bound
                    moved = not pricing.has_proven(method, state) and method.move(found, state)
                    pricing.observe(found, method, moved, self.convergence)
        finally:
            method.finish(self.convergence)

    def _pause_closes_node(self) -> bool:
        """Give the heuristics and the limits their turn."""
        if self.active:
            self._run.tree.update_active(self.as_node(self.active))
        self._between(self.point(converged=False))
        self._run.tree.checkpoint()
        return self._run.tree.active_closed

    @property
    def _takes_proximal_steps(self) -> bool:
        """Not with a plug-in that needs solutions of the LP itself."""
        settings = self._run.settings
        if any(map(needs_lp, (*settings.cuts, *settings.heuristics, *settings.column_sources))):
            return False
        if self._run.problem.constraints:  # the steps would hardly heed their rows
            return False
        return settings.ascent and (self._started or self._node.duals is not None)

    @property
    def known(self) -> Fractional:
        """The columns in hand with their last values, best first."""
        columns, vertices = self.master.columns, self.master.networks.vertices
        if self._started:
            known = self.method.known
        elif self._node.solution:
            known = self._node.solution.joined_by(columns)
        else:
            known = Fractional(columns, np.ones(len(columns)), vertices)
        if self.pool:
            return known.take(np.isin(known.columns.fingerprints, self.pool.columns.fingerprints))
        return known

    def move_to(self, networks: Networks) -> None:
        """Go over to smaller graphs or other neighbourhoods."""
        self.master.move_to(networks)
        self._management.move_to(networks)
        if self.pool:
            self.pool.move_to(networks)

    def use_pool(self, columns: Columns) -> None:
        """Price by inspecting these routes from now on. No better plan uses any other."""
        self.pool = self._pool_of(columns)
        self.master.keep_only(columns)

    def point(self, converged: bool = True) -> Point:
        state = self.optimum.fractional, self.master.networks, self.master.rows
        easy, work = self._labeling.parameters.easy_work, self._labeling.stages.exact_work
        run, enumerated = self._run, self.pool is not None
        return Point(*state, converged, run.random, enumerated, work / easy, run.map)

    def as_node(self, like: Node) -> Node:
        """The present state, from which children start."""
        node = replace(
            like,
            graphs=self.master.networks.graphs,
            remembers=self.master.networks.remembers,
            rows=self.master.rows,
            pool=self.pool.columns if self.pool else None,
            restriction=Restriction(),
            duals=self.optimum.duals,
            solution=self.optimum.fractional,
            work=self._labeling.centre.work,
        )
        return self.method.with_hints(node)

    @property
    def optimum(self) -> Optimum:
        return self.method.optimum

    @property
    def is_intact(self) -> bool:
        """Whether the graphs have lost none of the solution's routes."""
        return bool(self.master.networks.admits(self.optimum.fractional.columns).all())

    @property
    def needs_lp(self) -> bool:
        """Whether the gap is too narrow for the inexact solution to tell more."""
        state = self.convergence
        resolution = TOLERATED_SHARE * state.least_gap * state.size
        return self.method.inexact and state.gap - 1 < resolution

    @property
    def convergence(self) -> Convergence:
        run = self._run
        exactly = self._goal.exactly or run.settings.plain_pricing
        least_gap = self.method.inexact * self._labeling.parameters.inexact_gap
        cutoff, enough = run.incumbent.cutoff, self._goal.enough
        return Convergence(self.optimum, cutoff, run.problem.size, exactly, enough, least_gap)

    def _pool_of(self, columns: Columns) -> EnumeratedPool:
        return EnumeratedPool(self._run, columns, self._management.pool_size)
