"""Parallel arcs, breaks, waypoints, costs and rules on visits, against brute force."""

from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise, product

import numpy as np
import pytest

from pricing import (
    Breaks,
    Duration,
    Excluded,
    Graph,
    Lists,
    Load,
    Options,
    Passing,
    Pricer,
    Prices,
    Releases,
    Resource,
    Together,
    Visiting,
)

ANY_COST, SINK = 2**55, 5
PARTS = "parallel", "breaks", "waypoints", "cost", "together", "excluded", "visiting", "late"
MIXES = [(part,) for part in PARTS[:-1]] + [("breaks", "late"), ("waypoints", "passing"), "mixed"]
each_mix = pytest.mark.parametrize("mix", MIXES, ids=str)
SEEDS = range(7)


def climb(state, tail, head):
    state[0] += head % 3
    return state[0] <= 6


def toll(state, tail, head):
    return state[0] * (tail % 4)


TOLLED = Resource([0], climb, climb, lambda ahead, behind: ahead[0] + behind[0] <= 6, cost=toll)


def draw(seed, parts):
    random = np.random.default_rng(seed)
    arcs = [(a, b) for a in range(SINK) for b in range(1, SINK + 1) if a != b]
    arcs = [arc for arc in arcs for _ in range(1 + ("parallel" in parts and random.random() < 0.4))]
    tail, head = np.array([arc for arc in arcs if random.random() < 0.85]).T
    service = random.integers(0, 3, SINK + 1)
    time = (service[tail] + random.integers(0, 5, len(tail))) * 10
    opens = 70 + 10 * np.pad(random.integers(0, 12, SINK - 1), 1)
    closes = np.append(opens[:-1] + 10 * random.integers(3, 16, SINK), 300)
    breaks = [(30, 70 + 80 * k + 10 * int(random.integers(5)), 130 + 90 * k) for k in range(2)]
    resources = {
        "breaks": Breaks(time, 10 * service, breaks),
        "cost": TOLLED,
        "together": Together(*random.permutation(4)[:2] + 1),
        "visiting": Visiting([int(random.integers(1, SINK))]),
        "passing": Passing([1, 3], 3),
        "parallel": Load(random.integers(0, 4, len(tail)), 7),
    }
    resources = [resources[part] for part in parts if part in resources]
    waypoints = np.isin(range(SINK + 1), [1, 3] * ("waypoints" in parts))
    graph = Graph(
        tail=tail, head=head, time=time, opens=opens, closes=closes, due=opens + 20,
        resources=resources, waypoints=waypoints,
    )  # fmt: skip
    lateness = random.integers(0, 2, SINK + 1) * ("late" in parts)
    rates = [3 * (each is TOLLED) for each in resources]
    prices = Prices(random.integers(-40, 25, len(tail)), lateness, rates=np.array(rates, int))
    if "excluded" in parts:
        costs = costs_by_hand(graph, prices)
        graph = replace(graph, resources=[*resources, Excluded(sorted(costs, key=costs.get)[:3])])
        prices = replace(prices, rates=np.array([*rates, 0]))
    return graph, prices


def arrivals(clock, drive, breaks):
    """With each number of the breaks, at each of their starts."""
    yield clock + drive, breaks
    for length, first, last in breaks[:1]:
        for start in range(max(first, clock), last + 1, 10):
            yield from arrivals(start + length, max(0, drive - (start - clock)), breaks[1:])


def costs_by_hand(graph, prices):
    """Of each path that is elementary but for its waypoints, by its cheapest choices."""
    of = {type(each): each for each in graph.resources}
    breaks, costs = of.get(Breaks), {}

    def walk(path, labels):
        if path[-1] == SINK:
            ended = [cost for _, left, _, cost in labels if not left]
            if ended and (extra := extra_cost(of, path)) is not None:
                costs[path[1:-1]] = min(ended) + extra
            return
        for head in range(1, SINK + 1):
            passed = list(next(groupby(path[::-1], graph.waypoints.__getitem__))[1])
            if Passing in of and graph.waypoints[head]:
                if graph.waypoints[path[-1]] and len(passed) == of[Passing].most:
                    continue
            elif head in (passed if graph.waypoints[head] else path):
                continue
            after = set()
            arcs = np.flatnonzero((graph.tail == path[-1]) & (graph.head == head)).tolist()
            for arc, (time, left, load, cost) in product(arcs, labels):
                stay = int(breaks.service[path[-1]]) if breaks else 0
                load += of[Load].use[arc] if Load in of else 0
                for arrival, rest in arrivals(time + stay, int(graph.time[arc]) - stay, left):
                    start = max(arrival, int(graph.opens[head]))
                    late = prices.lateness[head] * max(0, start - graph.due[head])
                    if start <= graph.closes[head] and load <= 7:
                        after.add((start, rest, load, cost + prices.arcs[arc] + late))
            if after:
                walk((*path, head), after)

    walk((0,), {(int(graph.opens[0]), tuple(breaks.breaks) if breaks else (), 0, 0)})
    return costs


def extra_cost(of, path):
    if Together in of and (of[Together].first in path) != (of[Together].second in path):
        return None
    if Visiting in of and of[Visiting].members[0] not in path:
        return None
    if Excluded in of and path[1:-1] in of[Excluded].paths:
        return None
    state, total = [0], 0
    for arc in pairwise(path) if Resource in of else ():
        total += 3 * toll(state, *arc)
        if not climb(state, *arc):
            return None
    return total


@cache
def case(mix, seed):
    if mix == "mixed":
        mix = np.random.default_rng(seed).permutation(PARTS)[:4].tolist()
        mix = [part for part in mix if part != "together" or "waypoints" not in mix]
    graph, prices = draw(seed, mix)
    everything = np.ones((SINK + 1, SINK + 1), bool)
    return Pricer(graph, remembers=everything), prices, costs_by_hand(graph, prices)


@each_mix
def test_the_search_finds_the_least_cost(mix):
    for seed, both in product(SEEDS, (False, True)):
        pricer, prices, costs = case(mix, seed)
        least = min(costs.values(), default=ANY_COST)
        for below in ANY_COST, min(least + 1, ANY_COST):
            found = pricer.shortest(prices, Options(below=below, bidirectional=both))
            assert found.bound == least
            assert not costs or costs[tuple(found.paths[0].tolist())] == least
        assert (
            Pricer(pricer.graph, "elementary").shortest(prices, Options(below=below)).bound == least
        )


@each_mix
def test_given_paths_are_admitted_and_priced_by_their_best_choices(mix):
    others = [path for size in range(4) for path in product(range(1, SINK), repeat=size)]
    for seed in SEEDS:
        pricer, prices, costs = case(mix, seed)
        tried = [*costs, *others]
        assert pricer.admits(Lists.of(tried)).tolist() == [path in costs for path in tried]
        assert pricer.costs(prices, Lists.of(costs)).tolist() == list(costs.values())


@each_mix
def test_fixing_and_enumeration_keep_what_is_below_the_threshold(mix):
    for seed in SEEDS:
        pricer, prices, costs = case(mix, seed)
        below = min(costs.values(), default=0) + 25
        cheap = {path: cost for path, cost in costs.items() if cost < below}
        small = Pricer(pricer.tighten(prices, Options(below=below)), remembers=pricer.remembers)
        assert small.admits(Lists.of(cheap)).all()

        def least_by_set(pairs, waypoints=pricer.graph.waypoints):
            ranked = sorted(pairs, key=lambda pair: -pair[1])
            return {frozenset(v for v in path if not waypoints[v]): cost for path, cost in ranked}

        found = pricer.enumerate(prices, prices, Options(below=below, max_paths=10**6))
        listed = zip(found.paths, found.true_costs, strict=True)
        assert least_by_set(listed) == least_by_set(cheap.items())


def test_a_path_takes_the_cheapest_parallel_arc_that_is_in_time():
    arcs = {"tail": [0, 0, 0, 1], "head": [1, 1, 1, 2], "time": [1, 2, 6, 1]}
    pricer = Pricer(Graph(**arcs, opens=[0, 0, 0], closes=[0, 5, 9]))
    assert pricer.arcs(Prices(np.array([7, 4, 1, 0])), Lists.of([[1]]))[0].tolist() == [1, 3]


def test_a_cheaper_label_with_a_greater_state_dominates_nothing():
    """At vertex 3 the way by 2 is cheaper by 5, and it then pays 9 more."""
    arcs = {"tail": [0, 0, 1, 2, 3], "head": [1, 2, 3, 3, 4], "time": [9, 1, 1, 1, 1]}
    graph = Graph(**arcs, opens=[0] * 5, closes=[20] * 5, resources=[TOLLED])
    prices = Prices(np.array([0, -14, 0, 0, 0]), rates=np.array([3]))
    assert Pricer(graph).shortest(prices, Options(below=99)).bound == 12


def test_a_break_on_the_arc_where_two_halves_meet_delays_the_second():
    """The break ends at 60, so the path reaches 1 at 70 and 2 at 80, after it has closed."""
    arcs = {"tail": [0, 1, 2, 1], "head": [1, 2, 3, 3], "time": [60, 10, 10, 10]}
    breaks = Breaks(arcs["time"], [0] * 4, [(10, 50, 50)])
    graph = Graph(**arcs, opens=[0] * 4, closes=[0, 70, 75, 90], resources=[breaks])
    direct_is_free = Prices(np.array([0, -1, 0, 0]))
    assert Pricer(graph).shortest(direct_is_free).bound == 0


def test_waypoints_that_take_no_time_make_no_endless_cycle():
    arcs = {"tail": [0, 1, 2, 1, 3, 2], "head": [1, 2, 1, 3, 1, 4], "time": [0] * 6}
    graph = Graph(**arcs, opens=[0] * 5, closes=[0] * 5, waypoints=np.isin(range(5), [1, 2]))
    found = Pricer(graph, "2-cycle").shortest(Prices(np.full(6, -1)))
    assert found.paths[0].tolist() == [1, 3, 1, 2]


def test_labels_cannot_be_ordered_by_load_if_a_resource_delays_them():
    pricer, prices, _ = case(("breaks",), 0)
    with pytest.raises(ValueError, match="delays paths"):
        pricer.shortest(prices, Options(by_load=True))


def test_a_duration_that_would_miss_a_break_is_refused():
    graph = Graph(tail=[0, 1], head=[1, 2], time=[5, 5], opens=[0] * 3, closes=[0, 50, 50])
    pause = Breaks(graph.time, [0] * 3, [(10, 3, 4)])
    both = replace(graph, resources=[pause, Duration(graph.time, graph.opens, graph.closes, 12)])
    with pytest.raises(ValueError, match="Breaks and Duration cannot be combined"):
        Pricer(both).shortest(Prices(np.array([-1, -1])))


@pytest.mark.parametrize(("closing", "cost"), [(5, 0), (6, -1)])
def test_a_trip_waits_for_a_release_that_just_keeps_an_earlier_window(closing, cost):
    """Vertex 2 is released at 5, and vertex 1 is one unit from the source."""
    arcs = {"tail": [0, 1, 2], "head": [1, 2, 4], "time": [1] * 3}
    closes = [20, closing, 20, 20, 20]
    releases = Releases(arcs["time"], closes, [0, 0, 5, 9, 0])
    graph = Graph(**arcs, opens=[0] * 5, closes=closes, resources=[releases])
    forward = Options(bidirectional=False)
    assert Pricer(graph).shortest(Prices(np.array([0, -1, 0])), forward).bound == cost
