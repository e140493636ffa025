"""Which families are tried in a round."""

from collections.abc import Sequence

from bcp.cuts import capacity, k_path, rank1, subtour
from bcp.cuts.point import Point, Separator
from bcp.master.columns import Fractional
from bcp.master.networks import Networks
from bcp.master.rows import Cut
from bcp.master.run import Run

FAMILIES: dict[str, Separator] = {
    "subtour": subtour.separate,
    "capacity": capacity.separate,
    "2-path": k_path.separate_two,
    "k-path": k_path.separate_more,
    "rank-1": rank1.separate,
}
# Their searches cost more than they give below the root.
ROOT_ONLY = ("2-path", "k-path")
# Rank-1 cuts make pricing harder, so they wait while this many arc rows are still found.
ENOUGH_ARC_ROWS = 10


class Separation:
    def __init__(self, run: Run) -> None:
        self._run = run

    def separate(
        self,
        fractional: Fractional,
        networks: Networks,
        present: Sequence[Cut],
        *,
        root: bool,
        rank1: bool,
        limited_memory: bool,
    ) -> list[Cut]:
        run = self._run
        point = Point(fractional, networks, present, not limited_memory, run.random)
        cuts: list[Cut] = []
        for name, separator in FAMILIES.items():
            if name not in run.settings.cuts or (name in ROOT_ONLY and not root):
                continue
            if name == "rank-1" and (not rank1 or len(cuts) >= ENOUGH_ARC_ROWS):
                continue
            run.limits.check()
            if found := separator(point):
                run.tally.cuts[name] += len(found)
                cuts += found
        return cuts
