"""What release 0.3.0 wrote opens whole, with its trips, breaks, shipments and rows on flows."""

import json
import shutil
from pathlib import Path

import pytest

import bcp
from bcp.formats import result_json

STORED = Path(__file__).parent / "0.3.0"
DAY = STORED.with_name("0.2.0") / "day.txt"


@pytest.fixture(scope="module")
def stops():
    rules = {"max_vehicles": 1, "max_trips": 3, "breaks": ["30 min in 11:30-13:30"]}
    return bcp.read(STORED / "stops.csv", capacity=15, speed=12, **rules)


def test_a_result_loses_nothing(stops):
    stored = json.loads((STORED / "plan.json").read_text())
    again = json.loads(result_json.render(bcp.read_result(STORED / "plan.json", stops)))
    assert {key: again[key] for key in stored} == stored


@pytest.mark.parametrize("suffix", ["json", "sol", "csv", "xlsx"])
def test_a_plan_has_its_trips_and_its_cost(stops, suffix):
    report = bcp.check(stops, STORED / f"plan.{suffix}")
    assert (report.feasible, report.cost) == (True, (6 + 8 + 10) + (8 + 6 + 8 + 6))
    assert [route.trips for route in report.routes] == [((1, 2), (4, 5, 3))]


def test_a_certificate_that_branches_on_flows_is_verified():
    assert bcp.verify(DAY, STORED / "flows.proof") == bcp.Verdict("optimal", 641.1, 641.1)


def test_a_checkpoint_with_trips_breaks_and_rows_on_flows_goes_on(tmp_path, caplog):
    caplog.set_level("INFO", "bcp")
    rules = {"max_trips": 2, "max_stops": 14, "setup_time": 2, "breaks": ["5 in 100-200"]}
    path = shutil.copy(STORED / "day.checkpoint", tmp_path)
    result = bcp.solve_vrptw(DAY, checkpoint=path, fixed_cost=30, **rules)
    assert "with 5 open nodes" in caplog.text
    assert result.history[0].lower_bound >= 812.6
    assert (result.status, result.cost) == ("optimal", 831.2)
