"""Turns what a caller passes into checked, read-only values, or says what is wrong with it."""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bcp.errors import InputError
from bcp.model.arrays import Floats
from bcp.wording import moment

MAX_STOPS = 5000  # a matrix of this size takes 200 MB, and a solve holds several
# Other tools write a power of ten from here up, or the largest integer, for an arc that does not
# exist. In very small units a real arc can be as long, so a power of ten must also be this many
# times the next lower entry.
FORBIDDEN, APART = 1e9, 100
_LARGEST_INTEGERS = 2.0**31 - 1, 2.0**32 - 1, 2.0**63, 2.0**64
FARTHEST = 1e15  # of a coordinate
# No number is above the first, and one below its inverse counts as 0, so no product overflows. No
# sum over the stops reaches the second, so from there on a limit counts as infinite.
HUGE, _ENDLESS = 1e20, 1e25

_LEAST_SIZE = 2**20  # a smaller number of bytes was surely meant in another unit
_SIZE = re.compile(r"(\d+(?:\.\d*)?|\.\d+|inf) *(?:([kmgt])i?)?b?", re.IGNORECASE | re.ASCII)

Window = tuple[float, float]
T = TypeVar("T")


def check_size(stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(f"{stops:,} stops are more than the limit of {MAX_STOPS:,}")


def whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not _is_number(value) or value < least or value % 1 != 0:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(min(_tamed(value), HUGE))


def amount(name: str, value: Any, *, positive: bool = False, finite: bool = True) -> float:
    """A number that is not negative."""
    number = _tamed(value, name) if _is_number(value) else math.nan
    if not (number > 0 if positive else number >= 0) or (finite and math.isinf(number)):
        kind = "a finite number" if finite else "a number"
        raise InputError(
            f"{name} must be {kind} {'above 0' if positive else 'of at least 0'}, not {value!r}"
        )
    return number


def number(name: str, value: Any) -> float:
    """One of either sign, which may be infinite."""
    if not _is_number(value) or math.isnan(tamed := _tamed(value, name)):
        raise InputError(f"{name} must be a number, not {value!r}")
    return tamed


def instances(name: str, values: Any, kind: type[T], public_name: str) -> tuple[T, ...]:
    if not isinstance(values, Sequence) or not all(isinstance(each, kind) for each in values):
        raise InputError(f"{name} must be a list of {public_name}, not {values!r}")
    return tuple(values)


def size(name: str, value: Any) -> int:
    """Bytes, from a number of them or from text such as "4G". A K is 1,024."""
    count = _tamed(value) if _is_number(value) else math.nan
    if isinstance(value, str) and (match := _SIZE.fullmatch(value.strip())):
        count = float(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper())
    if not count >= _LEAST_SIZE:
        raise InputError(
            f"{name} must be a size such as '4G' or '500M', or a number of bytes; "
            f"at least 1M, and not {value!r}"
        )
    return int(min(count, sys.maxsize))


def length(name: str, values: Any) -> int:
    try:
        return len(values)
    except TypeError:
        raise InputError(f"{name} must be a list or an array, not {values!r}") from None


def numbers(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        given = np.asarray(values)
        if given.dtype.kind in "mM":  # as numbers, dates and durations would lose their unit
            raise TypeError
        array = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold only numbers, in the shape {shape}") from None
    if array.shape != shape:
        raise InputError(
            f"{name} has the shape {array.shape}, but {shape[0]} stops with depots need {shape}"
        )
    array[(array > -1 / HUGE) & (array < 1 / HUGE)] = 0  # `abs` would copy a large matrix
    for number in array[(array > HUGE) & (array < _ENDLESS)][:1]:
        raise _too_large(name, number)
    array[(array < -HUGE) | (array > HUGE)] *= math.inf
    return array


def points(values: ArrayLike, labels: Sequence[str], geographic: bool) -> Floats:
    array = numbers("coordinates", values, (len(labels), 2))
    valid = np.abs(array) <= ((90, 180) if geographic else FARTHEST)
    for stop in np.flatnonzero(~valid.all(axis=1)).tolist():
        need = "a latitude within ±90 and a longitude within ±180" if geographic else "x and y"
        x, y = array[stop]
        raise InputError(
            f"{labels[stop]} is at ({x:g}, {y:g}); it needs {need}", entry=("coordinates", stop)
        )
    return read_only(array)


def matrix(name: str, values: ArrayLike, labels: Sequence[str], mark: float | None) -> Floats:
    """Entries from `mark` up become infinite. By default that is any usual mark."""
    array = numbers(name, values, (len(labels), len(labels)))
    np.fill_diagonal(array, 0)  # never travelled, and often filled with a marker
    for tail, head in np.argwhere(~(array >= 0))[:1]:
        raise InputError(
            f"{name} has {array[tail, head]:g} from {labels[tail]} to {labels[head]}; "
            "use a number of at least 0, or inf for a forbidden arc",
            entry=(name, int(tail)),
        )
    array[array >= (mark or usual_mark(array))] = math.inf
    return read_only(array)


def usual_mark(array: Floats) -> float:
    """The least entry that stands for a missing arc."""
    values = np.unique(array[(array >= FORBIDDEN) & (array < math.inf)])
    if not values.size:
        return math.inf
    below = np.append(array.max(where=array < FORBIDDEN, initial=0), values[:-1])
    power = 10.0 ** np.log10(values).round()
    apart = (values >= APART * below) & ((below > 0) | (values == values[-1]))
    marks = (apart & np.isin(power - values, (0, 1))) | np.isin(values, _LARGEST_INTEGERS)
    return float(values[marks].min(initial=math.inf))


def per_stop(
    name: str,
    values: ArrayLike | None,
    labels: Sequence[str],
    customers: Sequence[int],
    default: float = 0.0,
) -> Floats:
    """A value for each stop. A single number stands for every customer."""
    if values is None or np.isscalar(values):
        array = np.full(len(labels), default)
        if values is not None:
            array[list(customers)] = amount(name, values, finite=math.isfinite(default))
        return read_only(array)
    if isinstance(values, list | tuple):
        values = [default if value is None else value for value in values]
    array = numbers(name, values, (len(labels),))
    valid = (array >= 0) & (np.isfinite(array) | (array == default))
    for stop in np.flatnonzero(~valid).tolist():
        raise InputError(
            f"{name} has {array[stop]:g} for {labels[stop]}; use a finite number of at least 0",
            entry=(name, stop),
        )
    return read_only(array)


def windows(values: Any, labels: Sequence[str], clock: bool) -> tuple[tuple[Window, ...], ...]:
    """Each stop's windows, sorted and with overlaps merged."""
    if values is None:
        values = [None] * len(labels)
    if length("windows", values) != len(labels):
        raise InputError(f"windows has {len(values)} entries for {len(labels)} stops with depots")
    return tuple(
        own_windows(row, labels[stop], ("windows", stop), clock) for stop, row in enumerate(values)
    )


def skills(owner: str, value: Any) -> tuple[str, ...]:
    """Sorted names, from a collection of them or from a single one. A number is a name too."""
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    names = list(value) if several else [value]
    if any(isinstance(name, bool) or not isinstance(name, str | Integral) for name in names):
        raise InputError(f"the skills of {owner} are {value!r}; use names, as in {{'crane'}}")
    return tuple(sorted(set(map(str, names)) - {""}))


def skills_per_stop(
    values: Any, labels: Sequence[str], customers: Sequence[int]
) -> tuple[tuple[str, ...], ...]:
    """A single name or set stands for every customer."""
    if values is None or isinstance(values, str | set | frozenset):
        needs = dict.fromkeys(customers, values)
        values = [needs.get(stop) for stop in range(len(labels))]
    if isinstance(values, Mapping) or length("skills", values) != len(labels):
        raise InputError(f"skills must be a list with an entry for each of {len(labels)} stops")
    return tuple(skills(label, value) for label, value in zip(labels, values, strict=True))


def read_only(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


def own_windows(
    value: Any, label: str, entry: tuple[str, int] | None = None, clock: bool = False
) -> tuple[Window, ...]:
    if value is None:
        return ((0.0, math.inf),)
    try:
        if isinstance(value, str | bytes):
            raise TypeError
        name = f"the window of {label}"
        pairs = sorted(
            (
                _tamed(0 if opens is None else opens),
                _tamed(math.inf if closes is None else closes, name),
            )
            for opens, closes in (value if np.ndim(value[0]) else [value])
        )
    except InputError:
        raise
    except (TypeError, ValueError, LookupError):
        raise InputError(
            f"the window of {label} is {value!r}; use (opens, closes), a list of these, or None",
            entry=entry,
        ) from None
    merged: list[Window] = []
    for opens, closes in pairs:
        if not (0 <= opens <= closes and math.isfinite(opens)):
            start, end = (moment(time, clock and time >= 0) for time in (opens, closes))
            raise InputError(
                f"the window of {label} runs from {start} to {end}; "
                "it must open at 0 or later, and not close before it opens",
                entry=entry,
            )
        if merged and opens <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], closes)
        else:
            merged.append((opens, closes))
    return tuple(merged)


def _is_number(value: Any) -> bool:
    """numpy counts its durations among the integers."""
    return isinstance(value, Real) and not isinstance(value, np.timedelta64)


def _too_large(name: str, number: float) -> InputError:
    cure = "use a larger unit, or inf for no limit"
    return InputError(f"{name} has {number:g}, which is above the limit of {HUGE:g}; {cure}")


def _tamed(value: Any, name: str = "") -> float:
    """With a `name`, a number is refused if it is too large to use and too small to be infinite."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        raise TypeError("a time is not a number")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf if value > 0 else -math.inf
    if name and HUGE < number < _ENDLESS:
        raise _too_large(name, number)
    return 0.0 if abs(number) < 1 / HUGE else number * math.inf if abs(number) > HUGE else number
