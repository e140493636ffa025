"""Which branching to choose, by pseudo-costs and probes (Achterberg, Koch and Martin 2005).

A candidate is scored by the product of what its two sides gain. All of this is estimate: a child
starts with its parent's bound.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import zip_longest
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bcp.model.arrays import Floats

LEAST_GAIN = 1e-3  # of the gap, so that a side that gains nothing does not make the product zero

Item = TypeVar("Item")
# By the `repr` of a decision's key, which a file can hold: how often it was probed, and the sum of
# each side's gains.
Totals = dict[str, tuple[int, list[float]]]


def score(gains: ArrayLike, gap: float) -> float:
    return float(np.prod(np.clip(np.divide(gains, max(1.0, gap)), LEAST_GAIN, 1)))


def in_turns(*lists: Iterable[Item]) -> list[Item]:
    """The first of each list, then the second of each, and so on."""
    return [item for turn in zip_longest(*lists) for item in turn if item is not None]


class PseudoCosts:
    """What each decision has gained. One that was probed `reliable` times is not probed again."""

    def __init__(self, reliable: float = math.inf) -> None:
        self._reliable = reliable
        self.totals: Totals = {}
        self._probes: list[tuple[Hashable, Floats]] = []

    def take_recent_probes(self) -> list[tuple[Hashable, Floats]]:
        """The probes of the last ranking, for other workers to `learn`."""
        probes, self._probes = self._probes, []
        return probes

    def learn(self, probes: Iterable[tuple[Hashable, Floats]]) -> None:
        for key, gains in probes:
            self._add(repr(key), gains)

    def rank(
        self,
        keys: Sequence[Hashable],
        gap: float,
        probe: Callable[[list[int]], Iterable[ArrayLike]],
        enough: Callable[[int], bool],
        batch: int = 1,
    ) -> list[tuple[int, Floats]]:
        """The places in `keys` of the candidates that were looked at, best first, with their gains.

        Candidates that did well before take turns with new ones, which come in the order given.
        `probe` estimates the gains of a batch, and `enough` is told how many have been looked at.
        """
        totals = {
            i: self.totals[name] for i, name in enumerate(map(repr, keys)) if name in self.totals
        }
        known = {i: np.divide(sums, count) for i, (count, sums) in totals.items()}
        new = (index for index in range(len(keys)) if index not in known)
        ranked: list[tuple[int, Floats]] = []
        self._probes = []
        waiting = in_turns(sorted(known, key=lambda i: -score(known[i], gap)), new)
        while (chosen := waiting[len(ranked) : len(ranked) + batch]) and not enough(len(ranked)):
            unsure = [i for i in chosen if i not in totals or totals[i][0] < self._reliable]
            for index, estimates in zip(unsure, probe(unsure), strict=True):
                known[index] = gains = np.clip(estimates, 0, max(1.0, gap))
                self._add(repr(keys[index]), gains)
                self._probes.append((keys[index], gains))
            ranked += [(index, known[index]) for index in chosen]
        return sorted(ranked, key=lambda each: -score(each[1], gap))

    def _add(self, name: str, gains: Floats) -> None:
        count, sums = self.totals.get(name, (0, 0.0))
        self.totals[name] = count + 1, (gains + sums).tolist()
