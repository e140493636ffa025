"""Reads a pricing problem from a `.graph` file.

Its lines are `p name vertices arcs ng-size`, `v id opens closes demand capacity`,
`e id from to reduced-cost time` and `n vertex neighbours...`.
"""

from collections import defaultdict
from pathlib import Path

import numpy as np

from pricing import Graph, Pricer, Prices


def read_graph(path: Path) -> tuple[Pricer, Prices]:
    rows: dict[str, list[list[int]]] = defaultdict(list)
    for kind, *words in map(str.split, path.read_text().splitlines()):
        if kind != "p":
            rows[kind].append([int(word) for word in words])
    _, opens, closes, demand, capacity = np.array(rows["v"]).T
    _, tail, head, cost, time = np.array(rows["e"]).T
    graph = Graph(
        tail=tail,
        head=head,
        time=time,
        opens=opens,
        closes=closes,
        demand=demand,
        capacity=capacity[0],
    )
    remembers = np.zeros((graph.vertices, graph.vertices), np.bool_)
    for vertex, *neighbours in rows["n"]:
        remembers[vertex, neighbours] = True
    return Pricer(graph, remembers=remembers), Prices(cost)
