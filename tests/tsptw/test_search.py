"""The tour search in C, under arbitrary prices."""

import numpy as np
import pytest

from bcp.scaling.problem import Fleet, Problem, Tour
from bcp.search.limits import Limits, StopReason
from bcp.search.outcome import Statistics
from bcp.tsptw.neighbours import nearest
from bcp.tsptw.preprocessing import tour_network
from bcp.tsptw.search import MAX_PRICE, Direction, TourSearch
from pricing import Stopped
from tests.oracles.small_tours import all_plans, random_problem, tour_price

FORWARD, BACKWARD = Direction
HIGH = 10**6


def priced(seeds):
    """Searches under random prices of both signs, each with the price of every feasible tour."""
    for seed in seeds:
        if plans := all_plans(seed):
            network = tour_network(random_problem(seed), Limits())
            prices = np.random.default_rng(seed).integers(-20, 20, network.cost.shape)
            search = TourSearch(network, prices, nearest(network), Limits(), Statistics())
            yield search, {plan[0].customers: tour_price(prices, plan) for _, plan in plans}


def line(customers, limits=None, prices=None):
    """Customers at 1, 2, 3 and so on. Each must be reached within five steps of its place."""
    places = np.arange(customers + 1)
    length, zeros = np.abs(places[:, None] - places), 0 * places
    fleet = Fleet(length, 1 * (length > 0), length > 0, 0, 2 * customers, 1, 1)
    opens, closes = (places - 5).clip(0), (places + 5) * (places > 0)
    problem = Problem((fleet,), 1, zeros, opens, closes, np.zeros((0, 3), int), closes, zeros)
    network = tour_network(problem, Limits())
    prices = network.cost if prices is None else prices
    return problem, TourSearch(network, prices, nearest(network), limits or Limits(), Statistics())


@pytest.mark.parametrize("direction", Direction)
@pytest.mark.parametrize("slack", [1, HIGH])
def test_a_wide_beam_finds_the_cheapest_tour(direction, slack):
    for search, tours in priced(range(80)):
        least = min(tours.values())
        for way, memory in (direction.opposite, 0), (direction, 2), (direction.opposite, 4):
            assert search.relax(way, least + slack, memory) <= least
        found = search.search(direction, least + slack, 10_000)
        assert found.bound == tours[found.customers] == least


def test_no_tour_is_found_below_the_cheapest():
    for search, tours in priced(range(30)):
        least = min(tours.values())
        search.relax(BACKWARD, least, 2)
        found = search.search(FORWARD, least, 10_000)
        assert (found.bound, found.customers) == (least, None)


def test_a_narrow_beam_misses_tours_but_its_bound_holds():
    missed = 0
    for search, tours in priced(range(80)):
        search.relax(BACKWARD, HIGH, 0)
        for width in 1, 3:
            found = search.search(FORWARD, HIGH, width)
            assert found.bound <= min(tours.values())
            missed += found.customers is None or tours[found.customers] > min(tours.values())
    assert missed


def test_paths_that_remember_everyone_are_tours():
    for search, tours in priced(range(40)):
        assert search.relax(FORWARD, HIGH, 32) == min(tours.values())


def test_sets_may_span_several_words():
    problem, search = line(140)
    search.relax(BACKWARD, HIGH, 8)
    found = search.search(FORWARD, HIGH, 100)
    assert problem.tour_cost(Tour(0, found.customers)) == 280  # out and back
    assert sorted(found.customers) == list(range(1, 141))


def test_a_table_that_takes_too_much_work_is_given_up():
    assert line(30)[1].relax(FORWARD, HIGH, 8, max_work=250) is None


def test_a_search_needs_the_opposite_table():
    with pytest.raises(ValueError, match="no table"):
        line(5)[1].search(FORWARD, HIGH, 10)


def test_prices_that_could_overflow_are_refused():
    with pytest.raises(ValueError, match="out of range"):
        line(5, prices=np.full((7, 7), MAX_PRICE + 1))


def test_the_stop_flag_ends_both_kinds_of_run():
    limits = Limits()
    _, search = line(10, limits)
    search.relax(BACKWARD, HIGH, 0)
    limits.stop(StopReason.CALLBACK)
    with pytest.raises(Stopped):
        search.relax(FORWARD, HIGH, 0)
    with pytest.raises(Stopped):
        search.search(FORWARD, HIGH, 10)


def test_under_any_memory_limit_the_answer_is_right_or_an_error(monkeypatch):
    answers = set()
    for max_bytes in range(0, 400_000, 7_919):
        monkeypatch.setattr(Limits, "spare_memory", max_bytes)
        try:
            _, search = line(12)
            search.relax(BACKWARD, HIGH, 4)
            answers.add(search.search(FORWARD, HIGH, 300).bound)
        except MemoryError:
            answers.add(None)
    assert answers == {None, 24}
