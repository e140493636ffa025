"""The search under shipments, alone and with the other rules."""

from dataclasses import replace

import pytest

import bcp
from bcp.driver.scale import scale
from bcp.scaling.problem import Tour
from tests.tools.deep_trees import PLAIN
from tests.tools.shipments import courier_day, courier_trial, trial

SEED = 0  # of a courier's day that branches
# Two parcels go outward along a line, and overlap between 2 and 3.
LINE = bcp.Instance(
    [(x, 0) for x in range(5)], shipments=[bcp.Shipment(1, 3, 2), bcp.Shipment(2, 4, 2)]
)


def with_capacity(instance, capacity):
    return replace(instance, vehicle_types=[bcp.VehicleType(capacity=capacity)])


@pytest.mark.parametrize("local_search", [False, True])
@pytest.mark.parametrize("mixed", [False, True])
def test_solves_agree_with_brute_force(mixed, local_search):
    for seed in range(6):
        trial(seed + 10 * local_search, mixed, local_search)


def test_larger_days_are_proven_by_cuts_fixing_and_branching():
    settings = bcp.Settings(heuristics=(), enumeration=False)
    stats = [courier_trial(seed, each) for seed in (SEED, 1) for each in (settings, PLAIN)]
    acted = {name for each in stats for name in (*each.cuts, *each.events, *each.branchings)}
    assert acted >= {"rank-1", "arcs fixed", "arcs"}


def test_momentum_does_not_carry_the_duals_beyond_the_integers():
    assert courier_trial(449).events["proximal steps"]


def test_workers_go_on_from_a_checkpoint(tmp_path):
    (instance, least), options = (
        courier_day(SEED),
        {"checkpoint": tmp_path / "day", "settings": PLAIN},
    )
    assert bcp.solve_vrptw(instance, node_limit=1, **options).status != "optimal"
    result = bcp.solve_vrptw(instance, workers=2, **options)
    assert (result.status, result.cost) == ("optimal", least)


@pytest.mark.parametrize(("capacity", "cost"), [(4, 8), (3, 10)])
def test_shipments_share_a_vehicle_only_if_they_fit_together(capacity, cost):
    assert bcp.solve_vrptw(with_capacity(LINE, capacity)).cost == cost


def test_a_delivery_from_the_depot_takes_room_until_it_is_made():
    assert bcp.solve_vrptw(with_capacity(replace(LINE, demands=[0, 0, 0, 0, 1]), 4)).cost == 10


def test_what_is_collected_for_the_depot_takes_room_only_from_then_on():
    assert bcp.solve_vrptw(with_capacity(replace(LINE, pickups=[0, 0, 0, 0, 1]), 4)).cost == 8


@pytest.mark.parametrize(("price", "cost"), [(0.5, 7), (1.5, 8)])
def test_both_stops_are_skipped_for_the_sum(price, cost):
    result = bcp.solve_vrptw(replace(LINE, skip_costs=[None, None, price, None, price]))
    assert (result.status, result.cost) == ("optimal", cost)


def test_a_tour_has_both_stops_in_order_or_neither():
    problem = scale(LINE).problem
    costs = [problem.tour_cost(Tour(0, stops)) for stops in [(1, 3), (3, 1), (1,), (3,), (1, 4)]]
    assert [cost is not None for cost in costs] == [True, False, False, False, False]


@pytest.mark.parametrize("method", ["branch-and-cut", "labeling"])
def test_the_other_methods_refuse_shipments(method):
    with pytest.raises(bcp.InputError, match="cannot honour shipments"):
        bcp.solve_vrptw(replace(LINE, max_vehicles=1), method=method)
