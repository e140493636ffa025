import numpy as np

from bcp.colgen.labeling import Labeling
from bcp.colgen.root import root_node
from bcp.formulation.duals import DualBound, Duals
from bcp.formulation.networks import Networks
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.settings import Settings
from tests.formulation.test_networks import three_customers


def test_an_enumeration_that_was_narrowed_says_how_far_it_reaches():
    """Three routes cost 20, three 30 and one 40. There is room for four."""
    problem = three_customers()
    run = Run(problem, Settings(), Limits())
    root, networks = root_node(run), Networks.of(problem, "ng-8", Limits())
    duals = Duals(np.zeros(len(root.rows)), root.rows, run.ceiling)
    routes = Labeling(run, root).enumerate(DualBound(duals, 0), networks, 41 * duals.scale, 4, 10)
    assert routes.below <= 30 * duals.scale
    assert routes.columns.costs.tolist() == [20] * 3 * (routes.below > 20 * duals.scale)
