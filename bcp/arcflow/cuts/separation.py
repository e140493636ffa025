"""Which families are tried on a point, in what order, and which of their cuts are taken."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from bcp.arcflow.cuts.capacity import capacity_cuts
from bcp.arcflow.cuts.concatenation import concatenation_cuts
from bcp.arcflow.cuts.cut import Inequality
from bcp.arcflow.cuts.d_k import d_k_cuts
from bcp.arcflow.cuts.generalised_tournament import generalised_tournament_cuts
from bcp.arcflow.cuts.odd_cat import odd_cat_cuts
from bcp.arcflow.cuts.pi_sigma import pi_sigma_cuts
from bcp.arcflow.cuts.precedence import pi_cuts, sigma_cuts
from bcp.arcflow.cuts.s1 import s1_cuts
from bcp.arcflow.cuts.shrinking import shrinking_cuts
from bcp.arcflow.cuts.source_destination import source_destination_cuts
from bcp.arcflow.cuts.tournament import tournament_cuts
from bcp.arcflow.cuts.two_job import two_job_cuts
from bcp.arcflow.cuts.two_matching import two_matching_cuts
from bcp.arcflow.cuts.v_lifted import v_lifted_cuts
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.point import Flow
from bcp.cuts.capacity import CUTS_A_ROUND, MIN_VIOLATION
from bcp.errors import InputError
from bcp.search.limits import Limits

ArcSeparator = Callable[[Flow], Iterator[Inequality]]
Stages = Sequence[Sequence[ArcSeparator]]

# For one vehicle, as `ArcParameters` chooses. No proof needs them.
EXTRA_CUTS: dict[str, ArcSeparator] = {
    "shrinking": shrinking_cuts,
    "two-job": two_job_cuts,
    "generalised tournament": generalised_tournament_cuts,
    "V-lifted": v_lifted_cuts,
    "concatenation": concatenation_cuts,
    "SD": source_destination_cuts,
    "2-matching": two_matching_cuts,
}


def stages(graph: BucketGraph, extra_cuts: Sequence[str] = ()) -> Stages:
    """The families that hold on a graph. A stage runs only if those before it find nothing."""
    for name in {*extra_cuts} - EXTRA_CUTS.keys():
        raise InputError(f"there are no extra cuts called {name!r}; use {', '.join(EXTRA_CUTS)}")
    if graph.network.vehicles > 1:
        return [
            [capacity_cuts],
            [pi_cuts, sigma_cuts],
            [tournament_cuts, s1_cuts],
            [d_k_cuts, odd_cat_cuts],
        ]
    extra = [EXTRA_CUTS[name] for name in extra_cuts]
    return [[pi_cuts, sigma_cuts], [pi_sigma_cuts, tournament_cuts, *extra], [d_k_cuts]]


def separate(point: Flow, families: Stages, limits: Limits) -> list[Inequality]:
    """The most violated cuts. Under `stages`, an integral point with none is a feasible plan."""
    for stage in families:
        found: dict[bytes, Inequality] = {}
        for separator in stage:
            limits.check()
            for cut in islice(separator(point), CUTS_A_ROUND + point.graph.network.vertices):
                if cut.violation(point) > MIN_VIOLATION / 2:
                    found.setdefault(cut.coefficients.tobytes(), cut)
        if found:
            return sorted(found.values(), key=lambda cut: _merit(cut, point))[-CUTS_A_ROUND:]
    return []


def _merit(cut: Inequality, point: Flow) -> float:
    """How far the point lies from the cut's hyperplane, roughly."""
    return cut.violation(point) / math.sqrt(1 + (cut.coefficients != 0).sum())
