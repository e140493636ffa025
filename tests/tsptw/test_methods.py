from collections import Counter
from dataclasses import replace

import pytest

from bcp.arcflow.cuts.separation import EXTRA_CUTS
from bcp.arcflow.parameters import ArcParameters
from bcp.heuristics.local_search import LocalSearch
from bcp.search.limits import Limits, StopReason
from bcp.tsptw import labeling, search, solver
from bcp.tsptw.solver import METHODS
from tests.oracles.small_tours import all_plans, optimum_and_runner_up, random_problem, solved


@pytest.fixture
def unaided(monkeypatch):
    """No heuristic, a beam of one and early branching, so that small problems reach every part."""
    for module, name in (
        (solver, "find_any_tour"),
        (solver, "follow_the_lp"),
        (labeling, "find_any_tour"),
        (LocalSearch, "improve"),
    ):
        monkeypatch.setattr(module, name, lambda *_: None)
    monkeypatch.setattr(search, "TABLE_WORK", 0)
    monkeypatch.setattr(search, "MEMORY_STEP", 1)
    beam = {"first_width": 1, "widening": 2, "ascent_steps": 2}
    return [ArcParameters(patience=0, bucket_patience=1, bucket_stall=10, **beam)]


@pytest.mark.parametrize("method", METHODS)
def test_the_optimum_is_that_of_brute_force(method):
    for seed in range(15):
        outcome = solved(random_problem(seed), method, Limits())
        assert (outcome.cost, outcome.stop_reason) == (optimum_and_runner_up(seed)[0], None), seed


@pytest.mark.parametrize(
    ("method", "part"),
    [
        ("labeling", "iterations"),
        ("branch-and-cut", "branchings"),
        ("time-buckets", "branchings"),
        ("propagation", "events"),
    ],
)
def test_the_proof_alone_finds_the_optimum(method, part, unaided):
    met = Counter()
    for seed in range(60):
        least, runner_up = optimum_and_runner_up(seed)
        snapshots, initial = [], runner_up if seed % 2 else None
        outcome = solved(
            random_problem(seed),
            method,
            Limits(),
            unaided,
            initial=initial,
            on_snapshot=snapshots.append,
        )
        assert (outcome.cost, outcome.stop_reason) == (least, None), seed
        assert least is None or max(snapshot.bound for snapshot in snapshots) == least, seed
        met.update({part: bool(getattr(outcome.statistics, part)), "infeasible": least is None})
    assert met[part]
    assert met["infeasible"]


@pytest.mark.parametrize("method", ["branch-and-cut", "time-buckets"])
def test_the_optional_parts_keep_the_optimum(method, unaided):
    every = {"extra_cuts": tuple(EXTRA_CUTS), "extra_bucket_cuts": tuple(EXTRA_CUTS)}
    parameters = [replace(unaided[0], patience=9, bucket_triangles=True, **every)]
    families = set()
    for seed in range(30):
        outcome = solved(random_problem(seed), method, Limits(), parameters)
        assert (outcome.cost, outcome.stop_reason) == (optimum_and_runner_up(seed)[0], None), seed
        families.update(outcome.statistics.cuts)
    assert families & {*EXTRA_CUTS}


@pytest.mark.parametrize("method", METHODS)
def test_a_stopped_search_keeps_a_valid_bound(method, unaided):
    stopped = 0
    for seed in filter(all_plans, range(20)):
        limits = Limits()

        def stop_at_a_bound(snapshot, limits=limits):
            if snapshot.bound:
                limits.stop(StopReason.CALLBACK)

        outcome = solved(random_problem(seed), method, limits, unaided, on_snapshot=stop_at_a_bound)
        assert 0 < outcome.bound <= all_plans(seed)[0][0]
        stopped += outcome.stop_reason is StopReason.CALLBACK
    assert stopped


@pytest.mark.parametrize("method", METHODS)
def test_a_load_that_does_not_fit_has_no_tour(method):
    problem = random_problem(next(filter(all_plans, range(20))))
    fleet = replace(problem.fleets[0], capacity=int(problem.demand.sum()) - 1)
    outcome = solved(replace(problem, fleets=(fleet,)), method, Limits())
    assert (outcome.plan, outcome.stop_reason) == (None, None)
