"""A resource of the caller's own, written as small Python functions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self, TypeVar

import numpy as np

from pricing.arrays import Flags, Int32s, integers
from pricing.resources.contract import MAX_RESOURCE, MAX_WORDS, Encoding

Step = Callable[[Int32s, int, int], bool]
Join = Callable[[Int32s, Int32s], bool]
Cost = Callable[[Int32s, int, int], int]
Function = TypeVar("Function", bound=Callable[..., Any])


def in_python(function: Function) -> Function:
    """The caller may have compiled it already."""
    return getattr(function, "py_func", function)


class State(np.ndarray[Any, np.dtype[np.int32]]):
    """A state in plain Python. It refuses a number that compiled code would silently cut."""

    def __setitem__(self, place: Any, value: Any) -> None:
        for number in np.asarray(value).ravel().tolist():
            if not (-(2**31) <= number < 2**31 and number % 1 == 0):
                raise TypeError(
                    f"a resource's state holds whole numbers of 32 bits, and not {number}; "
                    "count in another unit"
                )
        super().__setitem__(place, value)


@dataclass(frozen=True, eq=False)
class Resource:
    """A rule for paths, as a state of a few 32-bit integers that changes along each arc.

    Smaller must be better: what a state allows, one with no greater number must allow too, and it
    must lead to no greater numbers. Otherwise paths are missed. numba compiles the functions on
    first use, and takes the arrays that they refer to as constants.

    Args:
        start: The state at the source, and going backward at the sink.
        extend: `extend(state, tail, head)` changes the state, and tells whether the path may go on.
        extend_back: The same, for a path that grows from the sink by an arc from `tail` to `head`.
        join: `join(forward, backward)` tells whether two states at an inner vertex make an allowed
            path. With this and `extend_back` the search runs from both ends, which is faster.
        cost: `cost(state, tail, head)` is what the arc costs on top, given the state before it. It
            is a whole number of at least 0, and never less for a greater state.
    """

    start: Sequence[int]
    extend: Step
    extend_back: Step | None = None
    join: Join | None = None
    cost: Cost | None = None

    def __post_init__(self) -> None:
        start = integers("start", self.start, np.int64)
        most = MAX_WORDS - bool(self.join)
        if not 0 < len(start) <= most or np.abs(start).max() > MAX_RESOURCE:
            raise ValueError(f"start needs 1 to {most} numbers within ±{MAX_RESOURCE}")
        object.__setattr__(self, "start", tuple(start.tolist()))
        backward = self.extend_back, self.join
        if not callable(self.extend) or not (
            backward == (None, None) or all(map(callable, backward))
        ):
            raise ValueError(
                "extend must be a function, and so must extend_back and join or neither"
            )
        if not (self.cost is None or callable(self.cost)):
            raise ValueError(f"cost must be a function, not {self.cost!r}")

    @property
    def name(self) -> str:
        return str(getattr(self.extend, "__name__", "resource"))

    @property
    def first_words(self) -> Sequence[int]:
        """Of a label. custom.c says what the 0 is for."""
        return (*self.start, 0) if self.join else self.start

    def first_state(self) -> Int32s:
        return np.array(self.start, np.int32).view(State)

    def allows(self, vertices: Iterable[int]) -> bool:
        """Whether a path keeps the rule, by plain Python. Give its two ends too."""
        state, extend = self.first_state(), in_python(self.extend)
        return all(extend(state, tail, head) for tail, head in pairwise(vertices))

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        addresses = {name: function.address for name, function in self.compiled.items()}
        columns = [tail, head.clip(0), (head >= 0).astype(np.int32)]
        start = self.first_words
        return Encoding("custom", MAX_RESOURCE * bool(self.cost), start, start, columns, addresses)

    def with_arcs(self, kept: Flags) -> Self:
        return self

    @cached_property
    def compiled(self) -> dict[str, Any]:
        """C functions, by their fields in C. They live as long as this resource."""
        from pricing.resources.callbacks import c_cost, c_join, c_step  # numba is slow to load

        width = len(self.start)
        functions = {"forward": c_step(self.extend, width)}
        if self.extend_back and self.join:
            same = self.extend_back is self.extend
            functions["backward"] = (
                functions["forward"] if same else c_step(self.extend_back, width)
            )
            functions["join"] = c_join(self.join, width)
        if self.cost:
            functions["cost"] = c_cost(self.cost, width)
        return functions

    def __getstate__(self) -> dict[str, Any]:
        """Another process compiles for itself."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True, eq=False)
class Renumbered:
    """A resource whose functions know the vertices by other numbers."""

    resource: Resource
    numbers: Int32s  # by vertex; the functions do not see an arc into a negative number
    most_cost: int = 0  # no more than this is charged for an arc

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        encoding = self.resource.encoded(vertices, self.numbers[tail], self.numbers[head])
        return replace(encoding, limit=self.most_cost)

    def with_arcs(self, kept: Flags) -> Self:
        return self
