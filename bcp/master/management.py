"""Column management: which columns enter the LP, and which leave it for the column pool."""

from dataclasses import dataclass

import numpy as np

from bcp.formulation.columns import Columns
from bcp.formulation.networks import Networks
from bcp.formulation.quote import Quote
from bcp.master import inspection
from bcp.master.restricted import CandidateColumns, Master, Optimum
from bcp.search.run import Run

ROUND_SHARE = 0.15  # of the LP's columns, which one iteration adds at most
TOLERANCE = 1e-5  # a reduced cost above minus this, in the LP's units, is within its own error


@dataclass(frozen=True)
class ColumnParameters:
    # The LP is cut back to this many columns, or so many a row, once it has half as many again.
    fewest: int = 400
    for_each_row: float = 2.0
    pool_size: int = 3000  # to inspect more would take as long as heuristic pricing


class ColumnManagement:
    def __init__(self, run: Run, master: Master) -> None:
        self._run, self._master, self._pool = run, master, Columns.empty()
        self._parameters = run.settings.group(ColumnParameters)
        self.tolerance = TOLERANCE * master.cost_unit
        self.batch = max(2, int(ROUND_SHARE * self.room))
        self.pool_size = self._parameters.pool_size
        self.iteration = 0  # since the rows or the graphs last changed

    @property
    def room(self) -> int:
        """How many columns the LP holds."""
        sizes = self._parameters
        return int(max(sizes.fewest, sizes.for_each_row * len(self._master.rows)))

    def take_over(self, columns: Columns) -> None:
        """Put the first of these columns in the LP, and the rest in the pool."""
        master = self._master
        new = master.networks.admits(columns) & ~master.holds(columns)
        fits = new.cumsum() <= self.room
        master.add_columns(columns.take(new & fits))
        self.store(columns.take(new & ~fits))

    def store(self, columns: Columns) -> None:
        """Put columns in the pool. A change of rows often makes some of them useful again."""
        both = Columns.concatenate([columns, self._pool])
        self._pool = both.take(np.arange(min(len(both), self._parameters.pool_size)))

    def move_to(self, networks: Networks) -> None:
        self._pool = self._pool.take(networks.admits(self._pool))

    def draw(self, quote: Quote, optimum: Optimum) -> bool:
        """Ask the pool, and then each plug-in. True as soon as one has improved the LP."""
        if not quote.iteration and len(self._pool):
            costs = inspection.reduced_costs(self._run, self._pool, quote.duals, quote.networks)
            best = inspection.cheapest(self._pool, costs, quote.margin, self.batch)
            if self._improves(best, optimum, "the column pool"):
                return True
        offers = (
            quote.networks.columns_of(each(quote)) for each in self._run.settings.column_sources
        )
        return any(self._improves(columns, optimum, "a plug-in") for columns in offers)

    def accept(self, candidates: CandidateColumns, optimum: Optimum) -> bool:
        """Add the first candidates, if any of them has negative reduced cost."""
        master, statistics = self._master, self._run.statistics
        improving = candidates.reduced_costs(optimum.duals) < -self.tolerance
        if not improving.any():
            return False
        if self.iteration and not optimum.pivots:  # the LP saw no gain in the last ones
            self.tolerance *= 2
        # The room grows, so that the same columns cannot leave and enter for ever.
        keep = self.room + self.iteration
        if 2 * len(master.columns) > 3 * keep:
            self.store(master.retire_columns(keep))
            statistics.events["column purges"] += 1
        wanted = np.flatnonzero(improving | ~master.holds(candidates.columns))[: self.batch]
        wanted = np.union1d(wanted, np.flatnonzero(improving)[: self.batch // 2])
        master.accept(new := candidates.take(wanted))
        self.iteration += 1
        self.count_iteration(new, optimum)
        return True

    def count_iteration(self, new: CandidateColumns, optimum: Optimum) -> None:
        """Record that these columns were taken in at that optimum's duals."""
        run, duals = self._run, optimum.duals
        run.statistics.iterations += 1
        run.statistics.columns += len(new.columns)
        if run.observer:
            own = duals[: self._master.rows.customers]
            run.observer.iteration(optimum.objective, own, new.columns, new.reduced_costs(duals))

    def _improves(self, columns: Columns, optimum: Optimum, source: str) -> bool:
        added = len(columns) > 0 and self.accept(self._master.with_coefficients(columns), optimum)
        self._run.statistics.events[f"columns from {source}"] += added
        return added
