"""What `read` takes, and the options of it that every entry point passes on."""

from collections.abc import Mapping, Sequence
from typing import IO, Any, Protocol

from bcp.model.inputs import StopInputs, VehicleInputs
from bcp.system.files import FilePath


class Frame(Protocol):
    """A data frame of pandas or Polars."""

    @property
    def columns(self) -> Any: ...


Readable = FilePath | IO[Any] | Frame
Capacity = float | str | Sequence[float | str | None]  # a list has an entry for each load
Roles = Mapping[str, str | Sequence[str]]  # the headings, kinds of row or sheets of each role
Depot = str | int | tuple[float, float]  # a name, an id or a position


class ReadOptions(VehicleInputs, StopInputs, total=False):
    """`read` describes them."""

    capacity: Capacity | None
    speed: float | str | None
    shift: tuple[Any, Any] | str | None
    breaks: str | Sequence[str] | None
    returns: bool | None
    distances: Readable | None
    times: Readable | None
    forbidden_from: float | None
    fleet: Readable | None
    columns: Roles | None
    rows: Roles | None
    sheet: str | Roles | None
    depot: Depot | Sequence[Depot] | None
    vehicles_per_row: float | str | None
    time_unit: str | None
    distance_unit: str | None
