"""Further resources along given paths, with no graph."""

from collections.abc import Sequence

import numpy as np

from pricing.arrays import Int32s, Int64s, integers
from pricing.binding import check_functions, resource_structs
from pricing.library import C
from pricing.resources.contract import FurtherResource


def charge(
    resources: Sequence[FurtherResource], rates: Int64s, vertices: int, tail: Int32s, head: Int32s
) -> int | None:
    """What the resources charge at their rates in all, or None if some path passes a limit.

    The arcs are those of one path after another, and the resources are for a graph of just these.
    """
    structs = resource_structs(resources, vertices, tail, head)
    total, fault = np.zeros(1, np.int64), np.zeros(1, np.int32)
    prices = integers("rates", rates, np.int64, len(resources))
    C.call("charge", structs, len(resources), prices, len(tail), tail == 0, fault, total)
    check_functions(fault)
    return int(total[0]) if total[0] >= 0 else None
