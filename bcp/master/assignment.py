"""Bounds that need no pricing, for a run that is stopped before any exact search has ended."""

import numpy as np

from bcp.lp import LinearProgram
from bcp.master.node import Node
from bcp.master.rows import Rows
from bcp.master.run import Run
from bcp.model.problem import Flags, Integers, Problem

NO_ARC = 2**45  # dearer than any plan, and small enough to add up
ARCS_A_ROUND = 8  # into and out of each stop
ROUNDS = 3
# This share of a customer's distance from the depot is charged by its demand. With all of it, the
# arcs that lead straight out or back would be free, and the assignment would say little.
RADIAL_SHARE = 0.9
LOAD_BITS = 20  # demands are rounded down to this many bits of the capacity


def entry_bound(problem: Problem) -> int:
    """Each customer is entered by some arc."""
    least = np.min(
        [np.where(f.allowed, f.cost, NO_ARC).min(axis=0) for f in problem.fleets], axis=0
    )
    return int(least[least != NO_ARC].sum())


def assignment_bound(run: Run, root: Node) -> int:
    """Each customer is left once and entered once, and the depot as often as there are routes.

    Where many vehicles must drive far to carry the demand, a second assignment counts that too.
    """
    if root.rows.contradictory:
        return 0
    stops = run.problem.size + 1
    costs = np.full((stops, stops), NO_ARC)
    for fleet, graph in zip(run.problem.fleets, root.graphs, strict=True):
        arcs = graph.tail, graph.head % stops
        costs[arcs] = np.minimum(costs[arcs], fleet.cost[arcs])
    plain = _assigned(run, root.rows, costs)
    radial, rest = _split_radially(run.problem, costs)
    return max(plain, radial + _assigned(run, root.rows, rest)) if radial > plain else plain


def _split_radially(problem: Problem, costs: Integers) -> tuple[int, Integers]:
    """A constant and new arc costs that together cost a plan no more than the old ones.

    Give each stop a height, and the depot 0. The sum of demand times height is the sum over a
    plan's arcs of load times climb. The load on an arc is at least its head's demand, and at most
    what its tail leaves of the capacity. The climbs alone add up to nothing.
    """
    full, capacity = 1 << LOAD_BITS, max(1, *(fleet.capacity for fleet in problem.fleets))
    demand = (problem.demand.clip(max=capacity) << LOAD_BITS) // capacity
    legs = np.array([costs[0], costs[:, 0]])
    heights = (RADIAL_SHARE * np.where(legs < NO_ARC, legs, 0).mean(axis=0)).astype(np.int64)
    climbs = heights - heights[:, None]
    loads = np.where(climbs > 0, full - demand[:, None], demand)
    rest = costs + climbs + (-2 * loads * climbs >> LOAD_BITS)
    return int((2 * demand * heights >> LOAD_BITS).sum()), np.where(costs < NO_ARC, rest, NO_ARC)


def _assigned(run: Run, rows: Rows, costs: Integers) -> int:
    """The LP holds only the promising arcs. Its duals for entering are then recomputed over all
    arcs, in integers, so the bound does not rest on it."""
    stops, fewest, most = len(costs), rows.fewest[0], rows.most[0]
    lower, upper = np.ones((2, 2 * stops))
    lower[::stops], upper[::stops] = fewest, most
    lp = LinearProgram(run.limits, max(1.0, run.ceiling / 2**24))
    lp.add_rows(lower, upper, np.zeros((2 * stops, 0)), np.zeros(0, np.int64))
    # Leaving a row short costs as much as two of the dearest arcs, which keeps the LP feasible.
    lp.add_unit_columns(np.arange(2 * stops), np.ones(2 * stops))
    dearest = costs[costs < NO_ARC].max(initial=0)
    lp.set_costs(np.arange(2 * stops), np.full(2 * stops, 2.0 * dearest))

    reduced, present = costs, costs == NO_ARC
    for _ in range(ROUNDS):
        tails, heads = np.nonzero(_cheapest(np.where(present, NO_ARC, reduced)) & ~present)
        present[tails, heads] = True
        lp.add_sparse_columns(costs[tails, heads], np.c_[tails, stops + heads], np.ones(2), np.inf)
        leaving, entering = np.floor(lp.solve().duals).astype(np.int64).reshape(2, stops)
        reduced = costs - leaving[:, None] - entering
    entering = (costs - leaving[:, None]).min(axis=0).clip(max=run.ceiling + 1)
    route = int(leaving[0] + entering[0])
    return int(leaving[1:].sum() + entering[1:].sum()) + route * int(fewest if route > 0 else most)


def _cheapest(costs: Integers) -> Flags:
    """The few cheapest arcs out of and into each stop, and all those at the depot."""
    chosen, count = np.zeros(costs.shape, np.bool_), min(ARCS_A_ROUND, len(costs) - 1)
    for lines, marks in (costs, chosen), (costs.T, chosen.T):
        np.put_along_axis(marks, np.argpartition(lines, count, axis=1)[:, :count], True, axis=1)
        marks[0] = True
    return chosen
