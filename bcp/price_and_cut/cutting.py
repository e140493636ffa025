"""Strengthening a node's relaxation in rounds: larger neighbourhoods, and cuts."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.goal import ESTIMATE, Goal, OverBudget
from bcp.colgen.stages import Stages
from bcp.cuts.separation import separate
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Cut, Rank1Row
from bcp.price_and_cut.account import Round
from bcp.search.run import Run
from bcp.settings import needs_lp

MAX_NG_SIZE = 16
# The first rank-1 cuts wait while robust ones close this share of the gap in two steps. They are
# expected to slow pricing by this factor.
ROBUST_SHARE, FIRST_SLOWDOWN = 0.05, 4.0


@dataclass(frozen=True)
class CuttingParameters:
    weak_rounds: int = 1  # a node branches after this many rounds that gain less than branching


class Cutting:
    def __init__(self, run: Run, stages: Stages, generation: ColumnGeneration, root: bool) -> None:
        self._run, self._stages, self._generation, self._root = run, stages, generation, root
        self.rounds: list[Round] = []
        self.work = 0.0  # of the last round
        self._has_rank1, self._rolled_back = len(generation.master.rows.cuts.rank1) > 0, False
        # The LP is near its optimum long before that is proven, so cuts are separated again from
        # estimates. But a separator of the caller's may need an optimal LP solution.
        settings = run.settings
        self._separates_early = settings.heuristic_pricing and not any(map(needs_lp, settings.cuts))
        self._robust_first = self._separates_early and not self._has_rank1

    @property
    def gap(self) -> float:
        return self._run.incumbent.cutoff - self._generation.optimum.objective

    @contextmanager
    def measured(self) -> Iterator[None]:
        """The block converges once, as a round does."""
        started = self._run.statistics.work
        yield
        self.work = self._run.statistics.work - started

    def round(self, goal: Goal) -> bool:
        """Forbid the solution's cycles, add violated cuts, and converge. False if there is none."""
        with self.measured():
            return self._round(goal)

    def _round(self, goal: Goal) -> bool:
        generation, work = self._generation, self._stages.exact_work
        before = generation.master.networks, set(generation.master.rows.cuts.cuts)
        objective, gap = generation.optimum.objective, generation.convergence.gap
        changed = self._robust_first and not generation.pool and self._robust_steps()
        self._robust_first = generation.optimum.objective - objective > 2 * ROBUST_SHARE * gap
        self._robust_first &= changed
        if not self._robust_first and self._strengthen():
            changed = True
            if self._separates_early and not generation.pool:
                generation.generate(ESTIMATE)
                self._strengthen()
            self._has_rank1 = True
        if changed:
            self._converge(goal, *before)
            gain = generation.optimum.objective - objective
            self.rounds.append(Round(gain, work, self._stages.exact_work))
        return changed

    def _robust_steps(self) -> bool:
        """Add robust cuts and grow neighbourhoods under heuristic pricing. True if any was."""
        run, generation, objectives = self._run, self._generation, []
        # Above any plan's cost, only an exact search can tell whether the LP is infeasible.
        while not run.tree.active_closed and generation.optimum.objective <= run.ceiling:
            objectives.append(generation.optimum.objective)
            gained = objectives[-1] - objectives[max(-3, -len(objectives))]
            weak = len(objectives) > 2 and gained <= ROBUST_SHARE * abs(generation.convergence.gap)
            if weak or not self._strengthen(only_robust=True):
                return len(objectives) > 1
            generation.generate(ESTIMATE)
        return len(objectives) > 0

    def _strengthen(self, only_robust: bool = False) -> bool:
        """Exchange slack cuts for violated ones. False if neither they nor the graphs change."""
        generation, master = self._generation, self._generation.master
        grown, cuts = self._grown_networks(), self._violated_cuts(only_robust)
        if not (grown or cuts):
            return False
        # In the robust steps the LP is far from its optimum, so a slack cut would soon be back.
        if len(master.rows.cuts) > only_robust * self._run.problem.size:
            master.drop_cuts(generation.method.slack_cuts())
        if grown:
            self._run.statistics.events["ng growths"] += 1
            generation.move_to(grown)
        master.add_cuts(cuts)
        return True

    def _grown_networks(self) -> Networks | None:
        settings, generation = self._run.settings, self._generation
        if not settings.dynamic_ng or not settings.relaxation.startswith("ng"):
            return None
        routes = generation.optimum.fractional.columns
        return generation.master.networks.forbidding_cycles(routes, MAX_NG_SIZE)

    def _violated_cuts(self, only_robust: bool) -> list[Cut]:
        """After a roll-back, memories are as narrow as they can be."""
        with self._run.statistics.timing("separation"):
            point = self._generation.point()
            slow = point.relative_pricing_time * (1 if self._has_rank1 else FIRST_SLOWDOWN)
            point = replace(point, relative_pricing_time=math.inf if self._rolled_back else slow)
            return separate(self._run, point, self._root, only_robust)

    def _converge(self, goal: Goal, networks: Networks, cuts: set[Cut]) -> None:
        """If pricing has become too slow, go back to those neighbourhoods and rank-1 cuts."""
        generation, master = self._generation, self._generation.master
        try:
            generation.generate(replace(goal, early=False, patient=False))
        except (OverBudget, MemoryError):
            self._run.statistics.events["roll-backs"] += 1
            self._rolled_back = True
            new = [isinstance(cut, Rank1Row) and cut not in cuts for cut in master.rows.cuts.cuts]
            master.drop_cuts(np.array(new, np.bool_))
            generation.move_to(networks)
            generation.generate(goal)
