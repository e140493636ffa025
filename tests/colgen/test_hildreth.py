import numpy as np
import pytest

from bcp.colgen.hildreth import Hildreth, Variant
from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.matrix import Matrix
from bcp.formulation.rows import CutSet, Rows
from pricing import Lists

ROWS = Rows(3, np.ones((1, 1), bool), np.array([1.0]), np.array([3.0]), CutSet())
TRIANGLE = {(1, 2): 10, (2, 3): 10, (1, 3): 10}  # all are half used, at duals of 5


def steps_on(costs, margin=0.0):
    paths, count = Lists.of(costs), len(costs)
    columns = Columns(paths, np.zeros(count, int), np.array(list(costs.values())))
    rows = Lists.of([*(np.array(path) - 1), 3] for path in costs)
    matrix = Matrix(rows, np.ones(len(rows.items), np.int32))
    steps = Hildreth(ROWS, np.array([9.0, 0, 2, 4]), Fractional(columns, np.ones(count), 5), matrix)
    for _ in range(60):
        steps.move(2.0, margin=margin)
    return steps


def test_steps_converge_to_the_lp_solution():
    steps = steps_on(TRIANGLE)
    assert steps.duals == pytest.approx([5, 5, 5, 0], abs=1e-4)
    assert steps.values == pytest.approx([0.5] * 3, abs=1e-4)


def test_a_margin_leads_the_duals_inside_at_no_loss():
    """The one route is optimal for any duals that add up to 12, with none above 5."""
    steps = steps_on({(1, 2, 3): 12, (1,): 5, (2,): 5, (3,): 5}, margin=0.9)
    assert steps.duals.sum() == pytest.approx(12, abs=1e-3)
    assert (steps.duals[:3] + steps.duals[3]).max() < 5 - 0.85


def test_probes_see_what_each_variant_costs_and_change_nothing():
    """A route of cost 4 to the first customer alone saves 1, and half of it saves half."""
    steps, alone = steps_on(TRIANGLE | {(1,): 4}), np.array([False, False, False, True])
    duals, lower, upper = steps.duals.copy(), np.append(ROWS.lower, 0), np.append(ROWS.upper, 1)
    same = Variant(lower, upper, np.zeros(4, bool), np.zeros(4))
    variants = [same, same._replace(barred=alone), same._replace(entries=2.0 * alone)]
    assert steps.probe(variants, 100, 20)[0] == pytest.approx([14, 15, 14.5], abs=1e-2)
    assert steps.duals.tolist() == duals.tolist()


@pytest.mark.parametrize("size", [0.0, np.nan])
def test_a_step_needs_a_size(size):
    with pytest.raises(ValueError, match="malformed"):
        steps_on(TRIANGLE).move(size)
