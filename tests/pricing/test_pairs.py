"""Pairs of vertices and what they carry, against brute force."""

from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from pricing import Carried, Cuts, Graph, Lists, Load, Options, Pricer, Prices, kernels

ANY_COST, SINK, CAPACITY = 2**55, 10, 9
PAIRS = np.array([(1, 2), (4, 3), (5, 6), (8, 7)])
EVERYTHING = np.ones((SINK + 1, SINK + 1), bool)
SHAPES = "metric", "slow arcs", "missing arcs", "arc windows", "a sum over arcs"
each_shape = pytest.mark.parametrize("shape", SHAPES)
SEEDS = range(12)
FORWARD = Options(bidirectional=False, completion_bounds=False)


def draw(shape, seed):
    """Costs are never quite metric. Most shapes have ways through a vertex with no shortcut."""
    random = np.random.default_rng(seed)
    arcs = [(a, b) for a in range(SINK) for b in range(1, SINK + 1) if a != b]
    tail, head = np.array([a for a in arcs if shape != "missing arcs" or random.random() < 0.8]).T
    some, places = random.random(len(tail)) < 0.25, random.integers(0, 5, (SINK + 1, 2))
    length = np.abs(places[tail] - places[head]).sum(axis=1)
    time = length + 1 + 30 * some * (shape == "slow arcs")
    opens = np.pad(random.integers(0, 20, SINK - 1), 1)
    opens[PAIRS] = np.sort(opens[PAIRS])
    resources = [Carried(PAIRS, random.integers(0, 8, len(PAIRS)), CAPACITY)]
    resources += [Load(some, 0)] * (shape == "a sum over arcs")
    graph = Graph(
        tail=tail, head=head, time=time, opens=opens, pairs=PAIRS, resources=resources,
        closes=np.append(opens[:-1] + random.integers(5, 25, SINK), 45),
        arc_closes=np.where(some & (shape == "arc windows"), random.integers(5, 25, len(tail)), 99),
    )  # fmt: skip
    prizes = random.integers(0, 25, SINK + 1)
    return graph, Prices(4 * length + random.integers(0, 6, len(tail)) - prizes[head])


def nested(count):
    """Pairs on a line that a path goes along once, each within the one before."""
    tail, head = np.triu_indices(2 * count + 2, 1)
    opens, pairs = np.arange(2 * count + 2), [(k, 2 * count + 1 - k) for k in range(1, count + 1)]
    return Graph(tail=tail, head=head, time=head - tail, opens=opens, closes=opens, pairs=pairs)


def costs_by_hand(graph, prices):
    """Of each elementary path."""
    arcs = {arc: k for k, arc in enumerate(zip(graph.tail, graph.head, strict=True))}
    carried, *sums = graph.resources
    weights, costs = dict(zip(PAIRS[:, 1], carried.amounts, strict=True)), {}
    seconds = dict(PAIRS.tolist())

    def walk(path, time, cost, owed):
        for head in set(range(1, SINK + 1)) - {*path} - (set(weights) - owed):
            if (arc := arcs.get((path[-1], head))) is None or any(each.use[arc] for each in sums):
                continue
            start = max(time + graph.time[arc], graph.opens[head])
            after = (owed | {seconds.get(head, head)}) - {head}
            in_time = start <= min(graph.closes[head], graph.arc_closes[arc])
            if not in_time or sum(weights[each] for each in after) > CAPACITY:
                continue
            if head < SINK:
                walk((*path, head), start, cost + prices.arcs[arc], after)
            elif not owed:
                costs[path[1:]] = cost + prices.arcs[arc]

    walk((0,), 0, 0, set())
    return costs


@cache
def case(shape, seed):
    graph, prices = draw(shape, seed)
    return Pricer(graph, remembers=EVERYTHING), prices, costs_by_hand(graph, prices)


@each_shape
def test_the_search_finds_the_least_cost(shape):
    for seed, both, kernel in product(SEEDS, (False, True), kernels()):
        pricer, prices, costs = case(shape, seed)
        least = min(costs.values(), default=ANY_COST)
        for below in ANY_COST, min(least + 1, ANY_COST):
            found = pricer.shortest(prices, Options(below=below, bidirectional=both, kernel=kernel))
            assert found.bound == least
            assert [costs[tuple(path.tolist())] for path in found.paths] == found.costs.tolist()


@each_shape
def test_short_memories_give_a_bound_on_elementary_paths_whose_cuts_forget_nothing(shape):
    for seed in SEEDS:
        pricer, prices, costs = case(shape, seed)
        random = np.random.default_rng(seed)
        members = [1 + random.permutation(SINK - 1)[:3] for _ in range(4)]
        memory = [pricer.graph.keys[random.random(pricer.graph.arcs) < 0.7] for _ in members]
        cuts = Cuts(Lists.of(members), np.ones(12), np.full(4, 2), Lists.of(memory))
        prices = replace(prices, cuts=cuts, penalties=np.full(4, 15))
        sets = [set(each.tolist()) for each in members]
        full = (c + 15 * sum(len(s & {*path}) // 2 for s in sets) for path, c in costs.items())
        relaxed = Pricer(pricer.graph, "ng-3")
        found = relaxed.shortest(prices, Options(below=ANY_COST))
        assert found.bound <= min(full, default=ANY_COST)
        assert relaxed.admits(found.paths).all()
        assert relaxed.costs(prices, found.paths).tolist() == found.costs.tolist()


@each_shape
def test_a_path_is_admitted_only_if_it_keeps_the_pairs(shape):
    others = [path for size in range(4) for path in permutations(range(1, SINK), size)]
    pricer, _, costs = case(shape, 0)
    tried = [*costs, *others]
    assert pricer.admits(Lists.of(tried)).tolist() == [path in costs for path in tried]


@each_shape
def test_fixing_and_enumeration_keep_what_is_below_the_threshold(shape):
    def least_by_set(pairs):
        return {frozenset(path): cost for path, cost in sorted(pairs, key=lambda pair: -pair[1])}

    for seed in SEEDS:
        pricer, prices, costs = case(shape, seed)
        below = min(costs.values(), default=0) + 20
        cheap = {path: cost for path, cost in costs.items() if cost < below}
        small = Pricer(pricer.tighten(prices, Options(below=below)), remembers=EVERYTHING)
        assert small.admits(Lists.of(cheap)).all()
        found = pricer.enumerate(prices, prices, Options(below=below, max_paths=10**6))
        listed = zip(found.paths, found.true_costs, strict=True)
        assert least_by_set(listed) == least_by_set(cheap.items())


def test_a_search_that_ignores_the_pairs_finds_paths_that_break_them():
    arcs = {"tail": [0, 0, 1, 1, 2, 3], "head": [1, 3, 2, 3, 4, 2], "time": [1] * 6}
    graph = Graph(**arcs, opens=[0] * 5, closes=[9] * 5, pairs=[(1, 2)])
    prices = Prices(np.array([0, -5, -2, 0, 0, 0]))
    assert Pricer(graph).shortest(prices).bound == -2
    assert Pricer(graph).shortest(prices, Options(plain=True)).paths[0].tolist() == [3, 2]


def test_labels_are_fewer_where_a_pair_may_be_skipped():
    skipping = agreeing = 0
    for seed in SEEDS:
        pricer, prices, _ = case("metric", seed)
        graph = pricer.graph
        unknown = replace(graph, resources=[*graph.resources, Load(0 * graph.time, 0)])
        skipping += Pricer(graph, "none").shortest(prices, FORWARD).labels
        agreeing += Pricer(unknown, "none").shortest(prices, FORWARD).labels
    assert skipping < 0.9 * agreeing


@pytest.mark.parametrize(
    ("field", "usual", "flawed"),
    [("time", 1, 9), ("arc_opens", 0, 9), ("arc_closes", 9, 1), ("arc_heaviest", 9, 1)],
)
def test_a_pair_is_not_skipped_by_a_shortcut_that_is_worse(field, usual, flawed):
    """At 3 the direct way is cheaper. But the last arc, from 3 to 4, is of no use."""
    arcs = {"tail": [0, 1, 0, 3, 2, 4, 3], "head": [1, 3, 3, 2, 4, 5, 4], "time": [1] * 7}
    arcs[field] = [usual] * 6 + [flawed]
    stops = {"opens": [0, 0, 0, 2, 0, 0], "closes": [9] * 6, "demand": [0, 0, 0, 1, 1, 0]}
    pricer = Pricer(Graph(**arcs, **stops, pairs=[(1, 2)]))
    assert pricer.shortest(Prices(np.array([1, 0, 0, 0, 0, -9, 0])), FORWARD).bound == -8


def test_labels_that_share_a_rival_must_still_agree_in_their_pairs():
    """The 2,048 labels at the last pickup are more than there are places for rivals."""
    graph = nested(12)
    graph = replace(graph, resources=[Load(0 * graph.time, 0)])
    assert Pricer(graph).shortest(Prices(np.where(graph.head > 12, -2, 1)), FORWARD).bound == -14


def test_a_search_does_not_wait_for_a_relaxation_that_is_harder():
    """Only the pairs keep a path from circling among the second vertices until the day ends."""
    tail, head = np.nonzero(~np.eye(SINK + 1, dtype=bool)[:-1, 1:])
    head += 1
    closes = np.where(np.isin(range(SINK + 1), [*PAIRS[:, 0], 9]), 2, 3000)
    arcs = {"tail": tail, "head": head, "time": 1 + 0 * tail}
    pricer = Pricer(Graph(**arcs, opens=0 * closes, closes=closes, pairs=PAIRS), "none")
    prices = Prices(-arcs["time"])
    assert 3 * pricer.shortest(prices).work < pricer.shortest(prices, Options(plain=True)).work


def test_sets_of_more_pairs_than_a_word_holds():
    """The last pair in each word is worth its while."""
    graph = nested(70)
    graph = replace(graph, resources=[Carried(graph.pairs, [1] * 70, 3)])
    found = Pricer(graph).shortest(Prices(1 - 5 * np.isin(graph.head, [32, 64, 70])))
    assert found.paths[0].tolist() == [32, 64, 70, 71, 77, 109]


def test_nothing_is_carried_through_a_vertex_where_the_path_must_be_empty():
    graph, _ = draw("metric", 0)
    free = replace(graph, closes=[99] * (SINK + 1), resources=[Carried(PAIRS, [1] * 4, 4, [9])])
    assert Pricer(free).admits(Lists.of([[1, 9, 2], [1, 2, 9]])).tolist() == [False, True]


@pytest.mark.parametrize("pairs", [[(1, 1)], [(1, 2), (2, 3)], [(0, 1)], [(1, SINK)], [1, 2]])
def test_malformed_pairs_are_refused(pairs):
    with pytest.raises(ValueError, match="pair"):
        replace(draw("metric", 0)[0], pairs=pairs, resources=[])


def test_what_is_carried_has_the_pairs_of_the_graph():
    with pytest.raises(ValueError, match="those of the graph"):
        replace(draw("metric", 0)[0], pairs=PAIRS[:, ::-1])


def test_a_beam_keeps_labels_with_few_open_pairs():
    """Opening pays 9 and closing costs 8, so the cheapest labels open all that they can."""
    size = 12
    tail, head = np.nonzero(~np.eye(2 * size + 2, dtype=bool)[:-1, 1:])
    head += 1
    pairs, windows = np.arange(1, 2 * size + 1).reshape(-1, 2), np.zeros(2 * size + 2)
    arcs = {"tail": tail, "head": head, "time": 1 + 0 * tail}
    pricer = Pricer(Graph(**arcs, opens=windows, closes=windows + 9, pairs=pairs))
    prices = Prices(np.where(head > 2 * size, 0, np.where(head % 2, -9, 8)))
    assert pricer.shortest(prices, Options(beam=3)).costs[0] == -4
