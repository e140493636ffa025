"""The methods for one vehicle, on an integer problem."""

from collections.abc import Callable
from functools import partial

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.heuristic import LPHeuristic
from bcp.arcflow.network import Network
from bcp.arcflow.parameters import ArcParameters
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import ArcBound
from bcp.heuristics.local_search import LocalSearch
from bcp.search.run import Run
from bcp.search.tree import Start
from bcp.tsptw.heuristics import find_any_tour, follow_the_lp
from bcp.tsptw.labeling import label
from bcp.tsptw.preprocessing import tour_network


def best_tour(run: Run, method: str) -> Start:
    """For a problem with one vehicle, one window a customer, and no lateness."""
    with run.statistics.timing("preprocessing"):
        network = tour_network(run.problem, run.limits)
    return None if network is None else METHODS[method](run, network)


def _branch_and_cut(run: Run, network: Network, *, on_buckets: bool) -> Start:
    from bcp.arcflow.branch_and_cut import BranchAndCut  # these load numba
    from bcp.tsptw.buckets import refined_graph

    heuristic = _start_heuristics(run, network)
    graph = refined_graph(run, network, heuristic) if on_buckets else BucketGraph.plain(network)
    return None if graph is None else BranchAndCut(run, graph, heuristic).start()


def _propagation(run: Run, network: Network) -> None:
    from bcp.tsptw.propagation import propagate  # it loads numba

    propagate(run, network, _start_heuristics(run, network))


def _start_heuristics(run: Run, network: Network) -> LPHeuristic:
    """Look for a first tour, and return the heuristic that looks for better ones."""
    local_search, width = LocalSearch(run), run.settings.group(ArcParameters).first_width

    def from_the_lp(point: Flow, dual_bound: ArcBound) -> None:
        follow_the_lp(run, point, dual_bound, width)
        local_search.improve(run.incumbent.plan or point.rounded() or None, run.problem.size)

    find_any_tour(run, network, width)
    local_search.improve(run.incumbent.plan, run.problem.size)
    return LPHeuristic(run, from_the_lp)


METHODS: dict[str, Callable[[Run, Network], Start]] = {
    "labeling": label,
    "branch-and-cut": partial(_branch_and_cut, on_buckets=False),
    "time-buckets": partial(_branch_and_cut, on_buckets=True),
    "propagation": _propagation,
}
