"""Integer arrays in the form that the C side reads."""

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Flags = NDArray[np.bool_]
Width = TypeVar("Width", np.int32, np.int64)


def integers(name: str, values: ArrayLike, width: type[Width], size: int = -1) -> NDArray[Width]:
    """`values` as a flat array of that width and size. Raises rather than lose a digit."""
    given = np.asarray(values)
    if given.ndim != 1 or size not in (-1, len(given)):
        wanted = "flat" if size == -1 else f"of shape ({size},)"
        raise ValueError(f"{name} must be {wanted}, not of shape {given.shape}")
    if given.dtype == width:
        return np.ascontiguousarray(given)
    with np.errstate(invalid="ignore"):
        array = given.astype(width) if given.dtype.kind in "biuf" else None
    if array is None or not np.array_equal(array, given):
        raise ValueError(f"{name} must hold whole numbers that fit {width.__name__}")
    return array
