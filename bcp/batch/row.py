"""One line of a batch's table."""

from dataclasses import dataclass

from bcp.result import Status

ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class BatchRow:
    """What became of one file. The fields are the columns of results.csv, in order.

    A stopped row's cost and bound depend on the machine's speed and memory.

    Attributes:
        instance: The file's stem. A suffix of digits stays, as in rc201.0.
        status: That of a `Result`, or "error". A crash leaves a traceback in the log.
        cost, lower_bound, gap, nodes: As in the `Result`. With no value, the cell is empty.
        vehicles: The routes in the solution.
        seconds: Wall time of the solve, without start-up and reading. For an error, of the process.
        peak_memory_mib: The process's peak resident memory. If it was killed, the last reading.
        customers: How many the instance had, after the option `customers`.
        reason: What went wrong, which limit was hit, or why the instance is infeasible.
        key: The name of its files in the output folder. A second R101 gets R101~2.
        file, sha256: The file's absolute path, and the hash of what was solved.
        bound_before_cuts, bound_after_cuts: The root's, as in `Stats`.
    """

    instance: str
    status: str
    cost: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    vehicles: int | None = None
    nodes: int | None = None
    seconds: float | None = None
    peak_memory_mib: float | None = None
    customers: int | None = None
    reason: str = ""
    key: str
    file: str
    sha256: str
    bound_before_cuts: float | None = None
    bound_after_cuts: float | None = None

    @property
    def solved(self) -> bool:
        """Whether it was proven optimal or infeasible."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)
