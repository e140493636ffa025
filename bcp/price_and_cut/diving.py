"""Plans from a part of a node, in which the arcs that its solution is surest of are forced.

That leaves so few routes that their partitions can be searched across most of the gap. Nothing here
proves a bound. The share of arcs that is forced adapts, as in Danna, Rothberg and Le Pape (2005):
it falls after a part has been searched in full, and otherwise rises.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bcp.branching.arcs import rivals
from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.goal import ESTIMATE
from bcp.colgen.labeling import GAP_SEARCHES, Labeling
from bcp.enumeration.parameters import OVERRUN, EnumerationParameters
from bcp.enumeration.partitions import look_for_partitions
from bcp.formulation.duals import DualBound, Duals
from bcp.formulation.node import Node
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from bcp.scaling.rule import Property
from bcp.search import rates
from bcp.search.run import Run

# The share that is forced moves by such a part of the way to 1, or to half of the first.
FIRST_SHARE, SHARE_STEP = 0.6, 0.25
NOISE = 0.15  # a flow counts for up to this share less, so that dives differ


class Diving:
    """Lives as long as the solve."""

    def __init__(self, run: Run, labeling: Labeling) -> None:
        self._run, self._labeling = run, labeling
        self._parameters = run.settings.group(EnumerationParameters)
        self._share, self._idle = FIRST_SHARE, 1  # samples of routes have their chance first
        self._ended_at = self._work = 0.0  # of the last dive

    def attempt(self, generation: ColumnGeneration, node: Node) -> None:
        """Dive if that is due."""
        run, statistics, cutoff = self._run, self._run.statistics, self._run.incumbent.cutoff
        if not (run.settings.diving and run.problem.keeps(Property.REORDERABLE)):
            return
        iterations = 2 * ESTIMATE.iterations * (generation.method.work + rates.CALL)
        effort = iterations + self._labeling.stages.exact_work
        pause = (
            self._parameters.dive_pause * (1 + self._idle) * (self._work or GAP_SEARCHES * effort)
        )
        if statistics.work < self._ended_at + pause or run.tree.active_closed:
            return
        started, in_full = statistics.work, False
        with statistics.timing("diving"), self._labeling.aside(), suppress(MemoryError):
            statistics.events["dives"] += 1
            in_full = self._dive(generation, node, effort)
        self._share += SHARE_STEP * (FIRST_SHARE / 2 - self._share if in_full else 1 - self._share)
        self._ended_at, self._work = statistics.work, statistics.work - started
        self._idle = 0 if run.incumbent.cutoff < cutoff else self._idle + 1

    def _dive(self, generation: ColumnGeneration, node: Node, effort: float) -> bool:
        """Half of the arcs are chosen once the others are forced. True if no plan was missed."""
        run = self._run
        first = _forcing(generation.point(), self._share / 2)
        child = replace(generation.as_node(node), restriction=first)
        part = ColumnGeneration(run, self._labeling, child, lambda _: None, trial=True)
        part.generate(ESTIMATE)
        part.move_to(part.master.networks.restricted(_forcing(part.point(), self._share)))
        part.generate(ESTIMATE)

        duals = Duals(part.optimum.duals, part.master.rows, run.ceiling)
        guess = DualBound(duals, duals.objective)
        if (below := guess.threshold(run.incumbent.cutoff)) <= 0:
            return True
        each = rates.ENUMERATED_VISIT * part.optimum.fractional.route_length
        most = int(self._parameters.fewest_routes + effort / each)
        limit = OVERRUN * GAP_SEARCHES * effort
        routes = self._labeling.enumerate(guess, part.master.networks, below, most, limit)
        return routes is not None and look_for_partitions(run, routes, guess, effort)


def _forcing(point: Point, share: float) -> Restriction:
    """Forces as many arcs as that share of the solution has, those of most flow first."""
    flows, vertices = point.flows.ravel(), point.networks.vertices
    arcs = np.flatnonzero(flows > 0.5)
    arcs = arcs[np.argsort(-flows[arcs] * point.random.uniform(1 - NOISE, 1, len(arcs)))]
    forbidden = np.zeros(len(flows), np.bool_)
    for arc in arcs[: int(share * flows.sum())].tolist():
        if not forbidden[arc]:
            forbidden[rivals(arc, vertices, point.problem.waypoints)] = True
    return Restriction(forbidden=np.flatnonzero(forbidden))
