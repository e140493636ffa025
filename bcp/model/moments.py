"""What a float means. The solver, the check of routes and the certificates' checker all ask here.

A whole number, or a decimal of up to 14 digits, means just what it says. A longer one may have been
rounded on its way into a float: near Unix time, that resolves a ten-millionth of a second. Its
`uncertainty` counts in favour of a plan.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

# The relative error that adding up a long route in floating point can leave.
TOLERANCE = 1e-13
_DIGITS = 14
_SPREADSHEET_ERROR = 1e-10  # of a time that was written with 15 digits
_COINCIDENCE = 1e-3  # the share of all floats that pass for a simple fraction
_HOUR = 3600
_LAST_WHOLE = 2**53  # above this, floats skip whole numbers


@lru_cache(maxsize=2**14)
def meant(value: float) -> Fraction:
    """The short decimal or simple fraction that a finite float stands for, or else its digits."""
    exact, spacing = Fraction(value), math.ulp(value)
    if float(short := Fraction(f"{value:.{_DIGITS}g}")) == value:
        return short
    if exact.denominator == 1:
        return exact
    simple = exact.limit_denominator(max(1, int(math.sqrt(_COINCIDENCE / spacing))))
    seconds = Fraction(round(exact * _HOUR), _HOUR) if _HOUR * spacing < _COINCIDENCE else short
    near = (each for each in (short, seconds, simple) if abs(float(each) - value) <= spacing)
    return next(near, Fraction(str(value)))


@lru_cache(maxsize=2**16)
def between(earlier: float, later: float) -> float:
    """The time from one moment to another, with an error that is free of the clock's origin."""
    if not math.isfinite(span := later - earlier) or not (earlier % 1 or later % 1):
        return span
    return float(meant(later) - meant(earlier))


def uncertainty(moment: float) -> float:
    """By how much a point in time may differ from what it is taken to mean."""
    if not math.isfinite(moment) or moment % 1 == 0 or float(f"{moment:.{_DIGITS}g}") == moment:
        return 0.0
    return max(2 * math.ulp(moment), min(TOLERANCE * moment, _SPREADSHEET_ERROR))


def grace(moments: Iterable[float]) -> float:
    """The most by which the time between two of these moments is uncertain."""
    return 2 * max(map(uncertainty, moments), default=0.0)


def tolerance(limit: float) -> float:
    """By how much a sum may pass its limit. Whole numbers are compared exactly."""
    return TOLERANCE * limit if limit > _LAST_WHOLE else min(TOLERANCE * limit, 0.25)


def breaks(value: float, limit: float) -> bool:
    """Whether a route's sum is over its limit. Any proof must cover the routes that pass this."""
    return value - limit > tolerance(limit)
