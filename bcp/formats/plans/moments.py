"""The times of a plan that is under way, and the time of replanning, as a planner types them."""

import math
from collections.abc import Sequence
from typing import Any

from bcp.errors import InputError
from bcp.formats.tables.cells.windows import EARLIEST_MORNING, past_twelve
from bcp.formats.text import is_number
from bcp.model import arguments
from bcp.model.clock import HALF_DAY, MINUTES_PER_DAY, parse_moment
from bcp.model.instance import Instance
from bcp.model.plans import Planned
from bcp.model.timing import in_minutes


def moment_in(instance: Instance, name: str, value: Any) -> float:
    """A point in time in the instance's numbers. On a clock, text must show a time of day."""
    if isinstance(value, str) and instance.clock:
        try:
            moment = parse_moment(value.strip())
        except ValueError as error:
            raise InputError(f"{name} is {value!r}, which {error}") from None
        if not moment or moment.minutes is None:
            raise InputError(f"{name} is {value!r}; write a time of day, such as 12:00")
    value = float(value) if isinstance(value, str) and is_number(value) else value
    first_day = instance.source.first_day
    timing = in_minutes({"release_times": value}, numbers_are_minutes=True, first_day=first_day)
    if timing.clock and not instance.clock:
        raise InputError(
            f"{name} is {value!r}, but the instance's times are not clock times; give it in their "
            "numbers"
        )
    if isinstance(time := timing.arguments["release_times"], str):
        raise InputError(f"{name} is {value!r}; write a number")
    return arguments.amount(name, time)


def now_in(instance: Instance, plan: Sequence[Planned], value: Any) -> float:
    """At night, 02:00 is 26:00. A time before the plan begins must be meant as one."""
    now = moment_in(instance, "now", value)
    stated = [t for r in plan for t in (r.departure, *(c.start for c in r.calls)) if t is not None]
    hours = [own[0] for own in instance.windows[: instance.depots]]
    hours += [vehicle.shift for vehicle in instance.vehicle_types if vehicle.shift]
    day = [*stated, *(end for span in hours if span[1] < math.inf for end in span)]
    if not (instance.clock and day) or now >= min(stated or day):
        return now
    last = max(day if now < min(day) else stated)
    if now + MINUTES_PER_DAY <= last and not instance.source.first_day:
        return now + MINUTES_PER_DAY
    is_short = isinstance(value, str) and past_twelve(value.strip()) is not None
    if is_short and now < HALF_DAY and (now < EARLIEST_MORNING or now + HALF_DAY <= max(day)):
        raise InputError(f"now is {value!r}, which is before the plan begins; add AM or PM")
    return now
