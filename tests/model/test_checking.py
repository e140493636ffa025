import math
from dataclasses import replace

import pytest

from bcp import InputError, Instance, Stop, VehicleType, check


def test_a_feasible_solution_has_its_cost_and_schedule(kite):
    report = check(kite, [[1, 2], [3, 4]])
    assert report
    assert report.cost == 24
    route = report.routes[0]
    assert (route.load, route.distance, route.departure, route.arrival) == (9, 12, 0, 27)
    assert route.stops[1] == Stop(2, arrival=9, start=20, wait=11, departure=22, lateness=0)


def test_a_vehicle_leaves_just_in_time_for_its_first_customer(kite):
    route = check(kite, [[3, 4]]).routes[0]
    assert (route.departure, route.stops[0].start, route.stops[0].wait) == (2, 5, 0)


def test_every_violation_is_listed(kite):
    assert check(kite, [[2, 3], [1, 9], [1]], max_vehicles=2).violations == (
        "route 1: its load of 11 is over the capacity of 10",
        "route 1: it reaches customer 3 at 29.211102551, after it closes at 10",
        "route 2: stop 9 is not a customer",
        "customer 1 is served 2 times",
        "customer 4 is not served",
        "3 vehicles are used, and the limit is 2",
    )


def test_a_window_bounds_the_start_of_service():
    instance = Instance([(0, 0), (0.1, 0)], windows=[(0.2, 9), (0.3, 0.3)], service_times=2.5)
    assert check(instance, [[1]]).routes[0].stops[0].departure == 2.8


def test_a_late_return_is_a_violation():
    report = check(Instance([(0, 0), (3, 4)], windows=[(0, 9), None]), [[1]])
    assert report.violations == ("route 1: it reaches depot 0 at 10, after it closes at 9",)


def test_a_forbidden_arc_is_a_violation():
    report = check(Instance(distances=[[0, math.inf], [1, 0]], windows=[None, (0, 5)]), [[1]])
    assert report.violations == ("route 1: the arc from depot 0 to customer 1 is forbidden",)


def test_cost_adds_the_vehicle_the_distance_and_the_lateness():
    van = VehicleType(fixed_cost=100, distance_cost=2)
    instance = Instance([(0, 0), (3, 4)], vehicle_types=[van], due_times=1, lateness_costs=0.5)
    assert check(instance, [[1]]).cost == 100 + 2 * 10 + 0.5 * 4


def test_a_vehicle_waits_for_the_next_window():
    instance = Instance([(0, 0), (3, 4)], windows=[None, [(0, 4), (7, 8)]])
    assert check(instance, [[1]]).routes[0].stops[0].start == 7


def test_a_mixed_fleet_needs_each_routes_type_and_keeps_its_counts(kite):
    mixed = replace(kite, vehicle_types=[VehicleType(count=1), VehicleType(count=1)])
    assert check(mixed, [(0, [1, 2]), (1, [3, 4])])
    assert check(mixed, [(1, [1, 2]), (1, [3, 4])]).violations == (
        "2 vehicles of type 1 are used, and the limit is 1",
    )
    with pytest.raises(InputError, match=r"\(vehicle type, customers\)"):
        check(mixed, [[1, 2], [3, 4]])
