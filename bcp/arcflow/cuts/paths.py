"""The limits of the separators that search the paths of a point."""

from collections.abc import Iterator
from typing import TypeVar

from bcp.arcflow.network import Network

PATHS_FROM_A_VERTEX = 200
FEW_CUSTOMERS = 7  # a search that tries every subset or order takes no more

State = TypeVar("State")


def depth_first(stack: list[State], network: Network) -> Iterator[State]:
    """Pops what the caller pushes. The limit never hides a path of an integral point."""
    for _ in range(PATHS_FROM_A_VERTEX + network.vertices):
        if not stack:
            return
        yield stack.pop()
