"""Shrinking a node by reduced cost: first its arcs and their times, at last to a list of routes.

Both keep every route of every plan that beats the incumbent, or an equal of it that is no dearer.
"""

from dataclasses import replace

import numpy as np

from bcp.master.duals import Certificate
from bcp.master.generation import Generation
from bcp.master.labeling import Labeling
from bcp.master.node import Node
from bcp.master.rows import Rank1Row
from bcp.master.run import Run

# Each is tried again once the gap has shrunk to this share of what it was the last time.
REFIX_SHARE = 0.65
RETRY_SHARE = 0.65
# Neither is tried while the gap is more than this share of the incumbent's cost.
FIXING_GAP = 0.1
ENUMERATION_GAP = 0.008
FIXING_LABELS = 3_000_000
# An enumeration may fail, so its cap on labels grows with the work done since the last that did.
FEWEST_LABELS, MOST_LABELS = 30_000, 5_000_000
LABELS_A_SECOND = 40_000
# A list is worth having if inspecting it costs about as much as a few exact searches.
FEWEST_ROUTES, MOST_ROUTES = 30_000, 2_000_000
ROUTES_A_SECOND = 1_000_000


class Reduction:
    def __init__(self, run: Run, labeling: Labeling, generation: Generation, node: Node) -> None:
        self._run = run
        self._labeling = labeling
        self._generation = generation
        self._fixed_at_gap = node.fixed_at_gap
        self._failed_at_gap = node.enumeration_failed_at_gap
        self._failed_at_work = run.tally.work if node.depth else 0.0

    def apply(self) -> bool:
        """Shrink the node as far as its gap allows. True if its routes have just been listed."""
        run, certificate = self._run, self._generation.certificate
        if certificate is None or self._generation.pool is not None:
            return False
        cutoff = run.incumbent.cutoff
        gap = cutoff - certificate.value
        if run.settings.fixing and gap < min(REFIX_SHARE * self._fixed_at_gap, FIXING_GAP * cutoff):
            self._fixed_at_gap = gap
            with run.tally.timing("fixing"):
                self._fix(certificate)
        promising = gap < min(RETRY_SHARE * self._failed_at_gap, ENUMERATION_GAP * cutoff)
        if not (run.settings.enumeration and promising):
            return False
        with run.tally.timing("enumeration"):
            listed = self._enumerate(certificate)
        if not listed:
            self._failed_at_gap, self._failed_at_work = gap, run.tally.work
        return listed

    def noted_in(self, node: Node) -> Node:
        return replace(
            node, fixed_at_gap=self._fixed_at_gap, enumeration_failed_at_gap=self._failed_at_gap
        )

    def _fix(self, certificate: Certificate) -> None:
        before = self._generation.master.networks
        if networks := self._labeling.tightened(certificate, before, FIXING_LABELS):
            self._run.tally.events["arcs fixed"] += before.arcs - networks.arcs
            self._generation.move_to(networks)

    def _enumerate(self, certificate: Certificate) -> bool:
        run, master = self._run, self._generation.master
        labels = FEWEST_LABELS + LABELS_A_SECOND * (run.tally.work - self._failed_at_work)
        routes = FEWEST_ROUTES + ROUTES_A_SECOND * self._labeling.ladder.exact_work
        pool = self._labeling.enumerated(
            certificate, master.networks, int(min(labels, MOST_LABELS)), int(min(routes, MOST_ROUTES))
        )
        if pool is None:
            return False
        run.tally.events["enumerations"] += 1
        self._generation.use_pool(pool)
        self._lift_memories()
        return True

    def _lift_memories(self) -> None:
        """Inspection is indifferent to memories, so rank-1 cuts can have their full strength."""
        master = self._generation.master
        cuts, duals = master.rows.cuts.cuts, master.box.centre[master.rows.first_cut :]
        slack = master.slack_cuts()
        lifted: dict[object, tuple[Rank1Row, float]] = {}
        for cut, dual, idle in zip(cuts, duals, slack, strict=True):
            if isinstance(cut, Rank1Row) and not idle:
                full, total = lifted.get(cut.base, (replace(cut, memory=cut.memory[:0]), 0.0))
                lifted[cut.base] = full, total + dual
        master.drop_cuts(np.array([isinstance(cut, Rank1Row) for cut in cuts], np.bool_))
        if lifted:
            rows, centre = zip(*lifted.values(), strict=True)
            master.add_cuts(rows, np.array(centre))
