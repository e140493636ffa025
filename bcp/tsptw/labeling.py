"""The labeling method: an exact search under Lagrangian bounds (Focacci, Lodi and Milano 2002).

It runs in rounds of growing effort. Each improves the duals, drops the arcs that they rule out,
tabulates bounds on the rest of a tour, and runs a beam search against those. A beam finds the
tours; the first one that is wide enough for every label that matters is the proof.
"""

import itertools
from dataclasses import replace

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.local_search import LocalSearch
from bcp.arcflow.network import Network, plan_of
from bcp.arcflow.relaxation import Relaxation
from bcp.arcflow.run import SCALE, Children, Run
from bcp.model.problem import Floats
from bcp.tsptw.duals import ascend, generate_columns
from bcp.tsptw.heuristics import find_any_tour
from bcp.tsptw.neighbours import nearest
from bcp.tsptw.ng_tours import NgTours, charged
from bcp.tsptw.preprocessing import reduced
from bcp.tsptw.search import UNLIMITED_WORK, Direction, TourSearch

FIRST_WIDTH, WIDENING = 300, 6
LABEL_WORK = 5e-7  # what a label of the beam takes; the other parts get as much work as the beam
MEMORIES = (0, 4, 7, 10, 14, 18, 24, 32)  # neighbours remembered, table after table
TABLE_SHARE = 3  # a table that is finished prunes the next, so these repay more work
ASCENT_STEPS = 100
ITERATIONS = 100  # of local search, at first


def label(run: Run, network: Network) -> Children:
    local_search = LocalSearch(run)
    solved = Relaxation(run, BucketGraph.plain(network)).solve()
    if solved is None:
        return []
    _, assignment = solved
    run.prove(assignment.bound)
    duals, value = assignment.visit_duals / SCALE, assignment.bound / SCALE
    for effort in itertools.count():
        width = FIRST_WIDTH * WIDENING**effort
        work = width * network.vertices * LABEL_WORK
        if effort:
            tours = NgTours(run, network)
            duals, value = _improved(run, tours, duals, value, effort, work)
            if run.tree.active_closed:
                break
            smaller = reduced(replace(network, allowed=tours.useful_arcs(duals)), run.limits)
            if smaller is None:
                break
            network = smaller
        _search(run, network, duals, width, work)
        if run.tree.active_closed:
            break
        if run.incumbent.plan is None:
            find_any_tour(run, network, width)
            local_search.improve(run.incumbent.plan, ITERATIONS)
        elif effort:
            local_search.improve(run.incumbent.plan, ITERATIONS * effort**2)
    return []


def _improved(
    run: Run, tours: NgTours, duals: Floats, value: float, effort: int, work: float
) -> tuple[Floats, float]:
    """Duals that are no worse, and their Lagrangian value."""

    def step() -> float:
        """Each customer's share of the gap, or of a guess at it while there is no good tour."""
        return max(1.0, min(run.incumbent.cutoff - value, 0.2 * value + 1)) / len(duals)

    def keep_if_better(trial: Floats) -> None:
        nonlocal duals, value
        paths = tours.cheapest(trial)
        if paths is not None and paths.values[0] > value:
            duals, value = trial, paths.values[0]

    keep_if_better(
        ascend(tours, duals, step() * min(effort, 3), ASCENT_STEPS, beam=max(1, 2 * effort - 3))
    )
    if effort > 1 and not run.tree.active_closed:
        keep_if_better(generate_columns(run, tours, duals, 2 * step(), work / 2))
    return duals, value


def _search(run: Run, network: Network, duals: Floats, width: int, work: float) -> None:
    prices, offset = charged(network, duals)
    search = TourSearch(network, prices, nearest(network), run.limits, run.tally)
    direction = Direction.FORWARD
    with run.tally.timing("bounds"):
        for memory in MEMORIES:
            # Each direction needs one table, whatever it takes.
            limit = TABLE_SHARE * work if memory > MEMORIES[1] else UNLIMITED_WORK
            bound = search.relax(direction, run.below - offset, memory, limit)
            if bound is None:
                break
            run.prove(bound + offset)
            direction = direction.opposite
    with run.tally.timing("search"):
        for way in direction, direction.opposite:
            if run.tree.active_closed:
                return
            found = search.search(way, run.below - offset, width)
            if found.customers is not None:
                run.offer(plan_of([found.customers]), "the beam")
            run.prove(found.bound + offset)
