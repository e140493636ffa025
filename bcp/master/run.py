"""What all nodes of one solve share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bcp.model.problem import Problem
from bcp.search.incumbent import Incumbent
from bcp.search.limits import Limits
from bcp.search.outcome import Tally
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
