import json
import math
from dataclasses import replace

import numpy as np
import pytest

import bcp
from bcp.cli import main
from bcp.tsptw.solver import METHODS

# Once round the square costs 4, but the windows force the order 2 1 3, over both diagonals.
SQUARE = "4\n0 1 3 1\n1 0 1 3\n3 1 0 1\n1 3 1 0\n0 99\n4 5\n0 3\n6 99\n"
TOUR, COST = (2, 1, 3), 8


@pytest.fixture
def square(write):
    return write(SQUARE, "square.tw")


@pytest.mark.parametrize("method", METHODS)
def test_a_file_is_solved(square, method):
    result = bcp.solve_tsptw(square, method=method)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", COST, COST)
    assert result.routes[0].customers == TOUR


def test_any_instance_gets_one_vehicle(kite):
    roomy = replace(kite, vehicle_types=[bcp.VehicleType()], windows=None)
    (route,) = bcp.solve_tsptw(roomy).routes
    assert route.cost == pytest.approx(3 + 4 + math.hypot(4, 6) + 4 + 5)


@pytest.mark.parametrize("method", METHODS)
def test_windows_that_need_two_vehicles_are_infeasible(method):
    instance = bcp.Instance([(0, 0), (3, 0), (-3, 0)], windows=[None, (0, 5), (0, 5)])
    result = bcp.solve_tsptw(instance, method=method)
    assert result.status == "infeasible"
    assert "at least 2" in result.explanation


@pytest.mark.parametrize("method", METHODS)
def test_customers_at_one_spot_take_no_time(method):
    places = [(0, 0), *[(3, 4)] * 40, (3, 0)]
    instance = bcp.Instance(places, windows=[None, *[(0, 6)] * 40, (0, 9)])
    result = bcp.solve_tsptw(instance, method=method)
    assert (result.status, result.cost) == ("optimal", 12)


@pytest.mark.parametrize("method", METHODS)
def test_without_windows_points_on_a_circle_are_toured_in_order(method):
    angles = np.random.default_rng(0).permutation(12) * math.tau / 12
    result = bcp.solve_tsptw(bcp.Instance(np.c_[np.cos(angles), np.sin(angles)]), method=method)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(24 * math.sin(math.pi / 12))


@pytest.mark.parametrize("method", METHODS)
def test_a_limit_before_any_tour_proves_nothing(square, method):
    result = bcp.solve_tsptw(square, method=method, time_limit=0)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")


@pytest.mark.parametrize("objective", ["distance", "vehicles"])
def test_branch_and_cut_routes_a_fleet(kite, objective):
    result = bcp.solve_vrptw(kite, method="branch-and-cut", objective=objective)
    assert (result.status, result.cost, len(result.routes)) == ("optimal", 24, 2)
    assert not result.stats.columns


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("changes", "feature"),
    [
        ({"windows": [None, [(0, 1), (5, 9)], None, None]}, "several windows of customer 1"),
        ({"due_times": 3, "lateness_costs": 1}, "lateness cost of customer 1"),
        ({"vehicle_types": [bcp.VehicleType()] * 2}, "several vehicle types"),
    ],
)
def test_a_method_names_the_feature_that_it_cannot_honour(square, method, changes, feature):
    with pytest.raises(bcp.InputError, match=feature):
        bcp.solve_tsptw(replace(bcp.read(square), **changes), method=method)


def test_by_default_such_a_feature_is_honoured(square):
    instance = replace(bcp.read(square), due_times=[0, 9, 9, 5], lateness_costs=1)
    assert bcp.solve_tsptw(instance).cost == COST + 2  # it comes to customer 3 at time 7


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "simplex"}, "unknown method"),
        ({"method": "labeling"}, "one vehicle"),
        ({"method": "time-buckets"}, "one vehicle"),
        ({"method": "branch-and-cut", "preset": "classic"}, "settings"),
    ],
)
def test_a_method_that_does_not_fit_is_refused(kite, options, cause):
    with pytest.raises(bcp.InputError, match=cause):
        bcp.solve_vrptw(kite, **options)


@pytest.mark.parametrize(
    ("options", "phase"),
    [([], "search"), (["--method", "branch-and-cut"], "heuristic")],
)
def test_the_command_recognises_the_format(square, capsys, options, phase):
    assert main(["solve", str(square), "--json", "--quiet", *options]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["status"], answer["cost"]) == ("optimal", COST)
    assert phase in answer["stats"]["phase_seconds"]


def test_a_batch_recognises_the_format(square, tmp_path):
    (row,) = bcp.solve_batch(square, tmp_path / "results", method="labeling").rows
    assert (row.status, row.cost) == ("optimal", COST)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("file", "optimum"), [("AFG/rbg016b.tw", 1304), ("SolomonPesant/rc202.0", 496.22)]
)
def test_published_optima(instances, method, file, optimum):
    result = bcp.solve_tsptw(instances / "tsptw" / file, method=method)
    assert (result.status, round(result.cost, 2)) == ("optimal", optimum)
