"""Rank-1 cuts on 1, 3, 4 and 5 customers, with limited arc memory.

The multipliers are the ones that Pecin, Pessoa, Poggi, Uchoa and Santos (2017) found to be
undominated. Customers are chosen by local search from pairs that share routes. A cut's memory is
just enough for the routes of the LP solution to keep their coefficients. Labels differ in a cut's
state only within that memory, so cuts are chosen by their violation for each arc of it. The harder
pricing is, the more of the light routes are left out of it: if the LP turns to those, the cut is
found again and its memory grows. But while pricing is easy, the most violated cuts are taken, with
all arcs among their memory's customers.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, repeat
from operator import itemgetter

import numpy as np

from bcp.cuts.capacity import MIN_VIOLATION
from bcp.cuts.family import Family
from bcp.cuts.support import Multipliers, Support
from bcp.formulation.columns import Fractional
from bcp.formulation.point import Point
from bcp.formulation.rows import Rank1Row
from bcp.model.arrays import Flags, Integers
from bcp.scaling.problem import Problem
from bcp.search import rates
from pricing import Cuts, Lists

SINGLE, TRIPLE = Multipliers((1,), 2), Multipliers((1, 1, 1), 2)
LARGER = (
    Multipliers((2, 1, 1, 1), 3),
    Multipliers((1, 1, 1, 1, 1), 3),
    Multipliers((1, 1, 1, 1, 1), 2),
    Multipliers((2, 2, 1, 1, 1), 4),
    Multipliers((3, 1, 1, 1, 1), 4),
    Multipliers((3, 2, 2, 1, 1), 5),
    Multipliers((2, 2, 2, 1, 1), 3),
    Multipliers((3, 3, 2, 2, 1), 4),
)
PARTNERS = 8  # starting pairs for each customer
LARGER_STARTS = 2  # for each customer and each larger set of weights
SAMPLED_VALUE = 2e-3  # the local search sees only a sample of the routes with less
CANDIDATES = 4  # for each cut that is chosen
# In one round. Cuts on the same customers repeat each other's work, and those along one route
# multiply its labels.
CUTS_A_CUSTOMER, CUTS_A_ROUTE = 6, 8
# Beyond that hardness of pricing, the share of the solution that memories cover falls by this power
# of it, and at most to a half.
THIN_FROM, THINNING = 4.0, 0.2
BATCH = 64  # so many memories are made in one call

Base = tuple[tuple[int, ...], tuple[int, ...], int]


def separate(point: Point) -> list[Rank1Row]:
    """At most as many cuts as there are customers. Once pricing is hard, small memories count."""
    size, length = point.problem.size, point.fractional.route_length
    fractional = point.fractional.take(np.argsort(-point.fractional.values, kind="stable"))
    support = _support(point.problem, fractional)
    violations = _candidates(point, support)
    bases = sorted(violations, key=lambda base: -violations[base])
    if point.enumerated:
        return [Rank1Row(*base) for base in islice(_spread(bases), size)]
    most = int(size * min(1, CUTS_A_ROUTE / max(1, length)))
    if (hardness := point.relative_pricing_time * length**2) < 1:
        memory = _memories(point, support, fractional, list(islice(_spread(bases), most)))
        usable = point.networks.usable()
        return [Rank1Row(*base, _widened(arcs, usable)) for base, arcs in memory.items()]
    sums, share = fractional.values.cumsum(), max(0.5, (THIN_FROM / hardness) ** THINNING)
    heavy = fractional.take(sums - fractional.values < share * fractional.values.sum())
    memory = _memories(point, _support(point.problem, heavy), heavy, bases[: CANDIDATES * size])
    bases = sorted(memory, key=lambda base: len(memory[base]) / violations[base])
    return [Rank1Row(*base, memory[base].copy()) for base in islice(_spread(bases), most)]


RANK_1 = Family(separate, robust=False)


def _support(problem: Problem, fractional: Fractional) -> Support:
    left_out = problem.is_waypoint.copy()
    left_out[[delivery for _, delivery in problem.shipments]] = True  # as its pickup
    return Support(fractional.columns.paths.without(left_out), fractional.values, problem.size + 1)


def _spread(bases: list[Base]) -> Iterator[Base]:
    """Without those whose customers are in too many before them."""
    uses: Counter[int] = Counter()
    for base in bases:
        if max(map(uses.__getitem__, base[0])) < CUTS_A_CUSTOMER:
            uses.update(base[0])
            yield base


def _candidates(point: Point, support: Support) -> dict[Base, float]:
    """Violated cuts with their violations."""
    sample, random = support.sampled(SAMPLED_VALUE), point.random

    def search(start: tuple[Integers, Multipliers]) -> tuple[dict[Base, float], float]:
        work = sample.improve(*start)
        return _violated(support, *start), rates.CALL + work

    # Two customers are a good start if they share a route about half the time.
    promise = sample.pairs * (1 - sample.pairs)
    np.fill_diagonal(promise, 0)
    partners = np.argsort(-promise * random.uniform(0.5, 1, promise.shape), axis=1)[:, :PARTNERS]
    firsts, places = np.nonzero(np.take_along_axis(promise, partners, axis=1) > 1e-3)
    triples = np.column_stack((firsts, partners[firsts, places], np.zeros_like(firsts)))
    found = point.map(search, zip(np.array_split(triples, 4), repeat(TRIPLE)), itemgetter(1))

    triples, starts = np.unique(np.sort(triples, axis=1), axis=0), []
    for multipliers in LARGER if len(triples) else ():
        members = np.zeros((LARGER_STARTS * len(promise), len(multipliers.weights)), np.int64)
        members[:, :3] = random.permuted(random.choice(triples, len(members)), axis=1)
        starts.append((members, multipliers))
    found += point.map(search, starts, itemgetter(1))

    violations = _violated(support, point.problem.customers[:, None], SINGLE)
    for each, _ in found:
        violations |= each
    return violations


def _violated(support: Support, members: Integers, multipliers: Multipliers) -> dict[Base, float]:
    violations = support.violations(members, multipliers)
    good = (violations > MIN_VIOLATION) & members.all(axis=1)
    customers = np.sort(members[good]).tolist()
    weights = np.take(multipliers.weights, np.argsort(members[good])).tolist()
    bases = zip(map(tuple, customers), map(tuple, weights), repeat(multipliers.denominator))
    return dict(zip(bases, violations[good].tolist(), strict=True))


def _memories(
    point: Point, support: Support, fractional: Fractional, bases: list[Base]
) -> dict[Base, Integers]:
    """A cut that the master has already keeps the memory that it has there."""
    known = {cut.base: cut.memory for cut in point.rows.cuts.cuts if isinstance(cut, Rank1Row)}
    routes, arcs = fractional.columns.paths, int(np.count_nonzero(point.flows))
    none = np.zeros(0, np.int64)

    def of_batch(first: int) -> Lists:
        members, weights, denominators = zip(*(batch := bases[first : first + BATCH]), strict=True)
        before = Lists.of(known.get(base, none) for base in batch)
        cuts = Cuts(Lists.of(members), Lists.of(weights).items, np.array(denominators), before)
        return support.memories(cuts, routes, arcs)

    def work(batch: Lists) -> float:
        return rates.SEPARATION_UNIT * len(batch) * len(routes) * point.fractional.route_length

    batches = point.map(of_batch, range(0, len(bases), BATCH), work)
    return dict(zip(bases, (memory for batch in batches for memory in batch), strict=True))


def _widened(memory: Integers, usable: Flags) -> Integers:
    inside = np.flatnonzero(np.bincount(memory // len(usable)))
    arcs: Integers = np.add.outer(inside * len(usable), inside).ravel()
    loops = arcs % (len(usable) + 1) == 0  # so that it is never empty, which would mean all arcs
    return arcs.compress(usable.ravel()[arcs] | loops)
