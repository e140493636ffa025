"""Record the scores of strong branching as a table, from which a branching rule can be learnt.

Each row is one arc that was probed at one node. The table is saved as branching_scores.csv.
"""

import csv
from pathlib import Path

import numpy as np

import bcp
from bcp.events import Branching, Node

COLUMNS = "seed", "node", "depth", "tail", "head", "flow", "distance", "score", "chosen"
# Without cuts and enumeration, even a small instance has a tree.
SETTINGS = bcp.Settings(cuts=(), enumeration=False, branching="arcs")


def generated(seed, customers=30):
    random = np.random.default_rng(seed)
    places = random.integers(0, 100, (customers + 1, 2))
    demands = [0, *random.integers(5, 30, customers)]
    return bcp.Instance(places, demands=demands, capacity=80, rounding="nearest")


def rows(seed):
    instance, events, depths = generated(seed), [], {}
    bcp.solve_vrptw(instance, settings=SETTINGS, node_limit=10, on_event=events.append)
    for event in events:
        match event:
            case Node(node=node, parent=parent):
                depths[node] = 0 if parent is None else depths[parent] + 1
            case Branching(node=node, candidates=candidates, chosen=chosen):
                for place, choice in enumerate(candidates):
                    if choice.score is not None:
                        ((tail, head, flow),) = choice.arcs
                        features = tail, head, flow, instance.distance_matrix[tail, head]
                        yield seed, node, depths[node], *features, choice.score, place == chosen


if __name__ == "__main__":
    table = [row for seed in range(3) for row in rows(seed)]
    with Path("branching_scores.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([COLUMNS, *table])
    print(f"{len(table)} candidates at {sum(row[-1] for row in table)} branchings")
