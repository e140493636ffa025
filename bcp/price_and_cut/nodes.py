"""The work in one node: converge, fix, enumerate, cut, and in the end branch."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial

from bcp.bounds.counts import rows_of
from bcp.checkpoints.nodes import PackedNode, unpacked
from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.goal import BOUND, SOLUTION, Goal, OverBudget
from bcp.colgen.labeling import Labeling
from bcp.colgen.one_resource import prove_with_one_resource
from bcp.enumeration.parameters import OVERRUN
from bcp.enumeration.routes import Enumeration
from bcp.formulation.node import Node
from bcp.heuristics.local_search import LocalSearch
from bcp.heuristics.primal import look_for_plans
from bcp.price_and_cut.account import Account
from bcp.price_and_cut.cutting import Cutting, CuttingParameters
from bcp.price_and_cut.diving import Diving
from bcp.price_and_cut.fixing import fix_arcs
from bcp.price_and_cut.strong_branching import Brancher, Entry, Finalists
from bcp.search.run import Run

BRANCHING_WORK = 2.0  # as a multiple of a round's
CUTS_GAIN = 0.35  # of the gap, which is about what a first round of cuts closes
SURE_REACH = 0.7  # of the gap that an enumeration could close; within it, closing takes little
PROBED_SHARE = 0.4  # of a gain on the columns in hand, which is what pricing leaves of it

# The work on one node. It yields the node as it stands, where another should come first.
Work = Generator[Node, None, Finalists | None]


class NodeSolver:
    def __init__(self, run: Run, local_search: LocalSearch, labeling: Labeling) -> None:
        self._run = run
        self._account = Account(run.statistics)
        self._look_for_plans = partial(look_for_plans, run, local_search)
        self._labeling = labeling
        self._open = partial(ColumnGeneration, run, self._labeling, between=self._look_for_plans)
        self._enumeration = Enumeration(run, self._labeling)
        self._brancher = Brancher(run, partial(self._open, trial=True))
        self._diving = Diving(run, labeling)
        self._paused: dict[Node | PackedNode, Work] = {}

    def expand(self, node: Node | PackedNode) -> list[tuple[float, Node]]:
        """Close the node, or return its children."""
        if (finalists := self.solve(node)) is None:
            return []
        return self.decided(finalists).branch(self._run)

    def solve(self, node: Node | PackedNode) -> Finalists | None:
        """Close the node or set it aside, or else return the best ways to branch."""
        work = self._paused.pop(node, None) or self._work_on(unpacked(node, self._run.problem))
        try:
            standing = next(work)
        except StopIteration as end:
            finalists: Finalists | None = end.value
            return finalists
        self._paused[standing] = work
        self._run.tree.set_aside(standing)
        return None

    def _work_on(self, node: Node) -> Work:
        run, statistics = self._run, self._run.statistics
        if rows_of(run, node).contradictory:
            return None
        generation, started = self._open(node), statistics.work
        generation.active = node if run.tree.keeps_active else None
        cutting = Cutting(run, self._labeling.stages, generation, root=not node.depth)
        with cutting.measured():
            self._converge_first(node, generation)
        counts_first = run.settings.strong_branching and "vehicles" in run.settings.branching
        while self._still_open(node, generation):
            self._look_for_plans(generation.point())
            if run.tree.is_overtaken:
                paused_at = statistics.work
                yield generation.as_node(node)
                started += statistics.work - paused_at
            node = fix_arcs(run, self._labeling, generation, node, self._account)
            if self._enumerate(generation, BRANCHING_WORK * cutting.work):
                cutting.rounds.clear()
                with cutting.measured():
                    generation.generate(BOUND)
            elif self._closed_by_a_dive(generation, node):
                break
            elif generation.needs_lp:
                generation.generate(SOLUTION)
            elif counts_first and (finalists := self._on_counts(node, generation)):
                return finalists
            elif (paid := self._pays(cutting)) and cutting.round(self._goal):
                self._measure_branching(node, generation, cutting)
            elif (entries := self._brancher.entries(generation, node.depth)) is None:
                generation.generate(SOLUTION)
            else:
                # The probes may show that a branching gains less than was thought.
                finalists = self._on_any(node, generation, entries, statistics.work - started)
                if paid or not finalists or not self._pays(cutting):
                    return finalists
            counts_first = False
        return None

    @property
    def _goal(self) -> Goal:
        return Goal(enough=SURE_REACH * self._enumeration.reach)

    def _converge_first(self, node: Node, generation: ColumnGeneration) -> None:
        """If exact pricing is out of reach at a new root, a relaxation proves a bound meanwhile."""
        try:
            generation.generate(replace(self._goal, patient=node.depth > 0 or node.work > 0))
        except OverBudget:
            now = generation.as_node(node)
            prove_with_one_resource(self._run, self._labeling, now, self._look_for_plans)
            generation.generate(BOUND)

    def _enumerate(self, generation: ColumnGeneration, work: float) -> bool:
        """With no more than that work. True if it gets its pool."""
        run, cutoff = self._run, self._run.incumbent.cutoff
        if (balance := self._account.balance("enumeration")) <= 0:
            return False
        with self._account.charging("enumeration"):
            pooled = self._enumeration.attempt(generation, min(work, balance / OVERRUN))
        gained = pooled or run.tree.active_closed or run.incumbent.cutoff < cutoff
        self._account.refund("enumeration", gained)
        return pooled

    def _closed_by_a_dive(self, generation: ColumnGeneration, node: Node) -> bool:
        self._diving.attempt(generation, node)
        return self._run.tree.active_closed

    def _pays(self, cutting: Cutting) -> bool:
        """Whether another round of cuts is expected to beat a branching."""
        most = self._run.settings.group(CuttingParameters).weak_rounds
        weak = self._account.weak(cutting.rounds[-most:], cutting.gap, self._enumeration.reach)
        return weak < most

    def _measure_branching(
        self, node: Node, generation: ColumnGeneration, cutting: Cutting
    ) -> None:
        """A few probes tell what a branching would gain, so that rounds can be judged by it."""
        due = self._account.needs_probes(cutting.rounds, cutting.gap)
        due &= self._run.settings.strong_branching and not self._run.tree.active_closed
        if due and (entries := self._brancher.entries(generation, node.depth)):
            self._on_any(node, generation, entries, work=0)

    def _on_counts(self, node: Node, generation: ColumnGeneration) -> Finalists | None:
        """A count is branched on before any cut if it gains more than a round of them."""
        with self._run.statistics.timing("branching"):
            like = replace(node, depth=node.depth + 1)
            return self._brancher.on_counts(generation, like, CUTS_GAIN)

    def _on_any(
        self, node: Node, generation: ColumnGeneration, entries: list[Entry], work: float
    ) -> Finalists | None:
        parent = replace(generation.as_node(node), depth=node.depth + 1)
        with self._run.statistics.timing("branching"):
            finalists = self._brancher.finalists(generation, entries, parent, work)
        if finalists and self._run.settings.strong_branching:
            self._account.note_branching(PROBED_SHARE * finalists.gain * finalists.gap)
        return finalists

    def decided(self, finalists: Finalists) -> Finalists:
        return finalists.decided(self.trial)

    def trial(self, child: Node | PackedNode) -> float:
        """An estimate of the child's objective, which proves nothing."""
        with self._run.statistics.timing("branching"):
            return self._brancher.trial(unpacked(child, self._run.problem))

    def _still_open(self, node: Node, generation: ColumnGeneration) -> bool:
        """This also keeps the node for a checkpoint, and at the root records the bounds."""
        run, statistics = self._run, self._run.statistics
        if run.tree.keeps_active:
            run.tree.update_active(generation.as_node(node))
        if not node.depth and (generation.dual_bound or run.tree.active_closed):
            bound: float = run.incumbent.cutoff
            bound = min(bound, generation.dual_bound.value) if generation.dual_bound else bound
            if statistics.bound_before_cuts is None:
                statistics.bound_before_cuts = bound
            statistics.bound_after_cuts = max(bound, statistics.bound_after_cuts or bound)
        return not run.tree.active_closed
