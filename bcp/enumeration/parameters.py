"""The tuning numbers of enumeration that tests and experiments vary."""

from dataclasses import dataclass

POWER = 4.5  # of the gap, by which its routes and the work of their partitions are expected to grow
OVERRUN = 2.0  # a search is given up at this multiple of what was allowed for it


@dataclass(frozen=True)
class EnumerationParameters:
    fewest_routes: int = 5_000  # this many may be enumerated, however little work is allowed
    first_reach: float = 0.3  # a guess at their reach, in mean costs of an arc between customers
    free_work: float = 0.5  # so that a cheap sample is always due, as it often has the best plan
    most_routes: int = 2_000_000
    partition_effort: float = 1.2  # as a multiple of the work allowed for the enumeration
    # Between two dives, as a multiple of their work. It grows while they bring nothing.
    dive_pause: float = 4.0
