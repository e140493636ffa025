"""Branch-and-cut for a fleet (Kallehauge, Boland and Madsen 2007)."""

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.heuristic import LPHeuristic
from bcp.arcflow.network import fleet_network
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import ArcBound
from bcp.heuristics.local_search import LocalSearch
from bcp.search.run import Run
from bcp.search.tree import Start

ITERATIONS = 4  # of local search for each customer, each time it runs


def fleet_branch_and_cut(run: Run) -> Start:
    """For a problem with one fleet, one window a customer, and no lateness."""
    from bcp.arcflow.branch_and_cut import BranchAndCut  # it loads numba

    local_search, iterations = LocalSearch(run), ITERATIONS * run.problem.size

    def from_the_lp(point: Flow, _: ArcBound) -> None:
        local_search.improve(point.rounded() or None, iterations)

    graph = BucketGraph.plain(fleet_network(run.problem, run.limits))
    local_search.improve(run.incumbent.plan, iterations)
    return BranchAndCut(run, graph, LPHeuristic(run, from_the_lp)).start()
