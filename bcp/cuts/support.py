"""The routes of an LP solution, as the search for rank-1 cuts reads them. Its loops are in C."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bcp.cuts.loops import C
from bcp.model.arrays import Floats, Integers
from bcp.search import rates
from pricing import Cuts, Lists
from pricing.extension import Struct


class Multipliers(NamedTuple):
    weights: tuple[int, ...]
    denominator: int

    def in_c(self) -> Struct:
        weights = np.array(self.weights, np.int64)
        return C.struct("weights", size=len(weights), weights=weights, denominator=self.denominator)


class Support:
    """A cut's members are given as a line of stops, in which 0 stands for an empty place."""

    def __init__(self, routes: Lists, values: Floats, stops: int) -> None:
        """The routes hold only the stops that may be members."""
        self._routes, self._values, self._stops = routes, values, stops
        order = np.argsort(routes.items.astype(np.int16), kind="stable")
        counts = np.bincount(routes.items, minlength=stops)
        self._visitors = Lists.sized(counts, routes.owners[order])
        self._in_c = C.struct("support", routes=routes, visitors=self._visitors, values=values)

    def sampled(self, least: float) -> "Support":
        """Routes of less than that value take turns at it, so that sums stay about the same."""
        light = self._values < least
        turns = np.diff((self._values * light).cumsum() // least, prepend=0) > 0
        kept = turns | ~light
        return Support(self._routes.take(kept), self._values[kept].clip(least), self._stops)

    @cached_property
    def pairs(self) -> NDArray[np.float32]:
        """The value of the routes that visit both of two stops."""
        pairs = np.zeros((self._stops, self._stops), np.float32)
        C.call("pairs", self._in_c, pairs)
        return pairs

    def improve(self, members: Integers, multipliers: Multipliers) -> float:
        """Improve each line in place. Returns the work."""
        work, given = np.zeros(1, np.int64), multipliers.in_c()
        C.call("improve_members", self._in_c, self.pairs, given, len(members), members, work)
        return rates.SEPARATION_UNIT * float(work[0])

    def violations(self, members: Integers, multipliers: Multipliers) -> Floats:
        left_sides = np.zeros(len(members))
        C.call("left_sides", self._in_c, multipliers.in_c(), len(members), members, left_sides)
        return left_sides - sum(multipliers.weights) // multipliers.denominator

    def memories(self, cuts: Cuts, whole_routes: Lists, arcs: int) -> Lists:
        """Each cut's memory, with few more arcs so that each route keeps its full coefficient.

        The `whole_routes` have all their stops, and take no more than that many different arcs.
        """
        room = 2 * len(cuts.memory.items) + int((cuts.members.sizes**2 + 2 * arcs).sum())
        starts, memory = np.zeros(len(cuts) + 1, np.int64), np.empty(room, np.int32)
        support = C.struct("support", routes=whole_routes, visitors=self._visitors)
        given = C.struct("rank1", **vars(cuts))
        C.call("memories", support, self._stops + 1, given, room, starts, memory)
        return Lists(starts, memory[: starts[-1]].copy())
