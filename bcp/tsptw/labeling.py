"""The labeling method: dynamic programming under ng-bounds (Baldacci, Mingozzi and Roberti 2012).

It runs in rounds of growing effort. Each tabulates bounds on the rest of a tour, runs beam
searches against those, improves the duals, and drops the arcs that they rule out. A beam finds the
tours; the first one that is wide enough for every label that matters is the proof.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.network import Network, plan_of
from bcp.arcflow.parameters import ArcParameters
from bcp.arcflow.relaxation import SCALE, ArcRelaxation
from bcp.heuristics.local_search import LocalSearch
from bcp.model.arrays import Floats
from bcp.search.run import WIDEST_GAP, Run
from bcp.tsptw.duals import ascend, generate_columns
from bcp.tsptw.heuristics import find_any_tour
from bcp.tsptw.neighbours import nearest
from bcp.tsptw.ng_tours import NgTours, charged
from bcp.tsptw.preprocessing import reduced
from bcp.tsptw.search import Direction, TourSearch


class Beam(NamedTuple):
    bound: int
    work: float
    direction: Direction


def label(run: Run, network: Network) -> None:
    local_search, parameters = LocalSearch(run), run.settings.group(ArcParameters)
    solved = ArcRelaxation(run, BucketGraph.plain(network)).solve()
    if solved is None:
        return
    _, assignment = solved
    run.prove(assignment.bound, SCALE)
    duals = assignment.visit_duals / SCALE
    for effort in itertools.count():
        width = parameters.first_width * parameters.widening**effort
        work = _tabulate_and_search(run, network, duals, width)
        if run.tree.active_closed:
            break
        if run.incumbent.plan is None:
            find_any_tour(run, network, width)
            local_search.improve(run.incumbent.plan, run.problem.size)
        elif effort:
            local_search.improve(run.incumbent.plan, run.problem.size * effort**2)
        tours = NgTours(run, network)
        if not effort:
            duals = ascend(tours, duals, _share_of_the_gap(run, widest=1), parameters.ascent_steps)
        duals = generate_columns(run, tours, duals, _share_of_the_gap(run, WIDEST_GAP), work)
        if run.tree.active_closed:
            break
        smaller = reduced(replace(network, allowed=tours.useful_arcs(duals)), run.limits)
        if smaller is None:
            break
        network = smaller


def _share_of_the_gap(run: Run, widest: float) -> float:
    """How far a dual may have to move. The gap counts up to `widest` times the bound."""
    bound = run.tree.active_bound
    return max(1.0, min(run.incumbent.cutoff - bound, widest * bound)) / run.problem.size


def _tabulate_and_search(run: Run, network: Network, duals: Floats, width: int) -> float:
    """Tables, a beam from each end, and a wider one from the end that proved more.

    The next round discards the tables, so the wider beam takes as much work as they took.
    Returns that work, which column generation then gets too.
    """
    statistics, (prices, offset) = run.statistics, charged(network, duals)
    search = TourSearch(network, prices, nearest(network), run.limits, statistics)

    def beam(direction: Direction, width: int) -> Beam:
        began = statistics.work
        with statistics.timing("search"):
            found = search.search(direction, run.below(SCALE) - offset, width)
        if found.customers is not None:
            run.offer(plan_of([found.customers]), "the beam")
        run.prove(found.bound + offset, SCALE)
        return Beam(found.bound, statistics.work - began, direction)

    began = statistics.work
    with statistics.timing("bounds"):
        for bound in search.tabulate(run.below(SCALE) - offset, width):
            run.prove(bound + offset, SCALE)
    work, ends = statistics.work - began, (search.best_informed, search.best_informed.opposite)
    beams = [beam(end, width) for end in ends if not run.tree.active_closed]
    if not run.tree.active_closed and (best := max(beams)).work < work:
        beam(best.direction, int(width * work / best.work))
    return work
