"""Proven optimal routes for vehicles with capacities and time windows."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"
__all__ = [
    "BatchResult",
    "BatchRow",
    "Break",
    "Constraint",
    "InputError",
    "Instance",
    "Pause",
    "Progress",
    "Report",
    "Result",
    "Route",
    "Settings",
    "Shipment",
    "Stats",
    "Status",
    "Stop",
    "StopReason",
    "VehicleType",
    "Verdict",
    "check",
    "from_pyvrp",
    "lp_bound",
    "read",
    "read_result",
    "solve_batch",
    "solve_tsptw",
    "solve_vrptw",
    "verify",
]

# Each name is imported on first use, so that `import bcp` loads neither numpy nor the solver.
_HOMES = {
    "batch.row": ["BatchRow"],
    "batch.run": ["BatchResult", "solve_batch"],
    "certificates.verdict": ["Verdict", "verify"],
    "errors": ["InputError"],
    "formats.pyvrp_data": ["from_pyvrp"],
    "formats.reading": ["read"],
    "formats.solutions": ["check", "read_result"],
    "model.checking": ["Report"],
    "model.constraints": ["Constraint"],
    "model.instance": ["Instance", "VehicleType"],
    "model.route": ["Pause", "Route", "Stop"],
    "model.shipments": ["Shipment"],
    "model.vehicles": ["Break"],
    "result": ["Result", "Stats", "Status"],
    "search.limits": ["StopReason"],
    "search.progress": ["Progress"],
    "settings": ["Settings"],
    "solve": ["lp_bound", "solve_tsptw", "solve_vrptw"],
}

if TYPE_CHECKING:
    from bcp.batch.row import BatchRow
    from bcp.batch.run import BatchResult, solve_batch
    from bcp.certificates.verdict import Verdict, verify
    from bcp.errors import InputError
    from bcp.formats.pyvrp_data import from_pyvrp
    from bcp.formats.reading import read
    from bcp.formats.solutions import check, read_result
    from bcp.model.checking import Report
    from bcp.model.constraints import Constraint
    from bcp.model.instance import Instance, VehicleType
    from bcp.model.route import Pause, Route, Stop
    from bcp.model.shipments import Shipment
    from bcp.model.vehicles import Break
    from bcp.result import Result, Stats, Status
    from bcp.search.limits import StopReason
    from bcp.search.progress import Progress
    from bcp.settings import Settings
    from bcp.solve import lp_bound, solve_tsptw, solve_vrptw
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"bcp.{home}"), name)
        raise AttributeError(f"module 'bcp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
