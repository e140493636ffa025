"""The forms in which a plan is handed out, and the schedule's way back."""

import csv
import datetime as dt
import io
import json
from dataclasses import replace
from random import Random

import openpyxl
import pytest

import bcp

# Two loops of two stops each. The windows fix the order within a loop.
STOPS = """\
order;name;route;lat;lon;weight (kg);window;service
;Depot;;48,0;11,0;0;07:00-18:00;0
007;Grocer;north;48,1;11,0;3,5;08:00-09:00;10
=1+1;Grocer;north;48,1;11,1;5;10:00-11:00;10
A-3;<script>alert(1)</script>;south;47,9;11,0;6;08:00-09:00;10
A-4;=cmd|x;-5;47,9;10,9;2,5;10:00-11:00;10
"""


@pytest.fixture(scope="module")
def result():
    return bcp.solve_vrptw(
        io.StringIO(STOPS), capacity=9, speed=30, threads=1, columns={"show": "route"}
    )


@pytest.fixture
def rows(result, tmp_path):
    """The schedule's header, and then depot, two stops and depot for each route."""
    result.write(tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=";"))


@pytest.fixture
def check(result, write):
    def routes(rows):
        csv.writer(text := io.StringIO()).writerows(rows)
        report = bcp.check(result.instance, write(text.getvalue(), "edited.csv"))
        return [route.customers for route in report.routes]

    return routes


def test_the_schedule_keeps_the_sheets_columns_delimiter_and_decimal_mark(rows):
    assert rows[0][-3:] == ["distance", "order", "sheet route"]
    assert rows[2][-5:] == ["3,5", "5", "11,12", "007", "north"]
    assert (rows[3][-2], rows[7][3], rows[7][-1]) == ("'=1+1", "'=cmd|x", "-5")


def test_a_schedule_that_was_sorted_is_the_same_plan(rows, check, caplog):
    header, *stops = rows
    orders = [stops, stops[::-1], sorted(stops, key=lambda row: row[3])]
    for order in *orders, *(Random(seed).sample(stops, 8) for seed in range(5)):
        assert check([header, *order]) == [(1, 2), (3, 4)]
    assert not caplog.text


def test_rows_that_were_moved_change_the_plan(rows, check, caplog):
    assert check([rows[i] for i in (0, 1, 3, 2, 4, 5, 6, 7, 8)]) == [(2, 1), (3, 4)]
    assert check([rows[i] for i in (0, 1, 2, 4, 5, 6, 3, 7, 8)]) == [(1,), (3, 2, 4)]
    assert "rows have moved" in caplog.text


def test_numbers_that_were_edited_change_the_plan(rows, check, caplog):
    rows[3][0], rows[3][2] = "2", "1,5"
    assert check(rows) == [(1,), (3, 2, 4)]
    assert "no row has moved" in caplog.text


def test_a_list_of_routes_and_names_is_a_schedule(check):
    rows = [["Route", "Name", "order"], [1, "grocer", "=1+1"], ["", "Grocer", 7], [2, "=cmd|x"]]
    assert check(rows) == [(2, 1), (4,)]
    with pytest.raises(bcp.InputError, match="line 2: several stops are called 'Grocer'"):
        check([["route", "name"], [1, "Grocer"]])
    with pytest.raises(bcp.InputError, match="line 2: the instance has no stop called 'Pub'"):
        check([["route", "name"], [1, "Pub"]])


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_stops_and_vehicles_of_one_name_are_told_apart(kite, tmp_path, name):
    types = [bcp.VehicleType(name="van", capacity=9, count=1, fixed_cost=cost) for cost in (1, 2)]
    instance = replace(kite, names=["Yard", "Inn", "INN", "Inn ", "Yard"], vehicle_types=types)
    solved = bcp.solve_vrptw(instance, threads=1)
    solved.write(tmp_path / name)
    assert bcp.check(instance, tmp_path / name).routes == solved.routes


@pytest.mark.parametrize(("cell", "kind"), [("Smith Jr", 0), ("van.", 1), ("7", 2), ("07", 3)])
def test_a_vehicle_is_known_with_or_without_a_final_period(kite, write, cell, kind):
    types = [bcp.VehicleType(name=name) for name in ("Smith Jr.", "Van", "7", "07")]
    plan = write(f"route,vehicle,name\n1,{cell},1\n", "plan.csv")
    instance = replace(kite, names=None, vehicle_types=types)
    assert bcp.check(instance, plan).routes[0].vehicle_type == kind


def test_the_workbook_has_a_summary_and_a_sheet_for_each_vehicle(result, tmp_path):
    result.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Route 1", "Route 2"]
    assert ("Status", "optimal") in [row[:2] for row in book["Summary"].values]
    header, _, first, second, _ = book["Route 1"].values
    row = dict(zip(header, first, strict=True))
    assert (row["start"], row["window"]) == (dt.time(8), "08:00 to 09:00")
    assert (row["demand (kg)"], row["order"], second[-2]) == (3.5, "007", "=1+1")
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}


def test_geojson_has_the_longitude_first(result, kite, tmp_path):
    result.write(path := tmp_path / "plan.geojson")
    line, _, depot, grocer, *rest = json.loads(path.read_text())["features"]
    assert line["geometry"]["coordinates"] == [[11, 48], [11, 48.1], [11.1, 48.1], [11, 48]]
    assert (depot["properties"]["name"], len(rest)) == ("Depot", 3)
    assert grocer["properties"].items() >= {"order": "007", "start": "08:00", "route": 1}.items()
    with pytest.raises(bcp.InputError, match="needs stops with a latitude"):
        bcp.solve_vrptw(kite, threads=1).write(path)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.html"])
def test_control_characters_and_odd_vehicle_names_do_not_cost_the_file(kite, tmp_path, name):
    van = bcp.VehicleType(name="'a/b: [very] long name of a van?'", capacity=10)
    instance = replace(kite, names=["Yard", "a\x07b", "#N/A", "c\nd", "e"], vehicle_types=[van])
    bcp.solve_vrptw(instance, threads=1).write(path := tmp_path / name)
    assert (
        bcp.check(instance, path).cost == 24 if name == "plan.xlsx" else "a b" in path.read_text()
    )
