"""Source-destination (SD) cuts (Ascheuer et al. 1999, 4.19).

They are 2-matching cuts that also count the arcs out of some sources and into some destinations.
Each vertex is split into a tail and a head, which the point's arcs join. A pair with a flow of 1,
partly each way, is a likely tooth: its arcs are left out, and each of its ends is made one again.
Each component of that graph is tried.
"""

from collections.abc import Iterator

import numpy as np

from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.cuts.handles import closed_flow, components, half_sum_cut
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import MIN_VIOLATION


def source_destination_cuts(point: Flow) -> Iterator[Inequality]:
    flow = closed_flow(point)
    fractional = (flow > MIN_VIOLATION) & (flow < 1 - MIN_VIOLATION)
    teeth = fractional & fractional.T & (flow + flow.T > 1 - MIN_VIOLATION)
    links = fractional & ~teeth | np.diag(teeth.any(axis=1))
    none = np.zeros_like(links)
    for inside in components(np.block([[none, links], [links.T, none]])):
        tails, heads = inside.reshape(2, -1)
        yield from half_sum_cut("SD", point, tails, heads)
