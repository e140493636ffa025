"""Initial routes that no longer fit."""

from dataclasses import replace

import pytest

import bcp

NAMES = ["Yard", "Inn", "Mill", "Farm", "Dock"]
PLAN = [[1, 2], [3, 4]]
NO_SEARCH = bcp.Settings(heuristics=())


def started(instance, plan):
    """The routes from which the search would go on."""
    result = bcp.solve_vrptw(instance, initial_routes=plan, settings=NO_SEARCH, node_limit=0)
    return sorted(route.customers for route in result.routes)


def test_a_plan_that_fits_is_taken_in_silence(kite, caplog):
    assert started(kite, [[1], [2], [3, 4]]) == [(1,), (2,), (3, 4)]
    assert not caplog.text


def test_a_new_stop_is_inserted_and_the_others_stay(kite, caplog):
    assert started(kite, [[1], [2], [3]]) == [(1,), (2,), (3, 4)]
    assert "added customer 4 to route 3" in caplog.text


def test_only_the_stop_that_no_longer_fits_moves(caplog):
    windows = [None, (50, 60), (0, 9), (0, 9), (0, 9), (0, 70)]
    line = bcp.Instance([(x, 0) for x in range(6)], windows=windows, capacity=3, demands=1)
    assert started(line, [[1, 2, 3, 4], [5]]) in ([(1, 5), (2, 3, 4)], [(2, 3, 4), (5, 1)])
    assert caplog.messages[0].endswith(": moved customer 1 from route 1 to route 2")


@pytest.mark.parametrize("form", [None, "plan.json", "plan.csv", "plan.xlsx"])
def test_stops_are_known_by_their_names_when_one_is_gone(kite, form, tmp_path, caplog):
    plan = bcp.solve_vrptw(replace(kite, names=NAMES))
    if form:
        plan.write(tmp_path / form)
        plan = tmp_path / form
    fewer = bcp.Instance(kite.coordinates[[0, 4, 3, 2]], names=["Yard", "Dock", "Farm", "Mill"])
    assert started(fewer, plan) == [(2, 1), (3,)]
    assert caplog.messages[0].endswith(": removed Inn")


def test_the_stops_of_a_vehicle_that_is_gone_go_to_others(kite, tmp_path, caplog):
    vans = [bcp.VehicleType(name=name, count=1, capacity=10) for name in ("Ann", "Bo", "Cy")]
    bcp.solve_vrptw(replace(kite, vehicle_types=vans[:2])).write(tmp_path / "plan.csv")
    assert started(replace(kite, vehicle_types=vans[1:]), tmp_path / "plan.csv") == [(1, 2), (3, 4)]
    assert "from route 1 to a new route" in caplog.text


def test_a_plan_that_cannot_be_repaired_is_set_aside(kite, caplog):
    result = bcp.solve_vrptw(kite, max_vehicles=1, initial_routes=PLAN)
    assert result.status == "infeasible"
    assert "no repair was found: 2 vehicles are used" in caplog.text
