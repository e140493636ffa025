from functools import cache

import pytest

from bcp.branching import fleets
from bcp.branching.candidate import obeys
from bcp.branching.selection import RULES
from tests.points import fractional_roots


def plans_within(point, side, plans):
    networks, rows = point.networks.restricted(side), point.rows.restricted(side)
    admitted = cache(lambda tour: len(networks.columns_of([tour])) == 1)

    def counts_fit(plan):
        counts = rows.groups[:, [tour.fleet for tour in plan]].sum(axis=1)
        return all(rows.fewest <= counts) and all(counts <= rows.most)

    return {plan for plan in plans if all(map(admitted, plan)) and counts_fit(plan)}


@pytest.mark.parametrize("rule", [*RULES.values(), fleets.candidates], ids=[*RULES, "fleets"])
def test_the_sides_keep_every_plan_and_lose_the_lp_solution(rule):
    found = 0
    for point, plans in fractional_roots():
        for candidate in list(rule(point))[:2]:
            left, right = (plans_within(point, side, plans) for side in candidate.sides)
            assert left | right == set(plans)
            assert not any(obeys(point, side) for side in candidate.sides)
            found += 1
    assert found >= 5
