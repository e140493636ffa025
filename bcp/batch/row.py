"""One line of a batch's table."""

from dataclasses import dataclass

from bcp.result import Status

ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class BatchRow:
    """What became of one file. The fields are the columns of results.csv, in order."""

    instance: str  # the file's stem
    status: str  # that of a `Result`, or "error"
    cost: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    vehicles: int | None = None
    nodes: int | None = None
    seconds: float | None = None
    peak_memory_mib: float | None = None
    customers: int | None = None
    reason: str = ""  # what went wrong, which limit was hit, or why it is infeasible
    key: str  # names its files in the output folder; unique even where `instance` is not
    file: str
    sha256: str  # of the file as it was solved

    @property
    def solved(self) -> bool:
        """Whether it was proven optimal or infeasible."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)
