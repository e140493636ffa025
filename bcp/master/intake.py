"""Which columns enter the LP, and when others leave to make room."""

import numpy as np

from bcp.master.restricted import Master, Offer, Optimum
from bcp.master.run import Run
from bcp.master.sources import ColumnSource, Quote, Reserve

# The LP is cut back to this many columns for each row, once it has half as many again.
COLUMNS_A_ROW = 2.0
FEWEST_COLUMNS = 400
COLUMNS_A_ROUND = 60
# Reduced costs above minus this, in the LP's units, are within its own error.
TOLERANCE = 1e-5


DEPTH = 0
FIRST = 10
FRESH = 0.5


def _varied(offer, improving, customers):
    uses = np.zeros(customers + 1, np.int64)
    chosen = []
    for index in np.flatnonzero(improving).tolist():
        path = offer.columns.paths[index]
        if np.count_nonzero(uses[path] < DEPTH) >= FRESH * len(path):
            uses[path] += 1
            chosen.append(index)
    return np.array(chosen, np.int64)


class Intake:
    def __init__(self, run: Run, master: Master) -> None:
        self._run = run
        self._master = master
        self.reserve = Reserve(run)
        self.tolerance = TOLERANCE * master.cost_unit
        self.iteration = 0  # since the rows or the graphs last changed

    def draw(self, quote: Quote, optimum: Optimum) -> bool:
        """Ask each source in turn. True as soon as one has given the LP something to gain."""
        master = self._master
        sources: list[ColumnSource] = [self.reserve, *self._run.settings.column_sources]
        for source in sources:
            columns = master.networks.columns_of(source(quote))
            if len(columns) and self.accept(master.appraise(columns), optimum):
                name = "the reserve" if source is self.reserve else "a plug-in"
                self._run.tally.events[f"columns from {name}"] += 1
                return True
        return False

    def accept(self, offer: Offer, optimum: Optimum) -> bool:
        """Add the first columns of an offer, if any of them improves the LP."""
        master, tally = self._master, self._run.tally
        improving = offer.reduced_costs(optimum.duals) < -self.tolerance
        if not improving.any():
            return False
        if self.iteration and not optimum.pivots:  # the LP saw no gain in the last ones
            self.tolerance *= 2
        # The room grows, so that retiring columns cannot go on in a circle.
        keep = int(max(FEWEST_COLUMNS, COLUMNS_A_ROW * len(master.rows))) + self.iteration
        if 2 * len(master.columns) > 3 * keep:
            self.reserve.add(master.retire_columns(keep))
            tally.events["column purges"] += 1
        wanted = np.flatnonzero(improving | ~master.holds(offer.columns))[:COLUMNS_A_ROUND]
        wanted = np.union1d(wanted, np.flatnonzero(improving)[: COLUMNS_A_ROUND // 2])
        if DEPTH:
            wanted = np.union1d(np.flatnonzero(improving)[:FIRST], _varied(offer, improving, master.rows.customers))
        master.accept(offer.take(wanted))
        self.iteration += 1
        tally.iterations += 1
        tally.columns += len(wanted)
        return True
