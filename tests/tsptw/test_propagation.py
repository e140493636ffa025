import math

import numpy as np
import pytest

from bcp.arcflow.parameters import ArcParameters
from bcp.arcflow.relaxation import SCALE
from bcp.heuristics.local_search import LocalSearch
from bcp.scaling.problem import Fleet, Problem
from bcp.search.limits import Limits
from bcp.tsptw import propagation, solver
from bcp.tsptw.depth_first import HEAD_DUAL, SIZE, TAIL_DUAL, Model, explore, root
from bcp.tsptw.preprocessing import tour_network
from tests.oracles.small_tours import all_plans, optimum_and_runner_up, random_problem, solved


@pytest.fixture
def unaided(monkeypatch):
    for module, name in (
        (solver, "find_any_tour"),
        (solver, "follow_the_lp"),
        (LocalSearch, "improve"),
    ):
        monkeypatch.setattr(module, name, lambda *_: None)


def model_of(network, cuts=(), multipliers=()):
    cuts = np.array(cuts, bool).reshape(-1, *network.allowed.shape)
    matrices = map(np.ascontiguousarray, (network.cost, network.time, network.quickest))
    return Model(*matrices, cuts, np.array(multipliers, np.int64))


def tours_below(network, model, below):
    """The search is broken off and taken up again after every step."""
    stack, depth = root(model, network.allowed, network.opens, network.closes), 0
    while (depth := explore(model, stack, depth, below, 1)[0]) >= 0:
        if depth == network.sink:
            yield tuple(stack.order[1:-1].tolist())


@pytest.mark.parametrize("cuts", [0, 6])
def test_the_search_lists_exactly_the_tours_below_a_threshold(cuts):
    for seed in filter(all_plans, range(60)):
        network, plans = tour_network(random_problem(seed), Limits()), all_plans(seed)
        rng = np.random.default_rng(seed)
        sets = rng.random((cuts, network.vertices)) < 0.5
        sets[:, 1], sets[:, -1] = True, False  # so every tour leaves each of them
        model = model_of(network, [np.outer(s, ~s) for s in sets], rng.integers(0, 15, cuts))
        for cost, _ in plans[0], plans[:40][-1]:
            for below in cost, cost + 1:
                expected = sorted(plan[0].customers for each, plan in plans if each < below)
                assert sorted(tours_below(network, model, below)) == expected, seed


def domains_at_the_root(successors):
    """Given those of each vertex but the sink, with no costs and no windows."""
    allowed = np.zeros((len(successors) + 1,) * 2, bool)
    for tail, heads in enumerate(successors):
        allowed[tail, heads] = True
    zeros, quickest = np.zeros((2, *allowed.shape), np.int64)
    quickest[-1, :-1] = 1  # nothing follows the sink
    model = Model(zeros, zeros, quickest, allowed[None][:0], zeros[0, :0])
    stack, depth = root(model, allowed, zeros[0], zeros[0]), 0
    while depth == 0:
        depth = explore(model, stack, depth, 1, 1)[0]
    sizes = stack.nodes[0, SIZE, :-1]
    return [sorted(stack.successors[tail, :size]) for tail, size in enumerate(sizes)]


def test_two_tails_with_two_heads_keep_them_from_all_others():
    domains = domains_at_the_root([[1, 2, 3, 4], [3, 4], [3, 4], [1, 2, 4, 5], [1, 2, 3, 5]])
    assert domains == [[1, 2], [3, 4], [3, 4], [1, 2, 5], [1, 2, 5]]


def test_an_arc_that_would_close_a_cycle_is_removed():
    domains = domains_at_the_root([[1, 4, 5], [2], [3], [1, 4, 5, 6], [1, 5, 6], [1, 4, 6]])
    assert domains[3] == [4, 5, 6]


@pytest.mark.parametrize("lagrangian_cuts", [True, False])
@pytest.mark.parametrize("end", [0, 1])
def test_either_end_alone_finds_the_optimum(end, lagrangian_cuts, unaided, monkeypatch):
    monkeypatch.setattr(propagation, "cycle", lambda both: iter(lambda: both[end], None))
    parameters, fails = [ArcParameters(lagrangian_cuts=lagrangian_cuts)], 0
    for seed in range(40):
        outcome = solved(random_problem(seed), "propagation", Limits(), parameters)
        assert (outcome.cost, outcome.stop_reason) == (optimum_and_runner_up(seed)[0], None), seed
        fails += outcome.statistics.events["fails"]
    assert fails


def test_the_assignment_under_the_multipliers_has_the_bound_of_the_lp(unaided, monkeypatch):
    raised = 0
    for seed in filter(all_plans, range(30)):
        stacks = []

        def first_step(model, stack, depth, below, steps, stacks=stacks):
            explore(model, stack, depth, below, 1)
            stacks.append((model, stack))
            return -1, 0

        monkeypatch.setattr(propagation, "explore", first_step)
        statistics = solved(random_problem(seed), "propagation", Limits()).statistics
        ((model, stack),) = stacks
        duals = stack.nodes[0, TAIL_DUAL, :-1].sum() + stack.nodes[0, HEAD_DUAL, 1:].sum()
        bound = (duals + model.multipliers.sum()) / SCALE
        assert math.isclose(bound, statistics.bound_after_cuts, abs_tol=0.05), seed
        raised += bound > statistics.bound_before_cuts + 1
    assert raised


def test_sets_of_more_than_one_word(unaided):
    """Seventy customers on a line, numbered at random. Each window reaches to its neighbours."""
    places = np.append(0, 1 + np.random.default_rng(0).permutation(70))
    length, allowed = np.abs(places[:, None] - places), ~np.eye(71, dtype=bool)
    opens, closes = (places > 0) * 2 * (places - 1), (places > 0) * (2 * places + 3)
    fleet, gaps = Fleet(length, length, allowed, 0, 999, 1, 1), np.zeros((0, 3), np.int64)
    problem = Problem((fleet,), 1, 0 * places, opens, closes, gaps, closes, 0 * places)
    outcome = solved(problem, "propagation", Limits())
    assert (outcome.cost, outcome.stop_reason) == (2 * 70, None)
