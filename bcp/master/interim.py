"""Bounds on the way to a root LP that is slow to converge.

At unsettled duals some route still pays well, and the bound loses that once for each vehicle. At a
share of those duals none pays, and the search is easier too.
"""

from bcp.master.columns import Columns
from bcp.master.duals import Certificate, Duals
from bcp.master.labeling import Labeling
from bcp.master.restricted import Master
from bcp.master.run import Run
from bcp.model.problem import Floats

# A bound is due after this much work, and again whenever the work has grown by this factor.
FIRST_WORK, GROWTH = 5.0, 2.0
EFFORT = 0.3  # for each search, as a share of the work so far
SHARES = (0.6, 0.75, 0.85, 0.92, 0.97)  # of the duals


class Interim:
    def __init__(self, run: Run, labeling: Labeling, master: Master) -> None:
        self._run = run
        self._labeling = labeling
        self._master = master
        self._next = FIRST_WORK

    @property
    def due(self) -> bool:
        """It is also due before the first exact search, which may never end."""
        tally, ladder = self._run.tally, self._labeling.ladder
        due_at = FIRST_WORK if ladder.at_top and not ladder.exact_work else self._next
        return tally.bound_before_cuts is None and tally.work > due_at

    def prove(self, values: Floats) -> Columns:
        """Try rising shares of these duals. Returns the routes that end the way up."""
        run, master, missed = self._run, self._master, Columns.empty()
        effort = EFFORT * run.tally.work
        for share in SHARES:
            duals = Duals(share * values, master.rows, run.ceiling)
            if duals.objective <= run.tree.bound * duals.scale:
                continue
            priced = self._labeling.attempt(duals, master.networks, effort)
            if priced.least is not None:
                run.tree.raise_bound(Certificate.of(duals, priced.least).bound)
                run.tally.events["interim bounds"] += 1
            if priced.least is None or min(priced.least) < 0:
                missed = priced.columns
                break
        self._next = GROWTH * run.tally.work
        return missed
