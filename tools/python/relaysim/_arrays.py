"""Arrays on their way to and from the host. NumPy owns every array that a scheme sees, so none can
dangle: what the host gives is copied once, and what it takes is read in place if the type fits."""
import ctypes
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Samples = NDArray[np.complex64]
Reals = NDArray[np.float32]
Bits = NDArray[np.uint8]


def copied(address: int, shape: tuple[int, ...], dtype: type[Any]) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def packed(values: ArrayLike, dtype: type[Any], what: str) -> NDArray[Any]:
    """As a C array of [...][item][lane]."""
    array = np.asarray(values)
    if array.ndim < 2:
        raise ValueError(f"the {what} have the shape {array.shape}; expected a last axis of lanes")
    if array.dtype.kind == "c" and dtype is not np.complex64:
        raise TypeError(f"the {what} are complex; expected real numbers")
    return np.ascontiguousarray(array, dtype)


def packed_bits(values: ArrayLike) -> Bits:
    given = np.asarray(values)
    bits = packed(given, np.uint8, "bits")
    if bits.max(initial=0) > 1 or (given.dtype.char not in "B?" and (bits != given).any()):
        raise ValueError("a bit is neither 0 nor 1")
    return bits


def expect_shape(array: NDArray[Any], outer: tuple[int, ...], lanes: int, what: str) -> int:
    """The length of the one axis between `outer` and the lanes."""
    if array.shape[:-2] != outer or array.shape[-1] != lanes:
        expected = ", ".join([f"{size} antennas" for size in outer] + ["any", f"{lanes} lanes"])
        raise ValueError(f"the {what} have the shape {array.shape}; expected ({expected})")
    return array.shape[-2]


def resized(array: NDArray[Any], items: int, dtype: type[Any]) -> NDArray[Any]:
    """A new array like this one, with another number of items."""
    return np.empty((*array.shape[:-2], items, array.shape[-1]), dtype)
