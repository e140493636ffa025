from itertools import combinations

import numpy as np
import pytest

from bcp.cuts.loops import capacity_sets, grow_sets


def test_a_set_grows_along_the_heaviest_ties_until_none_is_left():
    flows = np.zeros((6, 6))
    flows[1, 2], flows[3, 1] = 0.25, 0.75
    orders, inflows = grow_sets(flows, largest=9)
    assert orders[0].tolist() == [1, 3, 2, 0]
    assert inflows[0].tolist() == [1, 1.25, 2, np.inf]


def test_each_set_is_violated_as_stated_and_the_most_violated_is_nearly_always_found():
    missed = 0
    for seed in range(40):
        rng, flows = np.random.default_rng(seed), np.zeros((8, 8))
        for weight in 0.5, 0.3, 0.2:
            for route in np.split(rng.permutation(8), [rng.integers(2, 6)]):
                flows[route[:-1], route[1:]] += weight
        demand = rng.integers(0, 10, 8)

        def violation(members, flows=flows, demand=demand):
            routes = max(1, -(-demand[members].sum() // 15))
            return routes - len(members) + flows[np.ix_(members, members)].sum()

        sets, violations = capacity_sets(flows, demand, 15, 0.01, 50)
        assert violations == pytest.approx([violation(np.flatnonzero(each)) for each in sets])
        most = max(violation(list(s)) for size in range(1, 9) for s in combinations(range(8), size))
        missed += violations.max(initial=0.01) < most - 1e-6
    assert missed <= 2
