"""The unit of distance, which is that of the matrix or of the coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bcp.errors import InputError
from bcp.formats.questions import option
from bcp.formats.tables.matrices.entries import Matrix
from bcp.formats.tables.stops.positions import Positions
from bcp.formats.text import Place
from bcp.model.arrays import Floats
from bcp.model.distance import from_first
from bcp.model.quantity import KILOMETRE, METRE, MILE, Unit, common_unit

_LEAST, _MOST = 0.97, 10  # a road's length over the straight line's
_FASTEST = 1000  # km/h; a larger number is in the unit of the distances


@dataclass(frozen=True)
class Travel:
    unit: Unit | None
    guessed: bool  # whether nothing stated the unit
    from_depot: Floats | None  # the distance to each stop, in that unit
    straight: Floats | None  # the same in km, as the crow flies, if the stops are on the globe
    matrix: Matrix | None = None

    @property
    def is_known(self) -> bool:
        """If not, the travel times stand in for the distances."""
        return self.from_depot is not None

    @property
    def kilometres(self) -> Floats | None:
        if self.unit is None or self.from_depot is None or self.guessed:
            return self.straight
        return self.from_depot * self.unit.size


def settle_travel(
    positions: Positions | None, matrix: Matrix | None, given: Unit | None, rates: Sequence[Unit]
) -> Travel:
    """`rates` are the units by which the fleet pays, which an unknown unit is taken to share."""
    line = from_first(positions.points, positions.geographic) if positions else None
    straight = line if positions and positions.geographic else None
    own = matrix.unit if matrix else None if straight is None else KILOMETRE
    if own and given not in (None, own):
        cure = 'leave it out, and write units where they apply, as in --max-distance "100 mi"'
        raise InputError(f"distance_unit is {given}, but the distances are in {own}; {cure}")
    if matrix is None:
        unit = own or given or (positions.unit if positions else None)
        return Travel(unit or common_unit(rates), not unit, line, straight)
    lengths, unit = matrix.values[0].copy(), own
    with np.errstate(all="ignore"):
        detour = None if unit or straight is None else typical(lengths / straight)
    if detour:  # roads are a little longer than a line
        unit = next((u for u in (KILOMETRE, METRE) if _LEAST < detour * u.size < _MOST), None)
    unit = unit or common_unit(rates)
    if not own and {rate is MILE for rate in rates} - {unit is MILE}:
        ask_of_distances(matrix.place, "the distances have no unit, and the fleet has units")
    return Travel(unit, not own, lengths, straight, matrix)


def length_of_speed(place: Place, value: float, travel: Travel, is_hourly: bool) -> Unit | None:
    """A bare speed has the distances' unit, but km on the globe, and nobody drives 30 m an hour."""
    length, on_globe = travel.unit, travel.straight is not None
    if on_globe and length is None:
        ask_of_distances(place, "the matrix of distances has no unit to go with the speed")
    if length is None or not is_hourly or value >= _FASTEST:
        return length
    if on_globe and length is MILE:
        answers = (option("speed", f"{value:g} {unit}") for unit in ("mph", "km/h"))
        place.ask("the distances are in miles, and the speed has no unit", *answers)
    return KILOMETRE if on_globe or length in (METRE, KILOMETRE) else MILE


def ask_of_distances(place: Place, cause: str) -> None:
    place.ask(cause, *(f"--distance-unit {unit}" for unit in (KILOMETRE, METRE, MILE)))


def typical(from_depot: Floats) -> float | None:
    """The median of a value for each stop, without the depot's own and any forbidden trips."""
    values = from_depot[np.isfinite(from_depot) & (from_depot > 0)]
    return float(np.median(values)) if len(values) else None
