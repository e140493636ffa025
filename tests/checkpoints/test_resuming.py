"""A solve that is stopped or killed, and resumed, ends where brute force does."""

import json
import math
import subprocess
import sys
import time
from collections import Counter
from itertools import count, takewhile
from random import Random

import pytest

import bcp
from bcp.checkpoints import file, nodes
from bcp.checkpoints.checkpoint import Checkpoint
from bcp.driver import runner as searches
from bcp.driver.scale import scale
from bcp.price_and_cut.solver import branch_cut_and_price
from bcp.search.limits import Limits, StopReason
from bcp.search.run import Run
from tests.batch.mishaps import until
from tests.oracles.brute_force import best_plans
from tests.oracles.exact_plans import least_costs
from tests.tools.deep_trees import DAY, DEEP_SEEDS, PLAIN, PLAIN_FLAGS, deep_case
from tests.tools.random_instances import build, draw, mixed_rules


def resumed(problem, settings, path, snapshots, initial):
    """One run from the file, which is stopped at that snapshot."""
    limits, seen = Limits(), count(1)
    saved = file.read(path) if path.exists() else file.SavedSolve("", {}, {})
    checkpoint = Checkpoint(path, saved, 60, limits)

    def watch(_):
        if next(seen) >= snapshots:
            limits.stop(StopReason.CALLBACK)

    run = Run(problem, settings, limits, initial=initial, on_snapshot=watch)
    checkpoint.resume(run)
    outcome = branch_cut_and_price(run)
    checkpoint.end_search()
    return outcome


def test_a_search_that_is_stopped_again_and_again_proves_the_optimum(tmp_path):
    held = Counter()
    for seed in DEEP_SEEDS:
        (problem, settings), path = deep_case(seed), tmp_path / str(seed)
        plans, bound = best_plans(problem), 0
        initial = plans[1][1] if len(plans) > 1 else None
        for snapshots in count(4, 4):
            outcome = resumed(problem, settings, path, snapshots, initial)
            assert bound <= outcome.bound <= (plans[0][0] if plans else outcome.bound), seed
            bound, initial = outcome.bound, None
            if not outcome.stop_reason:
                break
            (search,) = file.read(path).searches.values()
            for node in (nodes.unpacked(entry.node, problem) for entry in search.nodes):
                held["children"] += node.depth > 0
                held["a root between rounds"] += not node.depth and node.solution is not None
                held["cuts"] += len(node.rows.cuts) > 0
                held["a pool"] += node.pool is not None
                held["resources"] += bool(node.graphs[0].resources)
                held["skips"] += bool(problem.skip_costs)
        assert outcome.cost == (plans[0][0] if plans else None), seed
    assert len(held) == 6
    assert all(held.values()), held


@pytest.mark.parametrize("ascent", [True, False])
def test_runs_too_short_for_one_lp_add_up_to_its_solution(day, tmp_path, ascent):
    problem = scale(bcp.read(day)).problem
    settings, limits = bcp.Settings(ascent=ascent), Limits(nodes=1)
    whole = branch_cut_and_price(Run(problem, settings, limits)).statistics
    runs = (resumed(problem, settings, tmp_path / "saved", 10, None) for _ in range(20))
    unsolved = list(takewhile(lambda run: run.statistics.bound_before_cuts is None, runs))
    assert 1 < len(unsolved) < 20
    assert sum(run.statistics.iterations for run in unsolved) < 2 * whole.iterations


@pytest.mark.parametrize("objective", ["distance", "vehicles"])
def test_each_search_of_a_solve_resumes_its_own_state(tmp_path, objective):
    for seed in range(15):
        data, path = draw(seed, mixed_rules(seed)), tmp_path / str(seed)
        if (instance := build(data)).resources or not (costs := least_costs(data)):
            continue
        options = {"objective": objective, "settings": PLAIN, "checkpoint": path, "threads": 1}
        runs = (bcp.solve_vrptw(instance, node_limit=1, **options) for _ in range(500))
        result = next(result for result in runs if not result.stop_reason)
        least = costs[min(costs)] if objective == "vehicles" else min(costs.values())
        assert result.cost == pytest.approx(float(least), rel=1e-5), seed


@pytest.fixture
def day(write):
    return write(DAY)


@pytest.fixture(scope="module")
def optimum(tmp_path_factory):
    (path := tmp_path_factory.mktemp("day") / "day.txt").write_text(DAY)
    return bcp.solve_vrptw(path).cost


def test_a_finished_solve_is_answered_from_its_checkpoint(day, tmp_path, optimum):
    bcp.solve_vrptw(day, checkpoint=tmp_path / "saved")
    again = bcp.solve_vrptw(day, checkpoint=tmp_path / "saved")
    assert (again.status, again.cost, again.stats.nodes) == ("optimal", optimum, 0)


@pytest.mark.parametrize("objective", ["distance", "vehicles"])
def test_a_run_with_no_time_still_has_what_was_saved(day, tmp_path, objective):
    options = {"objective": objective, "checkpoint": tmp_path / "saved"}
    first = bcp.solve_vrptw(day, node_limit=1, **options)
    again = bcp.solve_vrptw(day, time_limit=0, **options)
    assert again.cost == first.cost > 0
    assert (again.lower_bound, again.min_vehicles) == (first.lower_bound, first.min_vehicles)


def test_a_run_that_stopped_while_taking_vehicles_away_goes_on_with_that(
    day, tmp_path, monkeypatch
):
    options, starts = {"objective": "vehicles", "checkpoint": tmp_path / "saved"}, []
    first = bcp.solve_vrptw(day, on_progress=lambda progress: progress.cost, **options)
    monkeypatch.setattr(searches, "few_routes", lambda _, plan, *__: starts.append(plan) or plan)
    for _ in range(2):  # the first of these begins the exact search
        bcp.solve_vrptw(day, node_limit=1, **options)
    assert [len(plan) for plan in starts] == [len(first.routes)]


def test_data_that_is_scaled_twice_keeps_both_searches_apart(tmp_path):
    costly = {"due_times": [None, 1.5, None], "lateness_costs": 1e9, "windows": [(0, 1000)] * 3}
    instance, path = bcp.Instance([(0, 0), (1, 1), (2, 0)], **costly), tmp_path / "saved"
    runs = (bcp.solve_vrptw(instance, node_limit=1, checkpoint=path) for _ in range(50))
    result = next(result for result in runs if not result.stop_reason)
    assert (result.status, result.cost) == ("optimal", pytest.approx(2 + 2 * 2**0.5))
    assert len(file.read(path).searches) == 2


def test_saving_does_not_change_the_search(day, tmp_path):
    plain = bcp.solve_vrptw(day, threads=1).stats
    saved = bcp.solve_vrptw(day, threads=1, checkpoint=tmp_path / "saved", checkpoint_every=0).stats
    assert (saved.labels, saved.iterations) == (plain.labels, plain.iterations)


def test_hints_of_another_version_are_done_without(day, tmp_path, monkeypatch, optimum):
    bcp.solve_vrptw(day, settings=PLAIN, node_limit=12, checkpoint=tmp_path / "saved")
    monkeypatch.setattr(nodes, "HINTS_VERSION", 2)
    result = bcp.solve_vrptw(day, settings=PLAIN, checkpoint=tmp_path / "saved")
    assert (result.status, result.cost) == ("optimal", optimum)


def test_another_method_goes_on_from_the_plan_and_bound_and_keeps_the_nodes(day, tmp_path):
    path = tmp_path / "saved"
    branching = bcp.Settings(cuts=(), enumeration=False)
    first = bcp.solve_vrptw(day, settings=branching, node_limit=1, checkpoint=path)
    (before,) = file.read(path).searches.values()
    second = bcp.solve_vrptw(day, method="branch-and-cut", node_limit=0, checkpoint=path)
    (after,) = file.read(path).searches.values()
    assert (second.cost, second.lower_bound) == (first.cost, first.lower_bound)
    assert len(after.nodes) == len(before.nodes) == 2


def test_one_vehicle_keeps_its_tour_and_bound(tmp_path):
    square = bcp.Instance([(0, 0), (0, 3), (4, 3), (4, 0)], windows=[(0, 99)] * 4)
    assert bcp.solve_tsptw(square, checkpoint=tmp_path / "saved").cost == 14
    again = bcp.solve_tsptw(square, checkpoint=tmp_path / "saved", node_limit=0)
    assert (again.status, again.cost) == ("optimal", 14)


def test_ctrl_c_saves(day, tmp_path, ctrl_c):
    def press(progress):
        if progress.nodes == 3:
            ctrl_c()

    result = bcp.solve_vrptw(day, settings=PLAIN, checkpoint=tmp_path / "saved", on_progress=press)
    (search,) = file.read(tmp_path / "saved").searches.values()
    assert (result.stop_reason, search.bound) == ("interrupt", round(10 * result.lower_bound))
    assert search.nodes


def test_a_solve_that_is_killed_five_times_ends_at_the_optimum(day, tmp_path, optimum):
    path, random, bounds = tmp_path / "saved", Random(0), [0]
    command = [sys.executable, "-m", "bcp", "solve", day, "--json", "--quiet", *PLAIN_FLAGS]
    command += ["--checkpoint", path, "--checkpoint-every", "0"]

    def saved_nodes():
        try:
            return file.read(path).nodes if path.exists() else 0
        except bcp.InputError as error:
            if not isinstance(error.__cause__, PermissionError):
                raise
            return 0  # Windows lets no one open a file just as it is being replaced

    for _ in range(5):
        goal = saved_nodes() + random.randint(1, 3)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            until(lambda goal=goal: saved_nodes() >= goal or process.poll() is not None)
            time.sleep(random.uniform(0, 0.02))
            process.kill()
        assert process.returncode == (1 if sys.platform == "win32" else -9)
        bounds += [search.bound for search in file.read(path).searches.values()]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert bounds == sorted(bounds)
    assert min(progress["lower_bound"] for progress in result["history"]) >= bounds[-1] / 10
    assert (result["status"], result["cost"]) == ("optimal", optimum)


def test_two_roundings_of_a_load_are_saved_apart_if_the_first_type_makes_trips(tmp_path):
    demands = [(0, 0), (4, 1 / math.pi), (4, 1 - 1 / math.pi + 1e-11), (9, 0)]
    large = bcp.VehicleType(capacity=(9, 5), max_trips=2, fixed_cost=99)
    instance = bcp.Instance(
        [(0, 0), (3, 0), (4, 0), (5, 0)],
        demands=demands,
        windows=[(0, 30)] * 4,
        vehicle_types=[large, bcp.VehicleType(capacity=(9, 1))],
    )
    for _ in range(2):
        assert bcp.solve_vrptw(instance, checkpoint=tmp_path / "saved").cost == 6 + 8 + 10
