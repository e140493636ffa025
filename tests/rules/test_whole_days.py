"""Own roads, set-ups, breaks, trips and releases in the search, alone and in any mix."""

from dataclasses import replace

import numpy as np
import pytest

import bcp
from bcp.bounds.arc_bound import arc_bound
from bcp.colgen.root import root_node
from bcp.driver.scale import scale
from bcp.heuristics.ruin import first_plan
from bcp.search.limits import Limits
from bcp.search.run import Run
from tests.tools import busy_days, crowded_days, day_rules
from tests.tools.random_instances import mixed_rules

LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]
NO_HEURISTICS = bcp.Settings(heuristics=())


def with_van(stops=None, places=LINE, **rules):
    return bcp.Instance(places, vehicle_types=[bcp.VehicleType(count=1, **rules)], **stops or {})


def solved(instance):
    result = bcp.solve_vrptw(instance, threads=1, settings=NO_HEURISTICS)
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize("rule", day_rules.RULES)
def test_each_rule_alone_agrees_with_brute_force(rule):
    for seed in range(4):
        day_rules.trial(seed, {rule}, {"windows", "forbidden arcs"}, local_search=seed % 2)


def test_the_dual_of_a_constraint_with_large_entries_stays_within_64_bits():
    assert "constraints" in day_rules.trial(328)


def test_a_day_beyond_brute_force_agrees_with_a_search_without_shortcuts():
    assert "proven by both" in busy_days.trial(3)


def test_mixes_agree_with_brute_force():
    for seed in range(10):
        day_rules.trial(seed, features=mixed_rules(seed))


@pytest.mark.parametrize(
    ("parts", "seeds"),
    [
        ("breaks", [0]),
        ("releases", [5]),
        ("releases trips", [0, 1]),
        ("wage gaps", [6]),
        ("set-ups breaks releases", [0, 1]),
        ("wage gaps breaks", [0, 1]),
        ("wage lateness", [0, 1]),
        ("limit gaps", [0, 1]),
        ("limit lateness", [0, 1]),
        ("limit wage lateness releases trips", [0]),
    ],
)
def test_pricing_fixing_and_enumeration_agree_with_the_check_of_routes(parts, seeds):
    for seed in seeds:
        crowded_days.trial(seed, set(parts.split()))


@pytest.mark.parametrize(
    ("instance", "end"),
    [
        (with_van(breaks=[bcp.Break(500, (0, 0))]), 560),
        (with_van({"setup_times": 500, "sites": ["yard", "a", "b", "a"]}), 1060),
        (with_van({"release_times": 500, "service_times": [400, 0, 0, 0]}), 960),
        (with_van({"demands": 1, "service_times": [400, 0, 0, 0]}, capacity=1, max_trips=3), 1320),
    ],
)
def test_the_horizon_leaves_room_for_what_lengthens_a_route(instance, end):
    instance = replace(instance, windows=[None, (1, 9999), None, None])
    (route,) = solved(instance).routes
    assert end <= route.arrival <= end + 500 * instance.setup_times.any()


def test_loading_takes_no_trip_away_where_time_does_not_count():
    stops = {"demands": 1, "service_times": [5, 0, 0, 0]}
    assert solved(with_van(stops, capacity=1, max_trips=3)).cost == 120


@pytest.mark.parametrize(
    ("stops", "breaks"),
    [
        ({}, [bcp.Break(10.5)]),
        ({"setup_times": 10.5, "sites": ["yard", "a", "a"]}, []),
    ],
)
def test_what_lies_beyond_the_horizon_is_not_rounded_into_it(stops, breaks):
    instance = with_van(stops, [(0, 0)] * 3, shift=(0, 10), breaks=breaks)
    assert bcp.solve_vrptw(instance, threads=1).status == "infeasible"


def test_a_break_may_fall_outside_the_hours_of_the_depot():
    breaks = [bcp.Break(20, (90, 90)), bcp.Break(20, (170, 400))]
    (route,) = solved(with_van({"windows": [(100, 170), None, None, None]}, breaks=breaks)).routes
    assert (route.departure, route.arrival) == (110, 170)


def test_a_limit_on_duration_can_make_a_vehicle_late_on_purpose():
    """It must leave at 19.5, to be back at 60 within the limit."""
    stops = {"windows": [None, None, (40, 40)], "due_times": [None, 10, None], "lateness_costs": 2}
    assert solved(with_van(stops, LINE[:3], max_duration=40.5)).cost == 40 + 2 * 19.5


def test_a_route_may_pass_one_waypoint_before_and_after_a_reload():
    far = np.array([[0, 1, 99, 99], [1, 0, 1, 1], [99, 1, 0, 99], [99, 1, 99, 0]])
    stops = {"distances": far, "waypoints": [1], "demands": 1}
    (route,) = solved(with_van(stops, None, capacity=1, max_trips=2)).routes
    assert (route.cost, route.visits[2:5]) == (8, (1, 0, 1))


def test_a_shipment_stays_on_one_trip_though_it_weighs_nothing():
    near = np.array([[0, 1, 1], [1, 0, 50], [1, 50, 0]])
    stops = {"distances": near, "shipments": [bcp.Shipment(1, 2)]}
    assert solved(with_van(stops, None, max_trips=2)).cost == 52


@pytest.mark.parametrize("rules", [{"max_trips": 3}, {"max_trips": None, "shift": (0, 1320)}])
def test_the_bound_from_arcs_shares_a_fixed_cost_among_the_trips(rules):
    stops = {"demands": 1, "service_times": 400}
    scaling = scale(with_van(stops, capacity=1, fixed_cost=901, **rules))
    run = Run(scaling.problem)
    assert 1000 < scaling.cost.to_user(arc_bound(run, root_node(run), True).bound) <= 901 + 120


def test_local_search_alone_sends_a_van_out_again():
    problem = scale(with_van({"demands": 1}, capacity=2, max_trips=None)).problem
    assert problem.plan_cost(first_plan(problem, 0, Limits())) == 8  # in tens: 1, and then 2 and 3


def test_too_many_ways_to_begin_a_trip_are_refused_by_name():
    breaks = [bcp.Break(1, (k, 999)) for k in range(100)]
    with pytest.raises(bcp.InputError, match="release times of vehicle type 0"):
        scale(with_van({"release_times": [0, 1, 2, 3]}, breaks=breaks))


def busy_day(seed):
    random = np.random.default_rng(seed)
    van = {"capacity": 9, "max_trips": 2, "fixed_cost": 40, "max_driving_time": 400}
    lunch = [bcp.Break(20, (100, 150))]
    return bcp.Instance(
        random.integers(0, 50, (10, 2)),
        rounding="nearest",
        demands=[0, *random.integers(3, 6, 9)],
        release_times=[0, *random.choice([0, 60], 9)],
        windows=[(0, 250)] * 10,
        vehicle_types=[bcp.VehicleType(**van), bcp.VehicleType(**van, breaks=lunch, speed=2)],
    )


def test_a_search_with_trips_releases_and_breaks_goes_on_from_its_checkpoint(tmp_path):
    settings = replace(NO_HEURISTICS, cuts=(), enumeration=False, strong_branching=False)

    def run(seed, **limits):
        options = {"settings": settings, "threads": 1, "checkpoint": tmp_path / str(seed)}
        return bcp.solve_vrptw(busy_day(seed), **options, **limits)

    seed = next(seed for seed in range(30) if run(seed, node_limit=1).status != "optimal")
    assert run(seed).cost == solved(busy_day(seed)).cost
