"""What a branching rule proposes."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from bcp.formulation.columns import INTEGRALITY
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction
from pricing.resources.contract import TooManyWords

# No built-in rule proposes more than this.
MOST_CANDIDATES = 100


@dataclass(frozen=True, eq=False)
class Candidate:
    """Every plan of the node obeys one of the sides, and the LP solution obeys neither."""

    key: Hashable  # the same for the same decision in any node
    sides: tuple[Restriction, ...]  # two, except in a last resort
    promise: float = 0.0  # higher is better, among one rule's candidates


Rule = Callable[[Point], Iterable[Candidate]]


def obeys(point: Point, side: Restriction) -> bool:
    """Whether the LP solution would survive in that child, which could then branch for ever.

    A side for which the labels have no room would change nothing either.
    """
    rows, routes = point.rows.restricted(side), point.rows.routes(point.fractional)
    if (routes < rows.fewest - INTEGRALITY / 2).any() or (
        routes > rows.most + INTEGRALITY / 2
    ).any():
        return False
    if side.row and side.row.excess(point.flows) > INTEGRALITY / 2:
        return False
    try:
        return bool(point.networks.restricted(side).admits(point.fractional.columns).all())
    except TooManyWords:
        return True
