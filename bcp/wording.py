"""How numbers, times and counts are written for people."""

import math
import re
from collections.abc import Sequence


def figure(value: float, digits: int = 12) -> str:
    """A number with no trailing zeros or floating-point noise."""
    return f"{value:.{digits}g}"


def moment(time: float, clock: bool) -> str:
    """A time: 08:30 or 08:30:15 for minutes on a clock, whose hours run on past 24."""
    if not clock or not math.isfinite(time):
        return figure(time)
    minutes, seconds = divmod(round(time * 60), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(texts: Sequence[str], most: int = 8) -> str:
    """A list that stays short."""
    return ", ".join([*texts[:most], *[f"and {len(texts) - most:,} more"] * (len(texts) > most)])


def printable(text: str) -> str:
    """Without the control characters that XML forbids. Tabs and line breaks stay."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
