"""Branch-cut-and-price on an integer problem."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bcp.bounds.arc_bound import arc_bound, entry_bound, radial_bound
from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.goal import OPTIMUM
from bcp.colgen.labeling import Labeling
from bcp.colgen.parameters import PricingParameters
from bcp.colgen.root import root_node, seeded
from bcp.cuts.separation import check_best_plan
from bcp.formulation.evidence import Evidence
from bcp.formulation.graphs import load_replaces_time
from bcp.formulation.node import Node
from bcp.heuristics.local_search import LocalSearch
from bcp.model.arrays import Flags, Floats
from bcp.price_and_cut.nodes import NodeSolver
from bcp.scaling.problem import Problem
from bcp.scaling.rule import Property
from bcp.search.limits import Limits
from bcp.search.outcome import Outcome
from bcp.search.run import Run
from bcp.search.tree import Start
from bcp.settings import Settings

# What each arc takes until the first bound from pricing, which matters where there are many.
MANY_ARCS, ARC_BYTES, ARC_SECONDS = 2_000_000, 350, 6e-6
# Branch-and-cut takes over up to this size, where routes have this many customers on average.
MOST_FOR_ARCS = 300
LONG_ROUTE, LONG_TIMED_ROUTE = 26, 35
CLOSE_SHARE = 0.95  # with windows, the bound from arcs must also have this share of the plan's cost


def branch_cut_and_price(
    run: Run,
    costed: Problem | None = None,
    may_switch_method: bool = False,
    on_workers: Callable[[], None] | None = None,
) -> Outcome:
    """Prove a plan optimal, or that there is none, or stop at a limit with a valid bound.

    If the problem only counts vehicles, `costed` guides the local search with the real costs. With
    `may_switch_method`, it raises `OutOfWork` where branch-and-cut should go on with the run.
    Otherwise `on_workers`, if given, searches the tree once its root has been prepared.
    """
    run.tree.raise_bound(entry_bound(run.problem))
    if run.tree.transcript:
        _prove_by_arcs(run, [fleet.allowed for fleet in run.problem.fleets])
    with run.threads, LocalSearch(run, costed) as local_search:
        begin = partial(_begin, run, local_search, may_switch_method, alone=on_workers is None)
        run.tree.search(begin, run.saved_nodes)
    if on_workers and not run.limits.reason:
        on_workers()
    if not run.limits.reason:
        check_best_plan(run)
    return run.tree.outcome()


def root_bound(problem: Problem, settings: Settings, limits: Limits) -> float:
    """The value of the root LP before cuts, or infinity if it is infeasible."""
    run = Run(problem, replace(settings, symmetry=False), limits)
    root = root_node(run)
    if root.rows.contradictory:
        return math.inf
    generation = ColumnGeneration(run, Labeling(run, root), root, lambda _: None)
    generation.generate(OPTIMUM)
    dual_bound = generation.dual_bound
    return dual_bound.value if dual_bound and not run.tree.active_closed else math.inf


def _begin(run: Run, local_search: LocalSearch, may_switch_method: bool, alone: bool) -> Start:
    """The root, after a first plan and a first bound."""
    with run.statistics.timing("heuristic"):
        if "local-search" in run.settings.heuristics:
            local_search.start()
        run.tree.checkpoint()
        _require_room_for_graphs(run, local_search)
        local_search.improve_first_plan()
    root = root_node(run)
    if root.rows.contradictory:
        return None
    first, centre = (root, None) if run.saved_nodes else _first_node(run, root, may_switch_method)
    if not (alone or run.tree.may_switch_method):
        return first, None
    solver = NodeSolver(run, local_search, Labeling(run, first, centre))
    if run.tree.transcript:
        return first, partial(_expand_with_evidence, run, solver)
    return first, solver.expand


def _expand_with_evidence(run: Run, solver: NodeSolver, node: Node) -> list[tuple[float, Node]]:
    """A node that holds only one plan is closed without a bound, and a certificate needs one."""
    children = solver.expand(node)
    if not (children or run.tree.active_closed):
        stops = run.problem.size + 1
        allowed = np.zeros((len(node.graphs), stops, stops), np.bool_)
        for fleet, graph in enumerate(node.graphs):
            kept = node.restriction.applied_to(graph, fleet)
            allowed[fleet, kept.tail, kept.head % stops] = True
        _prove_by_arcs(run, list(allowed))
    return children


def _prove_by_arcs(run: Run, allowed: Sequence[Flags]) -> None:
    evidence = Evidence.of_cheapest_arcs(run.problem, allowed, run.ceiling)
    run.tree.raise_bound(int(evidence.customers.sum()), lambda: evidence)


def _first_node(run: Run, root: Node, may_switch_method: bool) -> tuple[Node, Floats | None]:
    """The root after the LP on arcs has given a bound and its cuts, and the duals of that bound."""
    if not run.problem.keeps(Property.COSTS_ADD_UP):
        return root, None
    with run.statistics.timing("arc lp"):
        duals = arc_bound(run, root, with_cuts=run.settings.arc_lp)
    if may_switch_method and _suits_branch_and_cut(run):
        trial = run.settings.group(PricingParameters).work_before_switch
        run.tree.most_work = run.statistics.work + trial
    return seeded(run, root, duals) if run.settings.arc_lp else (root, None)


def _suits_branch_and_cut(run: Run) -> bool:
    """Whether routes are few and long, and the LP on arcs misses little by not seeing the time."""
    problem, plan = run.problem, run.incumbent.plan
    if plan is None or problem.size > MOST_FOR_ARCS:
        return False
    if load_replaces_time(problem, problem.fleets[0]):
        return problem.size >= LONG_ROUTE * len(plan)
    close = run.tree.bound >= CLOSE_SHARE * run.incumbent.cutoff
    return close and problem.size >= LONG_TIMED_ROUTE * len(plan)


def _require_room_for_graphs(run: Run, local_search: LocalSearch) -> None:
    """If the graphs would not fit the memory or the time, leave the rest to the local search."""
    limits, arcs = run.limits, sum(int(np.count_nonzero(f.allowed)) for f in run.problem.fleets)
    if arcs < MANY_ARCS:
        return
    run.tree.raise_bound(radial_bound(run.problem, limits.check))
    fits = ARC_BYTES * arcs < limits.spare_memory
    if limits.seconds < math.inf and not (fits and ARC_SECONDS * arcs < limits.remaining):
        local_search.take_over(math.inf)
    if not fits:
        raise MemoryError("the graphs of the exact search would not fit")
