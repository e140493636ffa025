"""Branching on the number of routes, in all or of one fleet (Desrochers et al. 1992)."""

import math
from collections.abc import Iterator

import numpy as np

from bcp.branching.candidate import Candidate
from bcp.master.columns import Fractional, is_whole
from bcp.master.networks import Networks
from bcp.master.restriction import Restriction
from bcp.master.rows import Rows


def candidates(fractional: Fractional, networks: Networks, rows: Rows) -> Iterator[Candidate]:
    routes = rows.groups[:, fractional.columns.fleets] @ fractional.values
    for group in np.flatnonzero(~is_whole(routes)).tolist():
        fewer = math.floor(routes[group])
        sides = (
            Restriction(vehicles=(group, 0, fewer)),
            Restriction(vehicles=(group, fewer + 1, math.inf)),
        )
        yield Candidate((group, fewer), sides, 0.5 - abs(routes[group] - fewer - 0.5))
