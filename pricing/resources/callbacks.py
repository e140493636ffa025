"""A caller's functions as C functions, which answer 1 for yes, 0 for no, and -1 if they raise.

Indices are checked, so a slip in such a function cannot end the process.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core.errors import NumbaError, UnsupportedBytecodeError

_numba: Any = numba  # most of it has no annotations
_WORDS = "CPointer(int32)"


def c_step(function: Callable[..., Any], width: int) -> Any:
    step = _compiled(function, _state(readonly=False), types.int64, types.int64)
    return _on_arc(step, width, "int32")


def c_cost(function: Callable[..., Any], width: int) -> Any:
    """It answers with the cost. One that is not a whole number counts as an exception."""
    cost = _compiled(function, _state(readonly=True), types.int64, types.int64, answers=False)

    def whole(state: Any, tail: int, head: int) -> int:
        value = cost(state, tail, head)
        return int(min(value, 2**62)) if value % 1 == 0 else -1

    return _on_arc(_numba.njit(whole), width, "int64")


def _on_arc(function: Callable[..., Any], width: int, result: str) -> Any:
    carray = _numba.carray

    def call(state: Any, tail: int, head: int) -> int:
        try:
            return int(function(carray(state, width), tail, head))
        except Exception:
            return -1

    return _numba.cfunc(f"{result}({_WORDS}, int32, int32)")(call)


def c_join(function: Callable[..., Any], width: int) -> Any:
    join = _compiled(function, _state(readonly=True), _state(readonly=True))
    carray = _numba.carray

    def call(forward: Any, backward: Any) -> int:
        try:
            return int(join(carray(forward, width), carray(backward, width)))
        except Exception:
            return -1

    return _numba.cfunc(f"int32({_WORDS}, {_WORDS})")(call)


def _state(*, readonly: bool) -> Any:
    return _numba.types.Array(types.int32, 1, "C", readonly=readonly)


def _compiled(function: Callable[..., Any], *arguments: Any, answers: bool = True) -> Any:
    """One that `answers` returns True or False, and any other a number."""
    plain = getattr(function, "py_func", function)
    name = getattr(plain, "__name__", repr(plain))
    try:
        compiled = _numba.njit([arguments], boundscheck=True)(plain)
    except (NumbaError, UnsupportedBytecodeError, TypeError) as error:
        raise ValueError(f"numba cannot compile the resource's function {name}:\n{error}") from None
    result = compiled.nopython_signatures[0].return_type
    if not isinstance(
        result, types.Boolean if answers else (types.Integer, types.Float, types.Boolean)
    ):
        wanted = "True or False" if answers else "a whole number"
        raise ValueError(f"the resource's function {name} must always return {wanted}")
    return compiled
