"""Whether a recording is fit to train on, or to run a model on."""

import logging
from collections.abc import Iterable

import numpy as np

from myosteer.errors import RecordingError
from myosteer.recordings.data import RATE_HZ, Data, Recording, WindowTable

log = logging.getLogger(__name__)


def for_model(data: Data) -> Recording:
    if isinstance(data, WindowTable):
        raise RecordingError(f"{data.name} is a table of windows. Give a continuous recording.")
    if abs(data.rate_hz / RATE_HZ - 1) > 0.1:
        log.warning(
            "%s runs at %.0f Hz, but models expect %d Hz.", data.name, data.rate_hz, RATE_HZ
        )
    return data


def quality_warnings(data: Iterable[Data]) -> list[str]:
    return [
        f"{one.name}: channel {channel + 1} is dead."
        for one in data
        if isinstance(one, Recording)
        for channel in np.flatnonzero(one.emg.min(axis=0) == one.emg.max(axis=0))
    ]
