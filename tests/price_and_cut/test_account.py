"""Effort goes where it has gained."""

from itertools import islice

import pytest

import bcp
from bcp.price_and_cut.account import Account, Round
from bcp.price_and_cut.strong_branching import Brancher
from bcp.search.outcome import Statistics
from tests.oracles.brute_force import knotted_problem
from tests.tools.trials import judged


@pytest.mark.parametrize(("gain", "balance"), [(0, -3), (0.5, 1), (1, 5)])
def test_an_overrun_is_refunded_by_its_gain(gain, balance):
    statistics = Statistics(work=10.0)
    account = Account(statistics)
    with account.charging("fixing"):
        statistics.work += 8
    account.refund("fixing", gain)
    assert (account.balance("fixing"), account.balance("enumeration")) == (balance, 15)


def test_a_round_that_slows_pricing_must_gain_more():
    account = Account(Statistics())
    assert account.weak([Round(gain=10, before=1, after=1)], gap=100) == 0
    assert account.weak([Round(gain=10, before=1, after=8)], gap=100) == 1


def test_a_small_gain_pays_only_where_the_subtree_is_large():
    account, small = Account(Statistics()), [Round(gain=2, before=1, after=1)]
    account.note_branching(gain=10)
    assert [account.weak(small, gap) for gap in (20, 60)] == [1, 0]


def test_cutting_goes_on_where_branching_has_gained_little():
    account = Account(Statistics())
    account.note_branching(gain=1)
    assert account.weak([Round(gain=10, before=1, after=8)], gap=100) == 0


def test_costly_counts_are_branched_on_before_any_cut(monkeypatch):
    on_counts, taken = Brancher.on_counts, []

    def noted(*arguments):
        taken.append(on_counts(*arguments))
        return taken[-1]

    def branches_early(seed):
        taken.clear()
        judged(knotted_problem(seed, size=8), bcp.Settings(heuristics=(), enumeration=False))
        return any(taken)

    monkeypatch.setattr(Brancher, "on_counts", noted)
    assert len(list(islice(filter(branches_early, range(100)), 3))) == 3


def test_a_day_with_too_much_work_is_proven():
    """Each of two routes has room for three of the twenty stops."""
    places = [(0, 0), *((10 + stop % 5, stop // 5) for stop in range(20))]
    day = bcp.Instance(
        places, demands=[0] + [2] * 20, capacity=7, max_vehicles=2, skip_costs=[None] + [1e6] * 20
    )
    result = bcp.solve_vrptw(day, threads=1, node_limit=20)
    assert (result.status, len(result.skipped)) == ("optimal", 14)
