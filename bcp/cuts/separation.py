"""Which families are tried in a round."""

from collections.abc import Collection

from bcp.cuts import capacity, k_path, rank1, subtour
from bcp.cuts.point import Point, Separator
from bcp.master.rows import Cut
from bcp.search.limits import Limits
from bcp.search.outcome import Tally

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


def separate(
    point: Point, families: Collection[str], root: bool, limits: Limits, tally: Tally
) -> list[Cut]:
    cuts: list[Cut] = []
    for name, separator in FAMILIES.items():
        waits = len(cuts) >= ENOUGH_ARC_ROWS if name == "rank-1" else name in ROOT_ONLY and not root
        if name not in families or waits:
            continue
        limits.check()
        if found := separator(point):
            tally.cuts[name] += len(found)
            cuts += found
    return cuts
