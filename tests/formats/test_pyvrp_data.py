import math
from random import Random

import numpy as np
import pytest
import pyvrp
from pyvrp.constants import MAX_VALUE

import bcp


def random_data(seed):
    """Two depots and three clients, with every feature that `from_pyvrp` takes."""
    random = Random(seed)
    loads, grouped = random.randint(0, 2), [] if seed % 4 else [0, 2]

    def some(**ranges):
        return {k: random.randint(*span) for k, span in ranges.items() if random.random() < 0.4}

    def amounts(low, high):
        return [random.randint(low, high) for _ in range(loads)]

    depots = [
        pyvrp.Depot(place, **some(tw_early=(0, 20), tw_late=(20, 90), service_duration=(1, 6)))
        for place in range(2)
    ]
    clients = [
        pyvrp.Client(
            random.randint(1, 4),
            amounts(0, 5),
            amounts(0, 5),
            required=random.random() < 0.5 and client not in grouped,
            group=0 if client in grouped else None,
            **some(release_time=(0, 0) if seed % 2 else (1, 30)),
            **some(service_duration=(1, 5), tw_early=(0, 30), tw_late=(30, 60), prize=(1, 30)),
        )
        for client in range(3)
    ]
    groups = [pyvrp.ClientGroup(grouped, required=seed % 8 == 0)] if grouped else []
    shipments = [
        pyvrp.Shipment(
            *random.sample(range(1, 5), 2), amount=amounts(0, 5), prize=9, required=seed % 2 == 0,
            **some(pickup_tw_late=(20, 60), delivery_tw_early=(1, 30)),
            pickup_service_duration=2,
        )
        for _ in range(seed % 3 == 0)
    ]  # fmt: skip
    types = []
    for profile in range(2):
        rules = some(
            start_depot=(0, 1), end_depot=(0, 1), fixed_cost=(1, 9), tw_early=(0, 20),
            tw_late=(40, 80), shift_duration=(15, 50), max_overtime=(1, 9), max_distance=(15, 40),
            unit_distance_cost=(0, 3), unit_duration_cost=(1, 3),
        )  # fmt: skip
        if random.random() < 0.5:
            rules |= {"reload_depots": [rules.get("start_depot", 0)], **some(max_reloads=(0, 1))}
        else:
            rules |= some(start_late=(20, 30)) | {"initial_load": amounts(0, 2)}
        types.append(pyvrp.VehicleType(1, amounts(6, 12), profile=profile, **rules))
    distances, times = np.random.default_rng(seed).integers(0, 12, (2, 5, 5)) * ~np.eye(
        5, dtype=bool
    )
    barred = distances.copy()
    barred[4, :4] = barred[:4, 4] = MAX_VALUE
    places = [pyvrp.Location(x, 0) for x in range(5)]
    matrices = [distances, barred], [times, times if seed % 5 else times.T.copy()]
    return pyvrp.ProblemData(places, clients, depots, types, *matrices, groups, shipments)


def some_solutions(data, random):
    clients = [pyvrp.Activity(f"C{client}") for client in range(3)]
    pairs = [pyvrp.Activity(name) for name in ("L0", "U0")] * data.num_shipments
    for _ in range(24):
        days, left_out = [[], []], random.choice([0, 2])
        chosen = random.sample(clients, random.choice([2, 3, 3]))
        for client in chosen:
            if data.num_groups and client == clients[left_out]:
                continue
            random.choice(days).append(client)
        if random.random() < 0.8:
            day, at = random.choice(days), 0
            for step in pairs:
                day.insert(at := random.randint(at, len(day)), step)
                at += 1
        for day, vehicle in zip(days, data.vehicle_types(), strict=True):
            cuts = [at for at in range(1, len(day)) if sum(s in pairs for s in day[:at]) != 1]
            if cuts and vehicle.max_trips > 1 and random.random() < 0.7:
                day.insert(random.choice(cuts), pyvrp.Activity(f"D{vehicle.start_depot}"))
        yield pyvrp.Solution(data, [pyvrp.Route(data, day, k) for k, day in enumerate(days) if day])


def test_every_solution_is_judged_as_pyvrp_judges_it():
    verdicts = []
    for seed in range(60):
        data = random_data(seed)
        try:
            instance = bcp.from_pyvrp(data)
        except bcp.InputError as error:
            if "reloads and a latest start" not in str(error):
                raise
            continue
        for solution in some_solutions(data, Random(seed)):
            report = bcp.check(instance, solution)
            feasible = solution.is_feasible() and solution.distance() < MAX_VALUE
            assert report.feasible == feasible, seed
            cost = pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(solution)
            assert not feasible or report.cost == cost, seed
            verdicts.append(feasible)
    assert min(verdicts.count(True), verdicts.count(False)) > 100


def plain_data(client=None, vehicle=None, **more):
    distances = np.array([[0, 3, 7], [3, 0, 4], [7, 4, 0]])
    return pyvrp.ProblemData(
        [pyvrp.Location(x, 0) for x in (0, 3, 7)],
        [pyvrp.Client(1, [2]), pyvrp.Client(2, [2], **client or {})],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(2, [5]), pyvrp.VehicleType(1, [5], **vehicle or {})],
        [distances, 2 * distances],
        [distances, distances],
        **more,
    )


def test_a_solution_is_a_start_that_the_search_improves_on():
    data = plain_data()
    instance, start = bcp.from_pyvrp(data), pyvrp.Solution(data, [[0], [1]])
    assert instance.windows[1] == ((0, math.inf),)
    assert bcp.solve_vrptw(instance, initial_routes=start, time_limit=0).cost == 20
    assert bcp.solve_vrptw(instance, initial_routes=start).cost == 14


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ({"vehicle": {"reload_depots": [0], "initial_load": [1]}}, "reloads and an initial load"),
        ({"vehicle": {"reload_depots": [0], "start_late": 9}}, "type 1 has reloads and a latest"),
        ({"vehicle": {"max_overtime": 1, "unit_overtime_cost": 1}}, "a cost for overtime"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(features, message):
    with pytest.raises(bcp.InputError, match=message):
        bcp.from_pyvrp(plain_data(**features))


@pytest.mark.parametrize("length", [10**9, 2**31 - 1, 10**12])
def test_a_long_edge_is_an_edge(length):
    model = pyvrp.Model()
    home, shop = model.add_location(0, 0), model.add_location(1, 0)
    model.add_depot(home), model.add_client(shop), model.add_vehicle_type(1)
    model.add_edge(home, shop, length, length), model.add_edge(shop, home, 5, 5)
    assert bcp.solve_vrptw(bcp.from_pyvrp(model), max_vehicles=1).cost == length + 5


def test_reloads_that_may_end_after_the_depot_closes_are_refused():
    van = pyvrp.VehicleType(1, [5], end_depot=1, start_late=15, reload_depots=[0])
    depots = [pyvrp.Depot(0, tw_late=20, service_duration=5), pyvrp.Depot(1)]
    with pytest.raises(bcp.InputError, match="reloads and a latest start"):
        bcp.from_pyvrp(plain_data().replace(depots=depots, vehicle_types=[van]))
