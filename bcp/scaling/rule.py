"""The contract of a rule of a route, and the properties by which it allows shortcuts.

A shortcut asks whether all rules keep the property that it needs. A rule keeps none unless it says
so, and one that says too little can only slow a proof down. docs/new-rule.md works an example.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

from pricing.arrays import Flags, Int32s, Int64s
from pricing.resources.contract import MAX_RESOURCE, FurtherResource

if TYPE_CHECKING:
    from bcp.model.instance import Instance, VehicleType
    from bcp.scaling.arcs import Arcs, Band
    from bcp.scaling.fleets import Scales
    from bcp.scaling.problem import Fleet, Problem


class Property(Flag):
    """What stays true under a rule, and the shortcuts that rest on it."""

    # A plan costs at least its arcs and its skips, and enters each customer once.
    # For the bounds from arcs.
    COSTS_ADD_UP = auto()
    # No route gets anywhere sooner than its arcs' times allow.
    # For the fleet's bounds by time, k-path cuts, and the diagnosis of a stop out of reach.
    TIMES_ADD_UP = auto()
    # All of a route's demands fit in its vehicle together.
    # For capacity cuts, the radial bound, and the fleet's bounds and diagnosis by load.
    LOADS_ADD_UP = auto()
    # The rule does not read a label's time, so a graph's windows may be narrowed or left aside.
    # For tightening, branching on windows, and labels that are ordered by load.
    NARROWABLE = auto()
    # A route keeps its cost as long as a graph's windows hold its best schedule. For arc fixing.
    FIXABLE = auto()
    # The rule reads neither the windows nor the times of a graph.
    # For graphs without time, where no window can bind.
    TIME_FREE = auto()
    # Two neighbours on a route may change places, if that costs the same and ends no later.
    # For symmetry.
    SWAPPABLE = auto()
    # A plan may take any cheaper route of the same fleet through the same customers.
    # For enumeration, which keeps one route for each set.
    REORDERABLE = auto()
    # The rule is only data, so a checkpoint can tell whether it has changed.
    SAVABLE = auto()
    # PyVRP's model has the rule's limits, so its search is of use.
    IN_PYVRP = auto()
    # Branch-and-cut and the methods for one vehicle honour the rule.
    IN_OTHER_METHODS = auto()
    # The checker of certificates has its own model of the rule.
    CERTIFIABLE = auto()

    # Any rule that only forbids routes, or makes them cost more, keeps these.
    ADDS_UP = COSTS_ADD_UP | TIMES_ADD_UP | LOADS_ADD_UP
    # One that forbids a route only for its stops and their order keeps these.
    UNTIMED_LIMIT = ADDS_UP | NARROWABLE | FIXABLE | TIME_FREE | REORDERABLE
    # One that is only data, and makes routes later than their arcs do, keeps these.
    DELAY = ADDS_UP | FIXABLE | REORDERABLE | SAVABLE
    # One that the problem's arcs, windows and skip costs state in full keeps these.
    PLAIN_DATA = UNTIMED_LIMIT | SWAPPABLE | SAVABLE | IN_PYVRP


class TimedArcs(NamedTuple):
    """The arcs that a resource is wanted for: of a graph, of one route, or all of a fleet's.

    Vertex 0 is the source and n + 1 the sink. `tail` and `head` broadcast to the shape of `time`,
    so a rule must only index and compute with them.
    """

    tail: Int32s
    head: Int32s
    time: Int32s | Int64s
    opens: Int32s | Int64s  # by vertex
    closes: Int32s | Int64s

    @property
    def sink(self) -> int:
        return len(self.opens) - 1


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    """The class takes a rule from the instance to the problem. An object is that of one fleet."""

    name: ClassVar[str]  # as in "a certificate cannot cover ..."
    keeps: ClassVar[Property] = Property(0)
    replaces: ClassVar[tuple[type[Rule], ...]] = ()  # it does their `restrict` where it applies

    @classmethod
    @abstractmethod
    def applies(cls, instance: Instance, vehicle: VehicleType) -> bool:
        """Whether the rule is in use for that vehicle type."""

    @classmethod
    def described(cls, instance: Instance) -> str:
        """For a refusal, which may point at a stop."""
        return cls.name

    @classmethod
    def usable_stops(cls, arcs: Arcs) -> Flags | bool:
        """By stop of the problem, whether a vehicle of the type may call there."""
        return True

    @classmethod
    def usable_arcs(cls, arcs: Arcs, band: Band) -> Flags | bool:
        """Which of these arcs a route may take. The rest must not decide the units."""
        return True

    @classmethod
    def times(cls, arcs: Arcs) -> Iterable[float]:
        """Lengths of time that must be whole in an exact tick, beside those of the arcs."""
        return ()

    @classmethod
    def most_charged(cls, arcs: Sequence[Arcs]) -> float:
        """The most that a plan pays the rule, in whole amounts of the user's unit of cost.

        It decides the problem's unit. What is paid for time does not count here.
        """
        return 0.0

    @classmethod
    def restrict(cls, problem: Problem, fleet: Fleet, scales: Scales) -> Fleet:
        """The fleet with the rule in integers, or without it if it cannot bind."""
        return fleet.with_rules(cls())

    @classmethod
    def add_to(cls, problem: Problem, scales: Sequence[Scales]) -> Problem:
        """Restrict each fleet that the rule applies to."""
        fleets = tuple(
            cls.restrict(problem, fleet, own) if own.arcs.is_restricted_by(cls) else fleet
            for fleet, own in zip(problem.fleets, scales, strict=True)
        )
        return replace(problem, fleets=fleets)

    def resources(self, fleet: Fleet, arcs: TimedArcs) -> Iterable[FurtherResource]:
        """Pricing, local search and `Problem.tour_cost` all keep the rule through these."""
        return ()

    def sums(self) -> Iterable[tuple[Int64s, int]]:
        """Amounts by stop, each with a limit on their sum along a route. They bound the fleet.

        They spare work, and the resources must still keep them. A depot has no amount.
        """
        return ()

    def trip_sums(self) -> Iterable[tuple[Int64s, int]]:
        """Like `sums`, with limits that need only hold from one visit to the depot to the next."""
        return self.sums()

    def arc_sums(self) -> Iterable[tuple[Int64s, int]]:
        """Like `sums`, for amounts by tail and head, such as distances."""
        return ()

    def longest_duration(self) -> int:
        """No route takes longer."""
        return MAX_RESOURCE


class CostlyRule(Rule):
    """A rule whose resources charge a route, beyond the cost of its arcs."""

    @abstractmethod
    def rate(self, resource: FurtherResource) -> int:
        """The cost of each unit that the resource charges, or 0 if it is another rule's."""

    @abstractmethod
    def cost_ceiling(self, fleet: Fleet, routes: int) -> int:
        """So many routes are charged no more in all, and nor is one path with cycles."""

    @abstractmethod
    def free(self) -> Self:
        """With the same limits and no cost, for a search that counts vehicles."""
