from functools import cache, partial
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

import bcp
from bcp.cuts.capacity import violated_rows
from bcp.cuts.path_search import NO_ARC, may_be_covered
from bcp.driver.scale import scale
from bcp.formulation.columns import Fractional
from bcp.formulation.networks import Networks
from bcp.formulation.point import Point
from bcp.formulation.rows import ArcRow, EntryRow, Rank1Row, Rows
from bcp.scaling.problem import Tour
from bcp.search.limits import Limits
from bcp.settings import BUILT_IN, built_in
from tests.tools.points import proposals


def coefficient(cut, vertices, tour):
    """A route's entry, from the definitions."""
    arcs = [tail * vertices + head for tail, head in pairwise((0, *tour.customers, vertices - 1))]
    if isinstance(cut, EntryRow):
        inside = [stop in cut.customers for stop in (0, *tour.customers)]
        return sum(head and not tail for tail, head in pairwise(inside))
    if isinstance(cut, ArcRow):
        return sum(int(cut.coefficients[cut.arcs == arc].sum()) for arc in arcs)
    weights, stretches = dict(zip(cut.customers, cut.weights, strict=True)), [0]
    for arc, customer in zip(arcs, tour.customers, strict=False):
        if len(cut.memory) and arc not in cut.memory:
            stretches.append(0)
        stretches[-1] += weights.get(customer, 0)
    return sum(total // cut.denominator for total in stretches)


@pytest.mark.parametrize("family", BUILT_IN["cuts"])
def test_a_cut_holds_for_every_plan_and_not_for_the_lp_solution(family):
    for point, plans, cuts in proposals(
        built_in("cuts", family).separate, roots=2 if family == "k-path" else 6
    ):
        for cut in cuts:
            entry = cache(partial(coefficient, cut, len(point.flows)))
            assert all(cut.lower <= sum(map(entry, plan)) <= cut.upper for plan in plans)
            assert not cut.lower <= sum(entry(t) * value for t, value in point.routes) <= cut.upper


def test_contraction_gives_valid_k_path_cuts():
    """In this family, cuts for two routes come from contraction alone."""

    def for_two(point):
        return [cut for cut in built_in("cuts", "k-path").separate(point) if cut.routes == 2]

    for point, plans, cuts in proposals(for_two):
        for cut in cuts:
            entry = cache(partial(coefficient, cut, len(point.flows)))
            assert min(sum(map(entry, plan)) for plan in plans) >= 2
            assert sum(entry(tour) * value for tour, value in point.routes) < 2


def test_a_demand_of_exactly_two_vehicles_asks_for_two_routes():
    chain = np.eye(4, k=1)
    rows = violated_rows(chain, np.full(4, 5), capacity=10, most=9)
    assert {row.routes for row in rows} == {2}
    assert [1, 2, 3, 4] in [row.customers.tolist() for row in rows]


def covered_by_trying_all(times, stops, capacity, paths):
    def fits(path):
        clock = stops[path[0], 0]
        for tail, head in pairwise(path):
            clock = max(clock + times[tail, head], stops[head, 0])
            if times[tail, head] == NO_ARC or clock > stops[head, 1]:
                return False
        return stops[list(path), 2].sum() <= capacity

    for owners in product(range(paths), repeat=len(stops)):
        parts = [np.flatnonzero(np.array(owners) == path) for path in set(owners)]
        if all(any(map(fits, permutations(part))) for part in parts):
            return True
    return False


@pytest.mark.parametrize(("pricing_time", "remembered"), [(0.5, True), (5, False)])
def test_a_memory_leaves_out_a_light_route_once_pricing_is_hard(pricing_time, remembered):
    problem = scale(bcp.Instance([(x, 0) for x in range(5)])).problem
    networks = Networks.of(problem, "ng-8", Limits(), symmetry=False)
    routes = networks.columns_of(Tour(0, stops) for stops in [(1, 2), (2, 3), (1, 3), (1, 4, 2)])
    solution = Fractional(routes, np.array([0.4, 0.5, 0.5, 0.1]), networks.vertices)
    random = np.random.default_rng(0)
    point = Point(solution, networks, Rows.of(problem), True, random, False, pricing_time)
    cuts = built_in("cuts", "rank-1").separate(point)
    (memory,) = (cut.memory for cut in cuts if cut.customers == (1, 2, 3))
    assert point.arc(1, 2) in memory
    assert (point.arc(1, 4) in memory) == remembered


def test_a_waypoint_is_no_member_of_a_rank_1_cut():
    """Five members are sought where the routes have four customers."""
    problem = scale(bcp.Instance([(x, 0) for x in range(20)], waypoints=[1])).problem
    networks = Networks.of(problem, "ng-8", Limits())
    triples = networks.columns_of(Tour(0, stops) for stops in combinations(range(2, 6), 3))
    thirds = Fractional(triples, np.full(4, 1 / 3), networks.vertices)
    point = Point(thirds, networks, Rows.of(problem), True, np.random.default_rng(0))
    cuts = built_in("cuts", "rank-1").separate(point)
    assert {member for cut in cuts for member in cut.customers} == {2, 3, 4, 5}


@pytest.mark.parametrize("paths", [1, 2])
def test_the_search_for_covering_paths_is_exact(paths):
    verdicts = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        times, opens = rng.integers(0, 2 + 3 * paths, (5, 5)), rng.integers(0, 6, 5)
        closes, least = opens + rng.integers(0, 9 // paths, 5), times.min(axis=0)
        times[rng.random((5, 5)) < 0.1] = NO_ARC
        stops = np.column_stack((opens, closes, rng.integers(0, 4, 5), least))
        verdicts.add(verdict := may_be_covered(times, stops, 9, paths, 10**6))
        assert verdict == covered_by_trying_all(times, stops, 9, paths), seed
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    "make",
    [
        lambda: ArcRow([1, 2], [1], upper=1),
        lambda: ArcRow([1], [0.5], upper=1),
        lambda: ArcRow([1], [1], upper=1.5),
        lambda: ArcRow([1], [1], lower=2, upper=1),
        lambda: ArcRow([-1], [1], upper=1),
        lambda: Rank1Row((1, 1, 2), (1, 1, 1), 2),
        lambda: Rank1Row((1, 2, 3), (1, 2, 1), 2),
    ],
)
def test_a_malformed_cut_is_refused(make):
    with pytest.raises(ValueError, match=r"must|needs|no flow"):
        make()
