"""How many routes a set of customers needs, where a route's time or distance is limited.

Suppose that k paths cover a set. Each lies on a route, so its arcs, the shortest way to its first
customer and the shortest way home from its last fit within the limit. The paths' arcs are a forest
of k trees, which is no shorter than a minimum spanning tree without its k - 1 longest edges. Adding
up the k routes refutes each k that is too small.

No triangle inequality is assumed. Lengths are whole numbers, whose sums are exact as floats.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from bcp.model.arrays import Floats, Integers
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property
from bcp.scaling.spanning_tree import spanning_tree

MOST_CUSTOMERS = 2000  # a limit takes several full matrices


@dataclass(frozen=True, eq=False)
class LengthLimit:
    """On any stretch of a route, these add up to at most 0. All are by stop, and may be inf."""

    before: Floats  # for its first customer: the way there, less the limit
    leaving: Floats  # for each customer: the shortest arc out, with its service; never inf
    between: Floats  # for each arc: what it takes beyond that, in the shorter direction
    after: Floats  # for its last customer: what the way home takes beyond that

    @classmethod
    def of(cls, fleets: Sequence[Fleet], limits: Sequence[tuple[Integers, int]]) -> Self:
        """For a vehicle that can do whatever any fleet can, given their lengths and limits."""
        between, before, after = np.full(fleets[0].allowed.shape, np.inf), [], []
        for fleet, (lengths, limit) in zip(fleets, limits, strict=True):
            arcs = np.where(fleet.allowed, lengths, np.inf)
            before.append(_from_depot(arcs) - limit)
            after.append(_from_depot(arcs.T))
            between = np.minimum(between, arcs)
        leaving = np.nan_to_num(np.min(between, axis=1), posinf=0)
        beyond = between - leaving[:, None]
        return cls(
            np.min(before, 0), leaving, np.minimum(beyond, beyond.T), np.min(after, 0) - leaving
        )

    def paths_for(self, customers: Integers, detour: float = np.inf) -> int:
        """How often a plan that serves these customers enters them, at the least.

        With a `detour`, one path may also go from any of them to any other at that further length.
        """
        tree = spanning_tree(self.between[np.ix_(customers, customers)].clip(max=detour))
        forests = np.cumsum(np.sort([0, *(length for _, _, length in tree)]))[::-1]
        ends = np.cumsum(np.sort(self.before[customers]) + np.sort(self.after[customers]))
        fits = self.leaving[customers].sum() + forests + ends <= 0
        return 1 + int(fits.argmax()) if fits.any() else len(customers)


_KNOWN: WeakKeyDictionary[Problem, list[LengthLimit]] = WeakKeyDictionary()


def length_limits(problem: Problem) -> list[LengthLimit]:
    """That on time, and any other that all fleets have."""
    if problem not in _KNOWN:
        fleets = problem.fleets if problem.size <= MOST_CUSTOMERS else ()
        kinds = zip(*map(_limits_of, fleets), strict=False)
        _KNOWN[problem] = [LengthLimit.of(fleets, limits) for limits in kinds]
    return _KNOWN[problem]


def longest_duration(fleet: Fleet) -> int:
    return min([fleet.closes - fleet.opens, *(rule.longest_duration() for rule in fleet.rules)])


def _limits_of(fleet: Fleet) -> Iterator[tuple[Integers, int]]:
    if fleet.keeps(Property.TIMES_ADD_UP):
        yield fleet.time, longest_duration(fleet)
    for rule in fleet.rules:
        yield from rule.arc_sums()


def _from_depot(arcs: Floats) -> Floats:
    """The shortest way to each stop, by Bellman and Ford's method."""
    shortest: Floats = np.append(0, arcs[0, 1:])
    changed = np.arange(1, len(arcs))
    while len(changed):
        through = (shortest[changed, None] + arcs[changed]).min(axis=0)
        changed = np.flatnonzero(through < shortest)
        shortest[changed] = through[changed]
    return shortest
