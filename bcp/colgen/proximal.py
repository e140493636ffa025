"""Duals from proximal steps, which take the place of most LPs.

A simplex solution swings to an extreme wherever columns are missing. A proximal step lowers only
the duals that new columns object to, and raises the rest slowly, all over the instance at once. Its
solution covers each customer only about once. That is enough to separate cuts, and any duals prove
a bound. The duals keep inside the region that the columns allow, so the solution is a mean of many.
A cut that it violates is not evaded by the next solution.

Each move weighs its progress against what is missing, which is how far the routes that pricing
finds lower the Lagrangian bound. While little is missing, the steps grow and gather momentum.
They shrink when that bound falls, as the box does.
"""

import math
from dataclasses import replace

import numpy as np

from bcp.colgen.convergence import WIDE_GAP, Convergence
from bcp.colgen.hildreth import Hildreth
from bcp.colgen.method import Found
from bcp.colgen.root import best_columns
from bcp.formulation.columns import Fractional
from bcp.formulation.duals import Duals
from bcp.formulation.node import Node
from bcp.master.box import GROWTH, SHRINKAGE
from bcp.master.management import ColumnManagement
from bcp.master.restricted import Master, Optimum
from bcp.model.arrays import Flags, Floats
from bcp.search.run import Run

# A step's size is a share of the mean cost of serving a customer. The longest decays with each move
# unless much is missing, so that the moves come to an end.
LONGEST_STEP, SHORTEST_STEP, DECAY = 1.0, 0.05, 0.95
RETREAT = 5.0  # a move that has gone too far is shortened by this factor
MISSING_RATIO = 4.0  # little is missing up to this multiple of the progress
MOMENTUM = 1.2  # the share of the last move that is made again, if nothing is missing
COLUMNS_FACTOR = 3.5  # the steps hold this many times as many columns as the LP would
MARGIN = 0.2  # of the gap: the reduced cost toward which the columns in hand are pushed


def started(master: Master, duals: Floats, known: Fractional) -> Hildreth:
    """From those duals, and those of the columns that the master's graphs admit."""
    known = master.networks.admitted(known)
    return Hildreth(master.rows, duals, known, master.with_coefficients(known.columns).matrix)


class Proximal:
    inexact = True

    def __init__(
        self, run: Run, master: Master, management: ColumnManagement, known: Fractional, gap: float
    ) -> None:
        """Start from the box's centre and these columns, in a node with that gap."""
        self._run, self._master, self._management = run, master, management
        self._steps = started(master, master.box.centre, known)
        total = float(np.abs(master.box.centre) @ master.rows.lower.clip(0))
        self._customer_cost = max(1.0, min(run.incumbent.cutoff, total)) / run.problem.size
        self._step = self._longest = LONGEST_STEP
        self.gap = math.inf
        self._plan_in_hand = math.inf  # the cost of the last incumbent whose routes were added
        self._take_steps(1.0, gap)  # pricing at the old duals would find nothing new
        self._previous, self._lagrangian = self.optimum, -math.inf

    @property
    def known(self) -> Fractional:
        return self._solution.take(self._steps.ranking())

    def draw(self, state: Convergence) -> bool:
        return False

    def move(self, found: Found, state: Convergence) -> bool:
        statistics, previous, now = self._run.statistics, self._previous, self.optimum
        statistics.events["proximal steps"] += 1
        with statistics.timing("ascent"):
            candidates = self._master.with_coefficients(found.columns)
            room = int(COLUMNS_FACTOR * self._management.room)
            if 2 * len(self._steps.columns) > 3 * room:
                self._steps.keep_best(room)
            self._steps.add(candidates)
        self._management.count_iteration(candidates, now)
        routes = self._master.rows.routes(now.fractional)[0]
        missing = -max(1, routes) * candidates.reduced_costs(now.duals).min(initial=0)
        lagrangian, is_far = now.objective - missing, missing > WIDE_GAP * state.size
        if missing < (allowed := MISSING_RATIO * (now.objective - previous.objective)):
            # Nothing brakes a dual that no column objects to, so momentum must end somewhere.
            again = MOMENTUM * (1 - missing / allowed) * (now.duals - previous.duals)
            in_range = np.abs(now.duals).max() < self._run.problem.size * self._run.ceiling
            self._steps.duals += in_range * again
            self._step *= GROWTH
        elif lagrangian < self._lagrangian:
            self._step /= SHRINKAGE
        self._longest *= 1 if is_far else DECAY
        self._step = max(SHORTEST_STEP, min(self._step, self._longest))
        self._previous, self._lagrangian = now, lagrangian
        self._take_steps(state.precision, state.gap)
        progress = self.optimum.objective - now.objective
        self.gap = (abs(progress) + missing) * (self._step > SHORTEST_STEP)
        return True

    def finish(self, state: Convergence) -> None:
        self._master.box.recentre(self.optimum.duals, self._customer_cost, tight=True)

    def slack_cuts(self) -> Flags:
        return np.isclose(self._master.box.centre[self._master.rows.first_cut :], 0, atol=1e-6)

    def with_hints(self, node: Node) -> Node:
        best = self._steps.columns.take(self._steps.ranking()[: self._management.room])
        return replace(node, columns=best.take(self._master.networks.admits(best)), basis=None)

    @property
    def _solution(self) -> Fractional:
        return Fractional(self._steps.columns, self._steps.values, self._master.networks.vertices)

    def _take_steps(self, precision: float, gap: float) -> None:
        """Move the duals on the columns in hand.

        If those cannot cover the customers, the duals soar to where pricing never ends. So a move
        that rises far above the incumbent is made again: with the incumbent's routes, which may be
        newer than the columns, and after that with a shorter step.
        """
        run, steps, self.work = self._run, self._steps, 0.0
        start, values, before = steps.duals.copy(), steps.values.copy(), self._objective()
        while True:
            with run.statistics.timing("ascent"):
                size = self._step * self._customer_cost
                self.work += steps.move(size, precision, MARGIN * max(0.0, gap))
            objective = self._objective()
            soars = objective > max(before, (1 + WIDE_GAP) * run.incumbent.cutoff)
            if not soars or self._step <= SHORTEST_STEP:
                break
            steps.duals, steps.values = start.copy(), values.copy()
            if run.incumbent.cutoff < self._plan_in_hand:
                self._plan_in_hand, master = run.incumbent.cutoff, self._master
                steps.add(master.with_coefficients(best_columns(run, master.networks)))
                values = steps.values.copy()
            else:
                self._step = max(SHORTEST_STEP, self._step / RETREAT)
        run.statistics.work += self.work
        solution = self._solution.take(steps.values > 0)
        self.optimum = Optimum(objective, steps.duals.copy(), solution, False, 1)

    def _objective(self) -> float:
        duals = Duals(self._steps.duals, self._master.rows, self._run.ceiling)
        return duals.objective / duals.scale
