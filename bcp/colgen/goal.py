"""How far column generation is to go."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Goal:
    iterations: float = math.inf  # with a limit, they are all heuristic and prove nothing
    work: float = math.inf  # with a limit, it proves what it can on the way
    enough: float = 0.0  # a bound that leaves no wider a gap will do
    inexact: bool = True  # whether the solution may cover each customer only about once
    exactly: bool = False  # whether the bound must reach the LP's objective
    early: bool = True  # whether to prove bounds while the duals are still settling
    patient: bool = True  # or else an exact search that passes its budget raises `OverBudget`

    @property
    def limited(self) -> bool:
        return min(self.iterations, self.work) < math.inf

    @property
    def proves(self) -> bool:
        return self.iterations == math.inf


ESTIMATE = Goal(iterations=4)  # near enough to the optimum to separate, or to compare branchings
BOUND = Goal()
SOLUTION = Goal(inexact=False)
OPTIMUM = Goal(inexact=False, exactly=True)


class OverBudget(Exception):
    """An exact search has passed its budget."""
