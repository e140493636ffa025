"""k-path cuts (Kohl, Desrosiers, Madsen, Solomon and Soumis 1999; Cook and Rich 1999).

A plan that enters a set fewer than k times covers it by fewer than k paths over the arcs inside
it. If an exhaustive search finds no such paths, the set must be entered k times. Only direct arcs
count, so no triangle inequality is needed; for k = 2 the search is a TSPTW feasibility check. It
leaves further rules out, which only lets more paths through. A set with an optional customer gets
no cut.

Sets come from greedy growth, and for the k-path family also from random contraction.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from bcp.cuts.capacity import CANDIDATES, CUTS_A_ROUND, MIN_VIOLATION
from bcp.cuts.contraction import contracted_sets
from bcp.cuts.family import Family
from bcp.cuts.loops import grow_sets
from bcp.formulation.graphs import load_replaces_time
from bcp.formulation.point import Point
from bcp.formulation.rows import EntryRow
from bcp.model.arrays import Floats, Integers
from bcp.scaling.rule import Property

# By k. Beyond these the search would seldom end within its steps. Cook and Rich go on to k = 6.
LARGEST_SET = {2: 24, 3: 14, 4: 12}
MAX_STEPS = 100_000
CONTRACTIONS = 30  # in a round

# Whether a set of customers takes at least that many routes.
Needs = Callable[[Integers, int], bool]


def _two_path(point: Point) -> list[EntryRow]:
    return _by_growth(point, range(2, 3), _test_for(point))


def _k_path(point: Point) -> list[EntryRow]:
    """Growth for k = 2 is left to the 2-path family, while contraction serves every k."""
    needs = _test_for(point)
    grown = _by_growth(point, range(3, max(LARGEST_SET) + 1), needs)
    contracted = islice(_by_contraction(point, needs), CUTS_A_ROUND)
    return list({row.customers.tobytes(): row for row in (*grown, *contracted)}.values())


def _test_for(point: Point) -> Needs:
    from bcp.cuts.path_search import NO_ARC, may_be_covered

    # A vehicle that can do whatever any fleet can. If some graph has the load in place of the time,
    # time is left out.
    problem, graphs = point.problem, point.networks.graphs[: point.problem.skipping]
    timed = not any(load_replaces_time(problem, fleet) for fleet in problem.fleets)
    never = np.iinfo(np.int32).max
    times = np.full((graphs[0].vertices,) * 2, never, np.int64)
    for graph in graphs:
        np.minimum.at(times, (graph.tail, graph.head), graph.time * timed)
    opens = np.min([graph.opens for graph in graphs], axis=0) * timed
    closes = np.max([graph.closes for graph in graphs], axis=0)
    capacity = max(fleet.capacity for fleet in problem.fleets)
    valid = problem.keeps(Property.TIMES_ADD_UP | Property.LOADS_ADD_UP)

    def needs(customers: Integers, routes: int) -> bool:
        if not (valid and problem.required[customers].all()):
            return False
        urgent = customers[np.argsort(closes[customers], kind="stable")]
        inside = times[np.ix_(urgent, urgent)]
        stops = np.column_stack(
            (opens[urgent], closes[urgent], problem.demand[urgent], inside.min(axis=0))
        )
        if stops[:, 2].sum() > (routes - 1) * capacity:
            return True
        inside[inside == never] = NO_ARC
        return not may_be_covered(inside, stops, capacity, routes - 1, MAX_STEPS)

    return needs


def _by_growth(point: Point, ks: range, needs: Needs) -> list[EntryRow]:
    orders, inflows = grow_sets(point.flows, max(LARGEST_SET.values()))
    routes = np.zeros(inflows.shape)
    for k in ks:
        fits = np.arange(inflows.shape[1]) < LARGEST_SET[k]
        routes[(inflows > k - 1 - 1e-6) & (inflows < k) & fits] = k
    return _confirmed(orders, routes - inflows, routes, needs)


def _by_contraction(point: Point, needs: Needs) -> Iterator[EntryRow]:
    """The most violated sets first, leaving out each that holds a set already taken."""
    inflows = contracted_sets(point.flows, max(LARGEST_SET.values()), CONTRACTIONS, point.random)
    candidates = []
    for customers, inflow in inflows.items():
        k = int(inflow + 1e-6) + 1
        if len(customers) <= LARGEST_SET.get(k, 0) and k - inflow > MIN_VIOLATION:
            candidates.append((round(inflow - k, 6), len(customers), sorted(customers), k))
    taken: list[tuple[set[int], int]] = []
    for _, _, members, k in sorted(candidates)[:CANDIDATES]:
        if any(routes == k and smaller.issubset(members) for smaller, routes in taken):
            continue
        if needs(np.array(members), k):
            taken.append((set(members), k))
            yield EntryRow(np.array(members), k)


def _confirmed(
    orders: Integers, violations: Floats, routes: Floats, needs: Needs
) -> list[EntryRow]:
    """At most one row for each order: its most violated prefix that `needs` that many routes."""
    seeds, lasts = np.nonzero(violations > MIN_VIOLATION)
    ranking = np.lexsort((lasts, -violations[seeds, lasts].round(6)))
    rows: dict[bytes, EntryRow | None] = {}
    done: set[int] = set()
    for seed, last in zip(seeds[ranking].tolist(), lasts[ranking].tolist(), strict=True):
        if seed in done or sum(map(bool, rows.values())) == CUTS_A_ROUND:
            continue
        customers, wanted = np.sort(orders[seed, : last + 1]), int(routes[seed, last])
        if (key := customers.tobytes()) not in rows:
            rows[key] = EntryRow(customers, wanted) if needs(customers, wanted) else None
        if rows[key]:
            done.add(seed)
    return [row for row in rows.values() if row]


# Below the root, their searches cost more than they gain.
TWO_PATH = Family(_two_path, root_only=True)
K_PATH = Family(_k_path, root_only=True)
