import itertools
import json
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

import bcp
from bcp.batch import child, folder, pool, run
from tests.batch.mishaps import signed_in, solver, table, until
from tests.tools.deep_trees import DAY, PLAIN


@pytest.fixture
def solved(monkeypatch):
    """The keys solved so far. Jobs run in this process and nothing is drawn, which is quicker."""
    keys = []

    def attempt(job, *_):
        keys.append(job.key)
        try:
            return child._report(job.configuration.solve(job.configuration.read(job.file)))
        except bcp.InputError as error:
            return child.Answer.failure(str(error))

    monkeypatch.setattr(pool, "attempt", attempt)
    monkeypatch.setattr(run, "usable_cores", lambda: 1)
    monkeypatch.setattr(run, "plot_solved", lambda *_: None)
    return keys


def costs(output):
    return {row["key"]: row["cost"] for row in table(output)}


def test_a_killed_batch_resumes_and_a_second_run_is_kept_out_meanwhile(spoke, launch, desk, out):
    files = [spoke("a.txt", 1), spoke("b.txt", 2, title="wait"), spoke("c.txt", 3)]
    batch = launch(jobs=1)
    until(lambda: signed_in(desk))
    with pytest.raises(bcp.InputError, match="another batch is running"):
        bcp.solve_batch(files, out, solver=solver, desk=str(desk))
    batch.kill()
    batch.wait()
    (first,) = table(out)

    (desk / "go").touch()
    bcp.solve_batch(files, out, solver=solver, desk=str(desk))
    assert costs(out) == {"a": "2.0", "b": "4.0", "c": "6.0"}
    assert table(out)[0] == first


def test_a_batch_cut_short_at_any_write_ends_the_same(spoke, tmp_path, solved, monkeypatch):
    files = [spoke("x/a.txt", 1), spoke("y/a.txt", 2)]
    replace_file = folder.replace_file
    for last in itertools.count():
        out, writes = tmp_path / f"out{last}", itertools.count()

        def fail_at_last(path, data, last=last, writes=writes, **options):
            if next(writes) == last:
                raise KeyboardInterrupt
            replace_file(path, data, **options)

        monkeypatch.setattr(folder, "replace_file", fail_at_last)
        try:
            bcp.solve_batch(files, out)
            break
        except KeyboardInterrupt:
            bcp.solve_batch(files, out)
        assert costs(out) == {"a": "2.0", "a~2": "4.0"}
        assert (out / "solutions" / "a~2.sol").read_text() == "Route #1: 1\nCost 4\n"
    assert last > 10


def test_only_missing_failed_and_changed_instances_run_again(spoke, out, solved):
    inputs = spoke("same.txt").parent
    for name in "changed", "no-row", "torn-row", "no-solution":
        spoke(f"{name}.txt")
    spoke("mended.txt", reach="five")
    bcp.solve_batch(inputs, out)
    solved.clear()

    spoke("changed.txt", 1)
    spoke("mended.txt", 2)
    spoke("new.txt", 3)
    (out / "rows" / "no-row.json").unlink()
    (out / "rows" / "torn-row.json").write_text('{"inst')
    (out / "solutions" / "no-solution.sol").unlink()
    bcp.solve_batch(inputs, out)
    assert sorted(solved) == ["changed", "mended", "new", "no-row", "no-solution", "torn-row"]
    assert [costs(out)[key] for key in ("changed", "mended", "new")] == ["2.0", "4.0", "6.0"]


def test_a_file_that_turns_bad_keeps_no_stale_solution(spoke, out, solved):
    bcp.solve_batch(spoke("a.txt"), out)
    bcp.solve_batch(spoke("a.txt", reach="five"), out)
    assert [row["status"] for row in table(out)] == ["error"]
    assert not list((out / "solutions").iterdir())


def test_a_spoilt_table_is_made_again_without_solving(spoke, out, solved):
    bcp.solve_batch(spoke("a.txt"), out)
    (out / "results.csv").write_text("instance;cost\na;1,0E+01\n")
    bcp.solve_batch(spoke("a.txt"), out)
    assert (solved, costs(out)) == (["a"], {"a": "10.0"})


def test_moved_files_keep_their_results(spoke, tmp_path, out, solved):
    spoke("x/a.txt", 1)
    spoke("y/a.txt", 2)
    bcp.solve_batch(tmp_path / "in", out)
    moved = (tmp_path / "in").rename(tmp_path / "moved")
    result = bcp.solve_batch([moved / "y", moved / "x"], out)
    assert solved == ["a", "a~2"]
    assert [(Path(row.file).parent, row.cost) for row in result.rows] == [
        (moved / "y", 4),
        (moved / "x", 2),
    ]


def test_files_with_one_name_each_get_a_row(spoke, out, solved):
    files = [spoke("x/a.txt", 1), spoke("y/a.txt", 1), spoke("x/a.vrp", 2), spoke("z/A.txt", 3)]
    rows = bcp.solve_batch([*files, files[0]], out).rows
    assert [(row.instance, row.key, row.cost) for row in rows] == [
        ("a", "a", 2),
        ("a", "a~2", 2),
        ("a", "a~3", 4),
        ("A", "A~4", 6),
    ]


def test_the_table_keeps_the_rows_of_earlier_runs(spoke, out, solved):
    bcp.solve_batch(spoke("x/a.txt", 1), out)
    assert len(bcp.solve_batch(spoke("y/a.txt", 2), out).rows) == 1
    assert costs(out) == {"a": "2.0", "a~2": "4.0"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"time_limit": 9}, "time_limit was unset and is now 9"),
        ({"rounding": "up"}, "rounding was unset and is now up"),
        ({"settings": bcp.Settings(box=False)}, "settings.box was True and is now False"),
        ({"preset": "classic"}, "settings.relaxation was"),
    ],
)
def test_other_settings_are_refused(spoke, out, solved, change, message):
    bcp.solve_batch(spoke("a.txt"), out)
    before = table(out)
    with pytest.raises(bcp.InputError, match=message):
        bcp.solve_batch(spoke("b.txt"), out, **change)
    assert table(out) == before


def test_the_same_settings_in_other_words_resume(spoke, out, solved):
    bcp.solve_batch(spoke("a.txt"), out, time_limit=60, preset="default")
    bcp.solve_batch(spoke("a.txt"), out, time_limit=60.0, seed=0, settings=bcp.Settings(), jobs=3)
    assert solved == ["a"]


def test_settings_may_change_while_nothing_has_succeeded(spoke, out, solved):
    assert bcp.solve_batch(spoke("a.txt"), out, customers=25).rows[0].status == "error"
    assert bcp.solve_batch(spoke("a.txt"), out, customers=1).rows[0].status == "optimal"


def test_a_fleet_file_counts_by_its_content(write, out, solved):
    stops = write("name,x,y,demand\ndepot,0,0,0\nshop,3,4,1\n", "stops.csv")
    fleet = write("type,capacity,fixed cost\nvan,5,100\n", "fleet.csv")
    assert bcp.solve_batch(stops.parent, out, fleet=fleet).rows[0].cost == 110
    assert solved == ["stops"]
    write("type,capacity,fixed cost\nvan,5,200\n", "fleet.csv")
    with pytest.raises(bcp.InputError, match="fleet was sha256"):
        bcp.solve_batch(stops, out, fleet=fleet)


@pytest.mark.parametrize(("version", "message"), [(2, "version is 2"), ("1", "damaged")])
def test_another_format_is_refused(spoke, out, solved, version, message):
    bcp.solve_batch(spoke("a.txt"), out)
    manifest = json.loads((out / "batch.json").read_text())
    assert (manifest["format"], manifest["version"]) == ("bcp-batch", 1)
    (out / "batch.json").write_text(json.dumps(manifest | {"version": version}))
    with pytest.raises(bcp.InputError, match=message):
        bcp.solve_batch(spoke("a.txt"), out)


def test_json_that_is_nested_too_deeply_counts_as_damaged(spoke, out, solved, caplog):
    bcp.solve_batch(spoke("a.txt"), out)
    (out / "rows" / "a.json").write_text("[" * 100_000)
    bcp.solve_batch(spoke("a.txt"), out)
    assert solved == ["a", "a"]
    assert "nested too deeply" in caplog.text
    (out / "batch.json").write_text("[" * 100_000)
    with pytest.raises(bcp.InputError, match=r"batch\.json: damaged.*nested too deeply"):
        bcp.solve_batch(spoke("a.txt"), out)


def test_a_table_that_no_batch_wrote_is_left_alone(spoke, out):
    out.mkdir()
    (out / "results.csv").write_text("mine")
    with pytest.raises(bcp.InputError, match=r"holds results\.csv but no batch\.json"):
        bcp.solve_batch(spoke("a.txt"), out)
    assert (out / "results.csv").read_text() == "mine"


def test_a_folder_is_searched_for_instances_only(spoke, solved):
    inputs = spoke("a.txt").parent
    spoke("deep/rc201.0")
    for name in "README", "notes.md", ".hidden":
        shutil.copy(inputs / "a.txt", inputs / name)
    (inputs / "a.sol").write_text("Route #1: 1\n")
    with suppress(OSError):  # Windows asks for a privilege
        (inputs / "deep" / "loop").symlink_to(inputs)
    for _ in range(2):  # the second run finds the first one's output among its inputs
        assert [row.instance for row in bcp.solve_batch(inputs, inputs).rows] == ["a", "rc201.0"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timelimit": 5}, "did you mean 'time_limit'"),
        ({"time_limit": -1}, "time_limit"),
        ({"rounding": "sideways"}, "sideways"),
        ({"customers": -1}, "customers"),
        ({"initial_routes": [[1]]}, "no option 'initial_routes'"),
        ({"jobs": 0}, "jobs"),
        ({"solver": lambda instance: None}, "can be imported"),
        ({"best_known": "absent.csv"}, "absent.csv"),
        ({"inputs": "absent.txt"}, "no such file"),
        ({"inputs": []}, "at least one"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_written(spoke, out, options, message):
    with pytest.raises(bcp.InputError, match=message):
        bcp.solve_batch(**{"inputs": spoke("a.txt"), "output": out} | options)
    assert not out.exists()


def test_a_longer_limit_continues_what_stopped_at_the_shorter(write, out):
    day, options = write(DAY), {"settings": PLAIN, "threads": 1, "jobs": 1}
    (stopped,) = bcp.solve_batch(day, out, time_limit=0.1, **options).rows
    assert (stopped.reason, len(list((out / "checkpoints").iterdir()))) == ("time_limit", 1)
    assert bcp.solve_batch(day, out, time_limit=0.1, **options).rows == (stopped,)
    (row,) = bcp.solve_batch(day, out, time_limit=100, **options).rows
    assert (row.status, row.cost) == ("optimal", bcp.solve_vrptw(day).cost)
    assert "resuming" in (out / "logs" / "input.log").read_text()
    assert not list((out / "checkpoints").iterdir())
    assert bcp.solve_batch(day, out, **options).rows == (row,)


def test_a_row_and_its_checkpoint_outlast_a_failed_run_and_a_new_release(
    write, out, monkeypatch, caplog
):
    day, options = write(DAY), {"settings": PLAIN, "threads": 1, "jobs": 1}
    rows = bcp.solve_batch(day, out, time_limit=0.1, **options).rows
    (checkpoint,) = (out / "checkpoints").iterdir()
    asked = []
    monkeypatch.setattr(
        pool,
        "attempt",
        lambda job, *_: asked.append(job.checkpoint) or child.Answer.failure("killed"),
    )
    monkeypatch.setattr(bcp, "__version__", "9.9")
    assert bcp.solve_batch(day, out, time_limit=100, **options).rows == rows
    assert "keeps its result from the shorter limit, as this run failed: killed" in caplog.text
    assert asked == [checkpoint]
