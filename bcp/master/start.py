"""The root node, with a first guess at the duals."""

import numpy as np

from bcp.master.networks import Networks
from bcp.master.node import Node
from bcp.master.rows import Rows
from bcp.master.run import Run
from bcp.model.problem import Floats, Plan, Problem

# Duals are guessed low, for prizes that are too high make long routes pay and pricing slow.
FIRST_SHARE = 0.8


def root_node(run: Run) -> Node:
    networks = Networks.of(run.problem, run.settings.relaxation)
    rows, plan = Rows.of(run.problem), run.incumbent.plan
    if plan is None:
        return Node(networks.graphs, networks.remembers, rows)
    duals = None
    if run.settings.warm_box:
        duals = np.append(FIRST_SHARE * cost_shares(run.problem, plan), np.zeros(len(rows.groups)))
    return Node(
        networks.graphs, networks.remembers, rows, columns=networks.columns_of(plan), duals=duals
    )


def cost_shares(problem: Problem, plan: Plan) -> Floats:
    """Each route's cost, shared among its customers by the length of the arcs at each."""
    shares = np.zeros(problem.size + 1)
    for tour in plan:
        stops = np.array([0, *tour.customers, 0])
        legs = problem.fleets[tour.fleet].cost[stops[:-1], stops[1:]].astype(np.float64)
        to_depot = legs[0] + legs[-1]
        legs[[0, -1]] = 0
        shares[stops[1:-1]] = (legs[:-1] + legs[1:]) / 2 + to_depot / len(tour.customers)
    return shares[1:]
