"""Own roads, set-ups, breaks, trips and releases in the search, alone and in any mix."""

import pytest

from tests.tools import day_rules


@pytest.mark.parametrize("rule", day_rules.RULES)
def test_each_rule_alone_agrees_with_brute_force(rule):
    for seed in range(6):
        day_rules.trial(seed, {rule}, {"windows", "forbidden arcs"}, local_search=seed % 2)
