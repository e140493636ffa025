"""Finds room for labels on a map, so that none covers another."""

from collections.abc import Iterable

import numpy as np

from bcp.model.arrays import Flags
from bcp.wording import printable

MOST_LABELLED = 80  # stops; more names would hide the routes

_LONGEST = 24  # characters
_SIDES = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)

Pair = tuple[float, float]


class Canvas:
    """Which pixels are taken. A label costs the same however many there are."""

    def __init__(self, width: float, height: float) -> None:
        self._taken = np.zeros((int(width), int(height)), dtype=bool)

    def cover(self, centre: Pair, size: Pair) -> None:
        self._pixels(centre, size)[:] = True

    def claim(self, centre: Pair, size: Pair) -> bool:
        """Covers the box if it is free and wholly on the canvas, and says whether it was."""
        sides = zip(centre, size, self._taken.shape, strict=True)
        fits = all(length / 2 <= middle <= end - length / 2 for middle, length, end in sides)
        if is_free := fits and not self._pixels(centre, size).any():
            self.cover(centre, size)
        return is_free

    def beside(self, point: Pair, size: Pair, gaps: Iterable[float]) -> Pair | None:
        """Claims a box at the first of the gaps from the point, and returns its centre."""
        (x, y), (width, height) = point, size
        for gap in gaps:
            for right, down in _SIDES:
                centre = x + right * (gap + width / 2), y + down * (gap + height / 2)
                if self.claim(centre, size):
                    return centre
        return None

    def _pixels(self, centre: Pair, size: Pair) -> Flags:
        columns, rows = (
            slice(max(0, round(middle - length / 2)), max(0, round(middle + length / 2)))
            for middle, length in zip(centre, size, strict=True)
        )
        return self._taken[columns, rows]


def shortened(name: str) -> str:
    """On one line, and short enough for a label."""
    name = " ".join(printable(name).split())
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}\N{HORIZONTAL ELLIPSIS}"
