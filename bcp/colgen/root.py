"""The root node, with a first guess at the duals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bcp.bounds.arc_bound import trips_range
from bcp.bounds.arc_lp import ArcDuals
from bcp.formulation.columns import Columns
from bcp.formulation.networks import Networks
from bcp.formulation.node import Node
from bcp.formulation.restriction import Restriction
from bcp.formulation.rows import Rows
from bcp.formulation.symmetry import in_order
from bcp.model.arrays import Floats, Integers
from bcp.scaling.fleet_bounds import least_vehicles
from bcp.scaling.problem import MAX_COST, Plan, Problem
from bcp.search.run import Run

# Duals are guessed low, because prizes that are too high give long routes negative reduced costs,
# which makes pricing slow. They get this share of what the plan costs beyond the last bound.
GUESSED_SHARE = 0.5


def root_node(run: Run) -> Node:
    networks = Networks.of(run.problem, run.settings.relaxation, run.limits, run.settings.symmetry)
    fewest = least_vehicles(run.problem) if "length" in run.settings.cuts else 0
    rows, plan = Rows.of(run.problem, fewest), run.incumbent.plan
    if plan is None:
        return Node(networks.graphs, networks.remembers, rows)
    duals, problem = None, run.problem
    if run.settings.warm_box:
        shares = cost_shares(problem, plan, [fleet.cost for fleet in problem.fleets])
        skipped = [skip.customers[0] - 1 for skip in problem.skips(plan)]
        shares[skipped] = np.inf
        shares = np.minimum(shares, np.where(problem.required, np.inf, problem.skip_prices)[1:])
        duals = np.append(GUESSED_SHARE * shares, np.zeros(len(rows) - problem.size))
    columns = best_columns(run, networks)
    return Node(networks.graphs, networks.remembers, rows, columns=columns, duals=duals)


def best_columns(run: Run, networks: Networks) -> Columns:
    """Those of the incumbent's routes and of all skips that the graphs admit."""
    plan = run.incumbent.plan or ()
    plan = in_order(run.problem, plan) if run.settings.symmetry else plan
    return networks.columns_of((*plan, *run.problem.skips()))


def seeded(run: Run, root: Node, duals: ArcDuals) -> tuple[Node, Floats]:
    """The root with the binding cuts of the LP on arcs, and that LP's duals for its rows."""
    others = np.zeros(len(root.rows) - run.problem.size)
    others[0] = duals.stops[0]
    run.count_cuts(["capacity"] * len(duals.cuts))
    proven = np.concatenate((duals.stops[1:], others, duals.of_cuts), dtype=np.float64)
    guess = proven.copy()
    if run.incumbent.plan and run.settings.warm_box:
        plan = in_order(run.problem, run.incumbent.plan)
        guess[: run.problem.size] += GUESSED_SHARE * cost_shares(
            run.problem, plan, [duals.reduced_costs] * len(root.graphs)
        )
    rows = root.rows.with_cuts([*root.rows.cuts.cuts, *duals.cuts])
    if not run.tree.transcript:  # a certificate has no place for this argument
        most = duals.most_routes(*trips_range(run.problem, rows), run.incumbent.cutoff)
        rows = rows.restricted(Restriction(vehicles=(0, 0, most)))
    return replace(root, rows=rows, duals=guess), proven


def cost_shares(problem: Problem, plan: Plan, costs: Sequence[Integers]) -> Floats:
    """Each route's cost, shared among its customers by the length of the arcs at each.

    The way from and to the depot is shared by demand if the route is full, and else equally.
    `costs` holds a matrix for each fleet.
    """
    shares = np.zeros(len(costs[0]))
    for tour in plan:
        stops = np.array([0, *tour.customers, 0])
        legs = costs[tour.fleet][stops[:-1], stops[1:]]
        legs = np.where(legs < MAX_COST, legs, 0.0)  # the LP on arcs lacks those against the order
        to_depot = legs[0] + legs[-1]
        legs[[0, -1]] = 0
        demand = problem.demand[stops[1:-1]]
        full = demand.sum() + demand.max() > problem.fleets[tour.fleet].capacity
        weights = demand if full else np.ones(len(demand))
        shares[stops[1:-1]] = (legs[:-1] + legs[1:]) / 2 + to_depot * weights / weights.sum()
    return shares[1:]
