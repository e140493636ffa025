"""Integer multipliers, and the bounds that they prove.

For any multipliers y of the right signs, and any plan x that satisfies the rows,

    cost(x) >= (the sum of y times the rows' bounds) + (the reduced costs of x's routes).

This holds whether or not y is optimal. So the LP's duals are clamped and rounded to multiples of
1 / scale, and from there on all is exact: tolerances can weaken a bound but never falsify it
(Fukasawa and Poirrier 2017).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from bcp.formulation.columns import Columns
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Rows
from bcp.model.arrays import Floats, Integers
from pricing import Cuts, Prices
from pricing.arrays import Int32s

FINEST_SCALE_BITS = 24  # finer than the LP's own tolerance
PRICE_BITS = 49  # the pricer takes 52, which leaves room for the sums below


class Duals:
    def __init__(self, values: Floats, rows: Rows, ceiling: int) -> None:
        """`ceiling` is at least the cost of any arc, of any lateness, and of a day's waiting."""
        values = values.clip(
            np.where(np.isfinite(rows.upper), -np.inf, 0),
            np.where(np.isfinite(rows.lower), np.inf, 0),
        )
        sides = np.where(values > 0, rows.lower, np.where(values < 0, rows.upper, 0))
        size = ceiling + np.abs(values) @ np.maximum(np.abs(sides), rows.largest_entries)
        bits = min(FINEST_SCALE_BITS, PRICE_BITS - math.ceil(math.log2(size + 1)))
        if bits < 0:
            raise OverflowError("the master's duals have outgrown 64-bit integers")
        self.rows = rows
        self.scale: int = 2**bits
        self.values: Integers = np.rint(values * self.scale).astype(np.int64)
        self.objective = int(self.values @ sides.astype(np.int64))

    def prices(self, networks: Networks) -> list[Prices]:
        """For each fleet, prices under which a path costs its reduced cost times the scale."""
        return [
            Prices(
                true.arcs * self.scale + charged.arcs,
                None if true.lateness is None else true.lateness * self.scale,
                charged.cuts,
                charged.penalties,
                None if true.rates is None else true.rates * self.scale,
            )
            for true, charged in zip(networks.true_prices, self._charges(networks), strict=True)
        ]

    def reduced_costs(self, columns: Columns, networks: Networks) -> Integers:
        """Times the scale."""
        return columns.costs * self.scale + networks.costs(self._charges(networks), columns)

    def charging_cuts(self, most: int) -> tuple[Cuts, Integers]:
        """The costliest rank-1 cuts, with their scaled penalties."""
        cuts, penalties = self.charging
        return cuts.take(np.arange(min(most, len(cuts)))), penalties[:most]

    @cached_property
    def charging(self) -> tuple[Cuts, Integers]:
        """The rank-1 cuts that have a penalty, costliest first."""
        cuts = self.rows.cuts
        penalties = -self.values[self.rows.first_cut :][cuts.rank1_places]
        order = np.argsort(-penalties, kind="stable")[: np.count_nonzero(penalties)]
        return cuts.rank1.take(order), penalties[order]

    def _charges(self, networks: Networks) -> list[Prices]:
        rows, cuts = self.rows, self.rows.cuts
        of_cuts = self.values[rows.first_cut :]
        rank1, penalties = self.charging
        # A customer's dual is split between its two arcs, so that both directions rank arcs alike.
        prizes = np.concatenate(([0], self.values[: rows.customers], [0]))
        # An entry row's dual is a prize at each of its customers, paid back on the arcs among them.
        of_sets, within = of_cuts[cuts.set_places], None
        if of_sets.any():
            within = np.zeros((networks.vertices,) * 2, np.int64)
            for place in np.flatnonzero(of_sets).tolist():
                within[cuts.sets[place][:, None], cuts.sets[place]] += of_sets[place]
            prizes += within.diagonal()
        of_entries = of_cuts[cuts.entry_places] * cuts.entry_values
        entries = np.flatnonzero(of_entries)
        charges = []
        for fleet, (graph, keys) in enumerate(zip(networks.graphs, networks.keys, strict=True)):
            own = _evened(prizes, graph.pairs)
            entering = own // 2
            leaving = own - entering
            leaving[0] = self.values[rows.customers : rows.first_cut] @ rows.groups[:, fleet]
            arcs = -leaving[graph.tail] - entering[graph.head]
            if within is not None:
                arcs += within.ravel()[keys]
            if fleet == rows.vehicle_fleets:  # to skip an exempt customer earns no such prize
                refunds = np.zeros(networks.vertices, np.int64)
                np.add.at(refunds, cuts.exempt.items, of_sets[cuts.exempt.owners])
                arcs += refunds[graph.head]
            if len(entries) and len(keys):
                places = np.searchsorted(keys, cuts.entry_arcs[entries]).clip(max=len(keys) - 1)
                present = keys[places] == cuts.entry_arcs[entries]
                present &= cuts.counts_flow(entries, fleet)
                np.subtract.at(arcs, places[present], of_entries[entries][present])
            charges.append(Prices(arcs, None, rank1, penalties))
        return charges


def _evened(prizes: Integers, pairs: Int32s) -> Integers:
    """A route has both stops of a shipment, so only the sum of their duals means anything."""
    evened, (first, second) = prizes.copy(), pairs.T
    moved = (prizes[first] - prizes[second]) // 2
    evened[first] -= moved
    evened[second] += moved
    return evened


@dataclass(frozen=True, eq=False)
class DualBound:
    """Multipliers, with the bound that an exact and finished pricing has proven for them."""

    duals: Duals
    scaled_bound: int
    least: Sequence[int] = ()  # as `of` was given it

    @classmethod
    def of(cls, duals: Duals, least: Sequence[int]) -> "DualBound":
        """`least` holds, for each fleet, a scaled reduced cost that none of its routes is below."""
        most, driven = [int(routes) for routes in duals.rows.most], duals.rows.vehicle_fleets
        gain = most[0] * min(0, *least[:driven])
        if len(least) > 1:
            gains = [k * min(0, cost) for k, cost in zip(most[1:], least, strict=True)]
            gain = max(gain, sum(gains[:driven])) + sum(gains[driven:])
        return cls(duals, duals.objective + gain, least)

    @property
    def value(self) -> float:
        return self.scaled_bound / self.duals.scale

    @property
    def bound(self) -> int:
        return math.ceil(Fraction(self.scaled_bound, self.duals.scale))

    def threshold(self, cutoff: int) -> int:
        """Each route of a plan cheaper than `cutoff` has a scaled reduced cost below this."""
        return (cutoff - 1) * self.duals.scale - self.scaled_bound + 1

    def cutoff(self, threshold: int) -> int:
        """The highest cutoff whose threshold is no more than this."""
        return (threshold + self.scaled_bound - 1) // self.duals.scale + 1
