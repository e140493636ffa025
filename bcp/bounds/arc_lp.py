"""The LP on arcs with capacity cuts, which gives the root a bound, cuts and duals.

With wide windows and stops close together, a customer's dual carries a share of the trip out to its
cluster. Circling the cluster then has negative reduced cost, and exact pricing does not end. This
LP moves that share onto a cut around the cluster. At its duals no route has negative reduced cost.

To skip a customer is to take a loop at it. That enters a set, unless the cut exempts the customer.
"""

from dataclasses import dataclass

import numpy as np

from bcp.cuts.capacity import capacity_rows
from bcp.formulation.evidence import Evidence
from bcp.formulation.rows import EntryRow
from bcp.lp import LinearProgram, unit_for
from bcp.model.arrays import Flags, Floats, Integers
from bcp.search import rates
from bcp.search.run import Run

NO_ARC = 2**45  # costlier than any plan, and small enough to add up
ARCS_A_ROUND = 6  # into and out of each stop
CUTS_A_CUSTOMER = 0.5  # in one round
FEW_ROUNDS = 3  # a cut that has had no dual so often in a row leaves the LP


@dataclass(frozen=True, eq=False)
class ArcDuals:
    """Whole multipliers under which no arc has negative reduced cost, and the bound they prove."""

    bound: int
    stops: Integers  # for each route, and then for each customer's visit
    cuts: tuple[EntryRow, ...]
    of_cuts: Integers
    reduced_costs: Integers  # by tail and head

    def most_routes(self, fewest: int, most: int, cutoff: int) -> int:
        """How many routes a plan below the cutoff can have, if the bound was for that range.

        Its routes leave the depot on different arcs, and return on different ones.
        """
        price, reduced = int(self.stops[0]), self.reduced_costs
        rest = self.bound - min(price * fewest, price * most)
        further = price + np.sort(reduced[0, 1:]) + np.sort(reduced[1:, 0])
        bounds = rest + np.cumsum(np.append(0, further[:most]))
        return int(np.flatnonzero(bounds < cutoff).max(initial=0))

    def evidence(self) -> Evidence:
        cuts = list(zip(self.cuts, self.of_cuts.tolist(), strict=True))
        return Evidence(self.stops[1:], [int(self.stops[0])], cuts)


class ArcLP:
    """Each customer is left once and entered once, and the depot as often as there are routes.

    It holds only the promising arcs. The duals for entering are recomputed over all arcs, in
    integers, so the bound does not rest on the LP.
    """

    def __init__(self, run: Run, routes: tuple[int, int], costs: Integers) -> None:
        """`costs` is by tail and head, with the depot as stop 0. `routes` is their range."""
        self._run = run
        self._costs = self._reduced = costs
        self._routes = routes
        self._known = costs == NO_ARC
        self._tails: Integers = np.zeros(0, np.int64)
        self._heads: Integers = np.zeros(0, np.int64)
        self._values: Floats = np.zeros(0)
        self._cuts: list[EntryRow] = []
        self._inside: Flags = np.zeros((0, len(costs)), np.bool_)  # by cut and stop
        self._exempt: Flags = self._inside
        self._idle: Integers = np.zeros(0, np.int64)

        self._degrees = degrees = 2 * len(costs)
        lower, upper = np.ones((2, degrees))
        lower[:: len(costs)], upper[:: len(costs)] = self._routes
        self._lp = LinearProgram(run.limits, unit_for(run.ceiling))
        self._lp.use_devex()
        self._lp.add_rows(lower, upper, np.zeros((degrees, 0)), np.zeros(0, np.int64))
        # A row may be left short at twice the highest arc cost, which keeps the LP feasible.
        self._lp.add_unit_columns(np.arange(degrees), np.ones(degrees))
        costliest = costs.max(where=costs < NO_ARC, initial=0)
        self._lp.set_costs(np.arange(degrees), np.full(degrees, 2.0 * costliest))
        self._add(_cheapest(costs, depot=True))

    def solve(self) -> tuple[float, ArcDuals]:
        """The objective on the arcs in hand, and duals that hold for all."""
        stops, solution = len(self._costs), self._lp.solve()
        pivoting = rates.LP_PIVOT * solution.pivots * self._lp.entries
        self._run.statistics.work += rates.CALL + rates.ARC_LP_PAIR * stops**2 + pivoting
        self._values = solution.values[self._degrees :]
        duals = solution.duals.clip(-NO_ARC / 2**14, NO_ARC / 2**14)
        leaving, entering = np.floor(duals[: self._degrees]).astype(np.int64).reshape(2, stops)
        of_cuts = np.floor(-duals[self._degrees :]).clip(0).astype(np.int64)
        self._idle = (self._idle + 1) * (of_cuts == 0)
        binding = np.flatnonzero(of_cuts)
        cuts = tuple(self._cuts[place] for place in binding)
        charged = self._costs - leaving[:, None]
        for cut, dual in zip(cuts, of_cuts[binding], strict=True):
            charged[cut.customers[:, None], cut.customers] += dual
            charged[cut.customers, cut.customers] -= dual
            charged[cut.exempt, cut.exempt] += dual
        self._reduced = charged - entering

        # The LP bounds the flow inside a set. As a bound on the flow into it, a cut takes over its
        # dual from each of its customers.
        entering = charged.min(axis=0).clip(max=self._run.ceiling + 1)
        visits = leaving + entering - of_cuts @ self._inside
        bound = sum(visits[1:].tolist()) + min(int(visits[0]) * count for count in self._routes)
        bound += sum(int(of_cuts[place]) * self._cuts[place].routes for place in binding)
        return solution.objective, ArcDuals(
            bound, visits, cuts, of_cuts[binding], charged - entering
        )

    def add_arcs(self) -> bool:
        """Take in the arcs of most negative reduced cost. False if there is none."""
        improving = (self._reduced < 0) & ~self._known
        if not improving.any():
            return False
        self._add(improving & _cheapest(np.where(improving, self._reduced, 0), depot=False))
        return True

    def add_cuts(self) -> bool:
        """Exchange idle cuts for violated ones. False if none is violated."""
        problem, flows = self._run.problem, np.zeros(self._costs.shape)
        flows[self._tails, self._heads] = self._values
        skipped = flows.diagonal()[1:].copy()
        np.fill_diagonal(flows, 0)
        most = 1 + int(CUTS_A_CUSTOMER * problem.size)
        cuts = capacity_rows(flows[1:, 1:], skipped, problem, most)
        if not cuts:
            return False
        kept = self._idle < FEW_ROUNDS
        self._lp.delete_rows(self._degrees + np.flatnonzero(~kept))
        inside, exempt = np.zeros((2, len(cuts), len(flows)), np.bool_)
        for place, cut in enumerate(cuts):
            inside[place, cut.customers] = exempt[place, cut.exempt] = True
        self._lp.add_rows(
            np.full(len(cuts), -np.inf),
            np.array([len(cut.customers) - cut.routes for cut in cuts], np.float64),
            _within(inside, exempt, self._tails, self._heads),
            self._degrees + np.arange(len(self._tails)),
        )
        self._cuts = [self._cuts[place] for place in np.flatnonzero(kept)] + cuts
        self._inside = np.vstack((self._inside[kept], inside))
        self._exempt = np.vstack((self._exempt[kept], exempt))
        self._idle = np.append(self._idle[kept], np.zeros(len(cuts), np.int64))
        return True

    def _add(self, chosen: Flags) -> None:
        tails, heads = np.nonzero(chosen & ~self._known)
        self._known[tails, heads] = True
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
        self._values = np.append(self._values, np.zeros(len(tails)))
        within = _within(self._inside, self._exempt, tails, heads).T
        in_cuts = np.where(within, self._degrees + np.arange(len(self._cuts)), -1)
        rows = np.column_stack((tails, len(chosen) + heads, in_cuts))
        self._lp.add_sparse_columns(self._costs[tails, heads], rows, np.ones(rows.shape[1]), np.inf)


def _within(inside: Flags, exempt: Flags, tails: Integers, heads: Integers) -> Flags:
    """By set and arc, whether the arc leads to a customer of the set without entering it."""
    within: Flags = inside[:, tails] & inside[:, heads]
    loops = np.flatnonzero(tails == heads)
    within[:, loops] = exempt[:, tails[loops]]
    return within


def _cheapest(costs: Integers, *, depot: bool) -> Flags:
    """The few cheapest arcs out of and into each stop, and if asked all those at the depot."""
    chosen, count = np.zeros(costs.shape, np.bool_), min(ARCS_A_ROUND, len(costs) - 1)
    for lines, marks in (costs, chosen), (costs.T, chosen.T):
        np.put_along_axis(marks, np.argpartition(lines, count, axis=1)[:, :count], True, axis=1)
        marks[0] |= depot
    return chosen
