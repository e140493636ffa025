"""Pricing by inspection of listed routes."""

from dataclasses import dataclass

import numpy as np

from bcp.master.columns import Columns
from bcp.master.duals import Duals
from bcp.master.networks import Networks
from bcp.master.run import Run
from bcp.model.problem import Integers

COLUMNS_A_ROUND = 100
# On the work clock, for each visit of each route.
VISIT_WORK = 2e-8


@dataclass(frozen=True, eq=False)
class Priced:
    """Improving columns, and what their search proved. Costs are reduced and scaled."""

    columns: Columns
    cheapest: int  # of the routes seen, or 0
    least: list[int] | None = None  # by fleet: no route costs less. None if nothing was proven


def reduced_costs(run: Run, pool: Columns, duals: Duals, networks: Networks) -> Integers:
    run.tally.work += VISIT_WORK * len(pool.paths.items)
    with run.tally.timing("inspection"):
        return duals.reduced_costs(pool, networks)


def cheapest(costs: Integers, count: int) -> Integers:
    """The places of the `count` least costs, in no order."""
    return np.arange(len(costs)) if len(costs) <= count else np.argpartition(costs, count)[:count]


def improving(pool: Columns, costs: Integers, tolerance: int) -> Columns:
    negative = np.flatnonzero(costs < -tolerance)
    return pool.take(negative[cheapest(costs[negative], COLUMNS_A_ROUND)])
