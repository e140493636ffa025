"""A trust region on the duals (Kallehauge, Larsen and Madsen 2006).

In the primal it is two columns for each row, priced at centre + radius and centre - radius. They
also keep the LP feasible. While one of them is in use, the LP's solution is not the master's.
"""

from dataclasses import dataclass

import numpy as np

from bcp.model.problem import Flags, Floats

SERIOUS_STEP = 0.01  # the share of the predicted gain that moves the centre
GROWTH = 1.5
SHRINKAGE = 1.1


@dataclass
class Box:
    centre: Floats
    radius: float
    fixed: bool = False  # a box that only keeps the LP feasible
    # The dual objective at the centre, and the least reduced cost seen there.
    objective: float = -np.inf
    cheapest: float = 0.0

    def costs(self) -> Floats:
        """For each row, the costs of its column of +1 and its column of -1."""
        return np.column_stack((self.centre + self.radius, self.radius - self.centre))

    def step(
        self, duals: Floats, objective: float, routes: float, cheapest: float, at_centre: float
    ) -> None:
        """Take in the new columns' least reduced cost, at the LP's duals and at the centre.

        The Lagrangian is estimated with `routes` vehicles. Heuristic pricing overrates it, so the
        centre's value is corrected as columns come in.
        """
        self.cheapest = min(self.cheapest, at_centre)
        value = self.objective + routes * self.cheapest
        gain, predicted = objective + routes * cheapest - value, objective - value
        if self.fixed:
            return
        if gain >= SERIOUS_STEP * predicted:
            self.centre, self.objective, self.cheapest = duals, objective, cheapest
        elif gain < 0:
            self.radius /= SHRINKAGE

    def expand(self, duals: Floats, objective: float) -> None:
        """The LP's prediction came true on the box's edge."""
        self.radius *= GROWTH
        if not self.fixed:
            self.centre, self.objective, self.cheapest = duals, objective, 0.0

    def restart(self, duals: Floats, radius: float) -> None:
        """The rows or the graph are about to change."""
        if not self.fixed:
            self.centre, self.radius, self.objective = duals, radius, -np.inf

    def add_rows(self, count: int) -> None:
        self.centre = np.append(self.centre, np.zeros(count))

    def keep_rows(self, kept: Flags) -> None:
        self.centre = self.centre[kept]
