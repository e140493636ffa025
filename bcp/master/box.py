"""Stabilisation: a trust region on the duals (Kallehauge, Larsen and Madsen 2006).

In the primal it is two columns for each row, priced at centre + radius and centre - radius. They
also keep the LP feasible. While one of them is in use, the LP's solution is not the master's.
Nothing outside this file moves the centre or changes the radius.
"""

from dataclasses import dataclass

import numpy as np

from bcp.formulation.node import Node
from bcp.model.arrays import Flags, Floats
from bcp.search.run import Run

# A step is judged by the share of the LP's predicted gain that it makes.
SERIOUS_STEP = 0.01  # the centre moves
GOOD_STEP = 0.5  # on the box's edge, the box grows
GROWTH, SHRINKAGE = 1.5, 1.1
# Radii, as shares of the mean cost of serving a customer.
RADIUS = 0.05  # around a guess, or the duals of an LP that has since changed
TRUSTED_RADIUS = 0.5  # up to here it grows without an exact pricing, which is slow far out


@dataclass(frozen=True, eq=False)
class Trial:
    """Duals with their objective, and the least reduced cost that pricing has found at them."""

    duals: Floats
    objective: float = -np.inf
    cheapest: float = 0.0

    def lagrangian(self, routes: float) -> float:
        """For this many routes. After heuristic pricing it is too high."""
        return self.objective + routes * self.cheapest


class Box:
    def __init__(self, centre: Floats, radius: float, fixed: bool = False) -> None:
        """A fixed box stabilises nothing, and only keeps the LP feasible."""
        self._best, self._radius, self._fixed = Trial(centre), radius, fixed
        self._least_radius = 0.0  # without a floor, a shrinking box would stall the LP

    @classmethod
    def around(cls, run: Run, node: Node) -> "Box":
        if not run.settings.box:
            return cls(np.zeros(len(node.rows)), run.ceiling + 1.0, fixed=True)
        centre, radius = (
            np.zeros(len(node.rows)),
            1.0,
        )  # with no guess to measure by, a unit of cost
        if node.duals is not None:
            total = min(run.incumbent.cutoff, np.abs(node.duals) @ node.rows.lower.clip(0))
            centre, radius = node.duals, RADIUS * max(1.0, total) / run.problem.size
        if run.settings.plain_box:
            return PlainBox(centre, radius, vehicles=node.rows.restricted(node.restriction).most[0])
        return cls(centre, radius)

    @property
    def centre(self) -> Floats:
        return self._best.duals

    def costs(self, entries: Floats | float = 1.0) -> Floats:
        """For each row, the costs of its column of +1 and its column of -1.

        The radius is in units of cost, so it shrinks for a row with large `entries`.
        """
        middle, radii = 0 * self.centre if self._fixed else self.centre, self._radius / entries
        return np.column_stack((middle + radii, radii - middle))

    def lagrangian(self, routes: float) -> float:
        return self._best.lagrangian(routes)

    def correct(self, cheapest: float) -> None:
        """Take in the least reduced cost of some new columns at the centre."""
        self._best = Trial(self.centre, self._best.objective, min(self._best.cheapest, cheapest))

    def observe(self, trial: Trial, routes: float, predicted: float, on_edge: bool) -> None:
        """Move and resize after pricing at duals for which the LP predicted that Lagrangian."""
        before = self.lagrangian(routes)
        gain, predicted_gain = trial.lagrangian(routes) - before, predicted - before
        if gain >= SERIOUS_STEP * predicted_gain:
            self._best = trial
        if self._fixed or before == -np.inf:
            return
        if gain < 0:
            self._radius = max(self._least_radius, self._radius / SHRINKAGE)
        elif on_edge and gain >= GOOD_STEP * predicted_gain:
            self.widen()

    def is_narrow(self, customer_cost: float) -> bool:
        return self._radius < TRUSTED_RADIUS * customer_cost

    def widen(self) -> None:
        self._radius *= GROWTH

    def recentre(
        self, duals: Floats, customer_cost: float | None = None, tight: bool = False
    ) -> None:
        """Move the centre before the rows or graphs change. A cost also resets the radius.

        It is half as long if `tight`, which is for duals that have already settled.
        """
        if customer_cost and not self._fixed:
            self._radius = self._least_radius = RADIUS * customer_cost / (1 + tight)
        self._best = Trial(duals)

    def add_rows(self, centre: Floats) -> None:
        self._best = Trial(np.append(self.centre, centre))

    def keep_rows(self, kept: Flags) -> None:
        self._best = Trial(self.centre[kept])


class PlainBox(Box):
    """The paper's Algorithm 1. Only the steps change its radius, and it has no floor.

    It grows only after a step that gains all that the LP predicted. That is a step after which
    pricing finds no improving route, and then the loop calls `widen`.
    """

    def __init__(self, centre: Floats, radius: float, vehicles: float) -> None:
        super().__init__(centre, radius)
        self._vehicles = vehicles

    def lagrangian(self, routes: float) -> float:
        """The paper's dual function counts the cheapest route once for every vehicle."""
        return super().lagrangian(self._vehicles)

    def observe(self, trial: Trial, routes: float, predicted: float, on_edge: bool) -> None:
        super().observe(trial, self._vehicles, predicted, on_edge=False)

    def recentre(
        self, duals: Floats, customer_cost: float | None = None, tight: bool = False
    ) -> None:
        super().recentre(duals)
