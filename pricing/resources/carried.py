"""Amounts that go from the first vertex of a pair to the second."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s
from pricing.resources.contract import Encoding, amount, amounts, inner_vertices


@dataclass(frozen=True, eq=False)
class Carried:
    """The amounts of the open pairs add up to at most the capacity, and to 0 at `empty_at`.

    The pairs must be the graph's, and `empty_at` has none of their vertices.
    """

    pairs: ArrayLike
    amounts: ArrayLike  # by pair
    capacity: int
    empty_at: Sequence[int] = ()

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        loaded, unloaded = self._by_vertex(vertices)
        most = np.full(vertices, amount("capacity", self.capacity), np.int32)
        most[inner_vertices("empty_at", self.empty_at, vertices)] = 0
        forward = [loaded[head], unloaded[head], most[head]]
        backward = [unloaded[tail], loaded[tail], most[tail]]
        return Encoding("carried", 0, [0], [0], forward + backward)

    def with_arcs(self, kept: Flags) -> Self:
        return self

    def fits(self, vertices: int, tail: Int32s, head: Int32s) -> Flags:
        """By arc, whether there is room for the amounts of both its ends, where they overlap."""
        loaded, unloaded = self._by_vertex(vertices)
        partner = np.zeros(vertices, np.int64)
        partner[np.ravel(self.pairs)[::2]] = np.ravel(self.pairs)[1::2]
        overlap = np.maximum(
            loaded[tail] + loaded[head], (loaded + unloaded)[tail] + unloaded[head]
        )
        fits: Flags = (overlap <= self.capacity) | (partner[tail] == head)
        return fits

    def _by_vertex(self, vertices: int) -> Int32s:
        """Two rows: what is loaded, and what is unloaded."""
        first, second = np.reshape(self.pairs, (-1, 2)).astype(np.int64).T
        inner_vertices("pairs", [*first.tolist(), *second.tolist()], vertices)
        moved = np.zeros((2, vertices), np.int32)
        moved[0, first] = moved[1, second] = amounts("amounts", self.amounts, len(first))
        return moved
