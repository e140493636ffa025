import numpy as np
import pytest

from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.cuts.pool import CutPool
from bcp.arcflow.cuts.separation import separate, stages
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.network import fleet_network
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import SCALE, ArcRelaxation
from bcp.lp import LinearProgram, SimplexFailure
from bcp.search.run import Run
from tests.oracles.small_tours import all_plans, incidence, random_problem

FEASIBLE = [seed for seed in range(20) if all_plans(seed, 6, 3)]


def relaxed(seed):
    run = Run(random_problem(seed, 6, 3))
    return run, ArcRelaxation(run, BucketGraph.plain(fleet_network(run.problem, run.limits)))


@pytest.mark.parametrize("seed", FEASIBLE)
def test_a_certificate_holds_however_wrong_the_duals_are(seed, monkeypatch):
    run, relaxation = relaxed(seed)
    while cuts := separate(relaxation.solve()[0], stages(relaxation.graph), run.limits):
        relaxation.add_cuts(cuts)
    plans, rng = all_plans(seed, 6, 3), np.random.default_rng(seed)
    costs, taken = np.array([cost for cost, _ in plans]), incidence(relaxation.graph, plans)
    solve = LinearProgram.solve_or_refute
    for error in 0, 0.3, 5:

        def wrong(lp, error=error):
            values, duals, pivots = solve(lp)
            return values, duals + rng.normal(0, error, len(duals)), pivots

        monkeypatch.setattr(LinearProgram, "solve_or_refute", wrong)
        _, dual_bound = relaxation.solve()
        assert (dual_bound.bound + taken @ dual_bound.reduced_costs.clip(0) <= SCALE * costs).all()


def test_a_customer_with_no_arc_left_is_proven_infeasible():
    _, relaxation = relaxed(FEASIBLE[0])
    relaxation.restrict(relaxation.graph.head != 1, relaxation.routes)
    assert relaxation.solve() is None


def test_infeasibility_is_not_taken_on_trust(monkeypatch):
    _, relaxation = relaxed(FEASIBLE[0])
    solve = LinearProgram.solve_or_refute
    monkeypatch.setattr(LinearProgram, "solve_or_refute", lambda lp: (None, *solve(lp)[1:]))
    with pytest.raises(SimplexFailure, match="does not prove"):
        relaxation.solve()


def test_the_pool_returns_a_violated_cut_once():
    graph = relaxed(FEASIBLE[0])[1].graph
    first, second = np.eye(graph.arcs, dtype=np.int8)[:2]
    pool, point = CutPool(graph), Flow(graph, first.astype(float))
    pool.add(
        [
            Inequality("violated", first, 0),
            Inequality("tight", first, 1),
            Inequality("elsewhere", second, 0),
        ]
    )
    assert [cut.family for cut in pool.take_violated(point)] == ["violated"]
    assert pool.take_violated(point) == []


def test_the_pool_follows_the_arcs_that_are_deleted():
    graph = relaxed(FEASIBLE[0])[1].graph
    pool, units = CutPool(graph), np.eye(graph.arcs, dtype=np.int8)
    pool.add([Inequality("before", units[1], 0)])
    pool.keep_arcs(kept := np.arange(graph.arcs) > 0)
    first = units[1, kept]
    pool.add([Inequality("after", first, 0)])
    cuts = pool.take_violated(Flow(graph.with_arcs(kept), first.astype(float)))
    assert [cut.coefficients.tolist() for cut in cuts] == [first.tolist()] * 2
