"""What `on_event` is given, in the instance's units and stop numbers.

While an event's `objective` is "vehicles", its values count vehicles. `node` is the number of the
node at work, counted from 1 over the whole solve.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from bcp.model.route import Route

__all__ = ["Branching", "Choice", "Column", "Cuts", "Event", "Iteration", "Node", "Plan"]


@dataclass(frozen=True)
class Node:
    """Work on a node begins. If no `Branching` follows, it was closed or the solve has stopped."""

    objective: str
    node: int
    parent: int | None  # None for a root, or a node from a checkpoint or from a lost worker
    lower_bound: float


@dataclass(frozen=True)
class Column:
    """A route of the relaxation, which may visit a stop more than once."""

    vehicle_type: int | None  # None for the column that skips an optional customer
    stops: tuple[int, ...]  # without the depots
    reduced_cost: float


@dataclass(frozen=True)
class Iteration:
    """Column generation has taken in new columns at these duals."""

    objective: str
    node: int
    value: float  # of the stabilised master, or for one vehicle of the Lagrangian; it is no bound
    duals: tuple[float, ...]  # by stop, with 0 at the depots
    columns: tuple[Column, ...]


@dataclass(frozen=True)
class Cuts:
    """A round of separation has found cuts."""

    objective: str
    node: int
    lower_bound: float  # of the node, before them
    counts: tuple[tuple[str, int], ...]  # by family


@dataclass(frozen=True)
class Choice:
    """A candidate for branching. Gains are estimates of how far each side raises the LP's value."""

    rule: str
    key: Hashable  # the rule's own name for the decision, the same in every node
    arcs: tuple[tuple[int, int, float], ...]  # those at stake: tail, head and flow; 0 is any depot
    gains: tuple[float, ...] | None = None  # on the columns in hand; None if it was not probed
    score: float | None = None  # the product of those gains, each as a share of the gap
    priced_gains: tuple[float, ...] | None = None  # if it was also tried with pricing


@dataclass(frozen=True)
class Branching:
    """A node is split."""

    objective: str
    node: int
    value: float  # of its LP
    candidates: tuple[Choice, ...]  # all that were probed, by falling score, or else the one taken
    chosen: int  # its place among them


@dataclass(frozen=True)
class Plan:
    """A checked plan that is better, under the solve's objective, than any before."""

    cost: float
    routes: tuple[Route, ...]
    skipped: tuple[int, ...]


Event = Node | Iteration | Cuts | Branching | Plan
