from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from pricing import Graph, Lists, Options, Pricer, Prices, kernels
from tests.pricing.paths_by_hand import (
    all_paths,
    cost_of,
    cut_counts,
    orders,
    random_graph,
    random_prices,
)

ANY_COST = 2**55
CYCLES = {"2-cycle": 2, "3-cycle": 3, "4-cycle": 4, "5-cycle": 5}


def priced_paths(seed, relaxation, cuts, inner=6):
    graph = random_graph(seed, inner)
    prices, pricer = random_prices(seed, graph, cuts), Pricer(graph, relaxation)
    remembers = pricer.remembers | (relaxation == "elementary")
    paths = all_paths(graph, remembers, CYCLES.get(relaxation, 0))
    return pricer, prices, {path: cost_of(graph, prices, path) for path in paths}


@pytest.mark.parametrize("relaxation", ["none", *CYCLES, "ng-2", "ng-4", "elementary"])
@pytest.mark.parametrize("cuts", [0, 5])
def test_every_variant_of_the_search_finds_the_least_cost(relaxation, cuts):
    for seed in range(25):
        pricer, prices, costs = priced_paths(seed, relaxation, cuts)
        by_vertices = {path.inner: cost for path, cost in costs.items()}
        least = min(costs.values(), default=ANY_COST)
        for kernel, both, bounds, below, by_load in product(
            kernels(), (0, 1), (0, 1), (ANY_COST, least + 1), orders(pricer.graph, prices)
        ):
            options = Options(
                below=below,
                kernel=kernel,
                bidirectional=both,
                completion_bounds=bounds,
                by_load=by_load,
            )
            found = pricer.shortest(prices, options)
            assert found.bound == min(least, below), (seed, options)
            assert [by_vertices[tuple(path)] for path in found.paths] == found.costs.tolist()


@pytest.mark.parametrize("seed", range(12))
def test_cut_states_that_span_several_words(seed):
    pricer, prices, costs = priced_paths(seed, "ng-3", cuts=70, inner=5)
    by_vertices = {path.inner: cost for path, cost in costs.items()}
    for kernel in kernels():
        found = pricer.shortest(prices, Options(below=ANY_COST, kernel=kernel))
        assert found.bound == min(costs.values(), default=ANY_COST)
        assert [by_vertices[tuple(path)] for path in found.paths] == found.costs.tolist()
    if costs and prices.lateness is None:
        below = sorted(costs.values())[len(costs) // 8] + 1
        used = {arc for path, cost in costs.items() if cost < below for arc in path.arcs}
        kept = pricer.tighten(prices, Options(below=below))
        assert kept.keys.tolist() == pricer.graph.keys[sorted(used)].tolist()


@pytest.mark.parametrize("seed", range(3))
def test_vertices_with_hundreds_of_labels(seed):
    """Quick arcs cost more, so that few labels dominate others."""
    rng = np.random.default_rng(seed)
    tail, head = np.array([*permutations(range(1, 8), 2), *((0, v) for v in range(1, 8))]).T
    tail, head = np.r_[tail, 1:8], np.r_[head, [8] * 7]
    time, demand = rng.integers(10, 60, len(tail)), np.r_[0, rng.integers(1, 9, 7), 0]
    loads = {"demand": demand, "capacity": demand.sum() - seed}
    graph = Graph(tail=tail, head=head, time=time, opens=[0] * 9, closes=[300] * 9, **loads)
    prices, pricer = Prices(rng.integers(0, 3, len(tail)) - time), Pricer(graph, "ng-8")
    costs = {path: cost_of(graph, prices, path) for path in all_paths(graph, pricer.remembers)}
    least = min(costs.values())
    for kernel, both, by_load in product(kernels(), (0, 1), (0, 1)):
        options = Options(kernel=kernel, bidirectional=both, by_load=by_load, below=least + 1)
        assert pricer.shortest(prices, options).bound == least
        used = {arc for path, cost in costs.items() if cost == least for arc in path.arcs}
        assert pricer.tighten(prices, options).keys.tolist() == graph.keys[sorted(used)].tolist()
    assert pricer.shortest(prices, Options(bidirectional=False)).labels > 7 * 256


@pytest.mark.parametrize(
    "heuristic", [{"beam": 1}, {"beam": 3}, {"degree": 2}, {"cut_discount": 100}]
)
def test_a_heuristic_returns_real_paths_and_no_bound(heuristic):
    returned = 0
    for seed in range(15):
        pricer, prices, costs = priced_paths(seed, "ng-3", cuts=4)
        by_vertices = {path.inner: cost for path, cost in costs.items()}
        found = pricer.shortest(prices, Options(**heuristic))
        assert found.bound is None
        assert [by_vertices[tuple(path)] for path in found.paths] == found.costs.tolist()
        returned += len(found.paths)
    assert returned


def test_a_beam_does_not_grow_with_the_number_of_intervals():
    """Each unit of this day is an interval, and each has many labels that none dominates."""
    tail, head = np.array([*permutations(range(1, 9), 2), *((0, v) for v in range(1, 9))]).T
    tail, head = np.r_[tail, 1:9], np.r_[head, [9] * 8]
    rng = np.random.default_rng(0)
    time = np.r_[1, rng.integers(1, 40, len(tail) - 1)]
    graph = Graph(tail=tail, head=head, time=time, opens=[0] * 10, closes=[511] * 10)
    pricer, prices = Pricer(graph, "ng-4"), Prices(rng.integers(0, 9, len(tail)) - 100 * time)
    forward = Options(bidirectional=False)
    assert pricer.shortest(prices, replace(forward, beam=4)).labels <= 1 + 8 * 128 * 4
    assert pricer.shortest(prices, forward).labels > 1 + 8 * 128 * 4


@pytest.mark.parametrize("kernel", kernels())
def test_a_larger_discount_on_the_cuts_leaves_fewer_labels(kernel):
    problems = [priced_paths(seed, "ng-3", cuts=20) for seed in range(15)]

    def labels(discount):
        options = Options(below=ANY_COST, cut_discount=discount, kernel=kernel)
        return sum(pricer.shortest(prices, options).labels for pricer, prices, _ in problems)

    assert labels(0) > labels(60) > labels(100)


@pytest.mark.parametrize("discount", [-1, 101])
def test_a_discount_is_a_percentage(discount):
    pricer, prices, _ = priced_paths(0, "ng-3", cuts=4)
    with pytest.raises(ValueError, match="range"):
        pricer.shortest(prices, Options(cut_discount=discount))


@pytest.mark.parametrize("seed", range(12))
def test_favoured_arcs_are_tried_however_costly(seed):
    pricer, prices, costs = priced_paths(seed, "ng-3", cuts=4)
    best = min(costs, key=costs.get)
    favoured = np.isin(np.arange(pricer.graph.arcs), best.arcs)
    found = pricer.shortest(prices, Options(below=ANY_COST, degree=1, favoured=favoured))
    assert found.costs[0] == costs[best]


def test_favoured_has_a_flag_for_each_arc():
    pricer, prices, _ = priced_paths(0, "ng-3", cuts=0)
    with pytest.raises(ValueError, match="one flag for each"):
        pricer.shortest(prices, Options(degree=1, favoured=np.ones(2, bool)))


@pytest.mark.parametrize("seed", range(20))
def test_facts_about_given_paths(seed):
    pricer, prices, costs = priced_paths(seed, "ng-3", cuts=5)
    paths = Lists.of(path.inner for path in costs)
    assert pricer.costs(prices, paths).tolist() == list(costs.values())
    counts = [cut_counts(pricer.graph, prices.cuts, path) for path in costs]
    assert pricer.counts(prices.cuts, paths).tolist() == counts
    walks = list(product(range(1, 7), repeat=4))
    feasible = {path.inner for path in costs}
    assert pricer.admits(Lists.of(walks)).tolist() == [walk in feasible for walk in walks]


@pytest.mark.parametrize("relaxation", ["2-cycle", "ng-3"])
@pytest.mark.parametrize("by_load", [False, True])
def test_tightening_keeps_each_cheap_path_and_its_schedule(relaxation, by_load):
    removed = 0
    for seed in range(40):
        pricer, prices, costs = priced_paths(seed, relaxation, cuts=4)
        if not costs or by_load not in orders(pricer.graph, prices):
            continue
        below = sorted(costs.values())[len(costs) // 20] + 1
        graph = pricer.tighten(prices, Options(below=below, by_load=by_load))
        left = {
            (p.inner, p.times)
            for p in all_paths(graph, pricer.remembers, CYCLES.get(relaxation, 0))
        }
        assert {(p.inner, p.times) for p, cost in costs.items() if cost < below} <= left, seed
        removed += pricer.graph.arcs - graph.arcs
    assert removed > 100


@pytest.mark.parametrize("kernel", kernels())
def test_tightening_under_lateness_keeps_the_cheap_paths_and_little_else(kernel):
    kept = used = 0
    for seed in range(40):
        graph = random_graph(seed, 6)
        rates = np.random.default_rng(seed).choice([0, 1, 1, 1, 2], graph.vertices)
        rates[[0, -1]] = 0
        prices = random_prices(seed, graph, cuts=seed % 3)
        prices = replace(prices, lateness=rates * (2**40 if seed % 2 else 1))
        pricer = Pricer(graph, "ng-3")
        costs = {p: cost_of(graph, prices, p) for p in all_paths(graph, pricer.remembers)}
        for below in np.sort([*costs.values()])[:30:6] + 1:
            tight = pricer.tighten(prices, Options(below=int(below), kernel=kernel))
            cheap = [path for path, cost in costs.items() if cost < below]
            assert Pricer(tight, "none").admits(Lists.of(p.inner for p in cheap)).all(), seed
            kept += tight.arcs
            used += len({arc for path in cheap for arc in path.arcs})
    assert kept < 1.05 * used


@pytest.mark.parametrize("ignore_load", [False, True])
@pytest.mark.parametrize("by_load", [False, True])
def test_enumeration_lists_each_set_whose_best_order_is_cheap(ignore_load, by_load):
    listed = 0
    for seed in range(40):
        graph = random_graph(seed)
        true = replace(
            random_prices(seed, graph), arcs=np.random.default_rng(seed).integers(0, 40, graph.arcs)
        )
        prizes = np.random.default_rng(seed + 1).integers(0, 50, graph.vertices)
        cuts = random_prices(2 * seed, graph, 4)
        cuts = replace(cuts, cuts=replace(cuts.cuts, memory=Lists.of([[]] * 4)))
        prices = Prices(true.arcs - prizes[graph.head], true.lateness, cuts.cuts, cuts.penalties)
        endless = by_load and ignore_load and not graph.demand[1:-1].all()
        if by_load not in orders(graph, prices) or endless:
            continue
        best = {}
        for path in all_paths(graph, np.ones((graph.vertices,) * 2, bool)):
            if cost_of(graph, prices, path) < -20:
                key = frozenset(path.inner)
                cost = cost_of(graph, true, path), cost_of(graph, prices, path)
                best[key] = min(cost, best.get(key, cost))
        options = Options(below=-20, max_paths=10**6, ignore_load=ignore_load, by_load=by_load)
        found = Pricer(graph, "ng-3").enumerate(prices, true, options)
        assert len(found.paths) == len(best)
        assert dict(zip(map(frozenset, found.paths), found.costs.tolist(), strict=True)) == {
            key: reduced for key, (_, reduced) in best.items()
        }
        assert found.true_costs.tolist() == [best[frozenset(path)][0] for path in found.paths]
        listed += len(best)
    assert listed > 200


@pytest.mark.parametrize("quick", [0, 1])
def test_enumeration_keeps_a_dearer_order_that_is_earlier(quick):
    """Both 1 2 3 and 2 1 3 visit the same set, but only the costlier leaves time for 4."""
    tail, head = [0, 1, 2, 0, 2, 1, 3, 3, 4], [1, 2, 3, 2, 1, 3, 4, 5, 5]
    time, cost = np.full(9, 10), np.full(9, 1)
    cost[3 * quick] += 5
    time[2 + 3 * (1 - quick)] += 20  # the cheaper order is the slower
    time[3 * quick] += 5  # but the first to set out
    graph = Graph(tail=tail, head=head, time=time, opens=[0] * 6, closes=[99, 99, 99, 99, 45, 99])
    found = Pricer(graph).enumerate(Prices(cost), Prices(cost), Options(below=99))
    assert {1, 2, 3, 4} in [set(path) for path in found.paths]


@pytest.mark.parametrize("most", [3, 20])
def test_a_narrowed_enumeration_is_complete_below_its_own_threshold(most):
    narrowed = 0
    for seed in range(30):
        graph = random_graph(seed)
        pricer, prices = (
            Pricer(graph),
            Prices(np.random.default_rng(seed).integers(1, 40, graph.arcs)),
        )
        found = pricer.enumerate(prices, prices, Options(below=999, max_paths=most, narrow=True))
        every = pricer.enumerate(prices, prices, Options(below=999, max_paths=10**6))
        assert len(found.paths) <= most
        assert sorted(found.costs) == sorted(every.costs[every.costs < found.below])
        narrowed += 0 < len(found.paths) < len(every.paths)
    assert narrowed


def graph_of(arcs, day, demand, capacity):
    """With its prices, from each arc's time and cost."""
    (tail, head), (time, cost) = np.array(list(arcs)).T, np.array(list(arcs.values())).T
    windows = {"opens": [0] * len(demand), "closes": [day] * len(demand)}
    loads = {"demand": demand, "capacity": capacity}
    return Graph(tail=tail, head=head, time=time, **windows, **loads), Prices(cost)


def test_a_neighbour_that_just_fits_is_within_reach():
    """Vertex 2 is reached sooner and cheaper by way of 1, but then there is no way back to 1."""
    arcs = {  # time and cost
        (0, 1): (10, 0), (1, 2): (10, -1), (0, 3): (20, 0), (3, 2): (20, 0),
        (2, 1): (10, -10), (1, 4): (10, 0),
    }  # fmt: skip
    graph, prices = graph_of(arcs, 200, [0, 2, 2, 2, 0], 6)
    pricer = Pricer(graph, remembers=np.ones((5, 5), bool))
    assert pricer.shortest(prices, Options(bidirectional=False)).bound == -10


def test_a_step_that_a_heavy_label_lost_stays_open_for_a_later_light_one():
    """By way of 1, vertices 2 and 3 are reached sooner and cheaper, but with no room left for 4."""
    arcs = {  # time and cost
        (0, 1): (10, 0), (1, 3): (10, -10), (1, 2): (30, 0), (0, 2): (60, 1),
        (2, 3): (10, 0), (3, 4): (10, -100), (3, 5): (10, 0), (4, 5): (10, 0),
    }  # fmt: skip
    graph, prices = graph_of(arcs, 200, [0, 5, 0, 0, 5, 0], 6)
    forward = Options(bidirectional=False, completion_bounds=False)
    assert Pricer(graph, "none").shortest(prices, forward).bound == 1 - 100


def test_with_the_load_left_out_no_neighbour_is_too_heavy_to_reach():
    """No true path has both 1 and 3, but each half of a relaxed one is better by way of 1.

    Were the memory of 1 overlooked, only those two halves would be left, and they do not join.
    """
    arcs = {  # time and cost
        (0, 1): (5, 0), (1, 2): (5, -1), (0, 2): (20, 0), (2, 3): (10, 0),
        (3, 4): (10, -5), (4, 5): (10, 0), (5, 1): (5, -2), (1, 6): (5, 0), (5, 6): (20, 0),
    }  # fmt: skip
    graph, prices = graph_of(arcs, 70, [0, 9, 1, 2, 2, 1, 0], 10)
    pricer = Pricer(graph, remembers=np.ones((7, 7), bool))
    for both in (True, False):
        options = Options(ignore_load=True, bidirectional=both)
        assert pricer.shortest(prices, options).bound == -7


def test_thousands_of_lists_are_taken_in_any_order():
    lists = [list(range(first, first + first % 4)) for first in range(5000)]
    order = np.random.default_rng(0).permutation(5000)[:4500]
    assert [each.tolist() for each in Lists.of(lists).take(order)] == [lists[i] for i in order]
