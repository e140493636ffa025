import json
import math
from pathlib import Path

import numpy as np
import pytest

import bcp
from bcp.formats.tables.matrices.entries import Matrix
from bcp.formats.text import Place
from bcp.model.quantity import MINUTE, SECOND

STOPS = "id,name,postcode\n11,Depot,N1\n12,Inn,E2\n13,Mill,W3\n"
TIMES = [[0, 4, 6], [5, 0, math.inf], [7, 3, 0]]
TRIPS = "Depot,Inn,4\nDepot,Mill,6\nInn,Depot,5\nInn,Mill,null\nMill,Depot,7\nMill,Inn,3\n"


@pytest.mark.parametrize(
    "matrix",
    [
        "0,4,6\n5,0,null\n7,3,0\n",
        "from,to,time\n" + TRIPS,
        "Monday\nOrigin;Destination;Reistijd\n" + TRIPS.replace(",", ";") + "Farm;Inn;1\n",
        TRIPS,
        "i,j,km,minutes\n0,1,9,4\n0,2,9,6\n1,0,9,5\n1,2,9,inf\n2,0,9,7\n2,1,9,3\n1,1,0,0\n",
        ",Mill,Farm,Depot,Inn\nInn,null,,5,0\nFarm,,0,1,1\nDepot,6,1,0,4\nMill,0,1,7,3\n",
        ",14,13,12,11\n14,0,1,1,1\n13,1,0,3,7\n12,1,inf,0,5\n11,1,6,4,0\n",
        "from/to,W3,E2,N1\nW3,0,3,7\nE2,inf,0,5\nN1,6,4,0\n",
        "Depot,0,4,6\nInn,5,0,inf\nMill,7,3,0\n",
        "Inn,Depot,Mill\nInn,0,5,inf\nDepot,4,0,6\nMill,3,7,0\n",
        "Day\n,Depot,Inn,Mill\nDepot,0,4,6\nInn,5,0,inf\nMill,7,3,0\nTotal,12,7,inf\n",
        "Mill,Inn,Depot,Note,min\n6,4,0,checked,Depot\ninf,0,5,,Inn\n0,3,7,,Mill\n",
        "[[0, 4, 6], [5, 0, null], [7, 3, 0]]\n",
    ],
)
def test_every_layout_gives_the_same_matrix(read, matrix):
    assert read(STOPS, times=matrix).time_matrix.tolist() == TIMES


@pytest.mark.parametrize(
    "matrix", [",Depot,Inn\nDepot,0,4\nInn,5,0\n", "from,to,value\nDepot,Inn,4\nInn,Depot,5\n"]
)
def test_orders_for_one_site_are_no_distance_apart(read, matrix):
    instance = read("order no,site\nA1,Inn\n,Depot\nA2,Inn\n", distances=matrix)
    assert instance.distance_matrix.tolist() == [[0, 4, 4], [5, 0, 0], [5, 0, 0]]


@pytest.mark.parametrize(
    "matrix",
    [
        "from,to,km\nDepot,Inn,4\nDepot,Mill,6\nMill,Inn,3\n",
        ",Depot,Inn,Mill\nDepot,0,4,6\nInn,,0,3\nMill,,,0\n",
    ],
)
def test_one_direction_stands_for_both_where_none_has_two(read, matrix):
    assert read(STOPS, distances=matrix).distances.tolist() == [[0, 4, 6], [4, 0, 3], [6, 3, 0]]


def test_labels_line_up_columns_with_rows_where_the_stops_have_no_names(read):
    with pytest.raises(bcp.InputError, match="no names to match"):
        read("closes\n50\n50\n", times=",B,A\nA,4,0\nB,0,5\n")
    instance = read("closes\n50\n50\n", times=",2,1\n1,4,0\n2,0,5\n")
    assert instance.time_matrix.tolist() == [[0, 4], [5, 0]]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("0,20,30,40\n20,0,5,6\n30,5,0,7\n40,6,7,0\n", "4 rows, but there are 3 stops"),
        (",11,12\n11,0,4\n12,5,0\n", "no site called '13'"),
        (
            ",Depot,Inn,Farm,Dock\nDepot,0,1,1,1\nInn,1,0,1,1\nFarm,1,1,0,1\nDock,1,1,1,0\n",
            "'Mill'",
        ),
        ("from,to,time\n" + TRIPS.replace("Mill,Inn,3\n", ""), "trip from 'Mill' to 'Inn'"),
        ("from,to,time\n" + TRIPS + "Depot,Inn,9\n", "line 8: .* was given before, as 4"),
        ("0,4,6\n5,0,2 h\n7,3,0\n", "some entries have a unit and some have none"),
        ('{"durations": [[0, 1], [1, 0]]}\n', "must be 3 lists of 3 numbers"),
        ('{"code": "TooBig"}\n', "the error 'TooBig'"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(read, matrix, message):
    with pytest.raises(bcp.InputError, match=message):
        read(STOPS, times=matrix)


def test_times_in_seconds_beside_clock_times_can_be_certified(read, tmp_path):
    stops = "name,window\nDepot,07:00-18:00\nInn,08:00-09:00\n"
    day = read(stops, times="s,Depot,Inn\nDepot,0,700\nInn,710,0\n", distances="0,3\n4,0\n")
    bcp.solve_vrptw(day, certificate=tmp_path / "proof")
    assert bcp.verify(day, tmp_path / "proof") == bcp.Verdict("optimal", 7, 7)


def test_osrms_table_is_in_seconds_and_metres_and_the_stops_order(read):
    stops = "name,lat,lon,closes\nInn,48.1,11.0,10:00\nDepot,48.0,11.0,18:00\n"
    sources = [{"location": [11.0, 48.1]}, {"location": [11.0, 48.0]}]
    table = {
        "code": "Ok",
        "durations": [[0, 930], [900, 0]],
        "distances": [[0, 12500.5], [None, 0]],
    }
    text = json.dumps(table | {"sources": sources}, indent=1)
    instance = read(stops, times=text, distances=text)
    assert instance.time_matrix.tolist() == [[0, 15], [15.5, 0]]
    assert instance.distance_matrix.tolist() == [[0, math.inf], [12500.5, 0]]
    with pytest.raises(bcp.InputError, match="number 2 of the sources lies 11 km from that stop"):
        read(stops, times=json.dumps(table | {"sources": sources[::-1]}, indent=1))


def test_osrms_small_negative_entries_are_zero_and_its_estimates_are_named(read):
    table = {"durations": [[0, -0.4], [60, 0]], "fallback_speed_cells": [[1, 0]]}
    instance = read("name,closes\nDepot,18:00\nInn,12:00\n", times=json.dumps(table, indent=1))
    assert instance.time_matrix.tolist() == [[0, 0], [1, 0]]
    assert "1 trip with no road estimated" in dict(instance.source.understood)["Times"]


@pytest.mark.parametrize("matrix", ["0,9,4\n9,0,9\n5,9,0\n", "0,4\n5,0\n"])
def test_a_bare_matrix_may_have_the_ignored_rows_or_not(read, matrix):
    instance = read("name\nDepot\nInn\nMill\n", times=matrix, rows={"ignore": "name:Inn"})
    assert instance.time_matrix.tolist() == [[0, 4], [5, 0]]


def test_a_list_of_trips_is_read_past_the_rows_that_show_its_columns(read):
    sites = range(60)
    stops = "id\n" + "".join(f"s{site}\n" for site in sites)
    trips = "".join(f"s{i};s{j};{i},{j:02}\n" for i in sites for j in sites)
    matrix = read(stops, distances="from;to;km\n" + trips).distances
    assert (matrix[59, 58], matrix[0, 7]) == (59.58, 0.07)
    with pytest.raises(bcp.InputError, match="line 3602: the row has 4 cells"):
        read(stops, distances="from;to;km\n" + trips + "s1;s2;1;02\n")


def test_ids_in_another_order_are_not_taken_for_row_numbers(read):
    stops, matrix = "id,name\n,Depot\n{},Mill\n{},Inn\n", ",0,1,2\n0,0,4,6\n1,4,0,2\n2,6,2,0\n"
    assert read(stops.format(1, 2), times=matrix).time_matrix[0].tolist() == [0, 4, 6]
    with pytest.raises(bcp.InputError, match="the matrix has no site called"):
        read(stops.format(2, 1), times=matrix)


@pytest.mark.parametrize(("title", "minutes"), [("at rush hour", 2), ("in hours", 120)])
def test_a_rush_hour_is_no_unit(read, title, minutes):
    instance = read(
        "name,closes\nDepot,18:00\nInn,12:00\n", times=f"Travel times {title}\n0,2\n2,0\n"
    )
    assert instance.time_matrix[0, 1] == minutes


def test_a_matrix_is_converted_without_a_copy():
    matrix = Matrix(Place(Path()), np.array([[0.0, 600], [90, 0]]), SECOND, "")
    assert matrix.converted(MINUTE) is matrix.values
    assert matrix.values.tolist() == [[0, 10], [1.5, 0]]
