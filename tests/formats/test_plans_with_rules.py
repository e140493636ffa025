"""Every form of a plan, for a day that has each rule."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest

import bcp
from bcp import VehicleType
from bcp.report.overview import overview


@pytest.fixture(scope="module")
def result():
    """A van from North to South by way of Inn and Mill, a courier to Farm, and Dock left out."""
    van = VehicleType(name="van", capacity=(9, 3), end_depot=1, duration_cost=1, skills="cold")
    courier = VehicleType(name="courier", returns=False, shift=("9:00", "12:00"), max_distance=50)
    instance = bcp.Instance(
        [(52, 5), (52.3, 5), (52.1, 5), (52.2, 5), (52, 5.2), (52.2, 5.2)],
        depots=2,
        names=["North", "South", "Inn", "Mill", "Farm", "Dock"],
        demands=[0, 0, (4, 1), (3, 1), (1, 0), (2, 2)],
        pickups=[0, 0, (0, 2), 0, 0, 0],
        skills=[None, None, "cold", None, None, None],
        skip_costs=[None] * 5 + [7.5],
        vehicle_types=[van, courier],
        geographic=True,
        speed=30,
    )
    report = bcp.check(instance, [(0, [2, 3]), (1, [4])])
    assert report
    blank = bcp.solve_vrptw(bcp.Instance([(0, 0)]))
    plan = {"routes": report.routes, "cost": report.cost, "skipped": report.skipped}
    return replace(blank, instance=instance, **plan)


def written(result, path):
    result.write(path)
    return path


def schedule_rows(result, folder):
    return written(result, folder / "plan.csv").read_text("utf-8-sig").splitlines()


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "sol", "json"])
def test_a_saved_plan_is_read_back(result, tmp_path, suffix, caplog):
    report = bcp.check(result.instance, written(result, tmp_path / f"plan.{suffix}"))
    assert report
    assert (report.routes, report.skipped, caplog.text) == (result.routes, (5,), "")


def test_json_keeps_the_loads_the_ends_and_the_skipped_stops(result, tmp_path):
    path = written(result, tmp_path / "plan.json")
    assert bcp.read_result(path, result.instance) == result
    routes = json.loads(path.read_text())["routes"]
    assert [(route["load"], route["end_depot"]) for route in routes] == [
        ([7, 3], 1),
        ([1, 0], None),
    ]


def test_json_of_a_plain_instance_has_no_key_of_a_rule(kite, tmp_path):
    content = json.loads(written(bcp.solve_vrptw(kite), tmp_path / "plan.json").read_text())
    assert not {"skipped", "duration", "end_depot"} & {*content, *content["routes"][0]}


def test_a_schedule_shows_each_load_and_ends_where_the_route_does(result, tmp_path):
    rows = csv.DictReader(schedule_rows(result, tmp_path))
    assert [
        [row[c] for c in ("route", "name", "pickup 2", "load 1", "load 2")] for row in rows
    ] == [
        ["1", "North", "", "7", "2"],
        ["1", "Inn", "2", "3", "3"],
        ["1", "Mill", "0", "0", "2"],
        ["1", "South", "", "0", "0"],
        ["2", "North", "", "1", "0"],
        ["2", "Farm", "0", "0", "0"],
        ["skipped", "Dock", "0", "", ""],
    ]


def test_a_skipped_row_may_be_moved_into_a_route(result, tmp_path, write):
    closed = replace(result, routes=result.routes[:1], skipped=(4, 5))
    header, north, inn, mill, south, farm, dock = schedule_rows(closed, tmp_path)
    edited = write("\n".join([header, north, inn, dock, mill, south, farm]))
    assert [r.customers for r in bcp.check(result.instance, edited).routes] == [(2, 5, 3)]


def test_sorting_the_rows_does_not_change_an_open_route(result, tmp_path, write):
    header, *rows = schedule_rows(result, tmp_path)
    edited = write("\n".join([header, *sorted(rows, key=lambda row: row.split(",")[3])]))
    assert bcp.check(result.instance, edited).routes == result.routes


def test_a_plan_may_skip_everyone(result, tmp_path):
    instance = replace(result.instance, skip_costs=1)
    idle = replace(result, instance=instance, routes=(), skipped=(2, 3, 4, 5), cost=4.0)
    for suffix in "csv", "xlsx", "sol", "json":
        report = bcp.check(instance, written(idle, tmp_path / f"plan.{suffix}"))
        assert (bool(report), report.cost) == (True, 4)


def test_what_is_handed_out_names_the_skipped_stops(result, tmp_path):
    assert "Skipped      1 stop, at a cost of 7.50: Dock" in str(result)
    page = written(result, tmp_path / "plan.html").read_text("utf-8")
    assert "<bdi>Dock</bdi>" in page.partition("<h2>Skipped</h2>")[2]
    assert all(text in page for text in ("Collect 2\xa0(load 2)", "at South", "at the last stop"))
    features = json.loads(written(result, tmp_path / "plan.geojson").read_text())["features"]
    assert [len(feature["geometry"]["coordinates"]) for feature in features[:2]] == [4, 2]
    assert features[-1]["properties"] == {"name": "Dock", "skipped": True, "skip cost": 7.5}
    book = openpyxl.load_workbook(written(result, tmp_path / "plan.xlsx"))
    costs = [row[-1] for row in book["Summary"].values][-3:]
    assert sum(costs) == pytest.approx(result.cost)


def test_the_overview_states_each_rule(result):
    text = overview(result.instance)
    for fact in (
        "with a demand of 10 and 4, and pickups of 0 and 2 in all",
        "1 may be skipped, at a cost of 7.5 each",
        "skills needed: 'cold' at 1 stop",
        "capacity 9 and 3, from depot 0 (North), to depot 1 (South)",
        "duration cost 1 per min, skills 'cold'",
        "no return, shift from 09:00 to 12:00, max distance 50",
    ):
        assert fact in text


def test_moved_rows_of_an_open_route_must_be_numbered_again(write):
    day = bcp.read(write("name,x,y\nDepot,0,0\nInn,0,3\nMill,4,3\n"), returns=False)
    rows = ["route,stop,name", "1,0,Depot", "1,1,Inn", "1,2,Mill"]
    assert bcp.check(day, write("\n".join(rows[:1] + rows[:0:-1]), "sorted.csv")).cost == 7
    with pytest.raises(bcp.InputError, match="make the two agree"):
        bcp.check(day, write("\n".join([*rows[:2], rows[3], rows[2]]), "moved.csv"))
