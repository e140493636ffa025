"""A bound for a root whose exact pricing is out of reach, from routes with one resource only.

Labels with time or load alone are few, whatever the duals. At the duals of the real problem, routes
that break the other resources would have very negative reduced costs. So this relaxation gets an
ascent of its own. Its last proven duals are the centre from which the real one goes on.
"""

from collections.abc import Callable
from dataclasses import replace

from bcp.colgen.centre import EARLY_SHARE
from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.goal import Goal
from bcp.colgen.labeling import Labeling
from bcp.formulation.duals import Duals
from bcp.formulation.graphs import load_alone, time_alone
from bcp.formulation.node import Node
from bcp.formulation.point import Point
from bcp.scaling.rule import Property
from bcp.search.run import Run

SHORT_ROUTE = 25  # customers; longer routes keep the time, since without it they are slow to price
MOST_TURNS = 3  # an ascent that is cut short before its first bound would be wasted, so it goes on


def prove_with_one_resource(
    run: Run, labeling: Labeling, root: Node, between: Callable[[Point], None]
) -> None:
    """Not for a certificate, whose checker would have to price what is out of reach."""
    vehicles = root.graphs[: run.problem.skipping]
    if run.tree.transcript or not run.problem.keeps(Property.ADDS_UP):
        return
    if not any(graph.demand.any() or graph.resources or len(graph.pairs) for graph in vehicles):
        return
    before = run.tree.bound
    timed = tuple(map(time_alone, root.graphs))
    loaded = tuple(map(load_alone, vehicles)) + root.graphs[len(vehicles) :]
    short = run.problem.size < SHORT_ROUTE * max(1, len(run.incumbent.plan or ()))
    choices = [timed, loaded] if short and all(g.demand.any() for g in vehicles) else [timed]
    relaxations = [
        _opened(run, labeling, replace(root, graphs=g, basis=None), between) for g in choices
    ]
    # The tighter relaxation is the one whose routes gain less at the real problem's duals.
    _, tighter = max(relaxations, key=lambda each: each[0])
    work = labeling.centre.work / EARLY_SHARE
    for _ in range(MOST_TURNS):
        deadline = run.statistics.work + work
        tighter.generate(Goal(work=work))
        if run.tree.bound > before or run.statistics.work <= deadline:
            break
    labeling.centre.reach /= 2
    run.statistics.events["bounds from one resource"] += run.tree.bound > before


def _opened(
    run: Run, labeling: Labeling, node: Node, between: Callable[[Point], None]
) -> tuple[int, ColumnGeneration]:
    """Also returns the least reduced cost that a quick search finds at the node's duals."""
    relaxed = Labeling(run, node)
    relaxed.centre = labeling.centre
    generation = ColumnGeneration(run, relaxed, node, between)
    master = generation.master
    duals = Duals(master.box.centre, master.rows, run.ceiling)
    return relaxed.heuristic(duals, master.networks, 0).cheapest, generation
