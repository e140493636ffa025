"""The border with C, for the labeling and for any other kernel that is built with cffi.

A kernel keeps these conventions, here for the prefix `ruin`:

- Its functions and structs are named `ruin_...`, and its enumerators `RUIN_...`.
- A function returns nothing, or a status. `RUIN_DONE` is success. `RUIN_INVALID`, `RUIN_NO_MEMORY`,
  `RUIN_OVERFLOW` and `RUIN_STOPPED` become exceptions, and any other means that it ended early.
- An object `ruin_search` comes from `ruin_search_new`, through the last argument, and goes to
  `ruin_search_free`.
- A long function polls a flag, which is an int32 array of one element.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from pricing.arrays import Int32s
from pricing.lists import Lists

__all__ = ["Address", "Extension", "Stopped", "Struct"]

_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait
_C_TYPES = {
    "i4": "int32_t[]",
    "i8": "int64_t[]",
    "f4": "float[]",
    "f8": "double[]",
    "u1": "uint8_t[]",
    "b1": "uint8_t[]",
}


class Stopped(Exception):
    """The stop flag was raised during a search."""


class Address(int):
    """Of a C function, for a field or an argument that takes one."""


class Struct:
    """A C struct, which keeps alive the arrays that it points to. `fields` reads it."""

    def __init__(self, fields: Any, borrowed: list[Any]) -> None:
        self.fields = fields
        self._borrowed = borrowed


class Extension:
    """A compiled module. `ffi` and `lib` are cffi's, for what the methods do not cover.

    Args:
        module: Its dotted name.
        prefix: What its names start with. The methods take names without it.
        malformed: What the error for an invalid input tells the caller to look for.
    """

    def __init__(self, module: str, prefix: str, malformed: str = "a number out of range") -> None:
        try:
            native = import_module(module)
        except ImportError as error:
            raise ImportError(
                f"the C extension {module} is not built: in a checkout, run `pip install -e .`"
            ) from error
        self.ffi, self.lib, self._prefix = native.ffi, native.lib, prefix
        self._done = self.constant("DONE")
        self._failures: dict[str, Callable[[], Exception]] = {
            "STOPPED": Stopped,
            "NO_MEMORY": partial(MemoryError, f"{module} ran out of memory"),
            "OVERFLOW": partial(OverflowError, "a path's cost passed 2**60: scale the prices down"),
            "INVALID": partial(ValueError, f"malformed input: look for {malformed}"),
        }

    def constant(self, name: str) -> int:
        """The value of an enumerator, or -1 if this extension has none of that name."""
        return int(getattr(self.lib, f"{self._prefix.upper()}_{name}", -1))

    def struct(self, kind: str, /, **fields: Any) -> Struct:
        """Arrays become pointers, `Lists` and dictionaries structs, and None a null pointer."""
        borrowed: list[Any] = []
        return Struct(
            self.ffi.new(f"{self._prefix}_{kind} *", self._in_c(fields, borrowed)), borrowed
        )

    def structs(self, kind: str, each: list[dict[str, Any]]) -> Struct:
        """An array of structs, each given as for `struct`."""
        borrowed: list[Any] = []
        values = [self._in_c(fields, borrowed) for fields in each]
        return Struct(self.ffi.new(f"{self._prefix}_{kind}[]", values), borrowed)

    def call(self, function: str, *arguments: Any, stop: Int32s | None = None) -> bool:
        """Whether the function ran to its end. It raises if the function failed.

        Give a long call the `stop` flag that it polls, so that Ctrl-C reaches it.
        """
        passed = [self._in_c(each, []) for each in arguments]
        run = partial(getattr(self.lib, f"{self._prefix}_{function}"), *passed)
        status = run() if stop is None else interruptible(run, stop)
        if status not in (None, self._done):
            for name, failure in self._failures.items():
                if status == self.constant(name):
                    raise failure()
        return bool(status == self._done)

    def new(self, kind: str, *arguments: Any, stop: Int32s | None = None) -> Any:
        """An object of the C code's own, which is freed with its last reference."""
        made = self.ffi.new(f"{self._prefix}_{kind} **")
        self.call(f"{kind}_new", *arguments, made, stop=stop)
        return self.ffi.gc(made[0], getattr(self.lib, f"{self._prefix}_{kind}_free"))

    def _in_c(self, value: Any, borrowed: list[Any]) -> Any:
        if type(value) in (int, bool):  # the most common, and a match is slow to rule out
            return value
        match value:
            case np.ndarray():
                kind = _C_TYPES[value.dtype.str[1:]]
                borrowed.append(self.ffi.from_buffer(kind, np.ascontiguousarray(value)))
                return borrowed[-1]
            case Address():
                return self.ffi.cast("void *", value)
            case Struct():
                borrowed.append(value)
                return value.fields
            case Lists():
                return self._in_c({"count": len(value), **vars(value)}, borrowed)
            case list():
                return [self._in_c(each, borrowed) for each in value]
            case dict():
                return {name: self._in_c(each, borrowed) for name, each in value.items()}
        return self.ffi.NULL if value is None else value


def await_all(calls: list[Future[Any]]) -> None:
    while wait(calls, _WAKE_SECONDS).not_done:
        pass


def interruptible(function: Callable[[], Any], stop: Int32s) -> Any:
    """Make a long call into C, which polls `stop`.

    Python handles signals only in the main thread, and only while that is not in C.
    """
    if threading.current_thread() is not threading.main_thread():
        return function()
    with ThreadPoolExecutor(1) as worker:
        try:
            await_all([call := worker.submit(function)])
            return call.result()
        except KeyboardInterrupt:
            stop[0] = 1
            raise
