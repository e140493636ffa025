"""The programs in examples/ run, are short, use only public names, and are listed in the manual."""

import ast
import csv
import re
import runpy
from importlib import import_module
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import pytest

from tests.test_layers import imported

ROOT = Path(__file__).parents[1]
PROGRAMS = sorted((ROOT / "examples").glob("*.py"))
MODULES = "bcp", "bcp.events", "bcp.examples", "bcp.plugins", "pricing"
PUBLIC = {*MODULES, *(f"{name}.{it}" for name in MODULES for it in import_module(name).__all__)}

each_program = pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)


def private_names(program):
    attributes = [n for n in ast.walk(ast.parse(program.read_bytes())) if type(n) is ast.Attribute]
    dotted = [ast.unparse(node) for node in attributes if ast.unparse(node.value) in MODULES]
    ours = {name for name in (*imported(program), *dotted) if name.split(".")[0] in MODULES}
    return ours - PUBLIC | {node.attr for node in attributes if node.attr.startswith("_")}


@each_program
def test_it_runs_in_an_empty_folder_and_says_what_it_found(program, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(program)])
    runpy.run_path(str(program), run_name="__main__")
    assert capsys.readouterr().out.strip()


@each_program
def test_it_is_short_and_uses_only_public_names(program):
    assert len(program.read_bytes().splitlines()) < 60
    assert private_names(program) == set()


def test_a_private_name_is_noticed(write):
    program = write("import bcp, bcp.lp\nfrom bcp.plugins import np\nbcp.solve, bcp.read(0)._x")
    assert private_names(program) == {"bcp.lp", "bcp.plugins.np", "bcp.solve", "_x"}


def test_the_manual_lists_them_all():
    page = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"\]\(\.\./examples/(.+?)\)", page)) == [p.name for p in PROGRAMS]


def test_the_table_of_scores_has_the_best_candidate_chosen(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples/branching_scores.py"), run_name="__main__")
    rows = csv.DictReader(Path("branching_scores.csv").read_text(encoding="utf-8").splitlines())
    nodes = [list(group) for _, group in groupby(rows, itemgetter("seed", "node"))]
    assert len(nodes) > 3
    for candidates in nodes:
        (chosen,) = (row for row in candidates if row["chosen"] == "True")
        assert float(chosen["score"]) == max(float(row["score"]) for row in candidates)
