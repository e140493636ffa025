"""The distances and travel times that an instance, or one of its vehicle types, goes by."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bcp.model import distance
from bcp.model.arguments import read_only
from bcp.model.arrays import Flags, Floats, Integers

MINUTES_PER_HOUR = 60


@dataclass(frozen=True, eq=False)
class Roads:
    """What is given, and the two matrices that follow from it. Each is made on first use."""

    coordinates: Floats | None
    given_distances: Floats | None
    given_times: Floats | None
    speed: float | None
    rounding: str
    geographic: bool
    hourly: bool  # whether the speed is per hour, and times are in minutes
    same_lengths: "Roads | None" = None  # others that have these distances, and share the matrix

    @property
    def has_lengths(self) -> bool:
        """If not, the travel times stand in for the distances."""
        return self.given_distances is not None or self.coordinates is not None

    @cached_property
    def distances(self) -> Floats:
        """After rounding."""
        if self.same_lengths:
            return self.same_lengths.distances
        if self.given_distances is None and self.coordinates is not None:
            measure = distance.great_circle if self.geographic else distance.euclidean
            matrix = measure(self.coordinates)
        else:
            matrix = np.asarray(self.given_distances if self.has_lengths else self.given_times)
        return read_only(distance.rounded(matrix, self.rounding))

    @cached_property
    def times(self) -> Floats:
        """Without service."""
        if self.given_times is not None:
            return self.given_times
        if self.speed is None:
            return self.distances
        return read_only(self.distances * (MINUTES_PER_HOUR if self.hourly else 1) / self.speed)

    @property
    def drivable(self) -> Flags:
        return np.isfinite(self.distances) & np.isfinite(self.times)

    def places(self) -> Integers:
        """For each stop, the first with its coordinates, or else at no distance either way."""
        if self.coordinates is not None:
            together = (self.coordinates[:, None] == self.coordinates).all(axis=2)
        else:
            together = (self.distances == 0) & (self.distances.T == 0)
        return np.asarray(together.argmax(axis=1))

    def with_own(
        self, distances: Floats | None, times: Floats | None, speed: float | None
    ) -> "Roads":
        """With these in place of its own. Times and a speed each replace both."""
        if times is None and speed is None:
            if distances is None:
                return self
            times, speed = self.given_times, self.speed
        return replace(
            self,
            given_distances=self.given_distances if distances is None else distances,
            given_times=times,
            speed=speed,
            same_lengths=self if distances is None and self.has_lengths else None,
        )
