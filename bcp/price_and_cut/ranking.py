"""The candidates of a branching, as an observer of the search sees them."""

from collections.abc import Iterable, Sequence

import numpy as np

from bcp import events
from bcp.branching.candidate import Candidate
from bcp.colgen.generation import ColumnGeneration
from bcp.formulation.restriction import Restriction
from bcp.model.arrays import Floats
from bcp.search.run import Run


def ranking(
    run: Run,
    generation: ColumnGeneration,
    ranked: Iterable[tuple[tuple[str, Candidate], Sequence[float] | None]],
) -> events.Branching | None:
    """Of candidates with their rules and their gains. None if nobody observes."""
    if not (observer := run.observer):
        return None
    optimum = generation.optimum
    flows, gap = optimum.fractional.flows, run.incumbent.cutoff - optimum.objective
    choices = (
        observer.choice(rule, candidate.key, _at_stake(candidate.sides[0], flows), gains, gap)
        for (rule, candidate), gains in ranked
    )
    return observer.ranking(optimum.objective, choices)


def _at_stake(side: Restriction, flows: Floats) -> Floats:
    """The flows on the arcs that it forbids or counts, or that lead to a stop that it names."""
    chosen = np.zeros(flows.shape, np.bool_)
    if side.forbidden is not None:
        chosen.flat[np.asarray(side.forbidden, np.int64)] = True
    if side.row:
        chosen.flat[side.row.arcs] = True
    if side.vehicles:
        chosen[0] = True
    if side.window:
        chosen[:, side.window[0]] = True
    chosen[:, [*(side.excluded or ()), *(stop for pair in side.pairs for stop in pair)]] = True
    return flows * chosen
