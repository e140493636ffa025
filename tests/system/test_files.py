"""No output replaces an input of its own solve, by any name, or is lost to a file in use."""

import os
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import bcp
from bcp.cli import main
from bcp.system.files import replace_file

STOPS = "name,x,y,demand\ndepot,0,0,0\nshop,3,4,1\n"
MATRIX = ",depot,shop\ndepot,0,5\nshop,5,0\n"
TABLES = {"fleet": "type,capacity\nvan,5\n", "distances": MATRIX, "times": MATRIX}


@pytest.fixture
def inputs(write, tmp_path, monkeypatch):
    """The files of one solve, in the working folder. None may have changed in the end."""
    monkeypatch.chdir(tmp_path)
    texts = {f"{name}.csv": text for name, text in (TABLES | {"stops": STOPS}).items()}
    texts["start.sol"] = "Route #1: 1\n"
    paths = {write(text, name): text for name, text in texts.items()}
    yield list(texts)
    assert {path: path.read_text() for path in paths} == paths


def solve(**options):
    tables = {name: f"{name}.csv" for name in TABLES}
    return bcp.solve_vrptw("stops.csv", initial_routes="start.sol", **tables, **options)


def refused():
    return pytest.raises(bcp.InputError, match="would replace an input")


@pytest.mark.parametrize("symbolic", [True, False])
def test_no_output_from_python_replaces_an_input(inputs, symbolic, request):
    link = request.getfixturevalue("symlink") if symbolic else os.link
    result = solve()
    for name in inputs:
        link(name, f"{name}.png")
        with refused():
            result.write(name)
        with refused():
            result.plot(f"{name}.png")
        for option in "checkpoint", "certificate":
            with refused():
                solve(**{option: f"{name}.png"})


@pytest.mark.parametrize("option", ["checkpoint", "certificate"])
def test_a_result_does_not_replace_its_checkpoint_or_certificate(kite, tmp_path, option):
    result = bcp.solve_vrptw(kite, **{option: tmp_path / "kite.json"})
    with refused():
        result.write(tmp_path / "kite.json")


def test_an_open_file_is_known_also_from_another_folder(inputs, tmp_path, monkeypatch):
    with Path("stops.csv").open() as file:
        instance = bcp.read(file, capacity=5)
    monkeypatch.chdir(tmp_path.parent)
    with refused():
        bcp.solve_vrptw(instance, customers=1).write(tmp_path / "stops.csv")


def test_an_earlier_output_is_replaced(inputs, write):
    solve().write(path := write("old", "plan.sol"))
    assert path.read_text() == "Route #1: 1\nCost 10\n"


@pytest.mark.parametrize(
    "options",
    [
        "-o fleet.csv",
        "-o start.sol --initial-routes start.sol",
        "-o new.json --checkpoint new.json",
        "--plot new.png --certificate ./new.png",
        "--certificate stops.csv",
    ],
)
def test_the_command_refuses_before_it_solves(inputs, options, capsys):
    assert main(["solve", "stops.csv", "--fleet", "fleet.csv", *options.split()]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert "would replace an input" in err


def test_a_batch_replaces_none_of_its_inputs(inputs):
    bcp.solve_batch("stops.csv", "out", fleet="fleet.csv")
    Path("out/results.csv").write_text("instance,cost\nstops,10\n")
    with refused():
        bcp.solve_batch("stops.csv", "out", fleet="fleet.csv", best_known="out/results.csv")
    Path("out/logs/stops.log").unlink()
    os.link("stops.csv", "out/logs/stops.log")
    with refused():
        bcp.solve_batch("stops.csv", "out", fleet="fleet.csv")


def test_a_plan_is_saved_beside_a_file_that_stays_in_use(inputs, write, monkeypatch):
    kept = [write("old", "plan.sol"), write("old", "plan (2).sol")]
    if sys.platform != "win32":  # elsewhere an open file can be replaced
        monkeypatch.setattr(Path, "replace", Mock(side_effect=PermissionError))
    with kept[0].open(), pytest.raises(bcp.InputError, match=r"saved as plan \(3\).sol"):
        solve().write("plan.sol")
    assert [path.read_text() for path in kept] == ["old", "old"]
    assert Path("plan (3).sol").read_text() == "Route #1: 1\nCost 10\n"


def test_a_file_that_is_held_for_a_moment_is_waited_for(write, monkeypatch):
    path, replace = write("old"), Path.replace

    def refuse_once(*_):
        monkeypatch.setattr(Path, "replace", replace)
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse_once)
    replace_file(path, b"new")
    assert path.read_text() == "new"


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows lets a program hold a file")
def test_a_file_that_a_spreadsheet_holds_is_refused_before_the_solve(inputs, write, capsys):
    import _winapi

    share_only_reading = 1
    arguments = _winapi.GENERIC_WRITE, share_only_reading, 0, _winapi.OPEN_EXISTING, 0, 0
    held = _winapi.CreateFile(str(write("old", "plan.csv")), *arguments)
    code = main(["solve", "stops.csv", "--capacity", "5", "-o", "plan.csv"])
    _winapi.CloseHandle(held)
    out, err = capsys.readouterr()
    assert (code, out) == (2, "")
    assert "plan.csv: cannot be written: another program has it open" in err
