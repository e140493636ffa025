from pathlib import Path

import pytest

import bcp
from bcp.batch.known import Comparison
from bcp.batch.names import class_name
from bcp.batch.summary import summarise
from bcp.batch.timing import plot_solved, shifted_geometric_mean


def test_the_mean_is_shifted_and_counts_the_unsolved_at_the_limit():
    assert shifted_geometric_mean([0, 3, None], limit=15) == pytest.approx(3)  # 1 * 4 * 16 = 4^3
    assert shifted_geometric_mean([0, 3, 15.5], limit=15) == pytest.approx(3)


def test_the_plot_has_a_step_for_each_solved_instance(tmp_path):
    picture = plot_solved({"ours": [4, None, 1], "theirs": [None]}, 10, tmp_path / "solved.svg")
    ours, theirs = picture.axes[0].lines
    assert ours.get_xydata().tolist()[1:] == [[1, 1], [4, 2], [10, 2]]
    assert (ours.get_label(), theirs.get_label()) == ("ours: 2 of 3", "theirs: 0 of 1")
    assert "<svg" in (tmp_path / "solved.svg").read_text()


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("rc208.txt", "RC2"),
        ("C1_10_1.txt", "C1_10"),
        ("X-n101-k25.vrp", "X"),
        ("Pesant/rc201.0", "Pesant"),
    ],
)
def test_classes(file, name):
    assert class_name(Path(file)) == name


def row(name, status, **fields):
    return bcp.BatchRow(instance=name, key=name, file=name, sha256="", status=status, **fields)


def test_the_summary_has_a_line_for_each_class():
    rows = [
        row("R1_10_1", "error", seconds=0.1, reason="crashed"),
        row("R1_2_1", "optimal", seconds=0, gap=0),
        row("R1_2_2", "feasible", seconds=2, gap=0.1),
    ]
    found = {"R1_10_1": Comparison(), "R1_2_1": Comparison(0), "R1_2_2": Comparison(0.02)}
    text = summarise(rows, found, limit=15)
    assert [line.split() for line in text.splitlines()[1:4]] == [
        ["R1_2", "2", "1", "0", "3.00", "5.00%", "2", "1.00%"],
        ["R1_10", "1", "0", "1", "15.00", "-", "0", "-"],
        ["all", "3", "1", "1", "5.35", "5.00%", "2", "1.00%"],  # 256^(1/3) - 1
    ]
    assert text.endswith("Errors:\n  R1_10_1: crashed")


@pytest.mark.parametrize(
    ("status", "gap", "shown"),
    [
        ("unknown", None, "75.00%"),
        ("feasible", 1e-6, "0.01%"),
        ("feasible", 0.0, "-"),  # the number of vehicles is not proven
        ("error", None, "-"),
        ("infeasible", None, "0.00%"),
    ],
)
def test_the_gap_is_zero_only_if_all_are_solved(status, gap, shown):
    rows = [row("R101", "optimal", gap=0), *(row(f"R10{n}", status, gap=gap) for n in (2, 3, 4))]
    text = summarise(rows, {each.key: Comparison() for each in rows}, limit=15)
    assert text.splitlines()[1].split()[5] == shown


def test_a_row_has_the_roots_bounds(spoke, out):
    (only,) = bcp.solve_batch(
        spoke("a.txt"), out, settings=bcp.Settings(arc_lp=False, heuristics=())
    ).rows
    stats = bcp.read_result(out / "solutions/a.json", only.file).stats
    assert (only.bound_before_cuts, only.bound_after_cuts) == (
        stats.bound_before_cuts,
        stats.bound_after_cuts,
    )
    assert 9 < only.bound_after_cuts <= 10
