from collections import Counter

from bcp.arcflow import branch_and_cut
from bcp.arcflow.parameters import ArcParameters
from bcp.heuristics.local_search import LocalSearch
from tests.oracles.small_tours import optimum_and_runner_up, random_problem, solved


def test_the_optimum_is_that_of_brute_force():
    for seed in range(10):
        outcome = solved(random_problem(seed, 6, 3))
        assert (outcome.cost, outcome.stop_reason) == (optimum_and_runner_up(seed, 6, 3)[0], None)


def test_the_tree_alone_finds_the_optimum(monkeypatch):
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: None)
    branchings, infeasible = Counter(), 0
    for seed in range(60):
        least, runner_up = optimum_and_runner_up(seed, 6, 3)
        initial = runner_up if seed % 2 else None
        outcome = solved(
            random_problem(seed, 6, 3), parameters=[ArcParameters(patience=0)], initial=initial
        )
        assert (outcome.cost, outcome.stop_reason) == (least, None), seed
        branchings += outcome.statistics.branchings
        infeasible += least is None
    assert set(branchings) == {"vehicles", "arcs"}
    assert infeasible


def test_branching_alone_rules_out_infeasible_integral_points(monkeypatch):
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: None)
    monkeypatch.setattr(branch_and_cut, "separate", lambda *_: [])
    for seed in range(12):
        outcome = solved(random_problem(seed, 4, 2))
        assert outcome.cost == optimum_and_runner_up(seed, 4, 2)[0], seed
