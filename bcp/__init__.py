"""Proven optimal routes for vehicles with capacities and time windows."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bcp.errors import InputError
    from bcp.formats.reading import read
    from bcp.model.instance import Instance, VehicleType

__version__ = "0.1.0"
__all__ = ["InputError", "Instance", "VehicleType", "read"]

# Each name is imported on first use, so that `import bcp` loads neither numpy nor the solver.
_HOMES = {
    "InputError": "errors",
    "Instance": "model.instance",
    "VehicleType": "model.instance",
    "read": "formats.reading",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'bcp' has no attribute {name!r}")
    return getattr(import_module(f"bcp.{_HOMES[name]}"), name)
