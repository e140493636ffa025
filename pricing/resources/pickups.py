"""Pickups together with deliveries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s, integers
from pricing.resources.contract import Encoding, amount, amounts, members_of


@dataclass(frozen=True, eq=False)
class Pickups:
    """A path sets out with all its deliveries, and takes its pickups to the sink.

    What is on board never passes the capacity. At a vertex, the delivery comes first. A negative
    pickup drops what the path has picked up before. At one of the `reloads`, which have no amounts,
    it leaves its pickups and takes on the deliveries up to the next.
    """

    deliveries: ArrayLike  # by vertex
    pickups: ArrayLike
    capacity: int
    reloads: Sequence[int] = ()

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        signed = integers("pickups", self.pickups, np.int64, vertices)
        columns = [amounts("deliveries", self.deliveries, vertices)[head]]
        columns += [amounts("pickups", each.clip(0), vertices)[head] for each in (signed, -signed)]
        columns.append(members_of("reloads", self.reloads, vertices)[head])
        return Encoding("pickups", amount("capacity", self.capacity), [0, 0], [0, 0], columns)

    def with_arcs(self, kept: Flags) -> Self:
        return self
