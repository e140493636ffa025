import math
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

import bcp
from bcp import Instance, VehicleType
from bcp.driver.scale import scale
from bcp.scaling.problem import MAX_COST, MAX_RESOURCE
from bcp.scaling.units import exact_factor
from tests.oracles.exact_plans import every_route, route_cost
from tests.tools.random_instances import build, draw, mixed_features


@pytest.mark.parametrize(
    ("values", "factor"),
    [
        ([1, 2.5, 0.1 + 0.2], 10),
        ([0.25, 3], 4),
        ([1 / 3, 0.5], 6),
        ([10, 25], Fraction(1, 5)),
        ([123.456789, 1], 10**6),
        ([0, 0], 1),
        ([math.sqrt(2), math.sqrt(3), math.pi], None),
    ],
)
def test_the_exact_factor_is_the_smallest(values, factor):
    assert exact_factor([np.array(values, float)]) == factor


def test_time_includes_service_and_leaving_the_depot_includes_the_fixed_cost():
    van = VehicleType(fixed_cost=7)
    instance = Instance(
        [(0, 0), (1, 1)],
        windows=[(0, 9), (2, 3)],
        service_times=1,
        vehicle_types=[van],
        rounding="truncate-1",
    )
    scaling = scale(instance)
    (fleet,) = scaling.problem.fleets
    assert scaling.exact
    assert (fleet.cost * scaling.cost.step).round(9).tolist() == [[0, 8.4], [1.4, 0]]
    assert (fleet.time * scaling.time.step).round(9).tolist() == [[0, 1.4], [2.4, 0]]


@pytest.mark.parametrize(
    "arguments",
    [
        {"windows": [(0, 2147483647), (0.5, 1e9), (0, 1e300)]},
        {"windows": [(1.7e9, math.inf), (1.7e9 + 0.5, 1.7e9 + 90), None]},
        {"windows": [None, (1e15, 2e15), None]},
        {"demands": [0, 1e15, 1e-3], "capacity": 1e15},
        {"vehicle_types": [VehicleType(fixed_cost=1e14, distance_cost=1e-3)]},
        {"due_times": 1, "lateness_costs": 1e12},
        {"due_times": 0, "lateness_costs": math.pi, "service_times": math.e},
    ],
)
@pytest.mark.parametrize("cautious", [False, True])
def test_extreme_values_stay_within_the_integer_ranges(arguments, cautious):
    scaling = scale(Instance([(0, 0), (1, 1), (2, 5)], **arguments), cautious=cautious)
    problem, (fleet,) = scaling.problem, scaling.problem.fleets
    resources = np.hstack([fleet.time.ravel(), problem.closes, problem.demand, fleet.closes])
    assert 0 <= resources.min() <= max(resources.max(), fleet.capacity) <= MAX_RESOURCE
    assert 0 <= problem.plan_cost(scaling.plan([(0, (1,)), (0, (2,))])) <= MAX_COST


@pytest.mark.parametrize("seed", range(120))
def test_routes_keep_their_feasibility_and_never_gain_cost(seed):
    features = mixed_features(seed)
    data = draw(seed, features)
    scaling, cautious = scale(build(data)), scale(build(data), cautious=True)
    assert scaling.exact or "irrationals" in features
    for route in islice(every_route(data), 0, None, 1 + len(data["demands"]) ** 2 // 4):
        (tour,), cost = scaling.plan([route]), route_cost(data, *route)
        scaled = scaling.problem.tour_cost(tour)
        if scaling.exact:
            assert scaled == (None if cost is None else cost * scaling.cost.factor)
        elif cost is None:
            assert cautious.problem.tour_cost(tour) is None
        else:
            assert cost - Fraction(1, 100) <= scaled / scaling.cost.factor <= cost + 1e-12


@pytest.mark.parametrize(("most", "trips"), [(65, 1), (31, None)])
def test_more_loads_than_a_label_holds_are_refused(most, trips):
    def solved(loads):
        van = bcp.VehicleType(capacity=(1,) * loads, max_trips=trips)
        demands = [(amount,) * loads for amount in (0, 1, 1)]
        places = [(0, 0), (3, 0), (4, 0)]
        return bcp.solve_vrptw(bcp.Instance(places, demands=demands, vehicle_types=[van]))

    assert solved(most).cost == 14
    with pytest.raises(bcp.InputError, match=r"vehicle type 0 need 6\d numbers.* the limit is 64"):
        solved(most + 1)
