"""One vehicle's day on which the rules on time pull apart, and the pricer's searches of it.

Most orders of the stops are feasible, so many labels meet. Each is judged by the check of routes.
"""

import math
from dataclasses import replace
from random import Random

import numpy as np

from bcp.driver.scale import scale
from bcp.formulation.graphs import fleet_graph
from bcp.model.checking import route_faults
from bcp.model.schedule import schedule
from pricing import Lists, Options, Pricer
from tests.oracles.exact_plans import every_route
from tests.tools.random_instances import build

PARTS = "gaps", "lateness", "limit", "wage", "breaks", "set-ups", "releases", "trips"
PRICINGS = 12  # of each day


def draw(seed, parts):
    random = Random(f"crowded {seed}")
    size = 5 if "trips" in parts else 6

    def windows(count, start, end):
        edges = sorted(random.sample(range(start, end), 2 * count))
        edges[-1] = random.choice([edges[-1], end, end])
        return list(zip(edges[::2], edges[1::2], strict=True))

    def numbers(high, part=None):
        drawn = part is None or part in parts
        return [0, *(random.randint(0, high) * drawn for _ in range(size - 1))]

    def count():
        return random.randint(1, 3) if "gaps" in parts else 1

    van = {"capacity": None, "depot": 0, "fixed_cost": 0, "distance_cost": 1}
    if "breaks" in parts:
        starts = random.choice([[5], [15], [5, 25]])
        van["breaks"] = [(random.randint(1, 6), windows(count(), at, at + 25)) for at in starts]
    if "trips" in parts:
        van |= {"capacity": 4, "max_trips": random.choice([2, None])}
    van |= {"duration_cost": random.randint(1, 4)} if "wage" in parts else {}
    van |= {"max_duration": random.randint(20, 45)} if "limit" in parts else {}
    return {
        "distances": [[random.randint(0, 9) for _ in range(size)] for _ in range(size)],
        "times": [[random.randint(0, 7) for _ in range(size)] for _ in range(size)],
        "demands": numbers(3),
        "service_times": [random.randint(0, 3) for _ in range(size)],
        "windows": [[(0, 75)], *(windows(count(), 0, 60) for _ in range(size - 1))],
        "due_times": [math.inf, *numbers(45)[1:]],
        "lateness_costs": numbers(2, "lateness"),
        "setup_times": numbers(6, "set-ups"),
        "sites": [random.randint(0, 2) for _ in range(size)],
        "release_times": numbers(25 if seed % 3 < 2 else 48, "releases"),
        "vehicle_types": [van],
        "depots": 1,
    }


def trial(seed, parts=None):
    """Compares admission, costs, pricing, fixing and enumeration with all routes."""
    random = Random(f"crowded parts {seed}")
    parts = parts or {part for part in PARTS if random.random() < 0.4}
    instance = build(data := draw(seed, parts))
    scaling, routes = scale(instance), list(every_route(data))
    problem, (fleet,) = scaling.problem, scaling.problem.fleets
    graph = fleet_graph(problem, fleet, lambda: None)
    pricer, prices = Pricer(graph, "elementary"), problem.prices(fleet, graph)
    timed = [schedule(instance, route) for route in routes]
    feasible = np.array([not any(route_faults(instance, each)) for each in timed])
    paths = Lists.of(tour.customers for tour in scaling.plan(routes))
    assert (pricer.admits(paths) == feasible).all(), seed
    paths = paths.take(feasible)
    costs = pricer.costs(prices, paths)
    offsets = (
        scaling.stops.amounts(instance.service_times) * instance.vehicle_types[0].duration_cost
    )
    expected = np.array([each.route.cost for each in timed])[feasible] - _sums(offsets, paths)
    assert np.allclose(costs * scaling.cost.step, expected), seed
    for number in range(PRICINGS if len(paths) else 0):
        prizes = np.random.default_rng([seed, number]).integers(
            0, costs.max() // 2 + 9, graph.vertices
        )
        _compare_searches(pricer, prices, prizes * ~graph.waypoints, paths, costs)
    return parts


def _sums(values, paths):
    return np.bincount(paths.owners, values[paths.items], len(paths))


def _compare_searches(pricer, true_prices, prizes, paths, costs):
    graph = pricer.graph
    prices = replace(true_prices, arcs=true_prices.arcs - prizes[graph.tail] * (graph.tail > 0))
    reduced = costs - _sums(prizes, paths).astype(np.int64)
    options = Options(below=int(np.sort(reduced)[:8][-1]) + 1)
    assert pricer.shortest(prices, options).bound == reduced.min()
    cheap = reduced < options.below
    tightened = pricer.tighten(prices, options)
    kept = replace(prices, arcs=prices.arcs[np.isin(graph.keys, tightened.keys)])
    assert (Pricer(tightened, "none").costs(kept, paths.take(cheap)) == reduced[cheap]).all()
    found = pricer.enumerate(prices, true_prices, options)
    assert _least(graph, found.paths, found.true_costs) == _least(
        graph, paths.take(cheap), costs[cheap]
    )


def _least(graph, paths, costs):
    """By set of customers."""
    pairs = zip(paths.without(graph.waypoints), costs.tolist(), strict=True)
    return {frozenset(path.tolist()): cost for path, cost in sorted(pairs, key=lambda p: -p[1])}
