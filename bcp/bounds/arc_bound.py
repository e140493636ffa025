"""Bounds that need no pricing, for a run that is stopped before any exact search has ended."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from bcp.bounds.arc_lp import FEW_ROUNDS, NO_ARC, ArcDuals, ArcLP
from bcp.formulation.node import Node
from bcp.formulation.rows import Rows
from bcp.model.arrays import Integers
from bcp.rules.trips import Trips
from bcp.scaling.arcs import bands
from bcp.scaling.lengths import longest_duration
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property
from bcp.search.run import Run
from pricing.arrays import Int32s

# Cutting may take this much work for each pair of stops, within these limits.
PAIR_WORK, LEAST_WORK, MOST_WORK = 2e-5, 0.06, 1.5
STALL_THRESHOLD = 0.05  # of the gap, which the last few rounds of cuts must close together
SETTLED = 0.02  # a round counts once its bound is within this share of its objective
# This share of a customer's distance from the depot is charged by its demand. With all of it, the
# arcs that lead straight out or back would be free, and the assignment would say little.
RADIAL_SHARE = 0.9
LOAD_BITS = 20  # demands are rounded down to this many bits of the capacity


def entry_bound(problem: Problem) -> int:
    """Each customer is entered by some arc or skipped, and some route ends if any is required."""
    if not problem.keeps(Property.COSTS_ADD_UP):
        return 0
    least = np.min(
        [f.cost.min(axis=0, where=f.allowed, initial=NO_ARC) for f in problem.fleets], axis=0
    )
    least = np.minimum(least, _loops(problem))
    least[0] *= problem.required.any()
    return int(least[least != NO_ARC].sum())


def _loops(problem: Problem) -> Integers:
    """By stop, what it costs to skip it."""
    loops = np.where(problem.required, NO_ARC, problem.skip_prices)
    loops[0] = NO_ARC
    return loops


def arc_bound(run: Run, root: Node, with_cuts: bool) -> ArcDuals:
    """Raise the tree's bound by the LP on arcs, and return that LP's best duals.

    Where many vehicles must drive far to carry the demand, a second assignment counts that too.
    To both, each trip is a route.
    """
    stops = run.problem.size + 1
    costs = np.full((stops, stops), NO_ARC)
    for fleet, graph in zip(run.problem.fleets, root.graphs, strict=False):
        tail, head, cost = _trip_arcs(fleet, graph.tail, graph.head % stops)
        np.minimum.at(costs, (tail, head), cost)
    np.fill_diagonal(costs, _loops(run.problem))
    cutting_work = min(MOST_WORK, max(LEAST_WORK, PAIR_WORK * stops**2)) * with_cuts
    routes = trips_range(run.problem, root.rows)
    best = _solved(run, ArcLP(run, routes, costs), cutting_work)
    run.limits.check()
    split = _RadialSplit(run.problem, costs[0], costs[:, 0])
    if split.constant > best.bound and not run.tree.transcript:  # its duals are for other costs
        _solved(run, ArcLP(run, routes, split.rest(costs)), 0, split.constant)
    return best


def trips_range(problem: Problem, rows: Rows) -> tuple[int, int]:
    """The fewest and the most trips of a plan that keeps the rows."""
    each = max((rule.most for f in problem.fleets for rule in f.rules_of(Trips)), default=1)
    return int(rows.fewest[0]), min(int(rows.most[0]) * each, problem.size)


def _trip_arcs(fleet: Fleet, tail: Int32s, head: Int32s) -> tuple[Int32s, Int32s, Integers]:
    """The arcs with the depot in place of the reload, and their costs.

    What a first trip costs beyond a later one is shared out over the day: by time or by trips,
    whichever the customers fill more vehicles with.
    """
    cost = fleet.cost[tail, head]
    for rule in fleet.rules_of(Trips):
        first, later = tail == 0, tail == rule.reload
        beyond = (cost - fleet.cost[rule.reload, head])[first]
        fixed = max(0, beyond.min()) if first.any() else 0
        day = 1 + longest_duration(fleet)
        times = fleet.time * fleet.keeps(Property.TIMES_ADD_UP)
        busy, (demand, capacity) = times.min(axis=1, where=fleet.allowed, initial=day), rule.demand
        by_time = busy[busy < day].sum() / day > demand.sum() / max(1, rule.most * capacity)
        shares = times[tail, head] / day if by_time else (first | later) / rule.most
        cost = cost - fixed * first + (fixed * shares).astype(np.int64)
        tail, head = (np.where(ends == rule.reload, 0, ends) for ends in (tail, head))
    return tail, head, cost


def _solved(run: Run, lp: ArcLP, cutting_work: float, constant: int = 0) -> ArcDuals:
    """Add arcs and cuts in rounds. Once cutting stalls or has had its work, a few add only arcs."""
    deadline, objectives, last_rounds = run.statistics.work + cutting_work, [], FEW_ROUNDS
    objective, best = lp.solve()
    while True:
        run.prove(constant + best.bound, witness=best.evidence)
        if objective - best.bound <= SETTLED * abs(objective):  # or else arcs are still missing
            objectives.append(objective)
        if run.statistics.work > deadline or run.stalled(
            objectives, FEW_ROUNDS, STALL_THRESHOLD, widest=1
        ):
            deadline, last_rounds = 0, last_rounds - 1
        if run.tree.active_closed or not last_rounds:
            return best
        if not any([lp.add_arcs(), deadline and lp.add_cuts()]):
            return best
        objective, duals = lp.solve()
        best = max(best, duals, key=lambda each: each.bound)


def radial_bound(problem: Problem, check: Callable[[], None]) -> int:
    """Each customer is entered by some arc, and its demand is carried out from the depot."""
    if problem.waypoints or not problem.keeps(Property.COSTS_ADD_UP):
        return 0

    def costs(rows: slice | int, columns: slice | int = slice(None)) -> Integers:
        each = (
            np.where(f.allowed[rows, columns], f.cost[rows, columns], NO_ARC)
            for f in problem.fleets
        )
        return reduce(np.minimum, each)

    split = _RadialSplit(problem, costs(0), costs(slice(None), 0))
    rests = (split.rest(costs(rows), rows).min(axis=0) for rows in bands(problem.size + 1, check))
    least = reduce(np.minimum, rests, _loops(problem))
    least = np.where(least < NO_ARC, least, 0)
    return split.constant + int(least[1:].sum()) + min(0, int(least[0])) * problem.max_vehicles


class _RadialSplit:
    """A constant and new arc costs that together cost a plan no more than the old ones.

    Give each stop a height, and the depot 0. The sum of demand times height is the sum over a
    plan's arcs of load times climb. The load on an arc is at least its head's demand, and at most
    what its tail leaves of the capacity. The climbs alone add up to nothing. An optional customer's
    demand counts as zero.
    """

    def __init__(self, problem: Problem, outward: Integers, homeward: Integers) -> None:
        legs = np.array([outward, homeward])
        heights = RADIAL_SHARE * np.where(legs < NO_ARC, legs, 0).mean(axis=0)
        self._heights = heights.astype(np.int64)
        amounts, capacity = problem.trip_sums[0]
        demand = amounts.clip(max=capacity) * problem.required
        self._demand = (demand << LOAD_BITS) // capacity
        self.constant = int((2 * self._demand * self._heights >> LOAD_BITS).sum())

    def rest(self, costs: Integers, rows: slice = slice(None)) -> Integers:
        """The new costs for these rows of the matrix."""
        climbs = self._heights - self._heights[rows, None]
        loads = np.where(climbs > 0, (1 << LOAD_BITS) - self._demand[rows, None], self._demand)
        return np.where(costs < NO_ARC, costs + climbs + (-2 * loads * climbs >> LOAD_BITS), NO_ARC)
