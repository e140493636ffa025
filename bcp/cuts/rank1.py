"""Rank-1 cuts on 1, 3, 4 and 5 customers, with limited arc memory.

The multipliers are the ones that Pecin, Pessoa, Poggi, Uchoa and Santos (2017) found to be
undominated. Customers are chosen by local search from pairs that share routes. A cut's memory is
just enough for the routes of the LP solution to keep their coefficients. Labels differ in a cut's
state only within that memory, so cuts are chosen by their violation for each arc of it. But while
pricing is easy, the most violated are taken, with all arcs among their memory's customers.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice, repeat

import numpy as np

from bcp.cuts.capacity import MIN_VIOLATION
from bcp.cuts.family import Family
from bcp.cuts.loops import extend_memory, improve_members
from bcp.formulation.point import Point
from bcp.formulation.rows import Rank1Row
from bcp.model.arrays import Flags, Floats, Integers
from pricing import Lists

# Weights and denominators.
TRIPLE = (1, 1, 1), 2
LARGER = (
    ((2, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 2),
    ((2, 2, 1, 1, 1), 4),
    ((3, 1, 1, 1, 1), 4),
    ((3, 2, 2, 1, 1), 5),
    ((2, 2, 2, 1, 1), 3),
    ((3, 3, 2, 2, 1), 4),
)
PARTNERS = 8  # starting pairs for each customer
LARGER_STARTS = 2  # for each customer and each larger set of weights
CANDIDATES = 4  # for each cut that is chosen
CUTS_A_CUSTOMER = 15  # in one round: cuts on the same customers repeat each other's work
# With longer routes, memories are widened only if pricing is much easier still, because one round
# of wide memories can then make it run for minutes.
LONG_ROUTE = 20

Base = tuple[tuple[int, ...], tuple[int, ...], int]


class _Support:
    """The fractional routes, by route and by customer."""

    def __init__(self, point: Point) -> None:
        fractional = point.fractional
        order = np.argsort(-fractional.values, kind="stable")
        self.routes = fractional.columns.paths.take(order)
        self._is_waypoint = point.problem.is_waypoint
        left_out = self._is_waypoint.copy()
        left_out[[delivery for _, delivery in point.problem.shipments]] = True  # as its pickup
        self._served = routes = self.routes.without(left_out)
        self.values = fractional.values[order]
        self.visits = np.zeros((fractional.vertices - 1, len(routes)), np.float32)
        np.add.at(self.visits, (routes.items, routes.owners), 1)
        counts = np.bincount(routes.items, minlength=len(self.visits))
        self._visitors = Lists.sized(counts, routes.owners[np.argsort(routes.items, kind="stable")])

    def improve(self, members: Integers, weights: tuple[int, ...], denominator: int) -> Floats:
        """Improves each line of members in place, and returns its violation."""
        support = self._served, self._visitors, self.values
        left_sides = improve_members(members, weights, denominator, *support)
        # A place that gains nothing is filled with any stop, but a waypoint has no row to add.
        members[self._is_waypoint[members]] = 0
        return left_sides - sum(weights) // denominator


def separate(point: Point) -> list[Rank1Row]:
    """At most as many cuts as there are customers. Once pricing is hard, small memories count."""
    support, most = _Support(point), point.problem.size
    violations = dict(_candidates(support, point.random))
    bases = sorted(violations, key=lambda base: -violations[base])
    if point.enumerated:
        return [Rank1Row(*base) for base in islice(_spread(bases), most)]
    known = {cut.base: cut.memory for cut in point.rows.cuts.cuts if isinstance(cut, Rank1Row)}
    usable, length = point.networks.usable(), point.fractional.route_length
    memory = cache(lambda base: _memory(base, support, known.get(base), len(usable)))
    if point.relative_pricing_time * length * max(1, length / LONG_ROUTE) ** 2 < 1:
        chosen = islice(_spread(bases), most)
        return [Rank1Row(*base, _widened(memory(base), usable)) for base in chosen]
    bases = sorted(bases[: CANDIDATES * most], key=lambda b: len(memory(b)) / violations[b])
    return [Rank1Row(*base, memory(base)) for base in islice(_spread(bases), most)]


RANK_1 = Family(separate, robust=False)


def _spread(bases: list[Base]) -> Iterator[Base]:
    """Without those whose customers are in too many before them."""
    uses: Counter[int] = Counter()
    for base in bases:
        if all(uses[customer] < CUTS_A_CUSTOMER for customer in base[0]):
            uses.update(base[0])
            yield base


def _candidates(support: _Support, random: np.random.Generator) -> Iterator[tuple[Base, float]]:
    """Violated cuts with their violations."""
    singles = (support.visits // 2) @ support.values
    for customer in np.flatnonzero(singles > MIN_VIOLATION).tolist():
        yield ((customer,), (1,), 2), singles[customer]

    # Two customers are a good start if they share a route about half the time.
    together = np.einsum(
        "ar,br->ab", support.visits * support.values.astype(np.float32), support.visits
    )
    promise = together * (1 - together)
    np.fill_diagonal(promise, 0)
    partners = np.argsort(-promise * random.uniform(0.5, 1, promise.shape), axis=1)[:, :PARTNERS]
    firsts, places = np.nonzero(np.take_along_axis(promise, partners, axis=1) > 1e-3)
    triples = np.column_stack((firsts, partners[firsts, places], np.zeros_like(firsts)))
    violations = support.improve(triples, *TRIPLE)
    yield from _violated(triples, *TRIPLE, violations)

    triples = np.array(sorted(set(map(tuple, np.sort(triples, axis=1).tolist()))))
    for weights, denominator in LARGER if len(triples) else ():
        members = np.zeros((LARGER_STARTS * len(together), len(weights)), np.int64)
        members[:, :3] = random.permuted(random.choice(triples, len(members)), axis=1)
        violations = support.improve(members, weights, denominator)
        yield from _violated(members, weights, denominator, violations)


def _violated(
    members: Integers, weights: tuple[int, ...], denominator: int, violations: Floats
) -> Iterator[tuple[Base, float]]:
    good = (violations > MIN_VIOLATION) & members.all(axis=1)
    customers, own_weights = np.sort(members[good]), np.take(weights, np.argsort(members[good]))
    bases = zip(
        map(tuple, customers.tolist()), map(tuple, own_weights.tolist()), repeat(denominator)
    )
    return zip(bases, violations[good].tolist(), strict=True)


def _memory(base: Base, support: _Support, known: Integers | None, vertices: int) -> Integers:
    customers, own_weights, denominator = base
    memory = np.zeros((vertices, vertices), np.bool_)
    memory[np.ix_(customers, customers)] = True
    if known is not None:
        memory.ravel()[known] = True
    weights = np.zeros(len(memory), np.int64)
    weights[list(customers)] = own_weights
    extend_memory(memory, weights, denominator, support.routes)
    tails, heads = np.divmod(np.flatnonzero(memory), vertices)
    memory[heads, tails] = True
    return np.flatnonzero(memory)


def _widened(memory: Integers, usable: Flags) -> Integers:
    inside = np.flatnonzero(np.bincount(memory // len(usable)))
    arcs: Integers = np.add.outer(inside * len(usable), inside).ravel()
    loops = arcs % (len(usable) + 1) == 0  # so that it is never empty, which would mean all arcs
    return arcs.compress(usable.ravel()[arcs] | loops)
