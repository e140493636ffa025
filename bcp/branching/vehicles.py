"""Branching on the number of routes, in all or of one fleet (Desrochers et al. 1992)."""

import math
from collections.abc import Iterator

import numpy as np

from bcp.branching.candidate import Candidate
from bcp.formulation.columns import is_whole
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction


def candidates(point: Point) -> Iterator[Candidate]:
    routes = point.rows.routes(point.fractional)
    for group in np.flatnonzero(~is_whole(routes)).tolist():
        fewer = math.floor(routes[group])
        sides = (
            Restriction(vehicles=(group, 0, fewer)),
            Restriction(vehicles=(group, fewer + 1, math.inf)),
        )
        yield Candidate((group, fewer), sides, 0.5 - abs(routes[group] - fewer - 0.5))


def unpaid(point: Point) -> float:
    """Roughly the fixed cost of what the solution lacks of its last vehicle, if that is little."""
    lacking = -point.rows.routes(point.fractional)[0] % 1
    fixed = min(fleet.cost[0].max() - fleet.cost[:, 0].max() for fleet in point.problem.fleets)
    return float(lacking * fixed) if lacking < 0.5 else 0.0
