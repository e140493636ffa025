"""Which pricing stage runs next: beam searches of rising width, and last the exact search.

The choice rests on the estimated Lagrangian gap, which is how far the best Lagrangian value seen
lies below the LP's objective. A heuristic misses routes, so it understates that gap. Its error
shows each time that a better stage takes over. Once the gap is well under that error, more
iterations of the heuristic are wasted: the duals only adapt to the routes that it misses.
"""

import math
from dataclasses import dataclass, replace

from bcp.colgen.parameters import PricingParameters
from bcp.settings import Settings
from pricing import Options

STALL_THRESHOLD = 0.25  # a heuristic stalls once the gap is under this share of its error
UNTRIED_RATIO = 4.0  # the work of a stage that has not run yet, over that of the one before
QUICKEST = Options(beam=1, load_blind=True, degree=12, completion_bounds=False)
SPARSE = Options(beam=12, load_blind=True, degree=20)
WIDE = Options(beam=40, load_blind=True, degree=50)
# Once a more thorough search has run, the support has nearly all arcs that the sparse beam needs.
SPARSE_DEGREE = 4
MOST_WIDTH = 1280


@dataclass
class Stage:
    options: Options
    handicap: float = 0.0  # the share of the progress that is lost to worse columns
    error: float = 0.0  # as a share of the objective
    persistence: float = 1.0  # the share of an error that is expected again
    share: float = 1.0  # of the exact search's work, at most
    aim: tuple[float, float] = (0.0, math.inf)  # the beam keeps its work between these shares
    work: float = 0.0  # of its last search

    def __post_init__(self) -> None:
        self._least_width = self.options.beam

    def fit_width(self, exact_work: float) -> None:
        """Widen the beam as the exact search gets harder, since a fixed width would miss more."""
        least, most = self.aim
        factor = (
            2 if self.work < least * exact_work else 0.5 if self.work > most * exact_work else 1
        )
        width = min(MOST_WIDTH, max(self._least_width, int(factor * self.options.beam)))
        self.options = replace(self.options, beam=width)


class Stages:
    """Gaps are given as shares of the LP's objective."""

    def __init__(self, settings: Settings) -> None:
        parameters = settings.group(PricingParameters)
        sparse, wide = (replace(o, cut_discount=parameters.cut_discount) for o in (SPARSE, WIDE))
        # What the sparse beam has missed joins the support, so it is not missed again.
        self._sparse = Stage(sparse, 0.4, error=0.005, persistence=0.6, share=0.35, aim=(0.12, 0.3))
        self._supported = parameters.support_span > 0
        beams = [
            Stage(QUICKEST, 0.75, error=0.15, share=0.15),
            self._sparse,
            Stage(wide, 0.25, error=0.001, aim=(0.1, 0.25)),
        ]
        early = [Stage(Options(early_stop=True), 0.2)] * settings.early_stop
        self._stages = [*beams * settings.heuristic_pricing, *early, Stage(Options())]
        self._top = len(self._stages) - 1
        self._lp_work = 0.0
        self._next = self._floor = 0
        self._last: tuple[int, float] | None = None  # since the LP last changed, with its gap

    @property
    def options(self) -> Options:
        return self._stages[self._next].options

    @property
    def above(self) -> int:
        """How many stages are more thorough than the next one."""
        return self._top - self._next

    @property
    def exact(self) -> bool:
        return not self.above

    @property
    def exact_work(self) -> float:
        return self._stages[-1].work

    def restart(self, gap: float) -> None:
        """Choose the first stage for an LP whose rows or graphs have changed."""
        for stage in self._stages[1:] if self._last else ():
            stage.error /= 2  # so that every stage is tried again
        self._last, self._floor = None, 0
        self._choose(gap)

    def observe(self, work: float, lp_work: float, gap: float) -> None:
        """Take in the search just made, and choose the next one."""
        self._stages[self._next].work, self._lp_work = work, lp_work
        if self._last and self._last[0] < self._next:
            # The search has moved up from a stage. No lower stage runs again for this LP.
            self._floor, gap_before = self._last
            floor = self._stages[self._floor]
            floor.error = floor.persistence * max(0.0, gap - gap_before)
        self._last = self._next, gap
        self._stages[self._next].fit_width(self.exact_work)
        if self.above <= 1 and self._supported:
            self._sparse.options = replace(self._sparse.options, degree=SPARSE_DEGREE)
        self._choose(gap)

    def advance(self) -> None:
        """The last search has done what it can, so go on to a better one."""
        last = self._last[0] if self._last else self._top
        self._next = max(self._next, min(last + 1, self._top))

    def stay_heuristic(self) -> None:
        self._next = max(0, min(self._next, self._top - 1))

    def _choose(self, gap: float) -> None:
        """Go to the stage that promises the most progress for its work and the LP's."""
        work: list[float] = []
        for stage in self._stages:
            expected = stage.work or (UNTRIED_RATIO * work[-1] if work else 1.0)
            work.append(min(expected, stage.share * self.exact_work or expected))

        def rate(index: int) -> float:
            error = max(stage.error for stage in self._stages[index:])
            progress = 1 - STALL_THRESHOLD * error / gap - self._stages[index].handicap
            return progress / (work[index] + self._lp_work)

        indices = range(self._floor, self._top + 1)
        self._next = self._top if gap <= 0 else max(indices, key=rate)
