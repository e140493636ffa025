"""Bad input and exhausted limits end in exceptions or in answers that claim nothing."""

import signal
import time
from dataclasses import replace

import numpy as np
import pytest

from pricing import Cuts, Graph, Lists, Options, Pricer, Prices, Stopped
from pricing.extension import interruptible
from tests.pricing.paths_by_hand import random_graph, random_prices

LINE = {"tail": [0, 1], "head": [1, 2], "time": [1, 1], "opens": [0] * 3, "closes": [9] * 3}


def searches(pricer, prices, **limits):
    """Each kind of search, as a function that returns its whole answer, or None if cut short."""
    options, true = Options(below=5, max_paths=10**6, **limits), Prices(pricer.graph.time)

    def costs(found):
        return None if found.bound is None else found.costs.tolist()

    return [
        lambda: costs(pricer.shortest(prices, options)),
        lambda: costs(pricer.shortest(prices, replace(options, spread=True))),
        lambda: costs(pricer.enumerate(prices, true, options)),
        lambda: (graph := pricer.tighten(prices, options)) and graph.arc_opens.tolist(),
    ]


@pytest.fixture(params=["ng-3", "3-cycle"])
def problem(request):
    graph = random_graph(4, inner=9)
    return Pricer(graph, request.param), random_prices(4, graph, cuts=5)


def test_whichever_allocation_fails_the_answer_is_right_or_an_exception(problem):
    expected, outcomes = [search() for search in searches(*problem)], set()
    for max_bytes in np.geomspace(1, 1e6, 300).astype(int).tolist():
        for search, answer in zip(searches(*problem, max_bytes=max_bytes), expected, strict=True):
            try:
                outcomes.add(search() == answer)
            except MemoryError:
                outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("limit", ["max_labels", "max_work"])
def test_a_search_that_is_cut_short_claims_nothing(problem, limit):
    expected, outcomes = [search() for search in searches(*problem)], set()
    for most in np.geomspace(1, 1e6, 60).astype(int).tolist():
        for search, answer in zip(searches(*problem, **{limit: most}), expected, strict=True):
            found = search()
            outcomes.add(found if found is None else found == answer)
    assert outcomes == {True, None}


def test_a_raised_flag_stops_every_search(problem):
    for search in searches(*problem, stop=np.ones(1, np.int32)):
        with pytest.raises(Stopped):
            search()


def test_ctrl_c_raises_the_flag_of_a_call_under_way():
    stop = np.zeros(1, np.int32)

    def poll():
        time.sleep(0.05)
        signal.raise_signal(signal.SIGINT)  # it wakes no other thread, as on Windows
        deadline = time.monotonic() + 30
        while not stop[0] and time.monotonic() < deadline:
            time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        interruptible(poll, stop)
    assert stop[0]


@pytest.mark.parametrize("arcs", [[np.nan, 1], [np.inf, 1], [0.5, 1], [1], [[1, 1]], [2**53, 1]])
def test_malformed_prices_are_refused(arcs):
    with pytest.raises(ValueError, match=r"arc prices|malformed"):
        Pricer(Graph(**LINE)).shortest(Prices(np.array(arcs)))


@pytest.mark.parametrize(
    "change",
    [{"head": [1, 3]}, {"head": [1, 1]}, {"head": [1, 0]}, {"time": [1, -1]}, {"time": [1]}],
)
def test_malformed_graphs_are_refused(change):
    with pytest.raises(ValueError, match=r"must|needs|malformed"):
        Pricer(Graph(**LINE | change))


@pytest.mark.parametrize(("member", "weight", "denominator"), [(7, 1, 2), (1, 2, 2), (1, 1, 99)])
def test_malformed_cuts_are_refused(member, weight, denominator):
    cuts = Cuts(Lists.of([[member]]), [weight], [denominator], Lists.of([[]]))
    with pytest.raises(ValueError, match="malformed"):
        Pricer(Graph(**LINE)).shortest(Prices(np.array([1, 1]), None, cuts, np.array([1])))


def test_a_member_given_twice_is_refused():
    cuts = Cuts(Lists.of([[1, 1]]), [1, 1], [2], Lists.of([[]]))
    with pytest.raises(ValueError, match="member given twice"):
        Pricer(Graph(**LINE)).shortest(Prices(np.array([1, 1]), None, cuts, np.array([1])))


def test_a_path_over_a_missing_arc_has_no_cost():
    with pytest.raises(ValueError, match="missing arc"):
        Pricer(Graph(**LINE)).costs(Prices(np.array([1, 1])), Lists.of([[1, 1]]))
