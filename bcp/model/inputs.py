"""The amounts that a user gives for a vehicle or a stop, each declared once.

From a declaration follow the keyword of `read` and of the solvers, the flag, the headings of its
column, the units that it may have, its line in `bcp inspect` and its field in a result's JSON.
This file imports nothing of the solver, so that the commands' help is instant.
"""

import datetime as dt
from dataclasses import dataclass, replace
from enum import Enum
from typing import Annotated, TypedDict, get_type_hints

Given = float | str | dt.timedelta | None  # a number in the instance's unit, or one with a unit


class Measure(Enum):
    """What an amount measures. The value shows how to write one."""

    COUNT = "3"
    MONEY = "50"
    DURATION = "90 or '1.5 h'"
    DISTANCE = "200 or '200 km'"
    PER_TIME = "0.5 or '30 per h'"
    PER_DISTANCE = "0.4 or '0.4 per km'"

    @property
    def dimension(self) -> str | None:
        """Of its unit, or of the unit that it is charged by."""
        if self in (Measure.DURATION, Measure.PER_TIME):
            return "time"
        return "distance" if self in (Measure.DISTANCE, Measure.PER_DISTANCE) else None

    @property
    def is_money(self) -> bool:
        return self in (Measure.MONEY, Measure.PER_TIME, Measure.PER_DISTANCE)


@dataclass(frozen=True)
class Input:
    """Headings are patterns over lower-case letters with no spaces. The name always is one."""

    measure: Measure
    help: str
    headings: str = "(?!)"
    rare_headings: str = ""  # these count only where the cells fit
    is_limit: bool = False  # a limit may be None, and of two limits both hold
    role: str = ""  # of its column, by default the name with spaces
    name: str = ""

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"


_ROUTE = r"(?:route|tour|trip|shift|work(?:ing)?|duty|daily)"


# fmt: off
class VehicleInputs(TypedDict, total=False):
    """Each is a field of `VehicleType`."""

    fixed_cost: Annotated[Given, Input(
        Measure.MONEY, "for each vehicle used",
        r"fixed(?:costs?)?",
        r"(?:fixed)?costper(?:day|vehicle|use)|da(?:il)?yrate",
    )]
    distance_cost: Annotated[Given, Input(
        Measure.PER_DISTANCE, "for each unit of distance",
        r"unitdistancecost|costper(?:distance|km|mile|unit)|variablecost",
        r"(?:(?:variable|running)?cost|rate|price|eur|usd|gbp)?per(?:km|mile)"
        r"|(?:km|mile|mileage)(?:cost|rate)|(?:cost|rate|price)(?:per\d*)?(?:kms?|mi|miles?)"
        r"|costper(?:met(?:re|er)|kilomet(?:re|er)|m)",
    )]
    duration_cost: Annotated[Given, Input(
        Measure.PER_TIME, "for each unit of a route's duration",
        r"(?:unit)?(?:duration|time)cost|costper(?:hour|minute)",
        r"(?:(?:driver|labou?r)?(?:cost|rate|price|wage)|eur|usd|gbp)?per(?:hour|hr|h|minute|min)"
        r"|hourly(?:cost|rate|wage)|(?:cost|rate|wage)(?:hour|hr|h|min)",
    )]
    max_duration: Annotated[Given, Input(
        Measure.DURATION, "of a route, waiting included",
        rf"max(?:imum)?{_ROUTE}?(?:duration|time|hours|minutes)",
        rf"{_ROUTE}(?:duration|hours|(?:duration|time)limit)|shiftlength|durationlimit"
        r"|hoursperday|max(?:imum)?shift",
        is_limit=True,
    )]
    max_distance: Annotated[Given, Input(
        Measure.DISTANCE, "of a route",
        rf"max(?:imum)?{_ROUTE}?(?:distance|dist|km|miles|mileage)",
        r"range|(?:distance|km|mileage)limit|max(?:imum)?(?:route|tour)length",
        is_limit=True,
    )]
    max_stops: Annotated[Given, Input(
        Measure.COUNT, "the most customers on a route",
        r"max(?:imum)?(?:number|no)?(?:of)?(?:stops|drops|customers|visits|jobs|tasks|orders)",
        r"stops?limit|(?:max)?(?:stops|drops)per(?:route|tour|day|vehicle)",
        is_limit=True,
    )]
    max_driving_time: Annotated[Given, Input(
        Measure.DURATION, "of a route, counting travel alone",
        r"max(?:imum)?(?:daily)?(?:driv(?:e|ing)|travel)(?:time|hours|minutes|duration)?",
        r"(?:daily)?(?:driv(?:e|ing)|travel)(?:time|hours|minutes)?limit|driv(?:e|ing)hours",
        is_limit=True,
    )]
    max_trips: Annotated[Given, Input(
        Measure.COUNT, "the most trips of a vehicle from its depot, or inf",
        r"max(?:imum)?(?:number|no)?(?:of)?(?:trips|tours|rounds|runs)",
        r"(?:(?:number|no)(?:of)?)?trips|(?:max)?(?:trips|tours|rounds|runs)per(?:day|vehicle|shift)",
        is_limit=True,
    )]


class StopInputs(TypedDict, total=False):
    """Each is an argument of `Instance`, in the plural."""

    service_time: Annotated[Given, Input(
        Measure.DURATION, "of each visit",
        r"(?:service|unload|unloading|stop)(?:times?|duration|min|mins|minutes)+|duration",
        r"(?:svc|dwell|handling|unload|unloading|onsite)(?:time|duration|dur)?|dur|servicedur"
        r"|time(?:onsite|atstop)|(?:visit|drop)time",
        role="service",
    )]
    setup_time: Annotated[Given, Input(
        Measure.DURATION, "before a visit, unless the last one was at the same place",
        r"setup(?:times?|duration|min|mins|minutes)*",
        r"parking(?:time|duration)",
    )]
    lateness_cost: Annotated[Given, Input(
        Measure.PER_TIME, "for each unit of time past a soft due time",
        r"(?:lateness|late)(?:cost|penalty)s?|penalty",
        r"latefee",
    )]
    skip_cost: Annotated[Given, Input(
        Measure.MONEY, "the price of leaving a customer out",
        r"(?:skip(?:ping)?|unserved|unassigned)(?:cost|penalty|price)s?|prizes?",
        r"(?:outsourc(?:e|ing)|courier)(?:cost|price)|drop(?:ping)?penalty"
        r"|(?:cost|penalty)(?:if|of|to)(?:skip(?:ped|ping)?|unserved|notserved|missed)",
    )]
# fmt: on


def _declared(inputs: type) -> tuple[Input, ...]:
    hints = get_type_hints(inputs, include_extras=True)
    found = {name: hint.__metadata__[0] for name, hint in hints.items()}
    return tuple(replace(i, name=n, role=i.role or n.replace("_", " ")) for n, i in found.items())


VEHICLE_INPUTS, STOP_INPUTS = _declared(VehicleInputs), _declared(StopInputs)
