"""The numbers of vehicles that a node's demand needs, rounded up.

The LP would hire a tenth of a vehicle for what the others cannot carry. A plan hires a whole one.
"""

from dataclasses import replace

import numpy as np

from bcp.formulation.node import Node
from bcp.formulation.rows import Rows
from bcp.model.arrays import Integers
from bcp.search.run import Run


def rows_of(run: Run, node: Node) -> Rows:
    """The node's rows under its restriction. A certificate has no place for rounded counts."""
    problem, rows = run.problem, node.rows.restricted(node.restriction)
    fleets = slice(1, 1 + rows.vehicle_fleets)
    if rows.vehicle_fleets == 1 or run.tree.transcript:
        return rows
    fewest, most = rows.fewest.copy(), rows.most[fleets].astype(np.int64)
    for demands, capacities in problem.loads:
        demand, each = int(demands @ problem.required), capacities[: len(most)].astype(np.int64)
        unmet = demand - (each @ most - each * most)  # by fleet, if all the others are full
        fewest[fleets] = np.maximum(fewest[fleets], -(-unmet // each.clip(1)))
        fewest[0] = max(fewest[0], _largest_first(demand, each, most))
    return replace(rows, fewest=fewest)


def _largest_first(demand: int, capacities: Integers, counts: Integers) -> int:
    carried = np.sort(np.repeat(capacities, counts.clip(0)))[::-1].cumsum()
    return int(np.searchsorted(np.append(0, carried), demand))
