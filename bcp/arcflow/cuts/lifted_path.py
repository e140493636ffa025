"""Infeasible-path cuts that forbid every order at once (Ascheuer et al. 1999, 4.9 to 4.12).

The arcs among k customers number k - 1 only if they form a path. If no order of the customers is
feasible, that cannot be; likewise with the first customer, the last, or both held in place.
"""

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.cuts.paths import FEW_CUSTOMERS
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.network import Network
from bcp.model.arrays import Flags


def lifted_path_cut(graph: BucketGraph, path: list[int]) -> Inequality | None:
    """The strongest such cut on an infeasible path. It implies the path's tournament cut."""
    network = graph.network
    if not 3 <= len(path) <= FEW_CUSTOMERS or path[-1] == network.sink:
        return None
    for hold_first, hold_last in (False, False), (True, False), (False, True), (True, True):
        arcs = np.zeros_like(network.allowed)
        arcs[np.ix_(path[: len(path) - hold_last], path[hold_first:])] = True
        if not has_feasible_order(network, path, arcs & network.allowed):
            return at_most("lifted path", graph, arcs, len(path) - 2)
    return None


def has_feasible_order(network: Network, customers: list[int], arcs: Flags) -> bool:
    """Whether some path through all the customers, on these arcs, keeps their windows."""
    grid = np.ix_(customers, customers)
    allowed, time = arcs[grid].tolist(), network.time[grid].tolist()
    opens, closes = network.opens[customers].tolist(), network.closes[customers].tolist()
    places = range(len(customers))
    earliest = {(1 << place, place): opens[place] for place in places}
    for _ in places[1:]:
        longer: dict[tuple[int, int], int] = {}
        for (visited, tail), clock in earliest.items():
            for head in places:
                if allowed[tail][head] and not visited >> head & 1:
                    start = max(opens[head], clock + time[tail][head])
                    state = visited | 1 << head, head
                    if start <= longer.get(state, closes[head]):
                        longer[state] = start
        earliest = longer
    return bool(earliest)
