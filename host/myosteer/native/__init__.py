"""The compiled core, and the sizes that it fixes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import myosteer.native._core as _core

ffi: Any = _core.ffi
lib: Any = _core.lib

INPUTS: int = lib.MS_INPUTS
MIN_WINDOW: int = lib.MS_MIN_WINDOW
MAX_WINDOW: int = lib.MS_MAX_WINDOW
MAX_HOP: int = lib.MS_MAX_HOP
MAX_LAYERS: int = lib.MS_MAX_LAYERS
MAX_WIDTH: int = lib.MS_MAX_WIDTH
MAX_CLASSES: int = lib.MS_MAX_CLASSES
MAX_CALIBRATED_CLASSES: int = lib.MS_MAX_CALIBRATED_CLASSES
MAX_PROTOTYPES: int = lib.MS_REFIT_PROTOTYPES
NO_GESTURE: int = lib.MS_NO_GESTURE
DEGREE: int = lib.MS_DEGREE
OCTAVE: int = lib.MS_OCTAVE


def pointer(array: NDArray[Any], c_type: str = "int8_t") -> Any:
    return ffi.from_buffer(f"{c_type}[]", array)


def as_rows(values: ArrayLike, width: int) -> NDArray[np.int8]:
    """Check what C is about to read through a bare pointer."""
    array = np.asarray(values)
    if array.ndim != 2 or array.shape[1] != width:
        raise ValueError(f"expected rows of {width} values, not an array of shape {array.shape}")
    rows = np.ascontiguousarray(array, np.int8)
    if array.dtype != np.int8 and not np.array_equal(rows, array):
        raise ValueError("expected whole numbers from -128 to 127")
    return rows
