import numpy as np
import pytest

from bcp.colgen.hildreth import Hildreth
from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.rows import CutSet, Rows
from bcp.master.restricted import CandidateColumns
from pricing import Lists


@pytest.fixture
def triangle():
    """Three customers, and a route of cost 10 for each pair: all are half used, at duals of 5."""
    rows = Rows(3, np.ones((1, 1), bool), np.array([1.0]), np.array([3.0]), CutSet())
    pairs = Columns(Lists.of([[1, 2], [2, 3], [1, 3]]), np.zeros(3, int), np.full(3, 10))
    proximal = Hildreth(rows, np.array([9.0, 0, 2, 4]), 2000, Fractional(pairs, np.ones(3), 5))
    proximal.add(
        CandidateColumns(pairs, np.array([[1, 1, 0, 1], [0, 1, 1, 1], [1, 0, 1, 1]], np.int32))
    )
    return proximal


def test_steps_converge_to_the_lp_solution(triangle):
    for _ in range(60):
        triangle.move(2.0)
    assert triangle.duals == pytest.approx([5, 5, 5, 0], abs=1e-4)
    assert triangle.values == pytest.approx([0.5] * 3, abs=1e-4)


@pytest.mark.parametrize("size", [0.0, np.nan])
def test_a_step_needs_a_size(triangle, size):
    with pytest.raises(ValueError, match="malformed"):
        triangle.move(size)
