"""Many integer lists in two flat arrays, so that no Python runs per list."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s, Int64s, integers

_BLOCK = 2048  # lists are moved so many at a time, so that their indices stay in the cache


@dataclass(frozen=True, eq=False)
class Lists:
    """List i is `items[starts[i]:starts[i + 1]]`."""

    starts: Int64s
    items: Int32s

    def __post_init__(self) -> None:
        object.__setattr__(self, "starts", integers("starts", self.starts, np.int64))
        object.__setattr__(self, "items", integers("items", self.items, np.int32))
        if not len(self.starts) or self.starts[0] or self.starts[-1] != len(self.items):
            raise ValueError("starts must run from 0 to the number of items")

    @classmethod
    def of(cls, lists: Iterable[Sequence[int] | Int32s | Int64s]) -> Self:
        lists = list(lists)
        items = np.concatenate(lists) if lists else np.zeros(0, np.int32)
        return cls.sized([len(each) for each in lists], items)

    @classmethod
    def sized(cls, sizes: ArrayLike, items: ArrayLike) -> Self:
        ends = np.cumsum(sizes, dtype=np.int64)
        return cls(np.concatenate(([0], ends)), np.asarray(items))

    @classmethod
    def concatenate(cls, parts: Sequence["Lists"]) -> Self:
        sizes = np.concatenate([part.sizes for part in parts])
        return cls.sized(sizes, np.concatenate([part.items for part in parts]))

    @property
    def sizes(self) -> Int64s:
        return self.starts[1:] - self.starts[:-1]

    @property
    def owners(self) -> Int64s:
        """For each item, the list it is in."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def take(self, chosen: Int64s | Flags) -> Self:
        first, sizes = self.starts[:-1][chosen], self.sizes[chosen]
        starts = np.concatenate(([0], np.cumsum(sizes)))
        items, shifts = np.empty(starts[-1], np.int32), first - starts[:-1]
        for low in range(0, len(sizes), _BLOCK):
            high = min(low + _BLOCK, len(sizes))
            places = np.repeat(shifts[low:high], sizes[low:high])
            places += np.arange(starts[low], starts[high])
            items[starts[low] : starts[high]] = self.items[places]
        return type(self)(starts, items)

    def without(self, dropped: Flags) -> Self:
        """Without the items whose values are flagged."""
        if not dropped.any():
            return self
        kept = ~dropped[self.items]
        return type(self)(np.append(0, kept.cumsum())[self.starts], self.items[kept])

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> Int32s:
        index = range(len(self))[index]
        return self.items[self.starts[index] : self.starts[index + 1]]

    def __iter__(self) -> Iterator[Int32s]:
        return (self[index] for index in range(len(self)))
