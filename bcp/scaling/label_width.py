"""Refuses a problem whose rules need more numbers than a label has room for."""

import numpy as np

from bcp.errors import InputError
from bcp.scaling.problem import Problem
from bcp.scaling.rule import TimedArcs
from pricing import Excluded
from pricing.resources.contract import MAX_WORDS, FurtherResource
from pricing.resources.custom import Renumbered

_NO_ARCS = np.zeros(0, np.int32)


def check_label_width(problem: Problem) -> None:
    """With waypoints, the last resort of branching must also be able to exclude a route."""
    reserved = [Excluded([])] * bool(problem.waypoints)
    for kind, fleet in enumerate(problem.fleets):
        resources = fleet.resources(
            TimedArcs(_NO_ARCS, _NO_ARCS, _NO_ARCS, *problem.windows(fleet))
        )
        width = sum(_width(each, problem.size + 2) for each in (*resources, *reserved))
        if width > MAX_WORDS:
            raise InputError(
                f"the loads and rules of vehicle type {kind} need {width} numbers to describe a "
                f"route, and the limit is {MAX_WORDS}; a load takes one, or two with pickups or "
                "trips, so use fewer loads or rules"
            )


def _width(resource: FurtherResource, vertices: int) -> int:
    if isinstance(resource, Renumbered):  # encoding would compile its functions
        return len(resource.resource.first_words)
    return len(resource.encoded(vertices, _NO_ARCS, _NO_ARCS).at_source)
