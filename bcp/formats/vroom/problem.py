"""VROOM's input, field by field. Times are in seconds and distances in metres."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from bcp.formats.text import Place

Whole = Annotated[int, Meta(ge=0, le=2**53)]
Id = Annotated[int, Meta(ge=0)]
Priority = Annotated[int, Meta(ge=0, le=100)]
Windows = Annotated[list[tuple[Whole, Whole]], Meta(min_length=1)] | None
Location = tuple[float, float] | None  # the longitude comes first
Matrix = list[list[Whole]] | None
T = TypeVar("T")

DEFAULT_PROFILE = "car"
HOUR, KILOMETRE = 3600, 1000


class Visit(Struct, kw_only=True):
    """One end of a shipment."""

    id: Id
    description: str = ""
    location: Location = None
    location_index: Whole | None = None
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: dict[str, Whole] = {}
    service_per_type: dict[str, Whole] = {}
    time_windows: Windows = None


class Job(Visit, kw_only=True):
    delivery: list[Whole] | None = None
    pickup: list[Whole] | None = None
    amount: list[Whole] | None = None  # the old name of a delivery
    skills: list[Id] = []
    priority: Priority = 0


class Shipment(Struct):
    pickup: Visit
    delivery: Visit
    amount: list[Whole] | None = None
    skills: list[Id] = []
    priority: Priority = 0


class Break(Struct):
    id: Id
    description: str = ""
    time_windows: Windows = None
    service: Whole = 0
    max_load: list[Whole] | None = None

    @property
    def windows(self) -> Sequence[tuple[float, float]]:
        return self.time_windows or [(0, math.inf)]


class Costs(Struct, frozen=True):
    fixed: Whole = 0
    per_hour: Whole = HOUR
    per_task_hour: Whole = 0
    per_km: Whole = 0


class Step(Struct):
    """Of a route to start from, or of an answer."""

    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    arrival: float | None = None
    waiting_time: float = 0
    service_at: Whole | None = None
    service_after: Whole | None = None
    service_before: Whole | None = None


class Vehicle(Struct):
    id: Id
    description: str = ""
    profile: str = DEFAULT_PROFILE
    type: str = ""
    start: Location = None
    start_index: Whole | None = None
    end: Location = None
    end_index: Whole | None = None
    capacity: list[Whole] | None = None
    costs: Costs = Costs()
    skills: list[Id] = []
    time_window: tuple[Whole, Whole] | None = None
    breaks: list[Break] = []
    speed_factor: Annotated[float, Meta(ge=1e-6, le=5)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    steps: list[Step] = []

    def __post_init__(self) -> None:
        """VROOM takes the breaks in the order of their first windows."""
        self.breaks.sort(key=lambda each: min(each.windows))

    @property
    def name(self) -> str:
        return f"vehicle {self.id}"

    @property
    def pace(self) -> int:
        """Its travel times in hundredths of its profile's, which is how VROOM rounds them."""
        return int(100 / self.speed_factor + 0.5)


class Profile(Struct):
    durations: Matrix = None
    distances: Matrix = None
    costs: Matrix = None


class Problem(Struct):
    vehicles: Annotated[list[Vehicle], Meta(min_length=1)]
    jobs: list[Job] = []
    shipments: list[Shipment] = []
    matrices: dict[str, Profile] = {}
    matrix: Matrix = None  # the old place of the default profile's durations
    options: Any = None  # for VROOM's server


@dataclass(frozen=True)
class Task:
    """A job or an end of a shipment, which becomes a customer."""

    type: str
    visit: Visit
    order: Job | Shipment

    @property
    def name(self) -> str:
        return f"{self.type} {self.visit.id}"


@dataclass(frozen=True)
class Origin:
    """What an answer needs of the problem, by the names of the instance's stops and types."""

    tasks: dict[str, Task]
    vehicles: dict[str, list[Vehicle]]
    has_distances: bool


def converted(content: Any, kind: type[T], place: Place, noun: str) -> T:
    try:
        return msgspec.convert(content, kind, strict=False)
    except msgspec.ValidationError as error:
        raise place.error(f"not {noun} as VROOM has it: {error}") from None


def unknown_keys(content: Any, parsed: Any) -> Iterator[str]:
    """Those of the JSON that have no field."""
    if isinstance(parsed, Struct):
        yield from content.keys() - parsed.__struct_fields__
        parsed = msgspec.structs.asdict(parsed)
    if isinstance(parsed, dict):
        for key in content.keys() & parsed.keys():
            yield from unknown_keys(content[key], parsed[key])
    elif isinstance(parsed, list) and parsed and isinstance(parsed[0], Struct):
        for pair in zip(content, parsed, strict=True):  # they are of one kind, in any order
            yield from unknown_keys(*pair)
