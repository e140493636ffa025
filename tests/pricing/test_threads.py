"""On a graph of many vertices, all ways of searching agree."""

import platform
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pricing import Graph, Options, Pricer, Prices, Threads, kernels
from tests.pricing.paths_by_hand import random_graph, random_prices


@pytest.fixture(scope="module")
def problem():
    """More vertices than a 128-bit set would hold."""
    rng, n = np.random.default_rng(0), 140
    places = rng.integers(0, 60, (n, 2))
    tail, head = np.nonzero(~np.eye(n, dtype=bool)[:-1] & (np.arange(n) > 0))
    length = np.abs(places[tail] - places[head]).sum(axis=1)
    opens = np.r_[0, rng.integers(0, 200, n - 2), 0]
    closes = np.r_[opens[:-1] + 120, 400]
    graph = Graph(tail=tail, head=head, time=length + 15, opens=opens, closes=closes)
    cuts = random_prices(0, graph, cuts=12)
    return Pricer(graph), Prices(length - 11, None, cuts.cuts, cuts.penalties)


def answer(problem, **options):
    pricer, prices = problem
    found = pricer.shortest(prices, Options(**options))
    return found.bound, found.labels, found.work, found.paths.items.tolist()


def test_an_arm_processor_has_its_vector_kernel():
    assert ("neon" in kernels()) == (platform.machine() in ("aarch64", "arm64"))


def test_neither_the_kernel_nor_the_threads_change_the_answer(problem):
    first, *rest = (answer(problem, kernel=k, threads=t) for k in kernels() for t in (1, 2, 7))
    assert first[0] == answer(problem, bidirectional=False, completion_bounds=False)[0] < 0
    assert first[1] > 3000
    assert all(other == first for other in rest)


@pytest.mark.parametrize(
    "options",
    [{"beam": 1}, {"beam": 6, "degree": 9, "spread": True}, {"early_stop": True}]
    + [{"max_work": work} for work in (3_000, 20_000, 30_000, 45_000)],
)
def test_the_threads_do_not_change_a_search_that_proves_nothing(problem, options):
    first, *rest = (answer(problem, threads=threads, **options) for threads in (1, 2, 40))
    assert first[0] is None
    assert rest == [first] * 2


@pytest.mark.parametrize("threads", [1, 4])
def test_a_step_that_far_passes_the_limit_is_left_and_gives_no_paths(threads):
    """The step that takes the second arc of each path has 60 times the work of the first."""
    tail, head = np.nonzero(~np.eye(62, dtype=bool)[:-1] & (np.arange(62) > 0))
    graph = Graph(tail=tail, head=head, time=[1] * len(tail), opens=[0] * 62, closes=[9] * 62)
    prices = Prices(-1 - (7 * tail + head) % 13)
    options = Options(bidirectional=False, completion_bounds=False, max_work=1500, threads=threads)
    found = Pricer(graph).shortest(prices, options)
    assert (found.bound, len(found.paths), found.labels) == (None, 0, 2 + 60)


def test_the_threads_do_not_change_small_searches_of_any_kind():
    """Some of these graphs have arcs shorter than an interval, and fewer vertices than threads."""
    with Threads(5) as five:
        for seed, relaxation in product(range(12), ["ng-3", "3-cycle"]):
            graph = random_graph(seed, inner=8)
            problem = Pricer(graph, relaxation), random_prices(seed, graph, cuts=5)
            assert answer(problem, threads=five) == answer(problem)


def test_one_pricer_and_its_threads_serve_several_callers_at_once(problem):
    with Threads(3) as threads, ThreadPoolExecutor(2) as callers:
        answers = list(callers.map(lambda _: answer(problem, threads=threads), range(4)))
        answers += threads.map(lambda _: answer(problem, threads=threads), range(3))
    assert answers == [answer(problem)] * 7


def test_threads_may_be_added_and_taken_away_between_searches(problem):
    answers = []
    with Threads(1) as threads:
        for count in 4, 2, 1, 5:
            threads.resize(count)
            answers.append(answer(problem, threads=threads))
    assert answers == [answer(problem)] * 4


def test_more_threads_shorten_the_longest_chain_of_tasks(problem):
    pricer, prices = problem
    one, four = (pricer.shortest(prices, Options(threads=Threads(count))) for count in (1, 4))
    assert one.work / 2 <= one.span < one.work  # the two directions overlap
    assert four.work / 16 < four.span < 0.8 * one.span


def test_the_threads_do_not_change_an_enumeration(problem):
    pricer, prices = problem
    prices, options = replace(prices, arcs=prices.arcs + 11), Options(below=50, max_paths=10**6)
    one, two = (pricer.enumerate(prices, prices, replace(options, threads=t)) for t in (1, 3))
    assert len(one.paths) > 10_000
    assert (one.work, one.paths.items.tolist()) == (two.work, two.paths.items.tolist())
    assert one.costs.tolist() == pricer.costs(prices, one.paths).tolist()


def test_the_threads_do_not_change_the_arcs_that_are_fixed(problem):
    pricer, prices = problem
    prices = replace(prices, arcs=prices.arcs + 11)
    one, two = (pricer.tighten(prices, Options(below=50, threads=t)) for t in (1, 3))
    assert 0 < one.arcs < pricer.graph.arcs
    for field in "keys", "arc_opens", "arc_closes":
        assert getattr(one, field).tolist() == getattr(two, field).tolist()


def test_an_enumeration_tells_sets_apart_beyond_the_first_64_vertices():
    """Each pair of one of the first hundred vertices and one of the next three is a path."""
    firsts, seconds = range(1, 101), range(101, 104)
    arcs = [*product([0], firsts), *product(firsts, seconds), *product(seconds, [104])]
    tail, head = np.array(arcs).T
    graph = Graph(tail=tail, head=head, time=[1] * len(arcs), opens=[0] * 105, closes=[9] * 105)
    prices = Prices(np.ones(len(arcs), np.int64))
    found = Pricer(graph).enumerate(prices, prices, Options(below=4, max_paths=999, threads=2))
    assert sorted(map(tuple, found.paths)) == list(product(firsts, seconds))


def test_calls_run_side_by_side_and_their_answers_keep_their_order():
    meeting = threading.Barrier(3, timeout=30)

    def square(number):
        meeting.wait()
        return number**2

    with Threads(3) as threads:
        assert threads.map(square, range(6)) == [0, 1, 4, 9, 16, 25]


def test_an_occupied_thread_takes_no_call():
    with Threads(2) as threads, threads.occupied():
        assert set(threads.map(lambda _: threading.get_ident(), range(9))) == {
            threading.get_ident()
        }


def test_the_first_item_that_fails_gives_the_exception():
    with Threads(4) as threads, pytest.raises(KeyError, match="2"):
        threads.map({0: 0, 1: 1}.__getitem__, range(9))
