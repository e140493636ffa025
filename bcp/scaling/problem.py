"""The integer problem: all that the search knows of an instance.

Customers are 1 to n, and index 0 stands for the depot of whichever fleet is meant: as a tail the
start of its routes, and as a head their end. Every number is a non-negative integer within the
ranges below, so that the search computes without rounding.

A plan leaves out the optional customers that it skips. To the master, skipping one is a tour to
that customer alone, by one more fleet that counts as no vehicle. So each customer is still entered
exactly once, which cuts and branching rely on.

Waypoints are numbered among the customers, and a tour lists them likewise. But a plan may enter one
any number of times, or never. Only `Problem.customers` leaves them out.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple, Self, TypeVar

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.scaling.rule import CostlyRule, Property, Rule, TimedArcs
from pricing import Graph, Lists, Pricer, Prices
from pricing.resources.contract import Delaying, FurtherResource
from pricing.resources.walk import charge

Kind = TypeVar("Kind", bound=Rule)

# Times and loads fill 32-bit vector lanes in the pricer, with room to add two of them.
MAX_RESOURCE = 2**29
# The cost of any plan stays below this, so that the LP's doubles resolve a fraction of one unit.
MAX_COST = 2**36


class Tour(NamedTuple):
    """One vehicle's work: the index of its fleet, and its customers in order."""

    fleet: int
    customers: tuple[int, ...]


Plan = tuple[Tour, ...]


def most_visits(is_waypoint: Flags, longest_run: int | None) -> Integers:
    """By stop, how often a plan can be there. Waypoints may precede each customer and each end."""
    in_a_run = (longest_run + 1) // 2 if longest_run else 1
    return np.where(is_waypoint, 2 * np.count_nonzero(~is_waypoint[1:]) * in_a_run, 1)


@dataclass(frozen=True, eq=False)
class Fleet:
    """The vehicles of one type. Matrices are (n + 1) x (n + 1), and 0 where not `allowed`."""

    cost: Integers  # includes the cost of an arc's time, and from the depot the fixed cost
    time: Integers  # includes the service time of the stop left
    allowed: Flags  # false on the diagonal
    opens: int  # earliest departure from the depot
    closes: int  # latest return
    capacity: int
    count: int
    rules: tuple[Rule, ...] = ()

    def keeps(self, needed: Property) -> bool:
        return all(needed in rule.keeps for rule in self.rules)

    def with_rules(self, *rules: Rule) -> Self:
        return replace(self, rules=(*self.rules, *rules))

    def rules_of(self, kind: type[Kind]) -> list[Kind]:
        return [rule for rule in self.rules if isinstance(rule, kind)]

    @property
    def costly_rules(self) -> list[CostlyRule]:
        return [rule for rule in self.rules if isinstance(rule, CostlyRule)]

    def resources(self, arcs: TimedArcs) -> tuple[FurtherResource, ...]:
        return tuple(each for rule in self.rules for each in rule.resources(self, arcs))

    def sums(self) -> list[tuple[Integers, int]]:
        """Those of its rules that are not all zeros."""
        return [each for rule in self.rules for each in rule.sums() if each[0].any()]

    def trip_sums(self) -> list[tuple[Integers, int]]:
        return [each for rule in self.rules for each in rule.trip_sums() if each[0].any()]

    def rates(self, resources: Sequence[FurtherResource]) -> Integers:
        """The cost of each unit that these resources charge."""
        rates = [sum(rule.rate(each) for rule in self.costly_rules) for each in resources]
        return np.array(rates, np.int64)


@dataclass(frozen=True, eq=False)
class SideConstraint:
    """The amounts of the arcs that a plan drives, of either sign, add up to at most the limit."""

    amounts: Integers  # by fleet, tail and head
    limit: int

    def allows(self, plan: Plan) -> bool:
        sums = (self.amounts[f, (0, *stops), (*stops, 0)].sum() for f, stops in plan)
        return bool(sum(sums) <= self.limit)


@dataclass(frozen=True, eq=False)
class Problem:
    """Serve each customer once at least cost. Vectors have n + 1 entries; entry 0 is zero."""

    fleets: tuple[Fleet, ...]
    max_vehicles: int  # over all fleets
    demand: Integers
    opens: Integers  # earliest start of service
    closes: Integers  # latest start of service
    gaps: Integers  # sorted rows (customer, a, b): service cannot start strictly between a and b
    due: Integers  # each unit of time by which service starts after `due` costs `lateness`
    lateness: Integers
    skip_costs: Mapping[int, int] = field(default_factory=dict)  # by optional customer
    waypoints: tuple[int, ...] = ()
    constraints: tuple[SideConstraint, ...] = ()
    shipments: tuple[tuple[int, int], ...] = ()  # a pickup, and a delivery later on the same tour
    longest_run: int | None = None  # of waypoints in a row; with None, a run has each at most once

    def keeps(self, needed: Property) -> bool:
        """Whether all rules of all fleets do."""
        return all(fleet.keeps(needed) for fleet in self.fleets)

    @property
    def size(self) -> int:
        """The number of customers and waypoints."""
        return len(self.demand) - 1

    @property
    def capacity(self) -> int:
        """That of the largest vehicle, and at least 1."""
        return max(1, *(fleet.capacity for fleet in self.fleets))

    @property
    def skipping(self) -> int:
        """The number of the fleet that stands for skipping, if any customer is optional."""
        return len(self.fleets)

    @cached_property
    def is_waypoint(self) -> Flags:
        """By vertex, so the sink has an entry too."""
        return np.isin(np.arange(self.size + 2), self.waypoints)

    @cached_property
    def customers(self) -> Integers:
        return 1 + np.flatnonzero(~self.is_waypoint[1:-1])

    @cached_property
    def most_visits(self) -> Integers:
        return most_visits(self.is_waypoint[:-1], self.longest_run)

    @cached_property
    def required(self) -> Flags:
        """By stop, whether it is a customer who must be served."""
        required = np.arange(self.size + 1) > 0
        required[[*self.skip_costs, *self.waypoints]] = False
        return required

    @cached_property
    def skip_prices(self) -> Integers:
        """`skip_costs` by stop, with 0 for those that are not optional."""
        return np.array([self.skip_costs.get(stop, 0) for stop in range(self.size + 1)], np.int64)

    @cached_property
    def plain_windows(self) -> Flags:
        """By stop, whether it has one window and no cost of lateness."""
        plain: Flags = self.lateness == 0
        plain[self.gaps[:, 0]] = False
        return plain

    @cached_property
    def gaps_by_vertex(self) -> Lists:
        sizes = 2 * np.bincount(self.gaps[:, 0], minlength=self.size + 2)
        return Lists.sized(sizes, self.gaps[:, 1:].ravel())

    def windows(self, fleet: Fleet) -> tuple[Integers, Integers]:
        """By vertex, with the fleet's day at the source and at the sink."""
        opens, closes = np.append(self.opens, 0), np.append(self.closes, 0)
        opens[[0, -1]], closes[[0, -1]] = fleet.opens, fleet.closes
        return opens, closes

    @cached_property
    def loads(self) -> list[tuple[Integers, Integers]]:
        """Amounts by stop whose sum along a route every fleet limits, and the limits by fleet.

        The demand comes first. It is all zeros unless the loads add up.
        """
        return self._limited(Fleet.sums)

    def _limited(
        self, sums_of: Callable[[Fleet], list[tuple[Integers, int]]]
    ) -> list[tuple[Integers, Integers]]:
        if not self.keeps(Property.LOADS_ADD_UP):
            return [(0 * self.demand, np.ones(len(self.fleets), np.int64))]
        loads: dict[bytes, tuple[Integers, Integers]] = {}
        unlimited = np.full(len(self.fleets), MAX_RESOURCE + 1)
        for index, fleet in enumerate(self.fleets):
            for amounts, limit in (self.demand, fleet.capacity), *sums_of(fleet):
                _, limits = loads.setdefault(amounts.tobytes(), (amounts, unlimited.copy()))
                limits[index] = min(limits[index], limit)
        return [load for load in loads.values() if load[1].max() <= MAX_RESOURCE]

    @cached_property
    def sums(self) -> list[tuple[Integers, int]]:
        """The loads, each with a positive limit on its sum along any route."""
        return [(amounts, max(1, int(limits.max()))) for amounts, limits in self.loads]

    @cached_property
    def trip_sums(self) -> list[tuple[Integers, int]]:
        """Likewise along any trip, and so along any path over the arcs between customers."""
        loads = self._limited(Fleet.trip_sums)
        return [(amounts, max(1, int(limits.max()))) for amounts, limits in loads]

    def skips(self, plan: Plan = ()) -> Plan:
        """The tours that stand for the optional customers whom the plan leaves out."""
        served = {customer for tour in plan for customer in tour.customers}
        return tuple(Tour(self.skipping, (c,)) for c in self.skip_costs if c not in served)

    def without_skips(self, plan: Plan) -> Plan:
        return tuple(tour for tour in plan if not self.skip_costs or tour.fleet != self.skipping)

    def well_formed(self, tour: Tour) -> bool:
        """Whether the tour has customers, and they and its fleet exist."""
        fleet, customers = tour
        known = all(1 <= customer <= self.size for customer in customers)
        return known and len(customers) > 0 and 0 <= fleet < self.skipping + bool(self.skip_costs)

    def tour_cost(self, tour: Tour) -> int | None:
        """The cost of a tour that serves everyone as early as it can, or None if infeasible."""
        return self._cost(self.fleets[tour.fleet], [tour])

    def _cost(self, fleet: Fleet, tours: Sequence[Tour]) -> int | None:
        costs = [self._cost_without_rules(fleet, tour) for tour in tours]
        if not fleet.rules or None in costs:
            return _total(costs)
        sink = self.size + 1
        steps = [arc for tour in tours for arc in pairwise((0, *tour.customers, sink))]
        tail, head = np.array(steps, np.int32).T
        arcs = TimedArcs(tail, head, fleet.time[tail, head % sink], *self.windows(fleet))
        resources = fleet.resources(arcs)
        if any(isinstance(each, Delaying) for each in resources):
            return self._cost_with_delays(fleet, tours, arcs, resources)
        if resources:
            costs.append(charge(resources, fleet.rates(resources), sink + 1, tail, head))
        return _total(costs)

    def _cost_with_delays(
        self,
        fleet: Fleet,
        tours: Sequence[Tour],
        arcs: TimedArcs,
        resources: Sequence[FurtherResource],
    ) -> int | None:
        """The pricer makes the tours' choices, in a graph of their own arcs."""
        due, gaps = np.append(self.due, 0), self.gaps_by_vertex
        graph = Graph(
            **arcs._asdict(),
            due=due,
            breaks=gaps,
            resources=resources,
            waypoints=self.is_waypoint,
            pairs=self.shipments,
        )
        pricer, paths = Pricer(graph, "none"), Lists.of(tour.customers for tour in tours)
        if not pricer.admits(paths).all():
            return None
        return int(pricer.costs(self.prices(fleet, graph), paths).sum())

    def prices(self, fleet: Fleet, graph: Graph) -> Prices:
        """Under these, a path of a graph of the fleet costs what its tour does."""
        lateness = np.append(self.lateness, 0) if self.lateness.any() else None
        arcs, rates = (
            fleet.cost[graph.tail, graph.head % (self.size + 1)],
            fleet.rates(graph.resources),
        )
        return Prices(arcs, lateness, rates=rates if rates.any() else None)

    def _cost_without_rules(self, fleet: Fleet, tour: Tour) -> int | None:
        if self.demand[list(tour.customers)].sum() > fleet.capacity:
            return None
        for passing, stops in groupby(tour.customers, self.waypoints.__contains__):
            if passing and not self.longest_run and len(run := list(stops)) > len(set(run)):
                return None
        place = {stop: k for k, stop in enumerate(tour.customers)} if self.shipments else {}
        for pickup, delivery in self.shipments:
            if (pickup in place) != (delivery in place) or place.get(pickup, 0) > place.get(
                delivery, 0
            ):
                return None
        cost, clock = 0, fleet.opens
        for tail, head in pairwise((0, *tour.customers, 0)):
            clock = max(clock + fleet.time[tail, head], self.opens[head])
            for _, pauses, resumes in self.gaps[self.gaps[:, 0] == head] if len(self.gaps) else ():
                clock = resumes if pauses < clock < resumes else clock
            closes = self.closes[head] if head else fleet.closes
            if not fleet.allowed[tail, head] or clock > closes:
                return None
            cost += fleet.cost[tail, head] + self.lateness[head] * max(0, clock - self.due[head])
        return int(cost)

    def plan_cost(self, plan: Plan) -> int | None:
        """The cost of a plan, or None if it is infeasible."""
        plan = self.without_skips(plan)
        skips = self.skips(plan)
        stops = (stop for tour in (*plan, *skips) for stop in tour.customers)
        served = sorted(stop for stop in stops if stop not in self.waypoints)
        used = [tour.fleet for tour in plan]
        if served != self.customers.tolist() or len(plan) > self.max_vehicles:
            return None
        if any(used.count(index) > fleet.count for index, fleet in enumerate(self.fleets)):
            return None
        if not all(map(self.well_formed, plan)):
            return None
        if not all(constraint.allows(plan) for constraint in self.constraints):
            return None
        costs = [self._cost(self.fleets[f], [t for t in plan if t.fleet == f]) for f in set(used)]
        return _total([*costs, *(self.skip_costs[skip.customers[0]] for skip in skips)])


def _total(costs: Sequence[int | None]) -> int | None:
    return None if None in costs else sum(cost or 0 for cost in costs)
