import numpy as np

from bcp.colgen import proximal
from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.networks import Networks
from bcp.formulation.rows import Rows
from bcp.master.box import Box
from bcp.master.management import ColumnManagement
from bcp.master.restricted import Master
from bcp.scaling.problem import Tour
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.settings import Settings
from tests.formulation.test_networks import three_customers


def test_duals_do_not_soar_above_the_incumbent_for_lack_of_columns():
    """The plan costs 40. With no column, a full step would double these duals of 36 in all."""
    problem = three_customers()
    run = Run(problem, Settings(), Limits(), initial=(Tour(0, (1, 2, 3)),))
    networks, box = Networks.of(problem, "ng-8", Limits()), Box(np.array([12.0, 12, 12, 0]), 1)
    master, nothing = Master(run, networks, Rows.of(problem), box), Columns.empty()
    known = Fractional(nothing, np.zeros(0), 5)
    steps = proximal.Proximal(run, master, ColumnManagement(run, master), known, gap=4)
    assert 36 < steps.optimum.objective < 41


def test_a_move_from_the_routes_of_an_older_plan_takes_in_the_incumbent():
    """Three routes of one customer each would let the duals rise far above the plan's 40."""
    problem, best = three_customers(), Tour(0, (1, 2, 3))
    run = Run(problem, Settings(), Limits(), initial=(best,))
    networks, box = Networks.of(problem, "ng-8", Limits()), Box(np.array([12.0, 12, 12, 0]), 1)
    master = Master(run, networks, Rows.of(problem), box)
    known = Fractional(networks.columns_of(Tour(0, (c,)) for c in (1, 2, 3)), np.ones(3), 5)
    steps = proximal.Proximal(run, master, ColumnManagement(run, master), known, gap=4)
    assert next(iter(steps.known.columns)) == best
    assert 36 < steps.optimum.objective < 41
