"""Branch-cut-and-price on an integer problem."""

import math
from collections.abc import Callable

from bcp.heuristics.schedule import LocalSearch
from bcp.master.assignment import assignment_bound, entry_bound
from bcp.master.generation import Generation
from bcp.master.labeling import Labeling
from bcp.master.node import Node
from bcp.master.processing import Processor
from bcp.master.run import Run
from bcp.master.start import root_node
from bcp.model.problem import Plan, Problem
from bcp.search.limits import Limits
from bcp.search.outcome import Outcome, Snapshot
from bcp.settings import Settings


def branch_cut_and_price(
    problem: Problem,
    settings: Settings,
    limits: Limits,
    *,
    threads: int = 2,
    seed: int = 0,
    initial: Plan | None = None,
    on_snapshot: Callable[[Snapshot], None] | None = None,
) -> Outcome:
    """Prove a plan optimal, or that there is none, or stop at a limit with a valid bound."""
    run = Run.of(problem, settings, limits, seed, on_snapshot)
    if initial:
        run.incumbent.offer(initial)
    run.tree.raise_bound(entry_bound(problem))
    with LocalSearch(run, threads) as local_search:
        processor = Processor(run, local_search)
        run.tree.search(None, lambda node: processor.expand(node or _begin(run, local_search)))
    return run.tree.outcome()


def root_bound(problem: Problem, settings: Settings, limits: Limits) -> float:
    """The value of the root LP before cuts, or infinity if it is infeasible."""
    run = Run.of(problem, settings, limits)
    root = root_node(run)
    if root.rows.contradictory:
        return math.inf
    with LocalSearch(run, threads=1) as unused:
        generation = Generation(run, Labeling(run, unused), root, lambda _: None)
        generation.converge(exactly=True)
    certificate = generation.certificate
    return certificate.value if certificate and not run.tree.active_closed else math.inf


def _begin(run: Run, local_search: LocalSearch) -> Node:
    """The root, after a first plan and a first bound."""
    if "local-search" in run.settings.heuristics:
        with run.tally.timing("heuristic"):
            local_search.start()
    run.tree.checkpoint()
    root = root_node(run)
    run.tree.raise_bound(assignment_bound(run, root))
    return root
