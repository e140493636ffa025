"""What all nodes of one solve share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bcp.model.problem import Problem
from bcp.search.incumbent import Incumbent, cost_ceiling
from bcp.search.limits import Limits
from bcp.search.outcome import Snapshot, Tally
from bcp.search.tree import Tree
from bcp.settings import Settings


@dataclass(frozen=True, eq=False)
class Run:
    problem: Problem
    settings: Settings
    limits: Limits
    tally: Tally
    incumbent: Incumbent
    tree: Tree[Any]
    ceiling: int  # no plan costs more
    random: np.random.Generator

    @classmethod
    def of(
        cls,
        problem: Problem,
        settings: Settings,
        limits: Limits,
        seed: int = 0,
        on_snapshot: Callable[[Snapshot], None] | None = None,
    ) -> Self:
        tally, incumbent = Tally(), Incumbent(problem)
        tree: Tree[Any] = Tree(incumbent, limits, tally, on_snapshot)
        random = np.random.default_rng(seed)
        return cls(problem, settings, limits, tally, incumbent, tree, cost_ceiling(problem), random)
