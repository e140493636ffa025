"""The three methods for one vehicle, on an integer problem."""

from collections.abc import Callable
from functools import partial

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.local_search import LocalSearch
from bcp.arcflow.network import Network
from bcp.arcflow.run import Children, Run, search
from bcp.model.problem import Plan, Problem
from bcp.search.limits import Limits
from bcp.search.outcome import Outcome, Snapshot
from bcp.tsptw.heuristics import WIDTH, find_any_tour, follow_the_lp
from bcp.tsptw.labeling import label
from bcp.tsptw.preprocessing import tour_network


def best_tour(
    problem: Problem,
    method: str,
    limits: Limits,
    *,
    seed: int = 0,
    initial: Plan | None = None,
    on_snapshot: Callable[[Snapshot], None] | None = None,
) -> Outcome:
    """Solve a problem with one vehicle, one window a customer, and no lateness."""

    def root(run: Run) -> Children:
        with run.tally.timing("preprocessing"):
            network = tour_network(problem, limits)
        return [] if network is None else METHODS[method](run, network)

    return search(root, problem, limits, seed, initial, on_snapshot)


def _cut_on_arcs(run: Run, network: Network) -> Children:
    from bcp.arcflow.branch_and_cut import BranchAndCut  # it loads numba

    find_any_tour(run, network, LocalSearch(run), WIDTH)
    return BranchAndCut(run, BucketGraph.plain(network), partial(follow_the_lp, run)).root()


def _cut_on_buckets(run: Run, network: Network) -> Children:
    from bcp.arcflow.branch_and_cut import BranchAndCut
    from bcp.tsptw.buckets import refined_graph

    find_any_tour(run, network, LocalSearch(run), WIDTH)
    graph = refined_graph(run, network, partial(follow_the_lp, run))
    return [] if graph is None else BranchAndCut(run, graph, partial(follow_the_lp, run)).root()


METHODS = {"labeling": label, "branch-and-cut": _cut_on_arcs, "time-buckets": _cut_on_buckets}
