import numpy as np

from bcp.formulation.columns import Fractional
from bcp.formulation.networks import Networks
from bcp.scaling.problem import Fleet, Problem
from bcp.search.limits import Limits
from pricing import Lists


def three_customers():
    """Each arc costs 10, and nothing else binds."""
    arcs, none, late = 10 - 10 * np.eye(4, dtype=int), np.zeros(4, int), np.full(4, 999)
    fleet = Fleet(arcs, arcs, arcs > 0, opens=0, closes=999, capacity=99, count=3)
    return Problem((fleet,), 3, arcs[0], none, late, np.zeros((0, 3), int), late, none)


def test_a_route_whose_cycle_is_forbidden_keeps_its_value_without_it():
    loose, strict = (Networks.of(three_customers(), name, Limits()) for name in ("none", "ng-8"))
    columns = loose.columns(0, Lists.of([[1, 2, 1, 3], [2, 3], [3, 1, 3]]))
    kept = strict.admitted(Fractional(columns, np.array([0.5, 0.25, 0]), 5))
    assert [tour.customers for tour in kept.columns] == [(2, 3), (1, 2, 3)]
    assert (kept.values.tolist(), kept.columns.costs.tolist()) == ([0.25, 0.5], [30, 40])
