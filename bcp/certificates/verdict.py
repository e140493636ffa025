"""`bcp.verify`: reads the two files, has the checker judge them, and words its answer."""

from dataclasses import dataclass
from typing import Unpack

from bcp.certificates.checker.certificate import Flaw
from bcp.certificates.checker.claim import confirmed
from bcp.certificates.inputs import refuse_unknown_inputs
from bcp.formats.options import Readable, ReadOptions
from bcp.formats.reading import as_instance
from bcp.formats.text import read_bytes
from bcp.model.instance import Instance
from bcp.system.files import FilePath
from bcp.wording import figure


@dataclass(frozen=True)
class Verdict:
    """What `verify` has confirmed. It is true if the certificate proves its claim."""

    status: str  # as in a `Result`, or "rejected"
    cost: float | None = None  # of the certificate's routes
    lower_bound: float = 0.0  # no solution costs less
    explanation: str | None = None  # why it was rejected

    def __bool__(self) -> bool:
        return self.status != "rejected"

    def __str__(self) -> str:
        if not self:
            return f"Rejected: {self.explanation}"
        if self.status == "infeasible":
            return "Verified: the instance has no solution"
        if self.status == "optimal":
            return f"Verified: the routes are optimal, at a cost of {figure(self.cost or 0)}"
        routes = "" if self.cost is None else f", and the routes cost {figure(self.cost)}"
        return f"Verified: no solution costs less than {figure(self.lower_bound)}{routes}"


def verify(
    instance: Instance | Readable,
    certificate: FilePath,
    *,
    customers: int | None = None,
    rounding: str | None = None,
    max_vehicles: int | None = None,
    verbose: bool = False,
    **options: Unpack[ReadOptions],
) -> Verdict:
    """Check a certificate that `solve_vrptw` wrote, with code that shares nothing with the search.

    A certificate that is damaged or proves too little is rejected, and the verdict says why.
    `verbose` shows a progress bar on stderr. The other arguments are those of `solve_vrptw`.

    Raises:
        InputError: A file cannot be read, or no certificate can cover the instance.
    """
    instance = as_instance(instance, customers, rounding, max_vehicles, **options)
    refuse_unknown_inputs(instance)
    _, data = read_bytes(certificate)
    try:
        return Verdict(*confirmed(instance, data, verbose))
    except Flaw as flaw:
        return Verdict("rejected", explanation=str(flaw))
