import os
import signal
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import bcp
from bcp.batch import run
from bcp.batch.configuration import FileContent, RunConfiguration
from bcp.batch.isolation import attempt
from bcp.batch.job import Job
from bcp.batch.sources import find_files
from bcp.system.memory import default_limit
from tests.batch.mishaps import has_ended, signed_in, solver, table, until

WINDOWS = sys.platform == "win32"
ENDED_BY_CTRL_C = 0xC000013A
not_on_macos = pytest.mark.skipif(sys.platform == "darwin", reason="needs Linux or Windows")


def test_each_failure_is_a_row_and_the_rest_go_on(spoke, out):
    reasons = {
        "segfault": "crashed with " + ("exit code" if WINDOWS else "signal 11"),
        "allocate": "out of memory",
        "raise": "RuntimeError: two lines",
        "exit": "exited without an answer",
        "sigint": "interrupted",
    }
    if not WINDOWS:
        reasons["oom-kill"] = "SIGKILL, most likely for running out of memory"
    for title in reasons:
        folder = spoke(f"{title}.txt", title=title).parent
    spoke("typo.txt", reach="five")
    reasons["typo"] = "typo.txt, line 8"
    if not WINDOWS:
        (folder / "link.txt").symlink_to("nowhere")
        os.mkfifo(folder / "pipe.txt")
        reasons |= {"link": "cannot be read", "pipe": "not a plain file"}
    spoke("whole.txt", reach=7)

    bcp.solve_batch(folder, out, solver=solver, jobs=2)

    rows = {row["instance"]: row for row in table(out)}
    assert (rows["whole"]["status"], rows["whole"]["cost"]) == ("optimal", "14.0")
    for name, reason in reasons.items():
        assert (rows[name]["status"], rows[name]["cost"]) == ("error", "")
        assert reason in rows[name]["reason"]
        assert reason in (out / "logs" / f"{name}.log").read_text()
    assert rows["typo"]["reason"].startswith("typo.txt")
    assert "mishaps.py" in (out / "logs" / "segfault.log").read_text()


def test_solves_at_once_split_the_default_memory_limit(spoke, out):
    files = [spoke(name, title="tell-memory") for name in ("a.txt", "b.txt")]
    rows = bcp.solve_batch(files, out, solver=solver, jobs=8).rows
    assert {row.reason for row in rows} == {f"RuntimeError: {default_limit() // 2}"}


def test_a_hung_solve_is_killed(spoke, out, monkeypatch):
    monkeypatch.setattr(run, "GRACE", 1.0)
    (row,) = bcp.solve_batch(spoke("a.txt", title="hang"), out, solver=solver, time_limit=0).rows
    assert (row.status, row.reason) == ("error", "hung: killed after 1 s")


@not_on_macos
def test_a_child_stuck_in_native_code_dies_with_a_killed_parent(spoke, launch, desk):
    spoke("a.txt", title="hang-with-gil")
    batch = launch()
    (child,) = until(lambda: signed_in(desk))
    batch.kill()
    assert until(lambda: has_ended(child))


def test_ctrl_c_ends_the_children_and_keeps_only_finished_rows(spoke, launch, desk, out):
    spoke("a.txt")
    spoke("b.txt", title="hang-with-gil")
    batch = launch(jobs=1)
    (child,) = until(lambda: signed_in(desk))
    (desk / "ctrl-c").touch()
    assert batch.wait(120) == (ENDED_BY_CTRL_C if WINDOWS else -signal.SIGINT)
    assert has_ended(child)
    assert [row["instance"] for row in table(out)] == ["a"]


@not_on_macos
def test_peak_memory_is_the_childs_own(spoke):
    ballast = b"x" * (300 << 20)
    job = Job(
        "a", FileContent.of(spoke("a.txt")), RunConfiguration.of(solver, {}), 120, Path("unused")
    )
    assert 10 < attempt(job, lambda: False).columns["peak_memory_mib"] < len(ballast) >> 20


def test_a_worker_with_another_release_solves_nothing(spoke):
    configuration = replace(RunConfiguration.of(solver, {}), release="0.0.1")
    answer = attempt(
        Job("a", FileContent.of(spoke("a.txt")), configuration, 120, Path("unused")), lambda: False
    )
    assert answer.columns["status"] == "error"
    assert "install 0.0.1" in answer.columns["reason"]


def test_a_pattern_that_the_shell_has_left_names_its_files(spoke):
    files = [spoke(name) for name in ("a1.txt", "a2.txt", "b[1].txt", "b1.txt")]
    assert find_files([files[0].with_name("a*.txt"), files[2]], ()) == files[:3]


def test_a_table_that_a_spreadsheet_holds_ends_no_batch(spoke, out, monkeypatch, caplog):
    def unless_held(draft, target, replace=Path.replace):
        if target.name == "results.csv":
            raise PermissionError
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", unless_held)
    monkeypatch.setattr("bcp.system.files._PAUSES", ())
    assert bcp.solve_batch(spoke("a.txt"), out, solver=solver).rows[0].solved
    assert "results.csv: cannot be written" in caplog.text
    assert not list(out.glob("results*"))
