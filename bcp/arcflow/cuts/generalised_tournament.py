"""Tournament cuts with cliques in place of vertices (Ascheuer et al. 1997, theorem 4.8).

The cut counts the arcs within each clique, and those to later cliques. Among k customers they
number k - 1 only on a path that takes the cliques in turn, and no such path may be feasible.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.cuts.lifted_path import has_feasible_order
from bcp.arcflow.cuts.paths import FEW_CUSTOMERS, depth_first
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION


def generalised_tournament_cuts(point: Flow) -> Iterator[Inequality]:
    """Along a late path, the customers that an arc of the point runs back over form a clique."""
    network, successors = point.graph.network, point.successors
    opens, closes = network.opens.tolist(), network.closes.tolist()
    for first in range(1, network.sink):
        # A path, each customer's clique, what its arcs lack of k - 1, its clock, and if it is late.
        stack = [([first], [0], 0.0, opens[first], False)]
        for path, cliques, missing, clock, late in depth_first(stack, network):
            if late and len(set(cliques)) < len(path):
                arcs = np.zeros_like(network.allowed)
                arcs[np.ix_(path, path)] = np.less_equal.outer(cliques, cliques)
                if not has_feasible_order(network, path, arcs & network.allowed):
                    yield at_most("generalised tournament", point.graph, arcs, len(path) - 2)
                    break
            for head in successors[path[-1]] if len(path) < FEW_CUSTOMERS else ():
                if head == network.sink or head in path:
                    continue
                back = [successors[head].get(each, 0.0) for each in path]
                forward = sum(successors[each].get(head, 0.0) for each in path)
                lacking = missing + 1 - forward - sum(back)
                if lacking < 1 - MIN_VIOLATION:
                    joined = next((c for c, x in zip(cliques, back, strict=True) if x), len(path))
                    merged = [*(min(clique, joined) for clique in cliques), joined]
                    start = max(opens[head], clock + int(network.time[path[-1], head]))
                    overdue = late or start > closes[head]
                    stack.append(([*path, head], merged, lacking, start, overdue))
