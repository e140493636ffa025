"""What a heading says: the role of its column, and the unit of the numbers under it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from bcp.model.inputs import Input, Measure
from bcp.model.quantity import DISTANCE, HOUR, TIME, Names, Unit, find_unit

_LONGEST_HEADING, _LONGEST_UNIT = 80, 12  # characters
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
_NO_UNIT = re.compile(r"optional|required|eur|usd|gbp|chf|\d+")  # in brackets
_DURATION = r"(?:PT?)?[\d.,:]+ ?[\w ]*"
AMOUNT = r"\D{0,8}\d.*"
UNITS = {m: TIME if m.dimension == "time" else DISTANCE for m in Measure if m.dimension}


@dataclass(frozen=True, eq=False)
class Role:
    """A kind of column. Its spellings are patterns over the `plain` form of a heading."""

    name: str
    usual: str
    rare: str = ""  # these count only where no column has a usual spelling, and the cells fit
    fitting: str = AMOUNT  # a pattern for such cells
    units: Names = field(default_factory=dict)
    text: bool = False  # whether it holds words, not numbers
    numbered: bool = False  # whether there may be an "opens 2" beside an "opens"
    per_load: bool = False  # whether there may be one for each load, such as weight and volume
    price: bool = False  # whether it is money, perhaps for each of its units
    qualifiers: str = "(?!)"  # words that may stand in front, as in "total order weight"
    keywords: str = "(?!)"  # cells that fit too, even if they would otherwise count as empty


@dataclass(frozen=True)
class Meaning:
    role: Role
    unit: Unit | None = None
    number: int = 1
    usual: bool = True

    @property
    def key(self) -> str:
        return self.role.name if self.number == 1 else f"{self.role.name} {self.number}"


def role_of(declared: Input) -> Role:
    measure = declared.measure
    return Role(
        declared.role,
        f"{plain(declared.role)}|{declared.headings}",
        declared.rare_headings,
        _DURATION if measure is Measure.DURATION else AMOUNT,
        UNITS.get(measure, {}),
        price=measure.is_money,
    )


def words_role(name: str, usual: str, rare: str = "", fitting: str = ".*") -> Role:
    return Role(name, usual, rare, fitting, text=True)


def qualified(qualifiers: str, *roles: Role) -> tuple[Role, ...]:
    return tuple(replace(role, qualifiers=qualifiers) for role in roles)


def spaced(heading: str) -> str:
    """A heading's words in lower case, as in "pickup lat" for PickupLat."""
    return " ".join(_words(heading))


def has_remark(heading: str) -> bool:
    """Whether something stands in brackets that could be a unit."""
    remarks = " ".join(_BRACKETED.findall(heading))
    return "%" in remarks or not all(map(_NO_UNIT.fullmatch, _words(remarks)))


def plain(heading: str) -> str:
    """A heading without its case, accents, punctuation, or a unit in brackets."""
    return "".join(_words(_BRACKETED.sub(" ", heading)))


@lru_cache(maxsize=4096)
def meanings(heading: str, roles: tuple[Role, ...]) -> tuple[Meaning, ...]:
    """All that the heading could mean, with the likeliest first."""
    if len(heading) > _LONGEST_HEADING or not plain(heading):
        return ()
    found = [ranked for role in roles for ranked in _readings(heading, role)]
    return tuple(meaning for _, meaning in sorted(found, key=lambda ranked: ranked[0]))


def stated_unit(text: str, units: Names) -> Unit | None:
    """The unit in a title or a heading: in brackets, or else as its last word."""
    bare = _BRACKETED.sub(" ", text)
    return _bracketed_unit(text, units) or _unit_at(_words(bare), -1, units)


def _readings(heading: str, role: Role) -> Iterator[tuple[int, Meaning]]:
    """How the heading spells the role, if it does. A rank of 0 is the surest."""
    words = _words(_BRACKETED.sub(" ", heading))
    number = 1
    if role.numbered and (digits := re.search(r"\d{1,3}", "".join(words))):
        number = int(digits[0])
        words = _words(" ".join(words).replace(digits[0], "", 1))
    if role.per_load and (digit := re.search(r"(?<![\dm])(?<!ft)[1-9]$", "".join(words))):
        number = int(digit[0])
        words = _words(" ".join(words)[:-1])
    whole, bracketed = "".join(words), _bracketed_unit(heading, role.units)
    ending = next((unit for stem, unit in _stems(words, role.units) if _spells(stem, role)), None)
    if _spells(whole, role):
        # The last word of "opening hours" is no unit, but that of "stop minutes" is.
        last = None if words[-1:] == ["hours"] else _unit_at(words, -1, role.units)
        if role.units is TIME and "hour" in whole:  # as in "max hours" and "hourly rate"
            last = HOUR
        usual = re.fullmatch(role.usual, whole) is not None
        yield 0 if usual else 1, Meaning(role, bracketed or ending or last, number, usual)
    elif ending:
        yield 2, Meaning(role, bracketed or ending, number, usual=False)


def _spells(stem: str, role: Role) -> bool:
    pattern = f"{role.usual}|{role.rare}" if role.rare else role.usual
    return re.fullmatch(f"(?:{role.qualifiers}){{0,3}}(?:{pattern})", stem) is not None


def _stems(words: Sequence[str], units: Names) -> Iterator[tuple[str, Unit]]:
    """The heading without a unit at its end, and that unit. One letter must be a word itself."""
    whole = "".join(words)
    for cut in range(max(1, len(whole) - _LONGEST_UNIT), len(whole)) if units else ():
        ending = whole[cut:]
        if (len(ending) > 1 or ending == words[-1]) and (unit := find_unit(ending, units)):
            stem, unit = _times(whole[:cut], unit)
            yield re.sub(r"(in|per)$", "", stem), unit
            yield stem, unit


def _bracketed_unit(heading: str, units: Names) -> Unit | None:
    for bracket in _BRACKETED.findall(heading):
        words = _words(bracket)
        found = [find_unit("".join(words), units)]
        found += [_unit_at(words, index, units) for index in range(len(words))]
        if unit := next(filter(None, found), None):
            return unit
    return None


def _unit_at(words: Sequence[str], index: int, units: Names) -> Unit | None:
    unit = find_unit(words[index], units) if words else None
    return unit and _times("".join(words[:index]), unit)[1]


def _times(stem: str, unit: Unit) -> tuple[str, Unit]:
    """Takes the number out of a rate such as "per 100 km"."""
    if not (match := re.fullmatch(r"(.*per|.*?(?=10+$))([1-9]\d{0,3})", stem)):
        return stem, unit
    count = int(match[2])
    return match[1], replace(unit, symbol=f"{count} {unit}", size=count * unit.size)


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.lower())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
