"""Where an exact search prices: between duals that have proven a bound and those in hand.

At unsettled duals, or under many cuts, an exact search may not end. So each has a budget, and after
one passes it the next prices half as far from the centre (in-out separation; Ben-Ameur and Neto
2007). No route has negative reduced cost at the centre, so searches are quick near it. One that
finds no such route becomes the centre, and the next goes twice as far. So the bound rises at any
size. The centre is only a hint, for each bound is proven by a search of its own.
"""

import numpy as np

from bcp.colgen.parameters import PricingParameters
from bcp.formulation.duals import Duals
from bcp.formulation.rows import Rows
from bcp.master.inspection import Priced
from bcp.model.arrays import Floats
from bcp.search.run import Run

EARLY_SHARE = 0.25  # of the budget and of all work, for searches at duals that have not settled


class Centre:
    """Lives as long as the solve."""

    def __init__(self, run: Run, rows: Rows, values: Floats | None) -> None:
        self._run, self._parameters = run, run.settings.group(PricingParameters)
        self._earlier, self._due_at = 0.0, self._parameters.first_bound_work
        self._rows, self._values = rows, np.zeros(len(rows)) if values is None else values
        self.reach = 1.0  # the share of the way at which a search is expected to end

    @property
    def work(self) -> float:
        """Of this run and those that it resumes."""
        return self._earlier + self._run.statistics.work

    @property
    def due(self) -> bool:
        return self.work > self._due_at

    def resume(self, work: float) -> None:
        """Budgets go on growing from the work that a saved node had seen."""
        self._earlier += max(0.0, work - self.work)

    def budget(self, settled: bool) -> float:
        budget = self._parameters.budget_share * max(self._parameters.first_bound_work, self.work)
        return budget if settled else EARLY_SHARE * budget

    def toward(self, values: Floats, rows: Rows) -> Floats:
        """The duals as far toward these as a search is expected to reach."""
        return self.reach * values + (1 - self.reach) * self._on(rows)

    def observe(self, duals: Duals, priced: Priced, work: float) -> None:
        """Take in a search at the reach."""
        self._due_at = max(self._due_at, self.work + (1 / EARLY_SHARE - 1) * work)
        self.reach = self.reach / 2 if priced.least is None else min(1.0, 2 * self.reach)
        if priced.least is not None and min(priced.least) == 0:
            self._rows, self._values = duals.rows, duals.values / duals.scale

    def _on(self, rows: Rows) -> Floats:
        """The centre's duals for these rows. A cut that it has not seen has none."""
        known = dict(zip(self._rows.cuts.cuts, self._values[rows.first_cut :], strict=True))
        of_cuts = [known.get(cut, 0.0) for cut in rows.cuts.cuts]
        return np.concatenate((self._values[: rows.first_cut], of_cuts))
