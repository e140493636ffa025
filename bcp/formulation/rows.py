"""The master's rows: one for each customer, one for each group of fleets, then the cuts.

A cut is of one of three kinds. Arc rows and entry rows are linear in the arc flows, so their duals
fold into the arc costs. A rank-1 row is a state in the pricer's labels.

A waypoint's row is free. A side constraint is an arc row that stands among the cuts from the start.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.matrix import Cells, Matrix
from bcp.formulation.networks import Networks
from bcp.formulation.restriction import Restriction
from bcp.model.arrays import Flags, Floats, Integers
from bcp.scaling.fleet_bounds import by_load
from bcp.scaling.problem import Problem, SideConstraint
from pricing import Cuts, Lists
from pricing.arrays import Int32s, integers

MAX_COEFFICIENT = 10_000  # keeps the entry of the longest route within 32 bits
MAX_DENOMINATOR = 16  # of the pricer's label fields


@dataclass(frozen=True, eq=False)
class ArcRow:
    """`lower` <= the flow on the arcs, times their coefficients <= `upper`. Bounds are whole."""

    arcs: Integers  # as `tail * vertices + head`
    coefficients: Integers | Int32s
    lower: float = -np.inf
    upper: float = np.inf
    branching: bool = False  # as from a `Restriction`: unlike a cut, the row defines its node

    def __post_init__(self) -> None:
        arcs = integers("arcs", self.arcs, np.int64)
        coefficients = integers("coefficients", self.coefficients, np.int32, len(arcs))
        if np.abs(coefficients).max(initial=0) > MAX_COEFFICIENT or arcs.min(initial=0) < 0:
            raise ValueError(
                f"a cut needs arcs from 0 up, and coefficients within {MAX_COEFFICIENT}"
            )
        if not all(abs(side) == np.inf or side % 1 == 0 for side in (self.lower, self.upper)):
            raise ValueError(f"a cut's bounds must be whole, not {self.lower} and {self.upper}")
        if not (self.lower <= self.upper and self.lower < np.inf and self.upper > -np.inf):
            raise ValueError(f"no flow lies between {self.lower} and {self.upper}")
        object.__setattr__(self, "arcs", arcs)
        object.__setattr__(self, "coefficients", coefficients)

    def excess(self, flows: Floats) -> float:
        """By how much the flows, by tail and head, break the row. It is negative if slack."""
        if (last := self.arcs.max(initial=0)) >= flows.size:
            raise ValueError(f"there is no arc {last}; name a row's arcs by point.arc(tail, head)")
        total = flows.ravel()[self.arcs] @ self.coefficients
        return float(max(self.lower - total, total - self.upper))


@dataclass(frozen=True, eq=False, kw_only=True)
class ConstraintRow(ArcRow):
    """A side constraint, in which each entry counts the flow of one fleet."""

    fleets: Integers  # parallel to the arcs

    @classmethod
    def of(cls, constraint: SideConstraint) -> Self:
        """Amounts with too many digits are rounded down, so the row may allow a little too much.

        A plan that only the row allows is refused by `Problem.plan_cost`, and branching goes on.
        """
        amounts, limit = constraint.amounts, constraint.limit
        if amounts.min() >= 0:
            amounts = amounts.clip(max=max(0, limit) + 1)
        step = max(1, -(-int(np.abs(amounts).max()) // MAX_COEFFICIENT))
        coarse, stops = amounts // step, amounts.shape[1]
        fleets, tails, heads = places = np.nonzero(coarse)
        arcs = tails * (stops + 1) + np.where(heads, heads, stops)
        # No plan has more arcs than this, and a bound beyond their reach would strain the LP.
        reach = 2 * stops**2 * MAX_COEFFICIENT
        upper = max(-reach, min(limit // step, reach))
        return cls(arcs, coarse[places], upper=upper, branching=True, fleets=fleets)


@dataclass(frozen=True, eq=False)
class EntryRow:
    """The flow into a set of customers is at least `routes`.

    Skipping one of them counts as such flow, unless that customer is `exempt`.
    """

    customers: Integers
    routes: int
    exempt: Integers = field(default_factory=lambda: np.zeros(0, np.int64))

    @property
    def lower(self) -> float:
        return self.routes

    @property
    def upper(self) -> float:
        return np.inf


@dataclass(frozen=True, eq=False)
class Rank1Row:
    """The customers' rows, times `weights / denominator`, added up and rounded down.

    A route's remainder is forgotten on each arc outside `memory`, which only weakens the cut.
    """

    customers: tuple[int, ...]
    weights: tuple[int, ...]
    denominator: int
    memory: Integers = field(default_factory=lambda: np.zeros(0, np.int64))  # empty for all arcs

    def __post_init__(self) -> None:
        if not len(set(self.customers)) == len(self.customers) == len(self.weights):
            raise ValueError("a rank-1 cut needs distinct customers, and a weight for each")
        if not 0 < min(self.weights) <= max(self.weights) < self.denominator <= MAX_DENOMINATOR:
            raise ValueError(f"a rank-1 cut needs 0 < weights < denominator <= {MAX_DENOMINATOR}")

    @property
    def lower(self) -> float:
        return -np.inf

    @property
    def upper(self) -> float:
        return sum(self.weights) // self.denominator

    @property
    def base(self) -> tuple[tuple[int, ...], tuple[int, ...], int]:
        """What identifies the cut apart from its memory."""
        return self.customers, self.weights, self.denominator


Cut = ArcRow | EntryRow | Rank1Row
_EVERY_FLEET = -1


def _fleets_of(row: ArcRow) -> Integers:
    return row.fleets if isinstance(row, ConstraintRow) else np.full(len(row.arcs), _EVERY_FLEET)


class CutSet:
    """Cuts in flat arrays."""

    def __init__(self, cuts: Sequence[Cut] = ()) -> None:
        self.cuts = tuple(cuts)
        self.lower = np.array([cut.lower for cut in cuts], np.float64)
        self.upper = np.array([cut.upper for cut in cuts], np.float64)

        self.branching: Flags = np.array(
            [isinstance(cut, ArcRow) and cut.branching for cut in cuts], np.bool_
        )

        self.rank1_places = np.flatnonzero([isinstance(cut, Rank1Row) for cut in cuts])
        rank1 = [cut for cut in cuts if isinstance(cut, Rank1Row)]
        self.rank1 = Cuts(
            Lists.of(cut.customers for cut in rank1),
            Lists.of(cut.weights for cut in rank1).items,
            np.array([cut.denominator for cut in rank1], np.int32),
            Lists.of(cut.memory for cut in rank1),
        )

        self.set_places = np.flatnonzero([isinstance(cut, EntryRow) for cut in cuts])
        self.sets = Lists.of(cut.customers for cut in cuts if isinstance(cut, EntryRow))
        self.exempt = Lists.of(cut.exempt for cut in cuts if isinstance(cut, EntryRow))

        places = np.flatnonzero([isinstance(cut, ArcRow) for cut in cuts])
        arcs = Lists.of(cut.arcs for cut in cuts if isinstance(cut, ArcRow))
        coefficients = Lists.of(cut.coefficients for cut in cuts if isinstance(cut, ArcRow))
        order = np.argsort(arcs.items, kind="stable")
        # The entries of all arc rows, by rising arc.
        self.entry_arcs = arcs.items[order]
        self.entry_places = places[arcs.owners[order]]
        self.entry_values = coefficients.items[order].astype(np.int64)
        fleets = Lists.of(_fleets_of(cut) for cut in cuts if isinstance(cut, ArcRow))
        self._entry_fleets = fleets.items[order]
        self.largest_entries = np.ones(len(cuts))
        np.maximum.at(self.largest_entries, self.entry_places, np.abs(self.entry_values))

    def __len__(self) -> int:
        return len(self.cuts)

    def counts_flow(self, entries: Integers, fleets: Integers | int) -> Flags:
        """Whether each of these entries counts the flow of that fleet."""
        own = self._entry_fleets[entries]
        counted: Flags = (own == fleets) | (own == _EVERY_FLEET)
        return counted

    def matrix(
        self, columns: Columns, networks: Networks, first: int = 0, before: Sequence[Cells] = ()
    ) -> Matrix:
        """The cuts' rows count from `first`. The rows before them have a 1 for each such cell."""
        ones: list[Cells] = []
        if len(self.sets):
            owners, sets = self._entries_into_sets(columns, networks)
            ones.append((owners, self.set_places[sets]))
        if len(self.rank1):
            counting = networks.counting(self.rank1, columns)
            ones += [(owners, self.rank1_places[cuts]) for owners, cuts in counting]
        owners, entries = self._arc_entries(columns, networks.vertices)
        ones = [*before, *((column, first + place) for column, place in ones)]
        others = owners, first + self.entry_places[entries]
        return Matrix.of(len(columns), ones, others, self.entry_values[entries])

    def _arc_entries(self, columns: Columns, vertices: int) -> tuple[Integers, Integers]:
        """Each time that a column takes the arc of an entry."""
        if not len(self.entry_arcs):
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        arcs = columns.arcs(vertices)
        first = np.searchsorted(self.entry_arcs, arcs.items)
        sizes = np.searchsorted(self.entry_arcs, arcs.items, side="right") - first
        entries = np.repeat(first - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
        owners = np.repeat(arcs.owners, sizes)
        counted = self.counts_flow(entries, columns.fleets[owners])
        return owners[counted], entries[counted]

    def _entries_into_sets(self, columns: Columns, networks: Networks) -> Cells:
        """A visit enters few of the sets, so they are compared 64 at a time."""
        paths, words, vertices = columns.paths, -(-len(self.sets) // 64), networks.vertices
        inside = np.zeros((2 * vertices, 64 * words), np.bool_)
        inside[self.sets.items, self.sets.owners] = True
        inside[vertices + self.exempt.items, self.exempt.owners] = True
        packed, tails = np.packbits(inside, axis=1).view(np.uint64), np.roll(paths.items, 1)
        tails[paths.starts[:-1]] = 0
        # A skipped customer counts as reached from within the sets that exempt it.
        skips = paths.starts[:-1][columns.fleets == networks.problem.skipping]
        tails[skips] = vertices + paths.items[skips]
        entered = (packed[paths.items] & ~packed[tails]).ravel()
        places = np.flatnonzero(entered)
        bits = np.flatnonzero(np.unpackbits(entered[places].view(np.uint8)).view(np.bool_))
        visits, word = np.divmod(places[bits // 64], words)
        return paths.owners[visits], 64 * word + bits % 64


@dataclass(frozen=True, eq=False)
class Rows:
    customers: int
    groups: Flags  # groups x fleets: all vehicles and then, if there are several fleets, each one
    fewest: Floats  # routes, by group
    most: Floats
    cuts: CutSet
    waypoints: tuple[int, ...] = ()

    @classmethod
    def of(cls, problem: Problem, least_vehicles: int = 0) -> Self:
        counts = [min(fleet.count, problem.size) for fleet in problem.fleets]
        most = [min(problem.max_vehicles, problem.size, sum(counts))]
        if problem.skip_costs:
            counts.append(len(problem.skip_costs))
        groups = np.arange(len(counts))[None] < problem.skipping
        if len(counts) > 1:
            groups = np.vstack((groups, np.eye(len(counts), dtype=np.bool_)))
            most += counts
        fewest = np.zeros(len(groups))
        fewest[0] = max(least_vehicles, by_load(problem))
        cuts = CutSet([ConstraintRow.of(constraint) for constraint in problem.constraints])
        return cls(
            problem.size, groups, fewest, np.array(most, np.float64), cuts, problem.waypoints
        )

    @property
    def vehicle_fleets(self) -> int:
        """How many fleets have vehicles. One more may stand for skipping."""
        return int(self.groups[0].sum())

    @property
    def first_cut(self) -> int:
        return self.customers + len(self.groups)

    def __len__(self) -> int:
        return self.first_cut + len(self.cuts)

    @cached_property
    def lower(self) -> Floats:
        return np.concatenate((self._visits(-np.inf), self.fewest, self.cuts.lower))

    @cached_property
    def upper(self) -> Floats:
        return np.concatenate((self._visits(np.inf), self.most, self.cuts.upper))

    @cached_property
    def largest_entries(self) -> Floats:
        """By row, the most that one arc adds to it."""
        return np.append(np.ones(self.first_cut), self.cuts.largest_entries)

    def _visits(self, at_waypoints: float) -> Floats:
        return np.where(np.isin(1 + np.arange(self.customers), self.waypoints), at_waypoints, 1.0)

    @property
    def contradictory(self) -> bool:
        return bool((self.lower > self.upper).any())

    def routes(self, fractional: Fractional) -> Floats:
        """How many routes a solution has, by group."""
        routes: Floats = self.groups[:, fractional.columns.fleets] @ fractional.values
        return routes

    def with_cuts(self, cuts: Sequence[Cut]) -> Self:
        return replace(self, cuts=CutSet(cuts))

    def restricted(self, restriction: Restriction) -> Self:
        """With its bounds on the routes. A row of its own is for the master to add."""
        if not restriction.vehicles:
            return self
        group, at_least, at_most = restriction.vehicles
        fewest, most = self.fewest.copy(), self.most.copy()
        fewest[group], most[group] = max(fewest[group], at_least), min(most[group], at_most)
        return replace(self, fewest=fewest, most=most)

    def matrix(self, columns: Columns, networks: Networks) -> Matrix:
        groups, members = np.nonzero(self.groups[:, columns.fleets])
        visits, counts = (columns.paths.owners, columns.paths.items - 1), self.customers + groups
        return self.cuts.matrix(columns, networks, self.first_cut, [visits, (members, counts)])
