"""The greatest priority, then the most stops, and then the least cost."""

from dataclasses import replace
from random import Random

import pytest

import bcp
from bcp.driver import priorities as driver
from bcp.model.checking import shortfall
from tests.oracles.exact_plans import least_costs
from tests.tools.random_instances import build, draw, mixed_rules

LINE = [(0, 0), (1, 0), (2, 0), (900, 0)]
STOP, PRIORITY = 10**6, 10**8  # prices, in the oracle's exact numbers, that keep the order


def one_van(demands, priorities, **rules):
    return bcp.Instance(
        LINE, demands=demands, priorities=priorities, capacity=2, max_vehicles=1, **rules
    )


def test_one_stop_with_a_priority_displaces_two_without():
    result = bcp.solve_vrptw(one_van([0, 1, 1, 2], [None, 0, 0, 1]))
    assert (result.status, result.skipped, result.cost) == ("optimal", (1, 2), 1800)
    assert result.lower_bound == 1800


def test_two_stops_displace_one_of_the_same_priority_whatever_they_cost():
    result = bcp.solve_vrptw(one_van([0, 2, 1, 1], [None, 2, 1, 1]))
    assert (result.skipped, result.cost) == ((1,), 1800)
    assert "1 stop, with a priority of 2: 1" in str(result)


def test_a_stop_with_no_priority_stays_required():
    assert bcp.solve_vrptw(one_van([0, 2, 1, 1], [None, None, 9, 9])).skipped == (2, 3)
    assert bcp.solve_vrptw(one_van([0, 2, 1, 1], [None, None, None, 9])).status == "infeasible"


def test_a_plan_that_serves_more_is_found_though_it_costs_far_more(monkeypatch):
    monkeypatch.setattr(driver, "local_plan", lambda *_: None)
    result = bcp.solve_vrptw(one_van([0, 2, 1, 1], 0), initial_routes=[[1]])
    assert (result.status, result.skipped, result.cost) == ("optimal", (1,), 1800)


def test_the_cheapest_plan_is_not_optimal_until_none_can_serve_more(monkeypatch):
    def stopped(instance, runner, best, fullest=driver._fullest):
        runner.limits.stop(bcp.StopReason.TIME_LIMIT)
        return fullest(instance, runner, best)

    monkeypatch.setattr(driver, "_fullest", stopped)
    result = bcp.solve_vrptw(one_van([0, 2, 1, 1], 0))
    assert (result.status, result.stop_reason) == ("feasible", "time_limit")


def test_what_cannot_go_with_priorities_is_refused(tmp_path):
    with pytest.raises(bcp.InputError, match="use a whole number"):
        one_van(1, 0.5)
    with pytest.raises(bcp.InputError, match="objective 'vehicles'"):
        bcp.solve_vrptw(one_van(1, 0), objective="vehicles")
    with pytest.raises(bcp.InputError, match="optional stops"):
        bcp.solve_vrptw(one_van(1, 0), certificate=tmp_path / "proof")


@pytest.mark.parametrize("with_local_search", [True, False])
def test_the_order_agrees_with_brute_force(with_local_search, monkeypatch):
    if not with_local_search:
        monkeypatch.setattr(driver, "local_plan", lambda *_: None)
    skips = 0
    for seed in range(10 * with_local_search, 10 + 10 * with_local_search):
        data = draw(seed, mixed_rules(seed) - {"optional stops", "irrationals"}, stops=4)
        data["max_vehicles"], depots = 1 + seed % 2, [None] * data["depots"]
        ranks = Random(seed).choices([0, 0, 1, 2, 7], k=4)
        instance = replace(build(data), priorities=depots + ranks)
        result = bcp.solve_vrptw(instance, threads=1)
        prices = depots + [STOP + PRIORITY * rank for rank in ranks]
        priority, rest = divmod(min(least_costs(data | {"skip_costs": prices}).values()), PRIORITY)
        assert result.status == "optimal", seed
        assert shortfall(instance, result.skipped) == (priority, rest // STOP), seed
        assert result.cost == pytest.approx(float(rest % STOP)), seed
        skips += bool(result.skipped)
    assert 2 < skips < 10


def test_the_greatest_priorities_are_told_apart_and_greater_ones_refused():
    result = bcp.solve_vrptw(one_van([0, 2, 2, 2], [None, 10**9 - 1, 0, 10**9]))
    assert (result.status, result.skipped) == ("optimal", (1, 2))
    with pytest.raises(bcp.InputError, match=r"customer 3 has a priority .* up to 1,000,000,000"):
        one_van([0, 2, 2, 2], [None, 1, 0, 10**17])
