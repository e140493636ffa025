"""What all parts of one search share, whichever method it uses."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from bcp.scaling.problem import Plan, Problem
from bcp.search.incumbent import Incumbent, cost_ceiling
from bcp.search.limits import Limits
from bcp.search.observer import Observer
from bcp.search.outcome import Snapshot, Statistics
from bcp.search.pseudo_costs import PseudoCosts
from bcp.search.tree import OpenNode, Tree, Witness
from bcp.settings import Settings
from pricing.threads import Answer, Item, Threads

MOST_THREADS = 8  # unless more are asked for, since they gain little
WIDEST_GAP = 0.1  # of the bound; a wider gap says more about the incumbent than about the bound


class Run:
    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        limits: Limits | None = None,
        *,
        threads: int = 1,
        seed: int = 0,
        initial: Plan | None = None,
        on_snapshot: Callable[[Snapshot], None] | None = None,
        on_plan: Callable[[Plan], None] | None = None,
        observer: Observer | None = None,
    ) -> None:
        self.problem, self.threads, self.seed = problem, Threads(threads), seed
        self.settings, self.limits = settings or Settings(), limits or Limits()
        self.statistics, self.incumbent = Statistics(), Incumbent(problem, on_plan)
        self.tree = Tree(self.incumbent, self.limits, self.statistics, on_snapshot, observer)
        self.observer = observer
        self.pseudo_costs = PseudoCosts()  # of branch-cut-and-price
        self.saved_nodes: Sequence[OpenNode] = ()  # of branch-cut-and-price, from a checkpoint
        self.ceiling = cost_ceiling(problem)  # no plan costs more
        self.random = np.random.default_rng(seed)
        if initial is not None:
            self.incumbent.offer(initial)

    def offer(self, plan: Plan | None, source: str) -> None:
        """Keep the plan if it is feasible and better than the incumbent."""
        if plan is not None and self.incumbent.offer(plan):
            self.statistics.events[f"plans from {source}"] += 1

    def map(
        self,
        function: Callable[[Item], Answer],
        items: Iterable[Item],
        work: Callable[[Answer], float],
    ) -> list[Answer]:
        """Call the function on the run's threads, and charge the `work` that each answer took.

        The calls must change nothing that they share, so not this run either.
        """
        answers = self.threads.map(function, items)
        each = [work(answer) for answer in answers]
        self.statistics.charge(sum(each), max(each, default=0))
        return answers

    def count_cuts(self, families: Iterable[str]) -> None:
        """Record a round of cuts, given the family of each."""
        self.statistics.cuts.update(counts := Counter(families))
        if self.observer and counts:
            self.observer.cuts(counts, self.tree.active_bound)

    def below(self, scale: int) -> int:
        """A plan is of interest only if `scale` times its cost is less than this."""
        return scale * (self.incumbent.cutoff - 1) + 1

    def prove(self, bound: int, scale: int = 1, witness: Witness | None = None) -> None:
        """Record `scale` times a bound on the active node, and stop if a limit has been hit."""
        self.tree.raise_bound(-(-bound // scale), witness)
        self.tree.checkpoint()

    def stalled(
        self, bounds: list[float], rounds: int, share: float, widest: float = WIDEST_GAP
    ) -> bool:
        """Whether the last rounds have together closed no more than that share of the gap."""
        if len(bounds) <= rounds:
            return False
        gap = max(1.0, min(self.incumbent.cutoff - bounds[-1], widest * bounds[-1]))
        return abs(bounds[-1] - bounds[-1 - rounds]) <= share * gap
