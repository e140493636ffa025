import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import bcp
from bcp.driver.local_plans import local_plan
from bcp.driver.scale import scale
from bcp.heuristics.ruin import RuinAndRecreate, _vehicles_are_costly
from bcp.scaling.problem import Tour
from bcp.search.limits import Limits
from tests.oracles.brute_force import crowded_problem, knotted_problem, optimum, random_problem
from tests.tools.ruled_problems import PROBLEM_RULES, with_rules

LEG = 0.003


def begun(problem, plan=(), seed=0):
    search = RuinAndRecreate(problem, seed, np.zeros(1, np.int32))
    search.start(plan, problem.max_vehicles)
    return search


def after(legs, plans):
    return list(islice(plans, legs))[-1]


@pytest.mark.parametrize("draw", [random_problem, knotted_problem, crowded_problem])
def test_every_plan_is_feasible_and_nearly_all_are_optimal(draw):
    feasible = optimal = 0
    for seed in range(40):
        problem = draw(seed, size=6)
        plan, least = after(3, begun(problem).anneal(LEG, lambda: False)), optimum(problem)
        assert plan is None or problem.plan_cost(plan) is not None
        feasible += least is not None
        optimal += plan is not None and problem.plan_cost(plan) == least
    assert optimal >= 0.9 * feasible > 15


@pytest.mark.parametrize("rule", PROBLEM_RULES)
def test_every_plan_keeps_a_rule_and_nearly_all_are_optimal(rule):
    feasible = optimal = 0
    for seed in range(15):
        problem = with_rules(random_problem(seed, size=6), {rule}, seed)
        plan, least = after(3, begun(problem).anneal(LEG, lambda: False)), optimum(problem)
        assert plan is None or problem.plan_cost(plan) is not None
        feasible += least is not None
        optimal += least is not None and problem.plan_cost(plan or ()) == least
    assert optimal >= 0.8 * feasible > 4


def test_routes_are_taken_away_until_no_fewer_will_do():
    for seed in range(15):
        problem = random_problem(seed, size=6, plain=True)
        alone = tuple(Tour(0, (customer,)) for customer in range(1, 7))
        plan = after(8, begun(problem, alone).eliminate(LEG, lambda: False))
        assert problem.plan_cost(plan) is not None
        assert optimum(replace(problem, max_vehicles=len(plan) - 1)) is None


def test_a_seed_gives_the_same_plans():
    problem = random_problem(3, size=30, plain=True)
    one, same, other = (
        after(1, begun(problem, seed=seed).anneal(1e-4, lambda: False)) for seed in (1, 1, 2)
    )
    assert one == same != other


@pytest.mark.parametrize("tour", [Tour(0, (99,)), Tour(0, (0,)), Tour(7, (1,))])
def test_a_start_that_names_what_does_not_exist_is_refused(tour):
    with pytest.raises(ValueError, match="malformed"):
        begun(random_problem(0, plain=True), (tour,))


NO = math.inf


@pytest.mark.parametrize(
    ("times", "rules", "visits"),
    [
        ([[0, 1, 1], [1, 0, NO], [1, NO, 0]], {"windows": [None, (0, 1), None]}, (1, 0, 2)),
        ([[0, 9, 1], [1, 0, 9], [9, 1, 0]], {"waypoints": [2]}, (2, 1)),
        (
            [[0, 9, 1], [1, 0, 9], [9, 1, 0]],
            {"waypoints": [2], "windows": [None, (0, 3), None]},
            (2, 1),
        ),
        (
            [[0, NO, 1, NO], [1, 0, NO, NO], [NO, NO, 0, 1], [NO, 1, NO, 0]],
            {"waypoints": [2, 3]},
            (2, 3, 1),
        ),
    ],
)
def test_a_reload_or_waypoint_replaces_an_arc_that_is_closed_slow_or_costly(times, rules, visits):
    van = bcp.VehicleType(count=1, max_trips=1 if "waypoints" in rules else None)
    plan = local_plan(bcp.Instance(times=times, vehicle_types=[van], **rules), Limits(), seed=0)
    assert plan.routes[0].visits == visits


def test_a_route_moves_up_to_a_larger_vehicle_once_that_pays():
    """Two small vans cost 2 x (10 + 2). The large one costs 20 + 2, for two stops only."""
    fleet = [bcp.VehicleType(capacity=k, fixed_cost=10 * k) for k in (1, 2)]
    places, start = [(0, 0), (1, 0), (1, 0)], (Tour(0, (1,)), Tour(0, (2,)))
    problem = scale(bcp.Instance(places, demands=[0, 1, 1], vehicle_types=fleet)).problem
    search = begun(problem, start)
    search.run(LEG)
    assert [tour.fleet for tour in search.best()] == [1]


@pytest.mark.parametrize(("depot", "fixed_cost", "costly"), [(5, 0, 0), (5, 9, 1), (-50, 0, 1)])
def test_vehicles_are_worth_saving_at_a_fixed_cost_or_a_far_depot(depot, fixed_cost, costly):
    places, van = [(depot, 0), *((x, 0) for x in range(11))], bcp.VehicleType(fixed_cost=fixed_cost)
    problem = scale(bcp.Instance(places, vehicle_types=[van])).problem
    assert _vehicles_are_costly(problem) == costly
