"""What 2-matching and SD cuts share. They see the tour as a cycle, with the sink as vertex 0."""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality, at_most
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION
from bcp.model.arrays import Flags, Floats


def closed_flow(point: Flow) -> Floats:
    flow = point.flow[:-1, :-1].copy()
    flow[:, 0] = point.flow[:-1, -1]
    return flow


def components(joined: Flags) -> Iterator[Flags]:
    """The connected components of a symmetric matrix, but for the vertices with no edge."""
    unseen = joined.any(axis=1)
    while unseen.any():
        inside = np.arange(len(joined)) == unseen.argmax()
        while (reached := joined[inside].any(axis=0) & ~inside).any():
            inside |= reached
        unseen &= ~inside
        yield inside


def half_sum_cut(family: str, point: Flow, tails: Flags, heads: Flags) -> Iterator[Inequality]:
    """The cut on these sets, if it is violated. Its handle is the vertices that are in both.

    Each tail is left once, each head is entered once, and a tooth's two arcs are not both taken.
    Half the sum of an odd number of these statements, rounded down, is the cut. The teeth are the
    pairs with a flow over a half that join the handle to a vertex in neither set.
    """
    flow = closed_flow(point)
    teeth = np.outer(tails & heads, ~tails & ~heads) & (flow + flow.T > 0.5)
    statements = int(tails.sum() + heads.sum() + teeth.sum())
    arcs = np.outer(tails, heads) | teeth | teeth.T
    if statements % 2 and flow[arcs].sum() > statements // 2 + MIN_VIOLATION:
        yield at_most(family, point.graph, np.pad(arcs, (0, 1), "wrap"), statements // 2)
