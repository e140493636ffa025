"""Column generation in one node: solve the LP, price, move the box, and again."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bcp.master import pool as inspection
from bcp.master.box import Box
from bcp.master.columns import Columns
from bcp.master.duals import Certificate, Duals
from bcp.master.labeling import Labeling
from bcp.master.networks import Networks
from bcp.master.node import Node
from bcp.master.pool import Priced
from bcp.master.restricted import Master, Optimum
from bcp.master.run import Run
from pricing.options import UNLIMITED

# The LP is cut back to this many columns for each row, once it has twice as many.
COLUMNS_A_ROW = 2
FEWEST_COLUMNS = 300
RESERVE = 3000  # columns out of the LP that are inspected before any search
FROM_RESERVE = 20  # fewer improving columns than this are not worth an LP solve of their own
# Reduced costs above minus this, in the LP's units, are within its own error.
TOLERANCE = 1e-5
# The box's radius after a change to the LP, as a share of the mean cost of serving a customer.
RADIUS = 0.02
FIRST_RADIUS = 0.05


class Generation:
    """A node's LP and its sources of columns."""

    def __init__(
        self, run: Run, labeling: Labeling, node: Node, between: Callable[[Optimum], None]
    ) -> None:
        """`between` is called with each LP solution."""
        self._run = run
        self._labeling = labeling
        self._between = between
        graphs = [node.restriction.applied_to(graph, f) for f, graph in enumerate(node.graphs)]
        networks = Networks(run.problem, run.settings.relaxation, graphs, node.remembers)
        rows = node.rows.restricted(node.restriction)
        self.master = Master(run, networks, rows, self._first_box(node))
        admitted = networks.admits(node.columns)
        self.master.add_columns(node.columns.take(admitted))
        if node.basis:
            self.master.start_from(node.basis, admitted)
        self.pool = None if node.pool is None else node.pool.take(networks.admits(node.pool))
        self._reserve = Columns.empty()
        self._tolerance = TOLERANCE * self.master.cost_unit
        self.certificate: Certificate | None = None  # from the last exact pricing
        self.optimum = self.master.solve()

    def converge(self, max_labels: int = UNLIMITED) -> None:
        """Generate columns until the LP is optimal over all routes, or the node is closed."""
        tree = self._run.tree
        self._labeling.rewind()
        for iteration in range(UNLIMITED):
            optimum = self.optimum
            self._between(optimum)
            tree.checkpoint()
            if tree.active_closed:
                return
            duals = Duals(optimum.duals, self.master.rows, self._run.ceiling)
            priced = self._guess(duals)
            # On the box's edge a proof is of use only if it may close the node.
            hopeless = optimum.objective > self._run.incumbent.cutoff
            if not len(priced.columns) and (hopeless or not optimum.boxed):
                priced = self._prove(duals, max_labels)
            if priced.least is not None:
                self.certificate = Certificate.of(duals, priced.least)
                tree.raise_bound(self.certificate.bound)
            if tree.active_closed or not (len(priced.columns) or optimum.boxed):
                break
            self._advance(duals, priced, extra_room=iteration)
        self.master.box.restart(self.optimum.duals, self._radius(self.optimum.objective))

    def estimate(self, iterations: int) -> float:
        """The LP's objective after a few rounds of heuristic pricing. It proves nothing."""
        self._labeling.rewind()
        for _ in range(iterations):
            duals = Duals(self.optimum.duals, self.master.rows, self._run.ceiling)
            priced = self._guess(duals)
            if not len(priced.columns) and self.pool is not None:
                priced = self._prove(duals, UNLIMITED)
            if not len(priced.columns) and not self.optimum.boxed:
                break
            self._advance(duals, priced, extra_room=0)
        return self.optimum.objective

    def resolve(self) -> None:
        """Take in a change to the master."""
        self.optimum = self.master.solve()

    def move_to(self, networks: Networks) -> None:
        self.master.move_to(networks)
        self._reserve = self._reserve.take(networks.admits(self._reserve))

    def use_pool(self, pool: Columns) -> None:
        """From now on, these are all the routes that there are."""
        self.pool, self._reserve = pool, Columns.empty()
        self.master.keep_only(pool)

    def as_node(self, like: Node) -> Node:
        """The present state, from which children start."""
        master = self.master
        return replace(
            like,
            graphs=master.networks.graphs,
            remembers=master.networks.remembers,
            rows=master.rows,
            pool=self.pool,
            columns=master.columns,
            duals=self.optimum.duals,
            basis=master.basis(),
        )

    def _guess(self, duals: Duals) -> Priced:
        networks, tolerance = self.master.networks, self._scaled_tolerance(duals)
        if len(self._reserve):
            costs = inspection.reduced_costs(self._run, self._reserve, duals, networks)
            columns = inspection.improving(self._reserve, costs, tolerance)
            if len(columns) >= (FROM_RESERVE if self.pool is None else 1):
                self._run.tally.events["columns from the reserve"] += 1
                return Priced(columns, int(costs.min()))
        if self.pool is None:
            return self._labeling.guess(duals, networks, tolerance)
        return self._prove(duals, UNLIMITED)

    def _prove(self, duals: Duals, max_labels: int) -> Priced:
        networks, tolerance = self.master.networks, self._scaled_tolerance(duals)
        if self.pool is None:
            return self._labeling.prove(duals, networks, tolerance, max_labels)
        costs = inspection.reduced_costs(self._run, self.pool, duals, networks)
        fleets = range(len(networks.graphs))
        least = [int(costs[self.pool.fleets == fleet].min(initial=0)) for fleet in fleets]
        columns = inspection.improving(self.pool, costs, tolerance)
        if len(self.pool) > 3 * RESERVE:
            self._reserve = self.pool.take(inspection.cheapest(costs, RESERVE))
        kept = costs < Certificate.of(duals, least).threshold(self._run.incumbent.cutoff)
        if np.count_nonzero(kept) < 0.9 * len(kept):
            self.pool = self.pool.take(kept)
        return Priced(columns, min(least), least)

    def _advance(self, duals: Duals, priced: Priced, extra_room: int) -> None:
        master, optimum, tally = self.master, self.optimum, self._run.tally
        tally.iterations += 1
        tally.columns += len(priced.columns)
        if not len(priced.columns):
            master.box.expand(optimum.duals, optimum.objective)
            self._labeling.rewind()
            self.resolve()
            return
        keep = max(FEWEST_COLUMNS, COLUMNS_A_ROW * len(master.rows)) + extra_room
        if len(master.columns) > 2 * keep:
            self._retire(keep)
        at_centre = master.add_columns(priced.columns)
        routes = max(master.rows.fewest[0], optimum.fractional.values.sum())
        master.box.step(
            optimum.duals, optimum.objective, routes, priced.cheapest / duals.scale, at_centre
        )
        self.resolve()
        if not self.optimum.pivots:  # the LP sees no gain in these columns
            self._tolerance *= 2

    def _retire(self, keep: int) -> None:
        retired = self.master.retire_columns(keep)
        self._run.tally.events["column purges"] += 1
        if self.pool is None:
            reserve = Columns.concatenate([retired, self._reserve])
            self._reserve = reserve.take(np.arange(min(len(reserve), RESERVE)))

    def _scaled_tolerance(self, duals: Duals) -> int:
        rounding = len(self.master.rows)  # at most half a unit for each entry of a column
        return math.ceil(self._tolerance * duals.scale) + rounding

    def _radius(self, objective: float) -> float:
        return max(1.0, RADIUS * objective / self._run.problem.size)

    def _first_box(self, node: Node) -> Box:
        if not self._run.settings.box:
            return Box(np.zeros(len(node.rows)), self._run.ceiling + 1.0, fixed=True)
        if node.duals is None:
            return Box(np.zeros(len(node.rows)), 1.0)
        objective = min(
            self._run.incumbent.cutoff, np.abs(node.duals[: self._run.problem.size]).sum()
        )
        return Box(
            node.duals, self._radius(objective) * (1 if node.depth else FIRST_RADIUS / RADIUS)
        )
