"""What a separator is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bcp.master.columns import Fractional
from bcp.master.networks import Networks
from bcp.master.rows import Cut
from bcp.model.problem import Floats, Integers

# Larger sets make dense rows that cost the LP more than they give.
LARGEST_SET = 100


@dataclass(frozen=True, eq=False)
class Point:
    """An LP solution to cut off. A cut need hold only for the plans in the node's graphs."""

    fractional: Fractional
    networks: Networks
    cuts: Sequence[Cut]  # in the LP already
    enumerated: bool  # whether routes are now priced by inspection
    random: np.random.Generator

    @cached_property
    def chains(self) -> tuple[Integers, Floats]:
        """For each customer, an order in which to grow a set from it, and each prefix's inflow."""
        from bcp.cuts.set_search import grow_sets

        customers = self.fractional.vertices - 2
        orders = np.zeros((customers, min(customers, LARGEST_SET)), np.int64)
        inflows = np.full(orders.shape, np.inf)
        grow_sets(self.fractional.flows, orders, inflows)
        return orders, inflows


Separator = Callable[[Point], Sequence[Cut]]
