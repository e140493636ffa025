"""The search for partitions, on every tour of a small problem, under the root's duals and cuts."""

import numpy as np
import pytest

from bcp.cuts import rank1
from bcp.enumeration.partitions import PartitionSearch
from bcp.formulation.columns import EnumeratedRoutes
from bcp.formulation.duals import DualBound, Duals
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Rank1Row, Rows
from bcp.scaling.problem import Fleet, Problem
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.settings import Settings
from pricing import Threads
from tests.oracles.brute_force import all_tours, best_plans, random_problem
from tests.tools.points import all_plans


def prepared(seed, limits):
    problem, rng = random_problem(seed, size=7), np.random.default_rng(seed)
    run, networks = Run(problem, Settings(), limits), Networks.of(problem, "ng-8", Limits())
    cuts = [
        Rank1Row(tuple(rng.permutation(7)[: len(weights)] + 1), weights, denominator)
        for weights, denominator in (rank1.TRIPLE, *rank1.LARGER) * 2
    ]
    rows = Rows.of(problem).with_cuts(cuts)
    values = np.r_[rng.uniform(0, 60, 7), np.zeros(len(rows.groups)), rng.uniform(-9, 0, len(cuts))]
    duals, columns = Duals(values, rows, run.ceiling), networks.columns_of(all_tours(problem))
    while (costs := duals.reduced_costs(columns, networks)).min(initial=0) < 0:
        values[:7] -= 2
        duals = Duals(values, rows, run.ceiling)
    dual_bound = DualBound.of(duals, [0] * len(problem.fleets))
    return run, EnumeratedRoutes.of(columns, costs, 2**62), dual_bound


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("threads", [1, 2])
def test_the_best_plan_is_found_within_the_narrowest_gap(seed, threads):
    run, enumerated, dual_bound = prepared(seed, Limits())
    run.threads = Threads(threads)
    plans = best_plans(run.problem)
    target = plans[0][0] + 1 if plans else run.incumbent.cutoff
    run.incumbent.cutoff = target
    with run.threads:
        assert PartitionSearch(run, enumerated, dual_bound).search(target, max_work=10)
    assert run.incumbent.cost == (plans[0][0] if plans else None)


def test_among_plans_of_one_cost_the_only_one_within_the_gap_is_found():
    """Under a row from branching, the reduced costs of plans that cost the same may differ."""
    none, late, free = np.zeros(8, int), np.append(0, [9] * 7), np.zeros((8, 8), int)
    rising = np.triu(free == 0, 1)
    rising[1:, 0] = True
    fleet = Fleet(free, free, rising, opens=0, closes=9, capacity=2, count=7)
    problem = Problem((fleet,), 7, late // 9, none, late, np.zeros((0, 3), int), late, none)
    plans, rows = all_plans(problem), Rows.of(problem)
    columns = Networks.of(problem, "ng-8", Limits()).columns_of(all_tours(problem))
    for seed in range(100):
        run = Run(problem, Settings(), Limits())
        costs = np.random.default_rng(seed).integers(1, 1000, len(columns))
        of_tour = dict(zip(columns, costs.tolist(), strict=True))
        least = min(sum(of_tour[tour] for tour in plan) for plan in plans)
        dual_bound = DualBound(Duals(np.zeros(len(rows)), rows, run.ceiling), -least)
        run.incumbent.cutoff = 1
        routes = EnumeratedRoutes.of(columns, costs, 2**62)
        assert PartitionSearch(run, routes, dual_bound).search(1, max_work=10)
        assert run.incumbent.cost == 0


def test_a_search_without_work_claims_nothing():
    run, enumerated, dual_bound = prepared(1, Limits())
    assert not PartitionSearch(run, enumerated, dual_bound).search(run.incumbent.cutoff, max_work=0)


def test_no_memory_is_an_exception():
    with pytest.raises(MemoryError):
        PartitionSearch(*prepared(1, Limits(memory=1)))
