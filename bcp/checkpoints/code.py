"""The fingerprint of a caller's function: its code, and all that the code can reach.

A name is not enough, since the function behind it may be edited, nor is the code, which may read a
limit from a global. So the walk follows globals, closures, defaults, attributes of modules, classes
and the state of objects. Comments, line numbers and paths do not count. Libraries count by name.
"""

import dis
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from functools import cached_property
from hashlib import sha256
from importlib import import_module
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_BASE = sys.stdlib_module_names | {"bcp", "pricing", "numpy", "numba"}
_INSTALLED = sysconfig.get_path("purelib"), sysconfig.get_path("platlib")


def code_fingerprint(function: Any, *, compiled: bool, only_constants: bool = False) -> str:
    """Raises TypeError if it reaches what has no value to compare, such as an open file.

    A `compiled` function is followed into every package, since numba takes what it finds there as
    constants. Any other is followed only through its own package and code that is not installed.
    With `only_constants`, lists, dictionaries and the state of objects do not count.
    """
    own = _package(getattr(getattr(function, "func", function), "__module__", None))
    try:
        return _Walk(own, compiled, only_constants).digest(function)
    except Exception as error:  # an object may refuse to be pickled in any way
        raise TypeError(str(error)) from error


class _Walk:
    def __init__(self, own: str, compiled: bool, only_constants: bool) -> None:
        self._own, self._compiled, self._only_constants = own, compiled, only_constants
        self._hash = sha256()
        self._seen: dict[int, tuple[int, object]] = {}  # holding the value keeps its id its own
        self._modules: list[ModuleType] = []
        self._names: set[str] = set()  # by which any of the code may read a module's attribute

    def digest(self, function: object) -> str:
        self._add(function)
        done: set[tuple[ModuleType, str]] = set()
        while left := [pair for pair in self._attributes() if pair not in done]:
            done.update(left)
            self._add(tuple((name, vars(module)[name]) for module, name in left))
        return self._hash.hexdigest()

    def _attributes(self) -> list[tuple[ModuleType, str]]:
        return [(m, name) for m in self._modules for name in sorted(self._names & vars(m).keys())]

    def _add(self, value: Any) -> None:
        if type(value) in (type(None), type(...), bool, int, float, complex, str, bytes):
            self._hash.update(f"{value!r};".encode())
        elif type(value) is tuple:
            self._hash.update(f"({len(value)};".encode())
            for each in value:
                self._add(each)
        elif isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            self._add((str(value.dtype), value.shape))
            self._hash.update(value.tobytes())
        elif id(value) in self._seen:
            self._add(("again", self._seen[id(value)][0]))
        else:
            self._seen[id(value)] = len(self._seen), value
            self._add((type(value).__name__, self._parts(value)))

    def _parts(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            self._modules += [value] * self._follows(value.__name__)
            return value.__name__
        if isinstance(value, FunctionType | type):
            if not (self._follows(value.__module__) or getattr(value, "__closure__", None)):
                return _package(value.__module__), value.__qualname__
            return _members(value) if isinstance(value, type) else self._function(value)
        if isinstance(value, CodeType):
            self._names.update(value.co_names, (c for c in value.co_consts if isinstance(c, str)))
            return value.co_code, value.co_exceptiontable, value.co_names, value.co_consts
        if isinstance(value, property):
            return value.fget
        if isinstance(value, cached_property):
            return value.func
        if hasattr(value, "__wrapped__") and _package(type(value).__module__) in _BASE:
            return value.__wrapped__  # by numba, by a cache, or as a static method
        if isinstance(value, tuple | int | float | str):  # a named tuple, or a member of an enum
            return type(value), tuple(value) if isinstance(value, tuple) else repr(value)
        return type(value), None if self._only_constants else self._state(value)

    def _function(self, function: FunctionType) -> Any:
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
        read = tuple(_read_by(function.__code__, function.__globals__))
        return function.__code__, cells, defaults, read, vars(function)

    def _state(self, value: Any) -> Any:
        if type(value) is list:
            return tuple(value)
        if type(value) is dict:
            return tuple(value.items())
        if isinstance(value, Set):
            return tuple(sorted(value, key=repr))
        if is_dataclass(value) and not self._follows(type(value).__module__):  # without its caches
            return tuple(getattr(value, field.name) for field in fields(value))
        reduced = value.__reduce_ex__(4)  # what pickle would store
        if isinstance(reduced, str):
            return reduced
        return tuple(tuple(each) if isinstance(each, Iterator) else each for each in reduced)

    def _follows(self, module: str | None) -> bool:
        package = _package(module)
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        is_library = package != self._own and file.startswith(_INSTALLED) and not self._compiled
        return not (package in _BASE or is_library)


def _read_by(code: CodeType, scope: Mapping[str, Any]) -> Iterator[Any]:
    """The globals and the imports of the code, and of that inside it."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield scope.get(instruction.argval)
        elif instruction.opname == "IMPORT_NAME":
            yield import_module(instruction.argval)
        elif isinstance(instruction.argval, CodeType):
            yield from _read_by(instruction.argval, scope)


def _members(kind: type) -> Any:
    """Without what Python itself keeps in a class, such as the function behind its annotations."""
    return kind.__bases__, tuple(
        (name, member)
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
        if not name.startswith("__annotate")
    )


def _package(module: str | None) -> str:
    return str(module).partition(".")[0]
