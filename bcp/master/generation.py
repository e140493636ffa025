"""Column generation in one node: solve the LP, price, move the box, and again.

Pricing is done between the box's centre and the LP's duals (Wentges 1997), and moves towards the
latter each time it finds nothing that the LP can use (Pessoa, Sadykov, Uchoa and Vanderbeck 2018).
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bcp.master import pool as inspection
from bcp.master.box import GROWTH, Box, Trial
from bcp.master.columns import Columns
from bcp.master.duals import Certificate, Duals
from bcp.master.labeling import Labeling
from bcp.master.networks import Networks
from bcp.master.node import Node
from bcp.master.pool import Priced
from bcp.master.restricted import Master, Optimum
from bcp.master.restriction import Restriction
from bcp.master.run import Run
from pricing.options import UNLIMITED

# The LP is cut back to this many columns for each row, once it has half as many again.
COLUMNS_A_ROW = 2.0
FEWEST_COLUMNS = 400
COLUMNS_A_ROUND = 60
RESERVE = 3000  # columns out of the LP that are inspected before any search
# Reduced costs above minus this, in the LP's units, are within its own error.
TOLERANCE = 1e-5
SMOOTHING = 0.6  # the centre's weight in the point that is priced
# As shares of the mean cost of serving a customer:
RADIUS = 0.05  # of the box, after a change to the LP
FIRST_RADIUS = 0.1
MARGIN = 0.1  # columns of a reduced cost up to this come along, for they may soon be of use
# Gaps wider than this share of the objective count as this wide.
WIDE_GAP = 0.02
SLACK = 0.2


class Generation:
    """A node's LP and its sources of columns."""

    def __init__(
        self, run: Run, labeling: Labeling, node: Node, between: Callable[[Optimum], None]
    ) -> None:
        """`between` is called with each LP solution."""
        self._run = run
        self._labeling = labeling
        self._between = between
        networks = Networks(run.problem, run.settings.relaxation, node.graphs, node.remembers)
        rows = node.rows.restricted(node.restriction)
        self.master = Master(run, networks, rows, self._first_box(node))
        self.master.add_columns(node.columns)
        if node.basis:
            self.master.start_from(node.basis)
        self.pool = node.pool
        self._reserve = Columns.empty()
        if node.restriction.changes_graphs:
            self.move_to(networks.restricted(node.restriction))
        self._tolerance = TOLERANCE * self.master.cost_unit
        self._iterations = 0
        self._slack = 0.0
        self._doubt = math.inf  # how far the Lagrangian at the centre is below the LP's objective
        self.certificate: Certificate | None = None  # the best since the LP last changed
        self.optimum: Optimum  # from the first pricing on

    def converge(self, exactly: bool = False, max_labels: int | None = None) -> None:
        """Generate columns until the node is closed, or the LP is optimal over all routes.

        A fractional solution may instead be proven to within `slack`, a share of the gap.
        """
        self._slack = 0.0 if exactly else SLACK
        self._restart()
        while not self._settled() and self._extend_lp(max_labels or UNLIMITED):
            self.resolve()
        radius = RADIUS * self._customer_cost
        self.master.box.restart(self.optimum.duals, radius)

    def estimate(self, iterations: int) -> float:
        """The LP's objective after a few rounds of heuristic pricing. It proves nothing."""
        self._restart()
        for _ in range(iterations):
            self._labeling.ladder.stay_heuristic()
            if not self._add_columns(0.0, max_labels=None):
                if not self.optimum.boxed:
                    break
                self.master.box.radius *= GROWTH
            self.resolve()
        return self.optimum.objective

    def resolve(self) -> None:
        """Take in a change to the master."""
        self.optimum = self.master.solve()

    def move_to(self, networks: Networks) -> None:
        """Go over to smaller graphs or larger neighbourhoods."""
        self.master.move_to(networks)
        self._reserve = self._reserve.take(networks.admits(self._reserve))
        if self.pool is not None:
            self.pool = self.pool.take(networks.admits(self.pool))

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
            restriction=Restriction(),
            columns=master.columns,
            duals=self.optimum.duals,
            basis=master.basis(),
        )

    @property
    def outdated(self) -> bool:
        """Whether the LP's solution uses a route that the graphs have lost since."""
        return not self.master.networks.admits(self.optimum.fractional.columns).all()

    @property
    def gap(self) -> float:
        objective = self.optimum.objective
        return min(self._run.incumbent.cutoff - objective, WIDE_GAP * abs(objective))

    def _restart(self) -> None:
        self.certificate, self._doubt, self._iterations = None, math.inf, 0
        self.resolve()
        self._labeling.ladder.restart(self.gap / self._size if self._run.tally.iterations else math.inf)

    @property
    def _allowance(self) -> float:
        """By how much a certificate may fall short of the LP's objective."""
        optimum = self.optimum
        if not self._slack:
            return 0.0
        closing = optimum.objective - (self._run.incumbent.cutoff - 1)
        if closing > 0 or optimum.boxed or optimum.fractional.integral:
            return max(0.0, closing)
        return self._slack * self.gap

    def _settled(self) -> bool:
        optimum, tree = self.optimum, self._run.tree
        self._between(optimum)
        tree.checkpoint()
        return tree.active_closed or (
            self.certificate is not None
            and not optimum.boxed
            and optimum.objective - self.certificate.value < self._allowance
        )

    def _extend_lp(self, max_labels: int) -> bool:
        """Add columns or widen the box. False if neither is called for."""
        if not self._iterations and self._recall_columns():
            return True
        smoothing = SMOOTHING if self._run.settings.smoothing and self.pool is None else 0.0
        weight = smoothing if self._doubt < math.inf else 0.0
        while not self._add_columns(weight, max_labels):
            if self._settled():
                return False
            if self.optimum.boxed and self.optimum.objective < self._run.incumbent.cutoff:
                self.master.box.radius *= GROWTH
                break
            if self.pool is None and self._labeling.ladder.climb():
                continue
            if not weight:
                self.master.box.radius *= GROWTH
                return self.optimum.boxed
            weight = max(0.0, weight - (1 - smoothing))
        return True

    def _add_columns(self, weight: float, max_labels: int | None) -> bool:
        """Price with the centre at this weight. False if that gives the LP nothing to gain."""
        master, optimum, box = self.master, self.optimum, self.master.box
        ladder, tally = self._labeling.ladder, self._run.tally
        point = weight * box.centre + (1 - weight) * optimum.duals
        if weight and ladder.at_top and self._doubt < self._allowance:
            point *= 1 - SHRINK * self._allowance / max(1.0, optimum.objective)
        duals, started = Duals(point, master.rows, self._run.ceiling), tally.work
        priced = self._price(duals, max_labels)
        if priced.least is not None and max_labels is not None:
            self._certify(Certificate.of(duals, priced.least))
        offer = master.appraise(priced.columns)
        routes = max(master.rows.fewest[0], optimum.fractional.values.sum())
        box.correct(offer.reduced_costs(box.centre).min(initial=0))
        predicted = optimum.objective
        if weight:
            predicted += weight * (box.value(routes) - optimum.objective)
        trial = Trial(point, duals.objective / duals.scale, priced.cheapest / duals.scale)
        box.step(trial, routes, predicted, optimum.boxed)
        self._doubt = optimum.objective - box.value(routes)
        if self.pool is None:
            ladder.record(tally.work - started, master.recent_work, self._doubt / self._size)
            hemmed = optimum.boxed and optimum.objective < self._run.incumbent.cutoff
            doubt = max(self._doubt, hemmed * self.gap)
            ladder.choose(doubt / self._size if doubt > ENOUGH * self._allowance else 0.0)
        return self._accept(offer)

    def _recall_columns(self) -> bool:
        if not len(self._reserve) or self.pool is not None:
            return False
        duals = Duals(self.optimum.duals, self.master.rows, self._run.ceiling)
        costs = inspection.reduced_costs(self._run, self._reserve, duals, self.master.networks)
        columns = inspection.cheapest(self._reserve, costs, self._margin(duals), COLUMNS_A_ROUND)
        recalled = self._accept(self.master.appraise(columns))
        self._run.tally.events["recalls from the reserve"] += recalled
        return recalled

    def _accept(self, offer: "Offer") -> bool:
        master, tally = self.master, self._run.tally
        improving = offer.reduced_costs(self.optimum.duals) < -self._tolerance
        if not improving.any():
            return False
        if self._iterations and not self.optimum.pivots:  # the LP saw no gain in the last ones
            self._tolerance *= 2
        # The allowance grows, so that retiring columns cannot go on in a circle.
        keep = int(max(FEWEST_COLUMNS, COLUMNS_A_ROW * len(master.rows))) + self._iterations
        if 2 * len(master.columns) > 3 * keep:
            self._retire(keep)
        wanted = np.flatnonzero(improving | ~master.holds(offer.columns))[:COLUMNS_A_ROUND]
        wanted = np.union1d(wanted, np.flatnonzero(improving)[: COLUMNS_A_ROUND // 2])
        master.accept(offer.take(wanted))
        self._iterations += 1
        tally.iterations += 1
        tally.columns += len(wanted)
        return True

    def _price(self, duals: Duals, max_labels: int | None) -> Priced:
        """With no `max_labels`, labeling is heuristic."""
        networks, margin = self.master.networks, self._margin(duals)
        if self.pool is None:
            return self._labeling.price(duals, networks, margin, max_labels or UNLIMITED)
        wanted = COLUMNS_A_ROUND + len(self.master.rows)
        if len(self._reserve):
            costs = inspection.reduced_costs(self._run, self._reserve, duals, networks)
            if costs.min() < -2 * self._tolerance * duals.scale - len(self.master.rows):
                return Priced(inspection.cheapest(self._reserve, costs, margin, wanted), costs.min())
        pool = self.pool
        costs = inspection.reduced_costs(self._run, pool, duals, networks)
        least = [int(costs[pool.fleets == f].min(initial=0)) for f in range(len(networks.graphs))]
        threshold = Certificate.of(duals, least).threshold(self._run.incumbent.cutoff)
        if len(pool) > 3 * RESERVE:
            self._reserve = inspection.cheapest(pool, costs, threshold, RESERVE)
        if np.count_nonzero(costs < threshold) < 0.9 * len(pool):
            self.pool = pool.take(costs < threshold)
        return Priced(inspection.cheapest(pool, costs, margin, wanted), min(least), least)

    def _certify(self, certificate: Certificate) -> None:
        self._run.tree.raise_bound(certificate.bound)
        if self.certificate is None or certificate.value > self.certificate.value:
            self.certificate = certificate

    def _retire(self, keep: int) -> None:
        retired = self.master.retire_columns(keep)
        self._run.tally.events["column purges"] += 1
        if self.pool is None:
            reserve = Columns.concatenate([retired, self._reserve])
            self._reserve = reserve.take(np.arange(min(len(reserve), RESERVE)))

    @property
    def _size(self) -> float:
        return max(1.0, abs(self.optimum.objective))

    @property
    def _customer_cost(self) -> float:
        return abs(self.optimum.objective) / self._run.problem.size or 1.0

    def _margin(self, duals: Duals) -> int:
        return int(min(MARGIN * self._customer_cost, self._run.ceiling) * duals.scale)

    def _first_box(self, node: Node) -> Box:
        run = self._run
        if not run.settings.box:
            return Box(np.zeros(len(node.rows)), run.ceiling + 1.0, fixed=True)
        if node.duals is None:
            return Box(np.zeros(len(node.rows)), 1.0)
        total = min(run.incumbent.cutoff, np.abs(node.duals[: run.problem.size]).sum())
        share = RADIUS if node.depth else FIRST_RADIUS
        return Box(node.duals, share * max(1.0, total) / run.problem.size)
SHRINK = 0.5
ENOUGH = 0.5
