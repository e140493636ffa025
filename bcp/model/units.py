"""Chooses the factor that turns one kind of quantity into integers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from bcp.model.problem import Flags, Floats, Integers

# The relative error that a few floating-point operations leave, as in 0.1 + 0.2.
NOISE = 4e-15
# Above this, noise is no longer far below 1, and any number would pass for a whole one.
_LARGEST_WHOLE = 2**40
_CLIP = 2.0**62  # stands for infinity in 64 bits


@dataclass(frozen=True)
class Unit:
    """A user's value times `factor` is the search's integer, up to rounding unless `exact`."""

    factor: Fraction
    exact: bool

    @property
    def step(self) -> float:
        """What 1 in the search is to the user."""
        return float(1 / self.factor)

    def down(self, values: ArrayLike) -> Integers:
        return np.floor(self._scaled(values)).astype(np.int64)

    def up(self, values: ArrayLike) -> Integers:
        return np.ceil(self._scaled(values)).astype(np.int64)

    def to_user(self, value: float) -> float:
        return value * self.factor.denominator / self.factor.numerator

    def _scaled(self, values: ArrayLike) -> Floats:
        scaled = np.minimum(np.asarray(values, np.float64) * float(self.factor), _CLIP)
        return np.where(_is_whole(scaled), np.rint(scaled), scaled)


def choose_unit(arrays: Iterable[Floats], most: float, enough: float = math.inf) -> Unit:
    """The smallest exact factor up to `most`, or else a power of ten within both limits."""
    factor = exact_factor(np.concatenate([array.ravel() for array in arrays]))
    if factor is not None and factor <= most:
        return Unit(factor, exact=True)
    return Unit(power_of_ten(min(most, enough)), exact=False)


def exact_factor(values: Floats) -> Fraction | None:
    """The least factor that makes all values whole: 10 for tenths, 3 for thirds, 1/5 for fives."""
    largest = values.max(initial=0)
    if not largest:
        return Fraction(1)
    factor, left = 1, values
    while largest * factor <= _LARGEST_WHOLE:
        left = left[~_is_whole(left * factor)]
        if not left.size:
            return Fraction(factor, int(np.gcd.reduce(np.rint(values * factor).astype(np.int64))))
        denominator = _denominator(float(left[0] * factor))
        if denominator is None or denominator == 1:
            break
        factor *= denominator
    return None


def power_of_ten(most: float) -> Fraction:
    """The largest power of ten up to `most`."""
    return Fraction(10) ** math.floor(math.log10(most))


def _denominator(value: float) -> int | None:
    """That of a simple fraction equal to the value up to noise."""
    for digits in range(1, 13):
        fraction = Fraction(value).limit_denominator(10**digits)
        if abs(fraction - value) <= NOISE * value:
            return fraction.denominator
    return None


def _is_whole(values: Floats) -> Flags:
    return np.asarray(np.abs(values - np.rint(values)) <= NOISE * values)
