"""The numbers of vehicles that the demand needs."""

from dataclasses import replace

import numpy as np
import pytest

from bcp.bounds.counts import rows_of
from bcp.colgen.root import root_node
from bcp.formulation.restriction import Restriction
from bcp.scaling.problem import Fleet, Problem
from bcp.search.run import Run


def fewest(restriction):
    """Eight stops of 3 each, for one lorry of 10, two vans of 4, and hired vans of 5."""
    none, free = np.zeros(9, int), np.zeros((9, 9), int)
    fleets = tuple(
        Fleet(free, free, ~np.eye(9, dtype=bool), opens=0, closes=9, capacity=each, count=count)
        for each, count in ((10, 1), (4, 2), (5, 8))
    )
    demand = np.append(0, [3] * 8)
    run = Run(Problem(fleets, 8, demand, none, none + 9, np.zeros((0, 3), int), none + 9, none))
    return rows_of(run, replace(root_node(run), restriction=restriction)).fewest.tolist()


@pytest.mark.parametrize(
    ("restriction", "counts"),
    [
        (Restriction(), [4, 0, 0, 2]),  # the owned ones leave 6, and 10 + 5 + 5 is too little
        (Restriction(vehicles=(1, 0, 0)), [5, 0, 0, 4]),  # without the lorry they leave 16
        (Restriction(vehicles=(3, 0, 2)), [4, 1, 1, 2]),  # two hired vans leave 14
    ],
)
def test_what_the_others_cannot_carry_takes_whole_vehicles(restriction, counts):
    assert fewest(restriction) == counts
