from dataclasses import replace

import numpy as np

from bcp.colgen.splits import SHARE, Splits
from pricing import Pricer
from tests.pricing.test_pairs import draw


def test_steps_wait_until_the_searches_have_earned_them():
    """Only the first, which shows what a step takes, is made on credit."""
    graph, prices = draw("metric", 0)
    pricer, steps, work = Pricer(graph), [], 10**6

    def search(pricer, prices, options):
        steps.append(found := replace(pricer.shortest(prices, options), work=work))
        return found

    splits = Splits(search)
    for _ in range(10):
        splits.earn(0, work)
        splits.applied(0, pricer, prices, scale=1)
    assert len(steps) == 1
    splits.earn(0, int(100 * work / SHARE))
    shifted = splits.applied(0, pricer, prices, scale=1)
    assert 1 < len(steps) < 103
    paths = pricer.shortest(prices).paths
    assert np.array_equal(pricer.costs(shifted, paths), pricer.costs(prices, paths))
