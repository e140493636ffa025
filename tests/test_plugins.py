"""Whatever a plug-in proposes, within its contract or harmlessly outside it, the optimum stands."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import bcp
from bcp.examples import DEMO
from bcp.plugins import ArcRow, Candidate, Rank1Row, Restriction, Tour, accepts_inexact
from tests.oracles.brute_force import all_tours, best_plans, knotted_problem, random_problem
from tests.test_events import search_of
from tests.tools.trials import fired, judged, under

BARE = bcp.Settings(relaxation="none", cuts=(), heuristics=(), enumeration=False)


@pytest.fixture
def problem():
    return random_problem(6, size=7, plain=True)


def test_a_separator_adds_its_cuts(problem):
    def revisits(point):
        for customer in range(1, point.problem.size + 1):
            if any(tour.customers.count(customer) > 1 for tour, _ in point.routes):
                yield Rank1Row((customer,), (1,), 2)

    assert judged(problem, replace(BARE, cuts=revisits)).cuts["revisits"]


def test_a_rule_that_would_make_no_progress_is_passed_over(problem):
    def idle(point):
        yield Candidate("idle", (Restriction(), Restriction(forbidden=[])))

    assert judged(problem, replace(BARE, branching=idle)).branchings.keys() == {"arcs"}


def test_a_heuristic_is_believed_only_when_its_plan_is_feasible(problem):
    everyone = tuple(range(1, 8))
    plans = iter([[], [(0, everyone)], [(9, everyone)], [(0, ())], best_plans(problem)[0][1]])

    def oracle(point):
        return next(plans, None)

    statistics = judged(problem, replace(BARE, heuristics=oracle), head_start=False)
    assert statistics.events["plans from oracle"] == 1


def test_a_source_sees_reduced_costs_and_may_offer_anything(problem):
    tours = list(all_tours(problem))

    def listed(quote):
        costs = quote.reduced_costs()
        paying = [t for t in tours if costs[(0, *t.customers), (*t.customers, 8)].sum() < -1e-3]
        assert np.isinf(costs.diagonal()).all()
        return [Tour(0, (99,)), Tour(5, (1,)), Tour(0, (1, 1)), Tour(0, ()), *paying]

    settings = replace(BARE, ascent=False, column_sources=listed)  # or no column would be missing
    assert fired(judged(problem, settings))["columns from a plug-in"]


def test_an_error_in_a_plug_in_reaches_the_caller(problem):
    with pytest.raises(ZeroDivisionError):
        judged(problem, replace(BARE, cuts=lambda point: 1 / 0))


def test_a_batch_refuses_a_plug_in_that_its_processes_could_not_import(tmp_path):
    with pytest.raises(bcp.InputError, match="can be imported"):
        bcp.solve_batch(DEMO, tmp_path, settings=replace(BARE, cuts=lambda point: ()))


@pytest.mark.parametrize(
    ("cut", "complaint"),
    [
        (lambda point: ArcRow([10**6], [1], lower=1), "numbered from 0 to 80"),
        (lambda point: ArcRow([point.arc(1, 9)], [1], lower=1), "no arc from 1 to 9"),
        (lambda point: ArcRow([point.arc(1, 0)], [1], lower=1), "no arc that exists"),
        (lambda point: Rank1Row((1, 2, 8), (1, 1, 1), 2), "customers are 1 to 7"),
    ],
)
def test_a_cut_on_what_does_not_exist_is_an_error(problem, cut, complaint):
    with pytest.raises(ValueError, match=complaint):
        judged(problem, replace(BARE, cuts=lambda point: [cut(point)]))


def test_a_heuristic_may_close_a_node_whose_routes_are_enumerated():
    closed = 0
    for seed in range(20):
        problem = knotted_problem(seed, plain=True)
        best = best_plans(problem)[0][1]

        def late_oracle(point, best=best):
            return best if point.enumerated and point.converged else None

        statistics = judged(
            problem,
            under(
                bcp.Settings(heuristics=late_oracle), "enumeration at once", "partitions cut short"
            ),
        )
        closed += statistics.events["plans from late_oracle"]
    assert closed


def test_a_cut_that_a_known_plan_violates_is_refused():
    def one_route(point):
        leaving = [point.arc(0, customer) for customer in range(1, point.problem.size + 1)]
        yield ArcRow(leaving, [1] * len(leaving), upper=1)

    demo = bcp.read(Path(bcp.__file__).parent / "examples/demo.txt", customers=25)
    settings = bcp.Settings(cuts=(one_route,), relaxation="none", arc_lp=False, enumeration=False)
    with pytest.raises(ValueError, match="one_route gave a cut that the feasible plan"):
        bcp.solve_vrptw(demo, settings=settings, initial_routes=bcp.solve_vrptw(demo).routes)


@pytest.fixture(scope="module")
def plain_search():
    return search_of(bcp.solve_vrptw(DEMO, customers=35, settings=bcp.Settings(enumeration=False)))


@pytest.mark.parametrize("field", ["cuts", "branching", "heuristics", "column_sources"])
def test_an_idle_plug_in_that_accepts_inexact_solutions_changes_nothing(field, plain_search):
    parts = *getattr(bcp.Settings(), field), accepts_inexact(lambda _: ())
    settings = bcp.Settings(enumeration=False, **{field: parts})
    assert search_of(bcp.solve_vrptw(DEMO, customers=35, settings=settings)) == plain_search
    assert plain_search[0].events["proximal steps"]
    assert plain_search[0].cuts["rank-1"]


@pytest.mark.parametrize("field", ["cuts", "heuristics"])
def test_by_default_a_plug_in_is_given_solutions_of_the_lp(field):
    errors = []

    def watching(point):
        if point.converged:
            errors.append(np.abs(point.flows.sum(axis=0)[1:-1] - 1).max())
        return ()

    parts = *getattr(bcp.Settings(), field), watching
    bcp.solve_vrptw(DEMO, customers=35, settings=bcp.Settings(enumeration=False, **{field: parts}))
    assert max(errors) < 1e-6
