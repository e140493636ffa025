"""Workbooks, data frames and open files."""

import datetime as dt
import importlib
import io
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

import bcp
from bcp.formats.tables.cells import workbook

STOPS = [["name", "x", "y", "demand"], ["Depot", 0, 0, None], ["Inn", 3, 4, 1.125]]


def test_a_workbook_holds_the_stops_the_fleet_and_the_matrices(save, caplog):
    path = save(
        Vehicles=[["name", "capacity", "count"], ["van", 5, 1]],
        Monday=[["Week 19"], [], ["name", "demand", "closes"], ["Depot", 0, "6 PM"], ["Inn", 2]],
        Times_in_s=[[None, "Inn", "Depot"], ["Inn", 0, 660], ["Depot", 600, 0]],
        Distances=[["from", "to", "km"], ["Depot", "Inn", 1.125]],
    )
    instance = bcp.read(path)
    assert instance.time_matrix.tolist() == [[0, 10], [11, 0]]
    assert instance.distance_matrix[1, 0] == 1.125
    assert instance.vehicle_types == (bcp.VehicleType(name="van", capacity=5, count=1),)
    assert not caplog.text


@pytest.mark.parametrize(
    ("opens", "closes", "style"),
    [
        (dt.time(8, 10), dt.timedelta(hours=25.5), None),
        (8 / 24 + 10 / 1440, 25.5 / 24, "hh:mm"),
        (dt.datetime(2024, 5, 6, 8, 10), dt.datetime(2024, 5, 7, 1, 30), None),
        (810, 2530, "0000"),
        (8.1, 25.3, "00.00"),
    ],
)
def test_excels_own_times_are_clock_times(save, opens, closes, style):
    def styled(sheet):
        for cell in sheet["C3:D3"][0] if style else ():
            cell.number_format = style

    path = save(styled, Day=[["x", "y", "opens", "closes"], [0, 0], [3, 4, opens, closes]])
    assert bcp.read(path, speed=30).windows[1] == ((490, 1530),)


def test_a_stored_number_is_never_thousands(save):
    assert bcp.read(save(Day=[*STOPS, ["Mill", "1,5", 0, "2,5"]]), capacity=9).demands[1] == 1.125


def test_a_formula_with_no_value_is_not_an_empty_cell(save):
    with pytest.raises(bcp.InputError, match=r"sheet 'Day', row 4: demand is '=D3\*2'"):
        bcp.read(save(Day=[*STOPS, ["Mill", 1, 1, "=D3*2"]]), capacity=9)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(save, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_BYTES", 2**20)
    with zipfile.ZipFile(path := save(Day=STOPS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/padding", bytes(2**20))
    assert path.stat().st_size < 20_000
    with pytest.raises(bcp.InputError, match="unpacked, it is larger than the limit of 1 MB"):
        bcp.read(path)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_data_frame_is_a_table(library):
    kind = importlib.import_module(library).DataFrame  # late, so that Wine can do without Polars
    frame = kind(
        {
            "name": ["Depot", "Inn"],
            "x": [0.0, 1.125],
            "y": [0, 0],
            "demand": [float("nan"), 2.0],
            "opens": [None, dt.datetime(2024, 5, 6, 8, 30)],
            "closes": [dt.time(18), None],
            "service": [None, dt.timedelta(seconds=90)],
        }
    )
    instance = bcp.read(frame, speed=30, fleet=kind({"capacity": [5], "count": [1]}))
    assert (instance.coordinates[1, 0], instance.demands.tolist()) == (1.125, [0, 2])
    assert instance.windows == (((0, 1080),), ((510, float("inf")),))
    assert instance.service_times.tolist() == [0, 1.5]


def test_a_frames_index_counts_if_it_holds_labels():
    stops = pd.DataFrame({"name": ["Inn", "Depot", "Mill"], "demand": [1, 0, 1]})
    matrix = pd.DataFrame([[0, 4], [5, 0]], index=["Depot", "Inn"], columns=["Depot", "Inn"])
    for frame in stops.iloc[[1, 0]], stops.set_index("name").iloc[:2]:
        assert bcp.read(frame, times=matrix, capacity=1).time_matrix.tolist() == [[0, 4], [5, 0]]
    assert bcp.read(stops[:2], times=pd.DataFrame([[0, 4], [5, 0]]), capacity=1).times[0, 1] == 5


def test_an_open_file_is_read_from_where_it_stands(save):
    text = "name,x,y,demand\nDepot,0,0,0\nInn,3,4,1.125\n"
    with save(Day=STOPS).open("rb") as book:
        for file in io.StringIO(text), io.BytesIO(text.encode("utf-16")), book:
            assert bcp.read(file, capacity=9).demands[1] == 1.125
    with pytest.raises(bcp.InputError, match=r"day\.xlsx: cannot be read"):
        bcp.read(book)


def test_reading_csv_imports_no_library_for_other_sources(write):
    script = "import bcp, sys; bcp.read(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, write("x,y\n0,0\n3,4\n")]
    assert not {"pandas", "polars", "openpyxl"} & set(
        subprocess.check_output(command, text=True).split()
    )


@pytest.mark.parametrize("rest", ["Mill,4,3,\n", 'Mill,4,3,\nFarm,1,1,a 12" step\n'])
def test_a_stray_quote_swallows_no_stop(read, rest):
    start = 'name,x,y,note\nDepot,0,0,\nInn,0,3,"ring twice\n'
    assert len(read(start + 'at the back, by the bins, or, if shut, next door"\n').customers) == 1
    with pytest.raises(bcp.InputError, match="line 3: a quote is never closed"):
        read(start + rest)
