"""Amounts as a planner or a driver reads them: rounded, and with their units."""

import math
from collections.abc import Sequence

from bcp.formats.plans.visits import spoken, spoken_windows
from bcp.report.costs import units_of
from bcp.report.overview import load_names
from bcp.result import Result

_SPACE, _DASH = "\N{NO-BREAK SPACE}", "\N{EN DASH}"
_LEADING = {"$", "£", "¥", "₹"}  # currency signs that stand before the number


class Words:
    def __init__(self, result: Result) -> None:
        self._instance = instance = result.instance
        self._units, roads = units_of(result), instance.roads
        # With no windows, speed or matrix, the times of a route only repeat its distances.
        self.has_times = instance.timed or any(r.speed or r.given_times is not None for r in roads)

    def number(self, value: float, decimals: int | None = None) -> str:
        """By default with the decimals that it needs. A small number keeps two digits."""
        if decimals is None:
            text = f"{value:,.12g}"
        else:
            text = f"{value:.2g}" if 0 < value < 10**-decimals else f"{value:,.{decimals}f}"
        mark = self._instance.source.decimal_mark
        return text.replace(",", "\N{NARROW NO-BREAK SPACE}").replace(".", mark)

    def cost(self, value: float) -> str:
        return self._with_unit(self.number(value, 2), "cost")

    def distance(self, value: float) -> str:
        return self._with_unit(self.number(value, 1), "distance")

    def duration(self, value: float) -> str:
        if self._units["time"] != "min" or value < 1:
            return self._with_unit(self.number(round(value, 2)), "time")
        hours, minutes = divmod(round(value), 60)
        parts = (f"{n}{_SPACE}{unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)
        return _SPACE.join(parts)

    def times(self, *times: float | None) -> str:
        """08:30, or from one time to another."""
        texts = (spoken(self._instance, time) for time in times if time is not None)
        return self._undated(_DASH.join(dict.fromkeys(texts))) if self.has_times else ""

    def windows(self, stop: int) -> str:
        return self._undated(spoken_windows(self._instance, stop)).replace(" to ", _DASH)

    def load(self, amounts: Sequence[float] | None, limits: Sequence[float] = ()) -> str:
        """40 kg, or 40 of 90 kg. Loads of which there is nothing are left out."""
        texts = []
        for index, (name, unit) in enumerate(load_names(self._instance)):
            if amounts and amounts[index]:
                numbers = filter(math.isfinite, [amounts[index], *limits[index : index + 1]])
                noun = unit or (f"(load {name})" if name.isdecimal() else name)
                texts.append(f"{' of '.join(map(self.number, numbers))}{_SPACE}{noun}".rstrip())
        return ", ".join(texts)

    def _with_unit(self, number: str, kind: str) -> str:
        unit = self._units[kind]
        return unit + number if unit in _LEADING else f"{number}{_SPACE}{unit}".rstrip()

    def _undated(self, text: str) -> str:
        """The first day's date stands in the headings. Other days keep theirs."""
        return text.replace(f"{self._instance.source.first_day} ", "")
