"""Better duals for the ng-path relaxation. Any duals give a valid bound, so nothing here is exact.

A tour's column has an entry in every row, and column generation from a cold start hardly
moves. So subgradient steps on heuristic paths come first, and column generation finishes in a box.
"""

import numpy as np

from bcp.arcflow.parameters import ArcParameters
from bcp.lp import LinearProgram
from bcp.master.box import Box, Trial
from bcp.model.arrays import Floats
from bcp.search import rates
from bcp.search.run import Run
from bcp.tsptw.ng_tours import NgTours

MOMENTUM = 0.7  # damps the zigzag between paths that miss different customers
MAX_SURPLUS = 5  # visits that count in a step; a short cycle can make hundreds
COLUMNS_A_ROUND = 20


def ascend(tours: NgTours, duals: Floats, step: float, steps: int) -> Floats:
    """Subgradient steps with momentum, of a length that falls from `step` to nothing."""
    direction = np.zeros_like(duals)
    for left in range(steps, 0, -1):
        paths = tours.cheapest(duals, beam=1)
        if paths is None:
            break
        direction = MOMENTUM * direction + (1 - MOMENTUM) * paths.missed[0].clip(-MAX_SURPLUS)
        duals = duals + step * left / steps * direction
    return duals


def generate_columns(
    run: Run, tours: NgTours, centre: Floats, radius: float, work: float
) -> Floats:
    """The best duals met within `work`. The LP mixes paths so that each customer is met once."""
    size, deadline = len(centre), run.statistics.work + work
    stall = run.settings.group(ArcParameters).stall
    lp = LinearProgram(run.limits, radius)
    sides = np.append(np.zeros(size), 1.0)
    lp.add_rows(sides, sides, np.zeros((size + 1, 0)), np.zeros(0, np.int64))
    lp.add_unit_columns(np.repeat(np.arange(size), 2), np.tile([1.0, -1.0], size))
    # The LP's duals are moves from the first centre, and its costs are gains on the first value.
    duals = centre
    first, predicted, box = None, np.inf, Box(np.zeros(size), radius)
    while run.statistics.work < deadline and not run.tree.active_closed:
        paths = tours.cheapest(duals, COLUMNS_A_ROUND)
        if paths is None:
            break
        value = paths.values[0]
        first = value if first is None else first
        box.observe(Trial(duals - centre, value), 0, predicted, on_edge=True)
        costs = paths.values - paths.missed @ (duals - centre) - first
        lp.add_columns(costs, np.column_stack((-paths.missed, np.ones(len(costs)))))
        lp.set_costs(np.arange(2 * size), box.costs().ravel())
        with run.statistics.timing("lp"):
            solution = lp.solve()
        run.statistics.work += solution.pivots * lp.entries * rates.LP_PIVOT
        duals, predicted = centre + solution.duals[:size], first + solution.objective
        duals[[0, -1]] = 0
        best = box.lagrangian(0)
        if predicted - best < stall * min(radius * size, run.incumbent.cutoff - best):
            break
    return centre + box.centre
