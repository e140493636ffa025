"""A checkpoint goes on under the same functions of the caller's, and under no others."""

import os
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import bcp
from bcp.checkpoints import file
from bcp.checkpoints.code import code_fingerprint
from bcp.plugins import Resource
from tests.tools.deep_trees import DAY, PLAIN

SETTINGS = "LIMIT = 11\nOTHER = 0\n"
PLUGIN = """
import functools, logging
from collections import namedtuple
from dataclasses import dataclass
import numpy as np
import limits

TABLE = {"heavy": [12], "names": {"a", "b", "c"}, "weights": np.array([13])}
PAIR = namedtuple("Pair", "first second")(0, 14)
problem = object()

@functools.cache
def cached():
    return 15

def read(module, extra=16, *, more=17):
    return module.LIMIT + extra + more

def closure(number):
    return lambda: number

@dataclass
class Separator:
    most: int
    shared = 18

    @property
    def bound(self):
        return self.most + 19

    def __call__(self, point, given):
        logging.getLogger("cuts").debug("%s", np.median(point.problem.demand))
        return [read(limits) + cached() + inner() + PAIR.second for _ in TABLE]

inner = closure(20)
plugin = functools.partial(Separator(21), given=22)
"""


@pytest.fixture
def fingerprint_of(monkeypatch):
    def of(change=lambda text: text):
        for name, text in ("limits", SETTINGS), ("plugin", PLUGIN):
            monkeypatch.setitem(sys.modules, name, module := type(sys)(name))
            exec(change(text), vars(module))
        return code_fingerprint(module.plugin, compiled=False)

    return of


@pytest.mark.parametrize("old", [*map(str, range(11, 23)), "median"])
def test_all_that_a_function_can_reach_counts(fingerprint_of, old):
    new = "99" if old.isdigit() else "mean"
    assert fingerprint_of(lambda text: text.replace(old, new)) != fingerprint_of()


def test_comments_and_what_it_does_not_read_do_not(fingerprint_of):
    def edited(text):
        return "# A note.\n" + text.replace("OTHER = 0", "OTHER = 1").replace("object()", "5")

    assert fingerprint_of(edited) == fingerprint_of()


def test_another_process_finds_the_same(fingerprint_of, write, tmp_path):
    write(SETTINGS, "limits.py"), write(PLUGIN, "plugin.py")
    script = (
        "import plugin; from bcp.checkpoints.code import code_fingerprint as of; "
        "print(of(plugin.plugin, compiled=False))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == fingerprint_of()


MOST_STOPS = 4


def few_stops(state, tail, head):
    state[0] += head > 0
    return state[0] <= MOST_STOPS


def idle(point):
    return [][:MOST_STOPS]


def test_a_search_with_a_resource_goes_on_unless_that_has_changed(write, tmp_path, monkeypatch):
    day = replace(bcp.read(write(DAY), customers=15), resources=[Resource([0], few_stops)])
    options = {"settings": PLAIN, "checkpoint": tmp_path / "saved"}
    assert bcp.solve_vrptw(day, node_limit=1, **options).stop_reason == "node_limit"
    assert any(search.nodes for search in file.read(tmp_path / "saved").searches.values())
    resumed = bcp.solve_vrptw(day, **options)
    expected = bcp.solve_vrptw(write(DAY), customers=15, max_stops=MOST_STOPS)
    assert (resumed.status, resumed.cost) == ("optimal", expected.cost)

    with pytest.raises(bcp.InputError, match="differs in resources"):
        bcp.solve_vrptw(replace(day, resources=[Resource([0], few_stops, cost=min)]), **options)
    monkeypatch.setitem(globals(), "MOST_STOPS", 5)
    with pytest.raises(bcp.InputError, match="differs in resources"):
        bcp.solve_vrptw(day, **options)


@pytest.mark.parametrize("field", ["cuts", "branching"])
def test_a_plug_in_may_join_but_neither_change_nor_leave(kite, tmp_path, monkeypatch, field):
    def solve(*parts):
        settings = bcp.Settings(**{field: parts})
        return bcp.solve_vrptw(kite, settings=settings, checkpoint=tmp_path / "saved")

    assert solve().cost == solve(idle).cost == solve(idle).cost == 24
    with pytest.raises(bcp.InputError, match="idle, which has changed or is missing"):
        solve()
    monkeypatch.setitem(globals(), "MOST_STOPS", 5)
    with pytest.raises(bcp.InputError, match="idle, which has changed or is missing"):
        solve(idle)


def test_what_cannot_be_compared_is_refused(kite, tmp_path):
    lock = threading.Lock()

    def mine(point):
        with lock:
            return ()

    with pytest.raises(bcp.InputError, match="whether the cuts mine"):
        bcp.solve_vrptw(kite, settings=bcp.Settings(cuts=mine), checkpoint=tmp_path / "saved")


def test_pseudo_costs_add_up_over_the_runs(write, tmp_path):
    settings, path, probes = replace(PLAIN, strong_branching=True), tmp_path / "saved", []
    for nodes in 1, 0, 2:
        bcp.solve_vrptw(write(DAY), settings=settings, checkpoint=path, node_limit=nodes)
        (search,) = file.read(path).searches.values()
        probes.append(sum(count for count, _ in search.pseudo_costs.values()))
    assert 0 < probes[0] == probes[1] < probes[2]
