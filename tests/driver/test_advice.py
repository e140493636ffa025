"""What a solve says when no plan serves every stop."""

import logging
from dataclasses import replace

import bcp
from bcp.driver import advice


def engineers(count, **rules):
    """Each job lies 10 from the yard and takes 100, so a day of 200 holds one, and 220 two."""
    van = bcp.VehicleType(count=count, shift=(0, 200))
    places = [(0, 0), *[(10, 0)] * 3]
    return bcp.Instance(places, service_times=100, vehicle_types=[van], **rules)


def test_the_advice_names_who_is_left_out_and_the_changes_that_would_do():
    result = bcp.solve_vrptw(engineers(2, names=["Yard", "Inn", "Inn", "Inn"]))
    assert result.status == "infeasible"
    assert "serves 2 of 3 stops, and leaves out customer" in result.advice
    assert "with 1 more vehicle, or if the working day is 20 longer." in result.advice
    assert "--skip-cost" in str(result)


def test_a_change_that_would_not_do_is_not_named():
    text = bcp.solve_vrptw(engineers(None, max_vehicles=1)).advice
    assert "with 3 vehicles in all." in text
    assert "longer" not in text
    assert "All can" not in bcp.solve_vrptw(engineers(2, skills="crane")).advice


def test_the_advice_is_saved_with_the_result(tmp_path):
    result = bcp.solve_vrptw(engineers(2))
    result.write(tmp_path / "plan.json")
    assert bcp.read_result(tmp_path / "plan.json", result.instance).advice == result.advice


def test_a_search_that_finds_no_plan_gives_the_advice_before_it_ends(monkeypatch, caplog):
    monkeypatch.setattr(advice, "PATIENCE", 0)
    caplog.set_level(logging.INFO, "bcp")
    result = bcp.solve_vrptw(engineers(2), on_progress=lambda _: True)
    assert result.status == "unknown"
    assert "1 more vehicle" in result.advice
    assert result.advice in caplog.text


def test_a_solve_with_routes_has_no_advice():
    assert bcp.solve_vrptw(replace(engineers(2), skip_costs=500)).advice is None
