"""Which families are tried in a round."""

from collections.abc import Callable, Iterable, Sequence

from bcp.cuts import capacity, k_path, rank1, subtour
from bcp.master.point import Point
from bcp.master.rows import Cut
from bcp.search.limits import Limits
from bcp.search.outcome import Tally
from bcp.settings import name_of

Separator = Callable[[Point], Iterable[Cut]]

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
    point: Point, families: Sequence[str | Separator], root: bool, limits: Limits, tally: Tally
) -> list[Cut]:
    """The caller's own families come first, and then the built-in ones from the cheapest."""
    own = [(name_of(family), family) for family in families if callable(family)]
    cuts: list[Cut] = []
    for name, separator in [*own, *(each for each in FAMILIES.items() if each[0] in families)]:
        if len(cuts) >= ENOUGH_ARC_ROWS if name == "rank-1" else name in ROOT_ONLY and not root:
            continue
        limits.check()
        if found := list(separator(point)):
            tally.cuts[name] += len(found)
            cuts += found
    return cuts
