"""When to fix arcs: to drop the arcs and start times that no better plan can use."""

from contextlib import suppress
from dataclasses import dataclass, replace

from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.labeling import GAP_SEARCHES, Labeling
from bcp.enumeration.parameters import OVERRUN
from bcp.formulation.node import Node
from bcp.price_and_cut.account import Account
from bcp.scaling.rule import Property
from bcp.search.run import Run


@dataclass(frozen=True)
class FixingParameters:
    again_at: float = 0.65  # of the gap at the last fixing
    widest_gap: float = 3.0  # as a multiple of the mean cost of serving a customer


def fix_arcs(
    run: Run, labeling: Labeling, generation: ColumnGeneration, node: Node, account: Account
) -> Node:
    """Returns the node with a note of the gap at which this was last done."""
    bound, before, cost = generation.dual_bound, generation.master.networks, run.incumbent.cutoff
    if bound is None or generation.pool or run.tree.active_closed or not run.settings.fixing:
        return node
    parameters = run.settings.group(FixingParameters)
    gap, balance = cost - bound.value, account.balance("fixing")
    if gap >= min(
        parameters.again_at * node.fixed_at_gap, parameters.widest_gap * cost / run.problem.size
    ):
        return node
    affordable = balance >= GAP_SEARCHES * labeling.stages.exact_work
    if not (affordable and run.problem.keeps(Property.FIXABLE)):
        return node
    with run.statistics.timing("fixing"), suppress(MemoryError):
        with account.charging("fixing"):
            networks = labeling.tightened(bound, before, OVERRUN * balance)
        if networks:
            run.statistics.events["arcs fixed"] += before.arcs - networks.arcs
            account.refund("fixing", 1 - networks.arcs / max(1, before.arcs))
            generation.move_to(networks)
    return replace(node, fixed_at_gap=gap)
