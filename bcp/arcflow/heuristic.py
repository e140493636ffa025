"""When the methods on arcs look for better plans."""

from collections.abc import Callable

from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import ArcBound
from bcp.search.run import Run

SPACING = 3  # a heuristic takes its first chance, its third, its ninth and so on


class LPHeuristic:
    """A search near a solution of the LP, which runs ever more rarely."""

    def __init__(self, run: Run, search: Callable[[Flow, ArcBound], None]) -> None:
        self._run, self._search = run, search
        self._chances, self._due = 0, 1

    def __call__(self, point: Flow, dual_bound: ArcBound) -> bool:
        """Give it a chance, and return whether it ran."""
        self._chances += 1
        if self._chances < self._due:
            return False
        self._due *= SPACING
        with self._run.statistics.timing("heuristic"):
            self._search(point, dual_bound)
        return True
