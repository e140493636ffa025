"""What release 0.2.0 wrote opens whole. The instances are from bcp.examples.generator."""

import gzip
import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import bcp
from bcp.formats import result_json
from bcp.price_and_cut.cutting import CuttingParameters

STORED = Path(__file__).parent / "0.2.0"
DAY, OPTIMUM = STORED / "day.txt", 641.1


@pytest.fixture(scope="module")
def stops():
    return bcp.read(STORED / "stops.csv", capacity=50, speed=30)


def test_a_result_loses_nothing(stops):
    stored = json.loads((STORED / "plan.json").read_text())
    again = json.loads(result_json.render(bcp.read_result(STORED / "plan.json", stops)))
    assert {key: again[key] for key in stored} == stored


@pytest.mark.parametrize("suffix", ["json", "sol", "csv", "xlsx"])
def test_a_plan_has_its_routes_and_its_cost(stops, suffix):
    report = bcp.check(stops, STORED / f"plan.{suffix}")
    assert (report.feasible, report.cost) == (True, 87.17)
    assert [route.customers for route in report.routes] == [(2, 7), (5, 4, 3), (6, 8, 1)]


@pytest.mark.parametrize("name", ["day.proof", "branched.proof"])
def test_a_certificate_is_verified_packed_or_retyped(write, name):
    text = gzip.decompress((STORED / name).read_bytes())
    for path in STORED / name, write(b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n\r\n")):
        assert bcp.verify(DAY, path) == bcp.Verdict("optimal", OPTIMUM, OPTIMUM)


@pytest.mark.parametrize(
    ("name", "rules", "nodes", "bound", "optimum"),
    [
        ("day", {}, "1 open node", OPTIMUM, OPTIMUM),  # a root with rank-1 cuts, and no plan yet
        ("ruled", {"max_duration": 200, "skip_cost": 150}, "2 open nodes", 757, 775.2),
    ],
)
def test_a_checkpoint_goes_on_from_its_nodes(tmp_path, caplog, name, rules, nodes, bound, optimum):
    caplog.set_level("INFO", "bcp")
    path = shutil.copy(STORED / f"{name}.checkpoint", tmp_path)
    result = bcp.solve_vrptw(DAY, checkpoint=path, **rules)
    assert f"with {nodes}" in caplog.text
    assert result.history[0].lower_bound >= bound
    assert (result.status, result.cost) == ("optimal", optimum)


def test_a_batch_keeps_its_solved_row_and_continues_the_other_from_its_checkpoint(tmp_path):
    folder = shutil.copytree(STORED / "batch", tmp_path / "batch")
    before = (folder / "solutions" / "tiny.json").read_bytes()
    batch = bcp.solve_batch([DAY, STORED / "tiny.txt"], folder, threads=1, time_limit=100)
    assert [(row.status, row.cost) for row in batch.rows] == [
        ("optimal", OPTIMUM),
        ("optimal", 251.8),
    ]
    assert (folder / "solutions" / "tiny.json").read_bytes() == before
    assert "with 1 open node" in (folder / "logs" / "day.log").read_text()


def test_a_batch_goes_on_although_a_group_of_tuning_numbers_has_other_fields_now(tmp_path):
    folder = shutil.copytree(STORED / "batch", tmp_path / "batch")
    manifest = json.loads((folder / "batch.json").read_text())
    manifest["settings"]["settings.parameters"] = [{
        "weak_rounds": 0, "weak_share": 0.04, "weak_first_rounds": 2, "hard_pricing": 2.0,
        "roll_back_work": 6.0, "strong_share": 0.08, "strong_patience": 7.0,
    }]  # fmt: skip
    (folder / "batch.json").write_text(json.dumps(manifest))
    before = (folder / "solutions" / "tiny.json").read_bytes()

    settings = bcp.Settings(parameters=[CuttingParameters(weak_rounds=0)])
    bcp.solve_batch([STORED / "tiny.txt"], folder, threads=1, time_limit=100, settings=settings)
    assert (folder / "solutions" / "tiny.json").read_bytes() == before


def test_tuning_numbers_still_count_in_a_batch_that_this_release_began(tmp_path):
    def run(weak_rounds):
        settings = bcp.Settings(parameters=[CuttingParameters(weak_rounds=weak_rounds)])
        bcp.solve_batch([STORED / "tiny.txt"], tmp_path, threads=1, settings=settings)

    run(weak_rounds=0)
    with pytest.raises(bcp.InputError, match="other settings"):
        run(weak_rounds=1)


def in_seconds(stops="seconds.csv", **rules):
    return bcp.read(STORED / stops, times=STORED / "seconds.times.csv", capacity=10, **rules)


def test_a_result_in_seconds_opens_in_minutes():
    (route,) = bcp.read_result(STORED / "seconds.json", in_seconds()).routes
    assert [stop.start for stop in route.stops] == pytest.approx([480, 485 + 500 / 60])
    assert route == bcp.check(in_seconds(), [route.customers]).routes[0]


def test_a_certificate_for_a_day_in_seconds_is_verified():
    assert bcp.verify(in_seconds(), STORED / "seconds.proof").status == "optimal"


@pytest.mark.parametrize("name", ["seconds", "clock"])
def test_a_checkpoint_of_converted_units_keeps_its_routes_and_its_instance(tmp_path, name):
    def resumed(wage):
        day = in_seconds(f"{name}.csv", max_duration="8 h", duration_cost=f"{wage} per h")
        return bcp.solve_vrptw(day, checkpoint=path, node_limit=0, settings=no_plans)

    path = shutil.copy(STORED / f"{name}.checkpoint", tmp_path)
    no_plans = bcp.Settings(heuristics=())
    with pytest.raises(bcp.InputError, match="another instance"):
        resumed(26)
    assert [route.customers for route in resumed(25).routes] == [(2, 1)]


def test_a_checkpoint_with_loads_pickups_and_a_distance_limit_goes_on(tmp_path, caplog):
    caplog.set_level("INFO", "bcp")
    day = bcp.read(DAY, customers=25)
    demands = day.demands
    day = replace(
        day,
        demands=np.c_[demands, np.r_[0, demands[:0:-1]]],
        pickups=np.c_[np.r_[0, np.roll(demands[1:], 1)], 0 * demands],
        vehicle_types=[bcp.VehicleType(capacity=(80, 70), max_distance=150)],
        capacity=None,
    )
    result = bcp.solve_vrptw(day, checkpoint=shutil.copy(STORED / "loads.checkpoint", tmp_path))
    assert "with 2 open nodes" in caplog.text
    assert (result.status, result.cost) == ("optimal", 667.9)
