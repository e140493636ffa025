"""Side constraints, waypoints and resources with a cost, in `Instance` and in `check`."""

import math
import pickle
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from bcp import Constraint, InputError, Instance, VehicleType, check
from bcp.plugins import Resource
from tests.oracles.exact_plans import best_plans, every_route, plan_cost
from tests.tools.random_instances import build, draw, mixed_rules

LINE = [(0, 0), (3, 0), (7, 0), (5, 0)]
ONES = np.ones((4, 4))


def count_arcs(state, tail, head):
    state[0] += 1
    return state[0] <= 4


def arcs_so_far(state, tail, head):
    return state[0]


def test_a_waypoint_needs_no_visit_and_may_have_several():
    instance = Instance(LINE, waypoints=[3], vehicle_types=[VehicleType(max_stops=2)], demands=1)
    assert check(instance, [[1, 2]]).feasible
    report = check(instance, [[1, 3, 2, 3]])
    assert report.feasible
    assert (report.routes[0].customers, report.routes[0].visits) == ((1, 2), (1, 3, 2, 3))
    assert check(instance, report.routes) == report


@pytest.mark.parametrize(
    ("routes", "fault"),
    [([[1, 2], [3]], "serves no customer"), ([[1, 3, 3, 2]], "returns to waypoint 3")],
)
def test_waypoints_alone_make_no_route_and_no_arc(routes, fault):
    (violation,) = check(Instance(LINE, waypoints=[3]), routes).violations
    assert fault in violation


def test_a_constraint_counts_only_its_types():
    fleet = [VehicleType(name="van"), VehicleType(name="bike", returns=False)]
    bikes = Constraint(ONES, lower=2, upper=2, vehicle_types="bike")
    instance = Instance(LINE, vehicle_types=fleet, constraints=[bikes])
    assert check(instance, [(0, [1]), (1, [2, 3])]).feasible
    assert check(instance, [(1, [1]), (0, [2, 3])]).violations == (
        "constraint 0 has a sum of 1, which is under its bound of 2",
    )


def test_a_constraint_may_be_a_multiple_of_distances_with_forbidden_arcs():
    roads = Instance(distances=[[0, 1, math.inf], [1, 0, 1], [1, 1, 0]])
    budget = Constraint(0.1 * roads.distance_matrix, upper=0.3)
    assert check(replace(roads, constraints=[budget]), [[1, 2]]).feasible


def test_a_resource_charges_by_the_state_before_each_arc():
    instance = Instance(LINE, resources=[Resource([0], count_arcs, cost=arcs_so_far)])
    assert check(instance, [[1, 3, 2]]).cost == 14 + 0 + 1 + 2 + 3


def test_a_cost_that_is_not_whole_is_refused():
    instance = Instance(LINE, resources=[Resource([0], count_arcs, cost=lambda *_: 0.5)])
    with pytest.raises(InputError, match=r"costs 0\.5 from depot 0 to customer 1"):
        check(instance, [[1, 2, 3]])


def test_loops_among_waypoints_have_a_limit_only_where_they_can_pay():
    instance, loops = Instance(LINE, waypoints=[2, 3]), [[1, 2, 3, 2, 3, 2]]
    assert check(instance, loops)
    assert check(replace(instance, constraints=[Constraint(np.ones((4, 4)), upper=9)]), loops)
    report = check(replace(instance, constraints=[Constraint(np.ones((4, 4)), lower=1)]), loops)
    assert report.violations == ("route 1: its 5 waypoints in a row are over the limit of 4",)


def test_the_first_customers_keep_waypoints_and_constraints():
    arcs = np.arange(16).reshape(4, 4)
    whole = Instance(LINE, waypoints=[3], constraints=[Constraint(arcs, upper=9)])
    part = pickle.loads(pickle.dumps(whole.first(1)))
    assert (part.waypoints, list(part.customers)) == ((2,), [1])
    assert part.constraints[0].arcs.tolist() == [[0, 1, 3], [4, 0, 7], [12, 13, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda: {"waypoints": [0]}, "stop 0 cannot be a waypoint"),
        (lambda: {"waypoints": 3}, "waypoints must be a list"),
        (lambda: {"waypoints": [3], "demands": [0, 1, 1, 1]}, "waypoint 3 has a demand"),
        (lambda: {"waypoints": [3], "skip_costs": [0, 1, 1, 1]}, "waypoint 3 has a skip cost"),
        (lambda: {"constraints": [ONES]}, "must be a list of bcp.Constraint"),
        (lambda: {"constraints": [Constraint(ONES)]}, "needs a lower bound"),
        (lambda: {"constraints": [Constraint(ONES, 2, 1)]}, "no sum lies between"),
        (lambda: {"constraints": [Constraint(ONES, math.nan)]}, "must be a number"),
        (lambda: {"constraints": [Constraint(np.ones((3, 3)), 1)]}, "arcs for 3 stops"),
        (lambda: {"constraints": [Constraint(ONES * math.inf, 1)]}, "inf from depot 0 to"),
        (lambda: {"constraints": [Constraint(ONES, 1, vehicle_types=[1])]}, "the fleet lacks"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(LINE, **arguments())


def test_check_agrees_with_brute_force():
    verdicts = set()
    for seed in range(60):
        data, random = draw(seed, mixed_rules(seed) - {"soft windows"}), Random(seed)
        if not 1 < (size := len(data["demands"])) - data["depots"] < 5:
            continue
        for name in {"demands", "pickups", "skip_costs"} & data.keys():
            data[name][-1] = data[name][0]
        arcs = [[random.randint(-2, 5) for _ in range(size)] for _ in range(size)]
        data |= {
            "waypoints": [size - 1],
            "constraints": [{"arcs": arcs, "lower": 2, "upper": 9, "vehicle_types": [0]}],
            "resources": [Resource([0], count_arcs, cost=arcs_so_far)],
        }
        instance, best = build(data), [plan for _, plan in best_plans(data).values()]
        for plan in *best, *([route] for route in list(every_route(data))[::5]):
            report, cost = check(instance, plan), plan_cost(data, plan)
            assert report.feasible == (cost is not None)
            assert report.feasible or plan not in best
            assert cost is None or report.cost == pytest.approx(float(cost))
            verdicts.add(report.feasible)
    assert verdicts == {True, False}
