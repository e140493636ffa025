"""Distances between coordinates, and the conventions for rounding them."""

import re

import numpy as np

from bcp.errors import InputError
from bcp.model.problem import Floats

EARTH_RADIUS_KM = 6371.0088  # the mean radius
# 0.29 * 100 is 28.999999999999996 in binary. A value this close to a step lies on it.
_NUDGE = 1e-9


def euclidean(points: Floats) -> Floats:
    x, y = points.T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))


def great_circle(points: Floats) -> Floats:
    """Kilometres between (latitude, longitude) pairs in degrees, by the haversine formula."""
    latitude, longitude = np.radians(points).T
    north = np.sin((latitude[:, None] - latitude) / 2) ** 2
    east = np.sin((longitude[:, None] - longitude) / 2) ** 2
    haversine = north + np.outer(np.cos(latitude), np.cos(latitude)) * east
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))


def parse_rounding(rounding: str) -> tuple[str, int]:
    """The direction and the number of decimals in a name such as "truncate-1"."""
    match = re.fullmatch(r"none|(truncate|nearest|up)(?:-([0-6]))?", str(rounding))
    if not match:
        raise InputError(
            f"unknown rounding {rounding!r}; use 'none', 'truncate', 'nearest' or 'up', "
            "the last three with up to 6 decimals as in 'truncate-1'"
        )
    return match[1] or "none", int(match[2] or 0)


def rounded(distances: Floats, rounding: str) -> Floats:
    direction, decimals = parse_rounding(rounding)
    steps = 10.0**decimals
    match direction:
        case "truncate":
            return np.floor(distances * steps + _NUDGE) / steps
        case "nearest":  # halves go up, as in TSPLIB; np.rint would send 2.5 down
            return np.floor(distances * steps + 0.5 + _NUDGE) / steps
        case "up":
            return np.abs(np.ceil(distances * steps - _NUDGE)) / steps
    return distances
