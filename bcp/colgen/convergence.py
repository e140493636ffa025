"""How near an LP solution has to be to a proven bound, and the scales that pricing measures by."""

from dataclasses import dataclass

from bcp.formulation.duals import DualBound, Duals
from bcp.master.restricted import Optimum

# Gaps are shares of the objective. They count as no wider and no narrower than these.
WIDE_GAP, LEAST_GAP = 0.02, 1e-4
TOLERATED_SHARE = 0.2  # of the gap, by which the bound of a fractional solution may fall short
MARGIN = 0.1  # pricing returns columns up to this reduced cost, in mean costs of a customer


@dataclass(frozen=True, eq=False)
class Convergence:
    optimum: Optimum
    cutoff: int
    customers: int
    exactly: bool  # whether the bound must reach the LP's objective
    enough: float = 0.0  # a bound that leaves no wider a gap will do
    least_gap: float = 0.0  # that an inexact solution can tell, as a share of the objective

    @property
    def size(self) -> float:
        return max(1.0, abs(self.optimum.objective))

    @property
    def customer_cost(self) -> float:
        return abs(self.optimum.objective) / self.customers or 1.0

    @property
    def gap(self) -> float:
        return min(self.cutoff - self.optimum.objective, WIDE_GAP * abs(self.optimum.objective))

    @property
    def precision(self) -> float:
        """How exactly a proximal step is solved: 1 at a wide gap, and twice that at a sixteenth."""
        gap = min(WIDE_GAP, max(self.gap, self.enough) / self.size)
        return float((WIDE_GAP / max(LEAST_GAP, gap)) ** 0.25)

    @property
    def held_back(self) -> bool:
        """Whether it is the box that keeps the LP's objective below the incumbent."""
        return self.optimum.boxed and self.optimum.objective < self.cutoff

    @property
    def tolerance(self) -> float:
        """By how much a bound may fall short of the LP's objective."""
        if self.exactly:
            return 0.0
        closing = self.optimum.objective - (self.cutoff - 1)
        if self.least_gap:
            fair = TOLERATED_SHARE * max(self.gap, self.least_gap * self.size)
            return max(closing + self.enough, fair)
        if closing > 0 or self.optimum.boxed or self.optimum.fractional.integral:
            return max(0.0, closing)
        return TOLERATED_SHARE * self.gap

    def margin(self, duals: Duals, ceiling: int) -> int:
        return int(min(MARGIN * self.customer_cost, ceiling) * duals.scale)

    def is_near(self, lagrangian_gap: float) -> bool:
        """Whether the duals have settled, as far as the last search can tell."""
        least = 0 if self.exactly else LEAST_GAP * self.size
        return lagrangian_gap <= max(least, self.tolerance) / 2

    def is_proven_by(self, bound: DualBound | None) -> bool:
        if bound is None or self.optimum.boxed:
            return False
        return self.optimum.objective - bound.value < self.tolerance
