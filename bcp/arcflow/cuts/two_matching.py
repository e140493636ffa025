"""2-matching cuts (Ascheuer et al. 1999, section 4): combs whose teeth are single edges.

The directions of the arcs play no part. The handles tried are the components of the fractional
edges.
"""

from collections.abc import Iterator

from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.cuts.handles import closed_flow, components, half_sum_cut
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION


def two_matching_cuts(point: Flow) -> Iterator[Inequality]:
    flow = closed_flow(point)
    edges = flow + flow.T
    for handle in components((edges > MIN_VIOLATION) & (edges < 1 - MIN_VIOLATION)):
        yield from half_sum_cut("2-matching", point, handle, handle)
