"""Rules on which vertices a path visits. They have no numbers by arc."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing.arrays import Flags, Int32s
from pricing.resources.contract import Encoding, amount, ends, inner_vertices, members_of


class _OnVertices:
    def with_arcs(self, kept: Flags) -> Self:
        return self


@dataclass(frozen=True, eq=False)
class Together(_OnVertices):
    """A path visits both vertices or neither. With cycles, it never has one twice more."""

    first: int
    second: int

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        pair = inner_vertices("a pair", (self.first, self.second), vertices)
        columns = [(head == vertex).astype(np.int32) for vertex in pair]
        return Encoding("together", 0, [0, 0], [0, 0], columns + ends(vertices, tail, head))


@dataclass(frozen=True, eq=False)
class Visiting(_OnVertices):
    """A path visits at least one of the members."""

    members: Sequence[int]

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        entered = members_of("members", self.members, vertices)[head]
        return Encoding("visiting", 0, [1], [1], [entered, *ends(vertices, tail, head)])


@dataclass(frozen=True, eq=False)
class Passing(_OnVertices):
    """At most so many of the members follow each other on a path."""

    members: Sequence[int]
    most: int

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        members = members_of("members", self.members, vertices)
        columns = [members[tail], members[head]]
        return Encoding("passing", amount("most", self.most), [0], [0], columns)


@dataclass(frozen=True, eq=False)
class Excluded(_OnVertices):
    """A path is none of these, which are given by their inner vertices."""

    paths: Sequence[Sequence[int]]

    def encoded(self, vertices: int, tail: Int32s, head: Int32s) -> Encoding:
        tree: dict[tuple[int, int], int] = {}  # as excluded.c describes it
        for path in self.paths:
            node = 1
            for vertex in inner_vertices("a path's vertices", path, vertices):
                node = tree.setdefault((node, vertex), len(tree) + 2)
            tree[node, vertices - 1] = 0
        data = [number for branch, node in tree.items() for number in (*branch, node)]
        return Encoding("excluded", 0, [1, 0], [0, 0], [head], data=data)
