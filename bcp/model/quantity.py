"""Units of time, distance and load: their names, and how one converts into another."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from bcp.errors import InputError


@dataclass(frozen=True)
class Unit:
    symbol: str
    dimension: str  # only units of one dimension convert into each other
    size: float  # in the dimension's standard unit

    def __str__(self) -> str:
        return self.symbol


class Quantity(NamedTuple):
    value: float
    unit: Unit | None = None  # None for a bare number

    def to(self, unit: Unit | None, bare: Unit | None = None) -> float:
        """The value in that unit. A bare number is taken to be in `bare`."""
        return convert(self.value, self.unit or bare, unit)


MILLISECOND = Unit("ms", "time", 1 / 60_000)
SECOND = Unit("s", "time", 1 / 60)
MINUTE = Unit("min", "time", 1)
HOUR = Unit("h", "time", 60)
DAY = Unit("days", "time", 1440)
METRE = Unit("m", "distance", 0.001)
KILOMETRE = Unit("km", "distance", 1)
MILE = Unit("mi", "distance", 1.609344)
KILOGRAM = Unit("kg", "mass", 1)
TON = Unit("tons", "mass", 1000)  # beside pounds, the word could as well mean a short ton
POUND = Unit("lb", "mass", 0.45359237)
OUNCE = Unit("oz", "mass", 0.028349523125)
LITRE = Unit("l", "volume", 1)

Names = dict[Unit, str]  # a pattern for the spellings of each unit

TIME: Names = {
    MILLISECOND: r"ms|msecs?|millis|milliseconds?",
    SECOND: r"s|secs?|seconds?",
    MINUTE: r"m|mn|mins?|minutes?",
    HOUR: r"h|hrs?|hours?",
    DAY: r"d|days?",
}
DISTANCE: Names = {
    METRE: r"m|met(re|er)s?",
    KILOMETRE: r"kms?|kilomet(re|er)s?",
    MILE: r"mi|miles?",
    Unit("ft", "distance", 0.0003048): r"ft|feet|foot",
    Unit("yd", "distance", 0.0009144): r"yds?|yards?",
}
LOAD: Names = {
    Unit("g", "mass", 0.001): r"g|gr|grams?",
    KILOGRAM: r"kgs?|kilos?|kilograms?",
    Unit("t", "mass", 1000): r"t|mt|tonnes?|metric ?tons?",
    TON: r"tons?",
    Unit("short tons", "mass", 907.18474): r"(short|us) ?tons?",
    POUND: r"lbs?|pounds?",
    OUNCE: r"oz|ounces?",
    Unit("ml", "volume", 0.001): r"ml",
    LITRE: r"l|ltrs?|lit(re|er)s?",
    Unit("hl", "volume", 100): r"hl",
    Unit("m3", "volume", 1000): r"m3|cbm",
    Unit("ft3", "volume", 28.316846592): r"ft3|cuft|cbf",
    **{
        Unit(things, things, 1): f"{things}?"
        for things in ("pallets", "parcels", "crates", "cases", "cartons", "gallons")
    },
    Unit("boxes", "boxes", 1): r"box(es)?",
}
_STANDARD = {unit.dimension: unit for unit in (MINUTE, KILOMETRE, KILOGRAM, LITRE)}
# A conversion drops its noise, so that 0.7 t is 700 kg exactly, but a third keeps all its digits.
_DIGITS, NOISE = 13, 2e-15


def find_unit(word: str, names: Names) -> Unit | None:
    word = word.lower().replace("\N{SUPERSCRIPT THREE}", "3").rstrip(".")
    match = _any_of(*names.values()).fullmatch(word)
    return list(names)[int(match.lastgroup[1:])] if match and match.lastgroup else None


def named_unit(option: str, word: str | None, names: Names) -> Unit | None:
    """The unit that an option names, if it is given."""
    if word is None:
        return None
    if (unit := find_unit(str(word).strip(), names)) is None:
        raise InputError(f"{option} is {word!r}; use one of {', '.join(map(str, names))}")
    return unit


def parse_speed(text: str) -> tuple[float, Unit, Unit]:
    """The number, and the units of distance and time, in text such as "20 mph" or "10 m/s"."""
    spelt = re.sub(r"(kph|kmh)$", "km/h", re.sub(r"mph$", "mi/h", text.strip().lower()))
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([a-z]+) ?(?:/|per) ?([a-z]+)", spelt)
    if match and (length := find_unit(match[2], DISTANCE)) and (time := find_unit(match[3], TIME)):
        return float(match[1]), length, time
    raise InputError(f"speed is {text!r}; write a number, or one with a unit such as '20 mph'")


def convert(value: float, unit: Unit | None, to: Unit | None) -> float:
    """Where either unit is unknown, the two are taken to be the same."""
    if unit is None or to is None or unit == to:
        return value
    exact = value * unit.size / to.size
    short = float(f"{exact:.{_DIGITS}g}")
    return short if math.isclose(short, exact, rel_tol=NOISE) else exact


def common_unit(units: Iterable[Unit | None]) -> Unit | None:
    """The unit that all known ones agree on, or else their dimension's standard unit."""
    known = {unit for unit in units if unit}
    return _STANDARD[known.pop().dimension] if len(known) > 1 else next(iter(known), None)


@cache
def _any_of(*patterns: str) -> re.Pattern[str]:
    """One pattern, with a group that is named after the position of each."""
    return re.compile(
        "|".join(f"(?P<_{index}>{pattern})" for index, pattern in enumerate(patterns))
    )
