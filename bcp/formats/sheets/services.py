"""The unit of service times that are bare numbers."""

import re
import statistics
from collections.abc import Sequence

from bcp.formats.sheets.table import Table
from bcp.model.quantity import HOUR, MILLISECOND, MINUTE, SECOND, Quantity, Unit, convert

_USUAL_SERVICE, _LONGEST_SERVICE = (1, 90), 180  # minutes, for the median stop


def likely_unit(
    table: Table, bare: Sequence[float], windows: Unit | None, other: Unit | None
) -> Unit:
    """Minutes, unless the unit of the windows or another that the files use makes more sense."""
    typical = statistics.median(bare)
    first = windows if windows in (SECOND, MILLISECOND) else None
    usual = [
        unit
        for unit in dict.fromkeys([first, MINUTE, windows, other])
        if unit and _USUAL_SERVICE[0] <= convert(typical, unit, MINUTE) <= _USUAL_SERVICE[1]
    ]
    unit = usual[0] if usual else MINUTE
    odd = not usual and not _USUAL_SERVICE[0] <= typical <= _LONGEST_SERVICE
    if unit is not MINUTE or first or odd or len(usual) > 1:
        instead = MINUTE if unit is not MINUTE else HOUR if typical < 2 else SECOND
        _warn_of_guess(table, typical, unit, instead)
    return unit


def given_unit(table: Table, bare: Sequence[float], option: Unit) -> Unit:
    """An option that says hours may be meant for the windows alone."""
    typical = statistics.median(bare)
    if option.size <= MINUTE.size or convert(typical, option, MINUTE) <= _LONGEST_SERVICE:
        return option
    _warn_of_guess(table, typical, MINUTE, option)
    return MINUTE


def warn_if_too_long(table: Table, longest: Quantity, day: float) -> None:
    """`day` is the length of the plan, in the same unit."""
    heading = table.heading("service")
    in_seconds = re.search(r"(?<![:m])m+:ss", heading, re.IGNORECASE)
    if longest.unit and longest.value > day > 0:
        table.place.warn(
            f"a service of {longest.value:g} {longest.unit} is longer than the whole day; "
            f"give the units, as in --column 'service (min)={heading}'"
        )
    elif in_seconds or longest.to(MINUTE) > _LONGEST_SERVICE:
        for row in table.rows:
            hours, colon, rest = table.cell(row, "service").partition(":")
            two_parts = colon and ":" not in rest and hours.isdecimal()
            if two_parts and (in_seconds or 60 * int(hours) > _LONGEST_SERVICE):
                table.place.warn(
                    f"taking a {heading} of {hours}:{rest} for hours and minutes; "
                    f"write 0:{hours:0>2}:{rest} for minutes and seconds",
                    row.line,
                )
                return


def _warn_of_guess(table: Table, typical: float, unit: Unit, instead: Unit) -> None:
    heading = table.heading("service")
    table.place.warn(
        f"taking a {heading} of {typical:g} to be in {unit}; "
        f"if it is not, give the unit, as in --column 'service ({instead})={heading}'"
    )
