import numpy as np
import pytest

from bcp.cuts.rank1 import LARGER, TRIPLE
from bcp.cuts.support import Support
from pricing import Cuts, Lists

# Half of a route for each pair of 1, 3 and 4, and a whole one for 2.
ODD_CYCLE = Support(Lists.of([[1, 3], [3, 4], [4, 1], [2]]), np.array([0.5, 0.5, 0.5, 1]), 5)


def remembered(routes, members):
    """The arcs from lower to higher stops. Their reverses must be there too."""
    routes = Lists.of(routes)
    cuts = Cuts(Lists.of([members]), [1] * len(members), [2], Lists.of([[]]))
    (memory,) = Support(routes, np.ones(len(routes)), 8).memories(cuts, routes, 64)
    arcs = {divmod(arc, 9) for arc in memory.tolist()}
    assert arcs == {(head, tail) for tail, head in arcs}
    return sorted((i, j) for i, j in arcs if i < j and not {i, j} <= set(members))


@pytest.mark.parametrize("start", [[1, 3, 0], [1, 3, 2]])
def test_local_search_completes_an_odd_cycle(start):
    members = np.array([start])
    ODD_CYCLE.improve(members, TRIPLE)
    assert members.tolist() == [[1, 3, 4]]
    assert ODD_CYCLE.violations(members, TRIPLE).tolist() == [0.5]


@pytest.mark.parametrize("multipliers", [TRIPLE, *LARGER])
def test_local_search_ends_where_no_other_customer_is_better_in_any_place(multipliers):
    rng, (weights, denominator) = np.random.default_rng(0), multipliers
    routes, values = [1 + rng.permutation(9)[:4] for _ in range(30)], rng.random(30)
    support = Support(Lists.of(routes), values, 10)

    def violation(members):
        counts = [np.isin(members, route) @ weights // denominator for route in routes]
        return counts @ values - sum(weights) // denominator

    lines = 1 + rng.permutation(9)[None, : len(weights)]
    support.improve(lines, multipliers)
    members = lines[0]
    assert support.violations(lines, multipliers) == pytest.approx([violation(members)])
    for other in set(range(1, 10)) - set(members):
        for member in members:
            assert violation(np.where(members == member, other, members)) <= violation(members)


def test_a_sample_of_light_routes_keeps_their_sum():
    support = Support(Lists.of([[1, 2]] * 9), np.array([0.5] + [1 / 32] * 8), 3)
    assert support.sampled(1 / 8).pairs[1, 2] == 0.75


def test_a_memory_takes_the_shorter_of_two_stretches():
    assert remembered([[6, 1, 4, 5, 2, 7, 3]], [1, 2, 3]) == [(2, 7), (3, 7)]


def test_a_memory_reuses_its_arcs():
    routes = [[1, 4, 5, 2], [1, 4, 5, 2, 6, 3]]
    assert remembered(routes, [1, 2, 3]) == [(1, 4), (2, 5), (4, 5)]


def test_a_route_of_many_visits_is_remembered_from_its_first_to_its_last():
    assert remembered([[5, *[1, 2] * 20, 4, 1, 6]], [1]) == [(1, 2), (1, 4), (2, 4)]


def test_a_customer_out_of_range_is_refused():
    with pytest.raises(ValueError, match="malformed"):
        remembered([[1, 2]], [8])
    with pytest.raises(ValueError, match="malformed"):
        ODD_CYCLE.improve(np.array([[1, 5, 0]]), TRIPLE)
