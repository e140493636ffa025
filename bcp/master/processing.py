"""The work in one node: converge, fix, enumerate, cut, and in the end branch."""

import logging
from dataclasses import replace

from bcp.branching.selection import Brancher
from bcp.heuristics.schedule import Heuristics
from bcp.master.cutting import Cutting
from bcp.master.generation import Generation
from bcp.master.labeling import Labeling
from bcp.master.node import Node
from bcp.master.reduction import Reduction
from bcp.master.restricted import Optimum
from bcp.master.run import Run

log = logging.getLogger("bcp")


class Processor:
    def __init__(self, run: Run, heuristics: Heuristics) -> None:
        self._run = run
        self._heuristics = heuristics
        self._labeling = Labeling(run, heuristics.free_threads)
        self._brancher = Brancher(run, self._open)

    def expand(self, node: Node) -> list[tuple[float, Node]]:
        """Close the node, or return its children."""
        run = self._run
        if node.rows.restricted(node.restriction).contradictory:
            return []
        started = run.tally.work
        generation = self._open(node)
        reduction = Reduction(run, self._labeling, generation, node)
        cutting = Cutting(run, self._labeling, generation, root=not node.depth)
        generation.converge()
        while self._note(node, generation):
            self._heuristics.guide(generation.optimum.fractional)
            if reduction.apply():
                cutting = Cutting(run, self._labeling, generation, root=not node.depth)
                generation.converge()
            elif cutting.round():
                continue
            elif generation.outdated:
                generation.converge()
            else:
                parent = replace(reduction.noted_in(generation.as_node(node)), depth=node.depth + 1)
                with run.tally.timing("branching"):
                    return self._brancher.children(generation, parent, run.tally.work - started)
        return []

    def _open(self, node: Node) -> Generation:
        return Generation(self._run, self._labeling, node, self._look_for_plans)

    def _look_for_plans(self, optimum: Optimum) -> None:
        run = self._run
        promising = optimum.objective < run.incumbent.cutoff - 0.5 and not optimum.boxed
        if promising and (plan := optimum.fractional.plan()) and run.incumbent.offer(plan):
            run.tally.events["plans from the LP"] += 1
        self._heuristics.poll()

    def _note(self, node: Node, generation: Generation) -> bool:
        """Record the state after a round. False if the node is closed."""
        run, tally, master = self._run, self._run.tally, generation.master
        if not node.depth and generation.certificate:
            bound = min(generation.certificate.value, run.incumbent.cutoff)
            if tally.bound_before_cuts is None:
                tally.bound_before_cuts = bound
            tally.bound_after_cuts = max(bound, tally.bound_after_cuts or bound)
        log.debug(
            "%.2fs work %.2f depth %d lp %.2f best %d iterations %d cuts %d arcs %d pool %s exact %.3f",
            *(run.limits.elapsed, tally.work, node.depth, generation.optimum.objective),
            *(run.incumbent.cutoff, tally.iterations, len(master.rows.cuts), master.networks.arcs),
            *(None if generation.pool is None else len(generation.pool), self._labeling.ladder.exact_work),
        )
        return not run.tree.active_closed
