"""Points in time whose floating-point error does not grow with the clock's origin."""

import math
from dataclasses import dataclass

from bcp.model.moments import between, tolerance, uncertainty


@dataclass(frozen=True, slots=True)
class Instant:
    """The time since a moment that the user gave, such as the opening of a window."""

    moment: float
    elapsed: float = 0.0

    def __lt__(self, other: "Instant") -> bool:
        return other.since(self) > 0

    @property
    def time(self) -> float:
        return self.moment + self.elapsed

    def after(self, duration: float) -> "Instant":
        return Instant(self.moment, self.elapsed + duration)

    def since(self, other: "Instant") -> float:
        return between(other.moment, self.moment) + self.elapsed - other.elapsed

    def past(self, moment: float) -> float:
        """By how much it is later than the moment, or 0 if that may be floating-point error."""
        span = between(self.moment, moment)
        if math.isinf(span):
            return 0.0
        error = tolerance(abs(span)) + uncertainty(self.moment) + uncertainty(moment)
        return self.elapsed - span if self.elapsed - span > error else 0.0
