import numpy as np
import pytest

from bcp.search.run import Run
from bcp.tsptw.duals import ascend, generate_columns
from bcp.tsptw.ng_tours import NgTours
from bcp.tsptw.preprocessing import tour_network
from tests.oracles.small_tours import all_plans, random_problem


def relaxations():
    """For each feasible problem of modest costs: a run, its relaxation, and its plans."""
    for seed in range(20):
        if (plans := all_plans(seed)) and plans[0][0] < 1000:
            run = Run(random_problem(seed))
            yield run, NgTours(run, tour_network(run.problem, run.limits)), plans


@pytest.mark.parametrize(
    "improve",
    [
        lambda _, tours, duals: ascend(tours, duals, step=10, steps=50),
        lambda run, tours, duals: generate_columns(run, tours, duals, radius=5, work=1),
    ],
)
def test_the_bound_rises_to_near_the_optimum_and_never_past_it(improve):
    optima, bounds = [], []
    for run, tours, plans in relaxations():
        duals = improve(run, tours, np.zeros(tours.network.vertices))
        optima.append(plans[0][0])
        bounds.append(tours.cheapest(duals).values[0])
    assert np.less_equal(bounds, optima).all()
    assert sum(bounds) > 0.9 * sum(optima)


def test_fixing_drops_arcs_but_none_of_a_better_tour():
    dropped = 0
    for run, tours, plans in relaxations():
        run.incumbent.offer(plans[min(5, len(plans) - 1)][1])
        duals = np.random.default_rng(0).uniform(10, 20, tours.network.vertices)
        duals[[0, -1]] = 0
        useful = tours.useful_arcs(duals)
        dropped += (tours.network.allowed & ~useful).sum()
        for cost, ((_, customers),) in plans:
            assert cost >= run.incumbent.cutoff or useful[(0, *customers), (*customers, -1)].all()
    assert dropped
