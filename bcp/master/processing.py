"""The work in one node: converge, fix, enumerate, cut, and in the end branch."""

import logging
from dataclasses import replace

import numpy as np

from bcp.branching.selection import Brancher
from bcp.cuts.separation import Separation
from bcp.heuristics.schedule import Heuristics
from bcp.master.generation import Generation
from bcp.master.labeling import Labeling, TooManyLabels
from bcp.master.node import Node
from bcp.master.restricted import Optimum
from bcp.master.rows import Cut, Rank1Row
from bcp.master.run import Run
from pricing.options import UNLIMITED

log = logging.getLogger("bcp")

MAX_NG_SIZE = 16
# Fixing is repeated each time the gap has shrunk to this share, and is idle above the wide gap.
REFIX_SHARE = 0.85
WIDE_GAP = 0.1
FIXING_LABELS = 3_000_000
# Enumeration is tried again once the gap has shrunk to this share of where it last failed.
RETRY_SHARE = 0.8
ENUMERATION_LABELS = 300_000
ENUMERATION_ROUTES = 100_000
ENUMERATION_GAP = 0.015
# Cutting ends after this many rounds that each close less than this share of the gap.
WEAK_ROUNDS = 3
WEAK_SHARE = 0.02
# No more rank-1 cuts once an exact search takes this much work; past the cap, the last are undone.
HARD_PRICING = 2.0
ROLL_BACK_LABELS = 3_000_000


class Processor:
    def __init__(self, run: Run, heuristics: Heuristics) -> None:
        self._run = run
        self._heuristics = heuristics
        self._labeling = Labeling(run, heuristics.free_threads)
        self._separation = Separation(run)
        self._brancher = Brancher(run, self._open)

    def expand(self, node: Node) -> list[tuple[float, Node]]:
        """Close the node, or return its children."""
        run = self._run
        if node.rows.restricted(node.restriction).contradictory:
            return []
        started = run.tally.work
        generation = self._open(node)
        generation.converge()
        self._record_root_bound(node, generation)
        weak_rounds, rank1 = 0, True
        while not run.tree.active_closed:
            before = generation.optimum.objective
            self._heuristics.guide(generation.optimum.fractional)
            slack = generation.master.slack_cuts()
            if weak_rounds >= WEAK_ROUNDS and not self._worth_fixing(node, generation):
                break
            node, enumerated = self._reduce(node, generation)
            if enumerated:
                weak_rounds, rank1 = 0, True
            else:
                if weak_rounds >= WEAK_ROUNDS:
                    generation.resolve()
                    generation.converge()
                    break
                rank1 &= generation.pool is not None or self._labeling.exact_work < HARD_PRICING
                changed, added = self._strengthen(node, generation, slack, rank1)
                if not changed:
                    weak_rounds = WEAK_ROUNDS
            generation.resolve()
            try:
                generation.converge(ROLL_BACK_LABELS if not enumerated and added else UNLIMITED)
            except TooManyLabels:
                self._roll_back(generation, added)
                rank1 = False
            self._record_root_bound(node, generation)
            gap = min(run.incumbent.cutoff - before, WIDE_GAP * before)
            weak_rounds += generation.optimum.objective - before < WEAK_SHARE * gap
            self._log(node, generation)
        if run.tree.active_closed:
            return []
        parent = replace(generation.as_node(node), depth=node.depth + 1)
        with run.tally.timing("branching"):
            return self._brancher.children(generation, parent, run.tally.work - started)

    def _open(self, node: Node) -> Generation:
        return Generation(self._run, self._labeling, node, self._look_for_plans)

    def _look_for_plans(self, optimum: Optimum) -> None:
        if optimum.objective < self._run.incumbent.cutoff - 0.5 and not optimum.boxed:
            if (plan := optimum.fractional.plan()) and self._run.incumbent.offer(plan):
                self._run.tally.events["plans from the LP"] += 1
        self._heuristics.poll()

    def _gap(self, generation: Generation) -> float:
        assert generation.certificate
        return self._run.incumbent.cutoff - generation.certificate.value

    def _worth_fixing(self, node: Node, generation: Generation) -> bool:
        limit = min(REFIX_SHARE * node.fixed_at_gap, WIDE_GAP * self._run.incumbent.cutoff)
        return generation.pool is None and self._gap(generation) < limit

    def _reduce(self, node: Node, generation: Generation) -> tuple[Node, bool]:
        """Fix by reduced cost, and enumerate if the gap allows. True if the routes were listed."""
        run, master, certificate = self._run, generation.master, generation.certificate
        if not self._worth_fixing(node, generation):
            return node, False
        assert certificate
        gap = self._gap(generation)
        node = replace(node, fixed_at_gap=gap)
        if run.settings.fixing:
            with run.tally.timing("fixing"):
                if networks := self._labeling.tightened(
                    certificate, master.networks, FIXING_LABELS
                ):
                    run.tally.events["arcs fixed"] += master.networks.arcs - networks.arcs
                    generation.move_to(networks)
        if not run.settings.enumeration or gap > min(
            node.enumerate_at_gap, ENUMERATION_GAP * run.incumbent.cutoff
        ):
            return node, False
        with run.tally.timing("enumeration"):
            pool = self._labeling.enumerated(
                certificate, master.networks, ENUMERATION_LABELS, ENUMERATION_ROUTES
            )
        if pool is None:
            return replace(node, enumerate_at_gap=RETRY_SHARE * gap), False
        run.tally.events["enumerations"] += 1
        generation.use_pool(pool)
        self._lift_memories(generation)
        return node, True

    def _lift_memories(self, generation: Generation) -> None:
        """Inspection is indifferent to memories, so the rank-1 cuts can have their full strength."""
        master = generation.master
        limited = np.array([isinstance(cut, Rank1Row) for cut in master.rows.cuts.cuts], np.bool_)
        full = {
            cut.base: replace(cut, memory=cut.memory[:0])
            for cut in master.rows.cuts.cuts
            if isinstance(cut, Rank1Row)
        }
        centre = master.box.centre[master.rows.first_cut :][limited]
        master.drop_cuts(limited)
        master.add_cuts(list(full.values()))
        if len(full) == len(centre) > 0:
            master.box.centre[-len(centre) :] = centre

    def _strengthen(
        self, node: Node, generation: Generation, slack, rank1: bool
    ) -> tuple[bool, list[Cut]]:
        """Forbid the solution's cycles, and add the cuts that it violates."""
        run, master, fractional = self._run, generation.master, generation.optimum.fractional
        grown = None
        if (
            run.settings.dynamic_ng
            and run.settings.relaxation.startswith("ng")
            and generation.pool is None
        ):
            grown = master.networks.forbidding_cycles(fractional.columns, MAX_NG_SIZE)
        with run.tally.timing("separation"):
            cuts = self._separation.separate(
                fractional,
                master.networks,
                master.rows.cuts.cuts,
                root=not node.depth,
                rank1=rank1,
                limited_memory=generation.pool is None,
            )
        renewed = {cut.base for cut in cuts if isinstance(cut, Rank1Row)}
        superseded = np.array(
            [isinstance(cut, Rank1Row) and cut.base in renewed for cut in master.rows.cuts.cuts],
            np.bool_,
        )
        centres = {
            cut.base: centre
            for cut, centre in zip(
                master.rows.cuts.cuts, master.box.centre[master.rows.first_cut :]
            )
            if isinstance(cut, Rank1Row)
        }
        if cuts:
            master.drop_cuts(slack | superseded)
            master.add_cuts(cuts)
            master.box.centre[-len(cuts) :] = [
                centres.get(cut.base, 0.0) if isinstance(cut, Rank1Row) else 0.0 for cut in cuts
            ]
        if grown:
            run.tally.events["ng growths"] += 1
            generation.move_to(grown)
        return bool(cuts or grown), [cut for cut in cuts if isinstance(cut, Rank1Row)]

    def _roll_back(self, generation: Generation, cuts: list[Cut]) -> None:
        self._run.tally.events["roll-backs"] += 1
        generation.master.drop_cuts(
            np.array([cut in cuts for cut in generation.master.rows.cuts.cuts], np.bool_)
        )
        generation.resolve()
        generation.converge()

    def _record_root_bound(self, node: Node, generation: Generation) -> None:
        tally = self._run.tally
        if not node.depth and generation.certificate:
            bound = min(generation.certificate.value, self._run.incumbent.cutoff)
            if tally.bound_before_cuts is None:
                tally.bound_before_cuts = bound
                self._log(node, generation)
            tally.bound_after_cuts = max(bound, tally.bound_after_cuts or bound)

    def _log(self, node: Node, generation: Generation) -> None:
        run, master = self._run, generation.master
        log.debug(
            "%.2fs work %.2f depth %d lp %.2f best %d iterations %d cuts %d columns %d arcs %d pool %s exact %.3f",
            run.limits.elapsed,
            run.tally.work,
            node.depth,
            generation.optimum.objective,
            run.incumbent.cutoff,
            run.tally.iterations,
            len(master.rows.cuts),
            len(master.columns),
            master.networks.arcs,
            None if generation.pool is None else len(generation.pool),
            self._labeling.exact_work,
        )
