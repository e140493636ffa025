"""The unit of distance, which is that of the matrix or the coordinates, and the speed in it."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bcp.errors import InputError
from bcp.formats.sheets.entries import Matrix
from bcp.formats.sheets.positions import Positions
from bcp.formats.text import Place
from bcp.model.distance import from_first
from bcp.model.problem import Floats
from bcp.model.quantity import (
    DISTANCE,
    HOUR,
    KILOMETRE,
    METRE,
    MILE,
    TIME,
    Unit,
    common_unit,
    convert,
    find_unit,
)

_SPEED = re.compile(r"(\d+(?:\.\d+)?) ?(?:([a-z]+) ?(?:/|per) ?([a-z]+)|(mph|kph|kmh))", re.I)
_DETOUR = 0.97, 10  # the range of a road's length over the straight line's
_FASTEST = 1000  # km/h; a larger number is in the unit of the distances


@dataclass(frozen=True)
class Travel:
    unit: Unit | None
    guessed: bool  # whether nothing stated the unit
    from_depot: Floats | None  # the distance to each stop, in that unit
    straight: Floats | None  # the same in km, as the crow flies, if the stops are on the globe

    @property
    def kilometres(self) -> Floats | None:
        if self.unit is None or self.from_depot is None or self.guessed:
            return self.straight
        return self.from_depot * self.unit.size


def settle_travel(
    positions: Positions | None, matrix: Matrix | None, option: Unit | None, rates: Sequence[Unit]
) -> Travel:
    """`rates` are the units by which the fleet pays, which an unknown unit is taken to share."""
    line = from_first(positions.points, positions.geographic) if positions else None
    straight = line if positions and positions.geographic else None
    if matrix is None:
        if straight is not None and option not in (None, KILOMETRE):
            logging.getLogger("bcp").warning(
                "ignoring the distance unit %s, as distances from latitudes are in km; "
                "write units where they apply, as in --max-distance '100 mi'",
                option,
            )
        unit = KILOMETRE if straight is not None else option
        unit = unit or (positions.unit if positions else None)
        return Travel(unit or common_unit(rates), not unit, line, straight)
    unit = matrix.unit or _by_detour(matrix.values[0], straight) or common_unit(rates)
    if not matrix.unit and any(rate != unit for rate in rates):
        matrix.place.warn(f"taking the distances to be in {unit}; if not, give --distance-unit")
    return Travel(unit, not matrix.unit, matrix.values[0], straight)


def settle_speed(given: float | str, travel: Travel, per: Unit | None, place: Place) -> float:
    """In units of distance `per` unit of time."""
    if isinstance(given, str):
        value, length, time = _parse_speed(given)
        if per is None:
            raise place.error(f"the times have no unit to go with {given!r}; give --time-unit")
        return convert(convert(value, length, travel.unit), per, time)
    distance = travel.unit
    if distance and per is HOUR and given < _FASTEST:
        on_globe = travel.straight is not None
        if on_globe or distance.size < MILE.size / 10:  # nobody drives 30 metres an hour
            distance = KILOMETRE if on_globe or distance is METRE else MILE
        if distance != travel.unit and (travel.guessed or travel.unit is MILE):
            place.warn(
                f"taking the speed to be in {distance}/h and the distances in {travel.unit}; "
                "to be sure, give units as in --speed '20 mph' and --distance-unit mi"
            )
    return convert(given, distance, travel.unit)


def _parse_speed(text: str) -> tuple[float, Unit, Unit]:
    if match := _SPEED.fullmatch(text.strip()):
        if match[4]:
            return float(match[1]), MILE if match[4].lower() == "mph" else KILOMETRE, HOUR
        if (distance := find_unit(match[2], DISTANCE)) and (time := find_unit(match[3], TIME)):
            return float(match[1]), distance, time
    raise InputError(f"speed is {text!r}; write a number, or one with a unit such as '20 mph'")


def _by_detour(lengths: Floats, straight: Floats | None) -> Unit | None:
    """Kilometres or metres, if in one of these the roads are a little longer than a line."""
    if straight is None or not (usable := np.isfinite(lengths) & (straight > 0)).any():
        return None
    detour = float(np.median(lengths[usable] / straight[usable]))
    return next((u for u in (KILOMETRE, METRE) if _DETOUR[0] < detour * u.size < _DETOUR[1]), None)
