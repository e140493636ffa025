"""Values known from elsewhere, and what a row has to say against them.

They are looked at in the batch's own process, after the solve, so none can reach the solver.
"""

import math
from dataclasses import dataclass

from bcp.batch.row import BatchRow
from bcp.result import Status
from bcp.wording import figure, plural

_NOISE = 1e-9  # relative; what adding the same distances in another order can change


@dataclass(frozen=True)
class Known:
    """The cost of a solution that exists."""

    cost: float
    source: str
    optimal: bool = False
    vehicles: int | None = None
    rounded_by: float = 0.0  # the most that printing may have moved the cost

    @property
    def tolerance(self) -> float:
        return self.rounded_by + _NOISE * max(1.0, self.cost)


@dataclass(frozen=True)
class Comparison:
    gap: float | None = None  # (cost - known cost) / known cost
    contradiction: str | None = None
    improvement: str | None = None
    obstacle: str | None = None  # why a known value could not be used


def compare(row: BatchRow, known: Known, objective: str) -> Comparison:
    theirs = f"{figure(known.cost)} in {known.source}"
    if row.status == Status.INFEASIBLE:
        return Comparison(contradiction=f"proven infeasible, but a solution costs {theirs}")
    if objective == "vehicles" and (row.vehicles is None or row.vehicles != known.vehicles):
        return _compare_fleets(row, known)
    excess = math.inf if row.cost is None else row.cost - known.cost
    gap = 0.0 if abs(excess) <= known.tolerance else excess / known.cost if known.cost else math.inf
    finite_gap = gap if math.isfinite(gap) else None
    bound = row.cost if row.status == Status.OPTIMAL else row.lower_bound
    if bound is not None and bound > known.cost + known.tolerance:
        claim = "proven optimal at" if row.status == Status.OPTIMAL else "a lower bound of"
        return Comparison(finite_gap, f"{claim} {figure(bound)}, but a solution costs {theirs}")
    if row.cost is None or excess >= -known.tolerance:
        return Comparison(finite_gap)
    if known.optimal:
        return Comparison(finite_gap, f"costs {figure(row.cost)}, below the optimum of {theirs}")
    return Comparison(finite_gap, improvement=f"costs {figure(row.cost)}, less than {theirs}")


def _compare_fleets(row: BatchRow, known: Known) -> Comparison:
    """When vehicles come first, costs compare only between fleets of one size."""
    if row.status == Status.OPTIMAL and row.vehicles and 0 < (known.vehicles or 0) < row.vehicles:
        return Comparison(
            contradiction=f"proven to need {plural(row.vehicles, 'vehicle')}, "
            f"but a solution uses {known.vehicles} in {known.source}"
        )
    if known.vehicles is None:
        return Comparison(obstacle=f"{known.source} does not give the number of vehicles")
    return Comparison()
