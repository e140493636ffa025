"""What a further resource tells the labeling in C, whose `contract.h` states the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.arrays import Flags, Int32s, Int64s, integers
from pricing.extension import Address

MAX_RESOURCE = 2**29
MAX_WORDS = 64  # of all further resources together
MAX_WAYS = 2**15 - 1


@dataclass(frozen=True, eq=False)
class Encoding:
    kind: str
    limit: int
    at_source: Sequence[int]  # the state's words
    at_sink: Sequence[int]
    columns: Sequence[Int32s | Int64s]  # each by arc
    functions: Mapping[str, int] = field(default_factory=dict)  # addresses, by field in C
    data: Sequence[int] = ()  # numbers that belong to no arc
    ways: int = 1  # to take an arc, at most
    toll: int = 0  # on the last word

    @property
    def fields(self) -> dict[str, Any]:
        """Those of `resource_spec` in C, but for the table."""
        return {
            "kind": self.kind.encode(),
            "width": len(self.at_source),
            "columns": len(self.columns),
            "limit": self.limit,
            "starts": np.array([*self.at_source, *self.at_sink], np.int32),
            "data_size": len(self.data),
            "data": np.array(self.data, np.int32),
            "ways": self.ways,
            "toll": self.toll,
            **{name: Address(at) for name, at in self.functions.items()},
        }


class FurtherResource(Protocol):
    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        """For a graph with these arcs. Raises ValueError if the resource does not fit it.

        A column of tails and a row of heads stand for all arcs between them. What is by arc is then
        a matrix, or a single row or column of one.
        """

    def with_arcs(self, kept: Flags) -> Self:
        """For the same graph with only some of its arcs."""


class Timed:
    """Marks a resource that keeps a clock of its own, which would miss another one's delays."""


class Delaying(Timed):
    """Marks a resource that can delay a path, and so reads the graph's time."""


class TooManyWords(ValueError):
    """The resources' states do not fit in a label."""


def encodings(
    resources: Sequence[FurtherResource], vertices: int, tail: Int32s, head: Int32s
) -> list[Encoding]:
    timed = [each for each in resources if isinstance(each, Timed)]
    if timed[1:] and any(isinstance(each, Delaying) for each in timed):
        names = " and ".join(type(each).__name__ for each in timed)
        raise ValueError(f"{names} cannot be combined; one Timetable can stand for them")
    encoded = [each.encoded(vertices, tail, head) for each in resources]
    if sum(len(each.at_source) for each in encoded) > MAX_WORDS:
        raise TooManyWords(f"the resources' states have more than {MAX_WORDS} numbers in all")
    return encoded


def ends(vertices: int, tail: Int32s, head: Int32s) -> list[Int32s]:
    """Two columns: whether an arc leaves the source, and whether it enters the sink."""
    return [(tail == 0).astype(np.int32), (head == vertices - 1).astype(np.int32)]


def inner_vertices(name: str, values: Sequence[int], vertices: int) -> list[int]:
    if not all(0 < vertex < vertices - 1 for vertex in values):
        raise ValueError(f"{name} must lie between 1 and {vertices - 2}, and {values} do not")
    return list(values)


def members_of(name: str, values: Sequence[int], vertices: int) -> Int32s:
    """By vertex, 1 for these inner ones."""
    members = np.zeros(vertices, np.int32)
    members[inner_vertices(name, values, vertices)] = 1
    return members


def amounts(name: str, values: ArrayLike, size: int) -> Int32s:
    """That many whole numbers within the range of a resource."""
    array = integers(name, values, np.int32, size)
    if size and not 0 <= array.min() <= array.max() <= MAX_RESOURCE:
        raise ValueError(f"{name} must lie between 0 and {MAX_RESOURCE}")
    return array


def arc_amounts(name: str, values: ArrayLike, tail: Int32s) -> Int32s | Int64s:
    """One for each arc, in the shape that `encoded` describes.

    A matrix is not copied, so that a search which reads it anyway finds it in the cache.
    """
    if tail.ndim == 1:
        return amounts(name, values, len(tail))
    amounts(name, np.ravel(values), np.size(values))
    return np.asarray(values, np.int64)


def amount(name: str, value: int) -> int:
    return int(amounts(name, [value], 1)[0])
