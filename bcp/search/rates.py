"""The rates of the work clock: about how many seconds each kind of step takes.

Every decision reads that clock and not the real one, so a run is the same on any machine.
"""

from typing import TypeVar

from bcp.model.arrays import Floats

CALL = 2e-3  # Python's part in a search, a move of the duals, or a round of the LP on arcs

# Labeling.
LABELING_UNIT = 2.2e-8  # of `Found.work`
LABELING_BYTE = 4e-9  # for the memory that a search had filled when it ran out

# The LPs.
LP_SOLVE, LP_PIVOT = 1.5e-7, 6e-9  # for each entry of the matrix
ARC_LP_PAIR = 1e-7  # for each pair of stops in a round
PROXIMAL_ENTRY, PROBE_ENTRY = 1.3e-9, 2.2e-9

SEPARATION_UNIT = 1.5e-9  # of the search for rank-1 cuts

# Enumerated routes.
ENUMERATED_VISIT = 5e-7  # to list it
INSPECTED_VISIT = 2e-8  # to price it, or to enter it in the table of a search for partitions
PARTITION_UNIT = 3e-9

# One vehicle.
TOUR_UNIT = 4e-9

SMOOTHING = 0.3  # the newest value's weight in a running mean

Mean = TypeVar("Mean", float, Floats)


def smoothed(mean: Mean, newest: Mean) -> Mean:
    return mean + SMOOTHING * (newest - mean)


def ruin_unit(customers: int) -> float:
    """Of ruin and recreate, which misses the cache more often on a large problem."""
    return 6e-9 * min(5, 1 + customers / 500)


def pyvrp_iteration(customers: int, neighbours: int) -> float:
    return 3e-5 * neighbours * (1 + customers / 600)
