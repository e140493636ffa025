"""The rules of real fleets, in `Instance`, the checker and the diagnosis."""

import datetime as dt
import math
import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import bcp
from bcp import InputError, Instance, VehicleType, check
from bcp.driver.diagnosis import diagnose
from bcp.model.checking import route_faults
from bcp.model.schedule import schedule
from bcp.rules import properties, rules_in_use
from bcp.scaling.rule import Property
from tests.oracles.exact_plans import best_plans, every_route, route_cost
from tests.tools.random_instances import RULES, build, draw, mixed_rules, restated

LINE = [(0, 0), (3, 0), (7, 0)]
TWO_DEPOTS = [(0, 0), (10, 0), (3, 0)]


def with_van(points=LINE, stops=None, **rules):
    return Instance(points, vehicle_types=[VehicleType(**rules)], **stops or {})


def verdicts_of_brute_force(data):
    """Compares routes, the best plans and the diagnosis. Returns which routes were feasible."""
    instance, verdicts = build(data), set()
    for route in islice(every_route(data), None, None, 2):
        timed, cost = schedule(instance, route), route_cost(data, *route)
        assert any(route_faults(instance, timed)) == (cost is None), route
        assert cost is None or math.isclose(timed.route.cost, cost, rel_tol=1e-8), route
        verdicts.add(cost is not None)
    for cost, plan in best_plans(data).values():
        report = check(instance, plan)
        assert report.feasible
        assert math.isclose(report.cost, cost, rel_tol=1e-8)
        assert diagnose(instance, properties(instance)) is None
    return verdicts


def small(draws):
    return (data for data in draws if 2 <= len(data["demands"]) - data["depots"] <= 4)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_is_checked_as_brute_force_does(rule):
    draws = small(draw(seed, {rule, "windows"}) for seed in range(16))
    assert set().union(*map(verdicts_of_brute_force, draws)) == {True, False}


def test_mixed_rules_in_odd_units_are_checked_as_brute_force_does():
    draws = small(restated(draw(seed, mixed_rules(seed)), seed) for seed in range(200))
    assert set().union(*map(verdicts_of_brute_force, draws)) == {True, False}


@pytest.mark.parametrize("rule", RULES)
def test_a_method_that_cannot_honour_a_rule_refuses_it_by_name(rule):
    instance = next(i for s in range(99) if rules_in_use(i := build(draw(s, {rule}))))
    with pytest.raises(InputError, match="duration" if "duration" in rule else rule):
        bcp.solve_vrptw(instance, method="labeling")


def test_the_departure_is_put_off_until_a_window_would_close():
    stops = {"windows": [None, (0, 13), (30, 40)]}
    route = check(with_van(LINE, stops, duration_cost=2), [[1, 2]]).routes[0]
    assert (route.departure, route.arrival, route.duration, route.cost) == (10, 37, 27, 14 + 54)
    assert [(stop.start, stop.wait) for stop in route.stops] == [(13, 0), (30, 13)]
    assert check(with_van(LINE, stops), [[1, 2]]).routes[0].departure == 0


def test_the_departure_is_put_off_no_further_than_it_helps():
    instance = with_van(LINE, {"windows": [None, None, (30, 40)]}, max_duration=14)
    assert check(instance, [[1, 2]]).routes[0].departure == 23


def test_loading_comes_before_the_shift_and_the_duration():
    instance = with_van(LINE, {"service_times": [5, 0, 0]}, shift=(20, 34), max_duration=14)
    report = check(instance, [[1, 2]])
    assert (report.feasible, report.routes[0].departure) == (True, 20)


def test_an_open_route_ends_with_its_last_service_and_may_outlast_the_depot():
    stops = {"windows": [(0, 2), (6, 9), None], "service_times": 1}
    report = check(with_van(LINE, stops, returns=False), [[1, 2]])
    route = report.routes[0]
    assert (report.feasible, route.distance, route.departure, route.arrival) == (True, 7, 2, 12)


def test_a_vehicle_waits_for_its_end_depot_to_open():
    stops = {"depots": 2, "windows": [None, (15, 20), None]}
    route = check(with_van(TWO_DEPOTS, stops, end_depot=1), [[2]]).routes[0]
    assert (route.distance, route.arrival) == (10, 15)


def test_a_routes_load_is_the_most_on_board():
    instance = Instance(LINE, demands=[0, (1, 5), (2, 1)], pickups=[0, (4, 0), None])
    assert check(instance, [[1, 2]]).routes[0].load == (6, 6)
    assert check(instance, [[2, 1]]).routes[0].load == (4, 6)


def test_skipped_stops_are_listed_and_paid_for():
    instance = Instance(LINE, skip_costs=[None, None, 2.5])
    report = check(instance, [[1]])
    assert (report.feasible, report.skipped, report.cost) == (True, (2,), 8.5)
    assert check(instance, [[2]]).violations == ("customer 1 is not served",)


@pytest.mark.parametrize(
    ("stops", "rules", "violation"),
    [
        ({"demands": [0, (1, 2), (1, 2)]}, {"capacity": (9, 3)}, "(2, 4) is over the capacity of"),
        ({"demands": 1, "pickups": [0, 3, 0]}, {"capacity": 3}, "load of 4 after customer 1 is"),
        ({"skills": [None, "crane", None]}, {}, "customer 1 needs 'crane', which its vehicle"),
        ({}, {"max_distance": 13}, "its distance of 14 is over the limit of 13"),
        ({}, {"max_duration": 13}, "its duration of 14 is over the limit of 13"),
        ({}, {"shift": (1, 14)}, "it ends at 15, after its shift ends at 14"),
        (
            {"windows": [(0, 4), None, None]},
            {"shift": (5, None), "returns": False},
            "it leaves depot 0 at 5, after it closes at 4",
        ),
    ],
)
def test_a_broken_rule_is_named(stops, rules, violation):
    (found,) = check(with_van(LINE, stops, **rules), [[1, 2]]).violations
    assert violation in found


@pytest.mark.parametrize(
    ("stops", "rules", "reason"),
    [
        ({"skills": [None, None, "crane"]}, {}, "needs 'crane', and no vehicle has it"),
        ({"pickups": [0, 1, 9]}, {"capacity": 8}, "its pickup is 9, and the largest capacity is 8"),
        ({"demands": [0, 0, (1, 4)]}, {"capacity": (9, 3)}, "(1, 4), and vehicles hold (9, 3)"),
        ({}, {"max_distance": 13}, "a distance of at least 14, and the limit is 13"),
        ({}, {"max_duration": 13}, "lasts at least 14, and the limit is 13"),
        ({}, {"shift": (1, 14)}, "ends at 15 at the earliest, and the shift ends at 14"),
        ({"pickups": 5}, {"capacity": 8, "count": 1}, "the pickups add up to 10"),
    ],
)
def test_a_rule_that_leaves_no_plan_is_named_unless_the_stop_is_optional(stops, rules, reason):
    instance = with_van(LINE, stops, **rules)
    assert reason in diagnose(instance, properties(instance))
    assert diagnose(replace(instance, skip_costs=[None, None, 1]), Property.ADDS_UP) is None


def test_a_shift_and_a_duration_may_have_units():
    instance = with_van(LINE, {"speed": 30}, shift=("8:00", "4 PM"), max_duration="7h 30m")
    (van,) = instance.vehicle_types
    assert (instance.clock, van.shift, van.max_duration) == (True, (480, 960), 450)


def test_a_dated_shift_counts_from_the_day_of_the_windows():
    monday = dt.datetime(2024, 5, 6, 8)
    instance = Instance(LINE, windows=[(monday, None), None, None], speed=30)
    tuesday = VehicleType(shift=(monday + dt.timedelta(1), None))
    assert replace(instance, vehicle_types=[tuesday]).vehicle_types[0].shift[0] == 1440 + 480


def test_a_variant_may_have_another_number_of_loads():
    two = replace(Instance(LINE, demands=1, capacity=5), demands=np.eye(3, 2, -1), capacity=[1, 2])
    assert (two.vehicle_types[0].capacity, two.first(1).pickups.shape) == ((1, 2), (2, 2))
    one = replace(two, demands=[(0,), (1,), (2,)], capacity=(5,))
    assert (one.vehicle_types[0].capacity, one.demands.tolist()) == (5, [0, 1, 2])


@pytest.mark.parametrize(
    ("stops", "rules", "message"),
    [
        ({"demands": [0, (1, 2), 3]}, {}, "demands has 3 for customer 2, and 2 loads for another"),
        ({"demands": [0, (1, 2), (1, -2)]}, {}, "demands has -2 for customer 2"),
        ({"demands": [0, (1, 2), 0]}, {"capacity": 5}, "2 loads, and vehicle type 0 has a capac"),
        ({"demands": [0, (1, 2), 0], "pickups": 1}, {}, "and pickups has 1"),
        ({"pickups": [1, 0, 0]}, {}, "depot 0 has a pickup of 1"),
        ({"skills": ["crane", None, None]}, {}, "depot 0 has skills"),
        ({"skills": [None, 1.5, None]}, {}, "the skills of customer 1 are 1.5"),
        ({"skills": ["crane"]}, {}, "an entry for each of 3 stops"),
        ({"skip_costs": [None, -1, None]}, {}, "skip_costs has -1 for customer 1"),
        ({"skip_costs": [4, 1, None]}, {}, "depot 0 has a skip cost of 4"),
        ({}, {"shift": 8}, "shift is 8; use (start, end)"),
        ({}, {"shift": ("22:00", "06:00")}, "must not end before it starts"),
        ({}, {"shift": ("soon", 9)}, "the start of a shift must be"),
        ({}, {"max_duration": "long"}, "max_duration must be a number"),
        ({}, {"duration_cost": -1}, "duration_cost must be a finite number"),
        ({}, {"end_depot": 1}, "ends at stop 1, which is not a depot"),
        ({}, {"end_depot": 0, "returns": False}, "either an end_depot or returns=False"),
        ({}, {"returns": "no"}, "returns must be True or False"),
        ({"geographic": True}, {"max_duration": 60}, "durations need travel times"),
    ],
)
def test_a_bad_rule_is_refused_with_its_reason(stops, rules, message):
    with pytest.raises(InputError, match=re.escape(message)):
        with_van(LINE, stops, **rules)
