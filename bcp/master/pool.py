"""Pricing by inspection of listed routes."""

from dataclasses import dataclass

import numpy as np

from bcp.master.columns import Columns
from bcp.master.duals import Duals
from bcp.master.networks import Networks
from bcp.master.run import Run
from bcp.model.problem import Integers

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


def cheapest(pool: Columns, costs: Integers, below: int, count: int) -> Columns:
    """At most `count` of the columns that cost less than `below`, cheapest first."""
    places = np.flatnonzero(costs < below)
    if len(places) > count:
        places = np.sort(places[np.argpartition(costs[places], count)[:count]])
    return pool.take(places[np.argsort(costs[places], kind="stable")])
