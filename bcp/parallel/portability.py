"""Whether plug-ins can run in a worker, and mean the same there.

A function travels by its name, and the worker imports its module afresh. If a resource were
stricter there than here, every plan would still pass the check, but the bounds would be false.
"""

import io
import pickle
from collections.abc import Iterator, Sequence
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from bcp.errors import InputError
from bcp.model.instance import Instance
from bcp.settings import BUILT_IN, Settings, name_of
from pricing import Resource


def check_portable(instance: Instance, settings: Settings) -> None:
    """Refuse a plug-in that a worker could not load."""
    parts: list[tuple[str, Any]] = [(each.name, each) for each in instance.resources]
    plugins = (each for field in BUILT_IN for each in getattr(settings, field) if callable(each))
    for name, part in parts + [(name_of(each), each) for each in plugins]:
        try:
            _ImportingPickler(io.BytesIO()).dump(part)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"the plug-in {name} cannot be sent to a worker ({error}); define it at the top "
                "level of a module that the workers can import"
            ) from error


def resource_fingerprint(resource: Resource) -> str:
    """Of its functions' code, and of the data outside them that numba would take as constants."""
    digest = sha256()
    for function in filter(None, (resource.extend, resource.extend_back, resource.join)):
        for piece in _function_pieces(function, set()):
            digest.update(len(piece).to_bytes(8) + piece)
    return digest.hexdigest()


def check_unchanged(resources: Sequence[Resource], fingerprints: Sequence[str]) -> None:
    """In a worker, against the coordinator's fingerprints."""
    for resource, expected in zip(resources, fingerprints, strict=True):
        if resource_fingerprint(resource) != expected:
            raise InputError(
                f"the resource {resource.name} has other code or data in a worker; its module must "
                "be the same there, and must set all that the resource reads when it is imported"
            )


class _ImportingPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if getattr(value, "__module__", None) == "__main__":
            raise pickle.PicklingError("workers do not run the main script")
        return NotImplemented


def _function_pieces(function: Any, seen: set[object]) -> Iterator[bytes]:
    plain = getattr(function, "py_func", function)  # that of a function which numba has wrapped
    if not hasattr(plain, "__code__") or plain in seen:
        return
    seen.add(plain)
    cells = tuple(cell.cell_contents for cell in plain.__closure__ or ())
    yield from _pieces((plain.__code__, cells, plain.__defaults__), [], plain.__globals__, seen)


def _pieces(
    value: Any, names: Sequence[str], scope: dict[str, Any], seen: set[object]
) -> Iterator[bytes]:
    """`scope` holds a function's globals, and `names` those that it reads, or reads of a module."""
    if isinstance(value, np.ndarray | np.generic):
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, int | float | str):
        yield repr(value).encode()
    elif isinstance(value, tuple):
        for each in value:
            yield from _pieces(each, names, scope, seen)
    elif isinstance(value, CodeType):
        yield value.co_code + repr(value.co_names).encode()
        read = tuple(scope.get(name) for name in value.co_names)
        yield from _pieces((value.co_consts, read), value.co_names, scope, seen)
    elif isinstance(value, ModuleType) and (value, tuple(names)) not in seen:
        seen.add((value, tuple(names)))
        yield from _pieces(tuple(vars(value).get(name) for name in names), names, scope, seen)
    elif isinstance(value, FunctionType) or hasattr(value, "py_func"):
        yield from _function_pieces(value, seen)
