"""What a branching rule proposes."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from bcp.master.columns import Fractional
from bcp.master.networks import Networks
from bcp.master.restriction import Restriction
from bcp.master.rows import Rows

# No rule proposes more than this.
MOST_CANDIDATES = 100


@dataclass(frozen=True, eq=False)
class Candidate:
    """Every plan of the node obeys one of the sides, and the LP solution obeys neither."""

    key: Hashable  # the same for the same decision in any node
    sides: tuple[Restriction, Restriction]
    promise: float  # higher is better, among one rule's candidates


Rule = Callable[[Fractional, Networks, Rows], Iterable[Candidate]]
