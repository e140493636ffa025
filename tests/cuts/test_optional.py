"""Capacity cuts where customers may be skipped."""

from dataclasses import replace

import numpy as np

from bcp.cuts.capacity import capacity_rows
from bcp.cuts.optional import strongest_row
from bcp.formulation.duals import Duals
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Rows
from bcp.search.limits import Limits
from tests.oracles.brute_force import best_plans, knotted_problem
from tests.tools.ruled_problems import with_rules

CYCLE = np.array([[0, 1, 0], [0, 0, 0.5], [0.5, 0, 0]])
LAST_HALF_SKIPPED, FIRST_REQUIRED = np.array([0, 0, 0.5]), np.array([True, False, False])


def row_for(demand):
    members = np.arange(3)
    return strongest_row(members, CYCLE, LAST_HALF_SKIPPED, FIRST_REQUIRED, np.array(demand), 10)


def test_a_skip_does_not_stand_for_the_trip_to_a_required_customer():
    row, violation = row_for([1, 1, 1])
    assert (row.routes, sorted(row.exempt), violation) == (1, [2, 3], 0.5)


def test_an_optional_customer_counts_if_its_demand_takes_another_vehicle():
    row, violation = row_for([6, 6, 1])
    assert (row.routes, row.exempt.tolist(), violation) == (2, [3], 1.5)


def separated(seed):
    """A problem, its networks, and rows with the cuts against a flow that never leaves a depot."""
    problem = with_rules(knotted_problem(seed, size=6, plain=True), {"optional", "pickups"}, seed)
    rng = np.random.default_rng(seed)
    skipped = rng.choice([0, 0.5], 6) * ~problem.required[1:]
    flows = np.roll(np.eye(6), 1, axis=1) * (1 - skipped)
    rows = Rows.of(problem).with_cuts(capacity_rows(flows, skipped, problem, 20))
    return problem, Networks.of(problem, "none", Limits()), rows


def test_plans_obey_the_cuts_whichever_customers_they_skip():
    exempt = 0
    for seed in range(10):
        problem, networks, rows = separated(seed)
        exempt += len(rows.cuts.exempt.items)
        for prices in np.random.default_rng(seed).choice([0, 10**4], (4, 7)).tolist():
            priced = replace(problem, skip_costs={c: prices[c] for c in problem.skip_costs})
            for _, plan in best_plans(priced):
                columns = networks.columns_of((*plan, *problem.skips(plan)))
                assert (
                    rows.matrix(columns, networks).dense(len(rows)).sum(axis=0) >= rows.lower
                ).all()
    assert exempt


def test_pricing_charges_a_skip_as_the_master_does():
    for seed in range(10):
        problem, networks, rows = separated(seed)
        duals = Duals(np.random.default_rng(seed).uniform(0, 50, len(rows)), rows, ceiling=10**4)
        skips = networks.columns_of(problem.skips())
        expected = (
            skips.costs * duals.scale - rows.matrix(skips, networks).dense(len(rows)) @ duals.values
        )
        assert duals.reduced_costs(skips, networks).tolist() == expected.tolist()
