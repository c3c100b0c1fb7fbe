"""The thesis's ways of preparing a signal. Time runs along the first axis."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage, signal

Floats = NDArray[np.float64]


def rectify(emg: ArrayLike) -> Floats:
    return np.abs(np.asarray(emg, np.float64))  # as floats, because int8 has no +128


def moving_average(values: Floats) -> Floats:
    """The mean of five points."""
    return np.asarray(ndimage.uniform_filter1d(values, size=5, axis=0, mode="nearest"))


def savitzky_golay(values: Floats) -> Floats:
    """The middle of a parabola fitted to nine points."""
    return np.asarray(signal.savgol_filter(values, 9, polyorder=2, axis=0, mode="nearest"))


def normalise_jointly(values: Floats) -> Floats:
    """One mean and one deviation for all channels, so that the stronger ones stay stronger."""
    return np.asarray((values - values.mean()) / (values.std() or 1.0))
