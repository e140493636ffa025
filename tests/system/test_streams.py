"""A closed or full stream, a full disk and a lack of memory each cost one line at the most."""

import subprocess
import sys
from pathlib import Path

import pytest

import bcp
from bcp.cli import main
from bcp.formats.writing import RENDERERS

STOPS = "name,x,y\nDepot,0,0\nInn,3,4\n"
SOLUTION = "Route #1: 1\nCost 10\n"


@pytest.fixture(autouse=True)
def desk(write, tmp_path, monkeypatch):
    write(STOPS, "stops.csv")
    monkeypatch.chdir(tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("redirection", "code", "message"),
    [
        ("2>&-", 0, ""),
        ("2>/dev/full", 0, ""),
        ("-q >/dev/full", 2, "bcp: the output cannot be written: No space"),
    ],
)
def test_the_files_are_saved_whatever_becomes_of_the_streams(redirection, code, message):
    command = f'"$0" -m bcp solve stops.csv --threads 1 -o plan.sol {redirection}'
    ended = subprocess.run(["sh", "-c", command, sys.executable], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.count("\n")) == (code, bool(message))
    assert ended.stderr.startswith(message)
    assert "Solving" not in ended.stdout
    assert Path("plan.sol").read_text() == SOLUTION


def test_names_reach_a_pipe_whole(write):
    write("name,x,y\nDepot,0,0\nŁódź 東京,3,4\n", "stops.csv")
    printed = subprocess.check_output([sys.executable, "-m", "bcp", "solve", "stops.csv", "-q"])
    assert "Łódź 東京".encode() in printed


def out_of_memory(*arguments, **options):
    raise MemoryError


def test_a_file_that_needs_too_much_memory_does_not_cost_the_others(monkeypatch, capsys):
    monkeypatch.setitem(RENDERERS, ".html", out_of_memory)
    line = "solve stops.csv -q -o plan.html -o plan.sol"
    assert main(line.split()) == 2
    assert capsys.readouterr().err == "bcp: plan.html: not written: out of memory\n"
    assert Path("plan.sol").read_text() == SOLUTION


def test_running_out_of_memory_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(bcp, "read", out_of_memory)
    assert main(["solve", "stops.csv"]) == 4
    assert capsys.readouterr().err == "bcp: out of memory\n"
