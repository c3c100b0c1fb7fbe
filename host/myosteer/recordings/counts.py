"""From the numbers in a file to the Myo's signed counts, where that is sound."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myosteer.recordings.options import ReadOptions

UCI_VOLTS = 1e-5
ENVELOPE = "envelope"
ENVELOPE_RATE_HZ = 50

_SCALES = (1.0, UCI_VOLTS, 1 / 128, 1 / 127)
_ROWS_AT_ONCE = 1 << 16
_ROWS_TO_JUDGE = 20
_RAW_PLEASE = "Record the raw 200 Hz stream, as `myosteer record` does."


class NotRawError(Exception):
    """The values are some other signal. The message says why, and what to do."""

    def __init__(self, signal: str, message: str) -> None:
        super().__init__(message)
        self.signal = signal


@dataclass(frozen=True)
class Coding:
    """How a file prints a count."""

    scale: float = 1.0
    offset: int = 0
    wrapped: bool = False

    def counts(self, values: NDArray[np.float32]) -> tuple[NDArray[np.int8], NDArray[np.bool_]]:
        """The counts, and for each row whether it is something that a Myo can send."""
        emg = np.empty(values.shape, np.int8)
        sound = np.empty(len(values), np.bool_)
        low, high = (0, 255) if self.wrapped else (-128, 127)
        for start in range(0, len(values), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            block = np.rint(values[rows].astype(np.float64) / self.scale) - self.offset
            sound[rows] = ((block >= low) & (block <= high)).all(axis=1)
            emg[rows] = block.clip(low, high).astype(np.int16).astype(np.int8)
        return emg, sound

    @property
    def notes(self) -> list[str]:
        notes = [f"took {self.scale:g} for one count"] * (self.scale != 1)
        notes += ["the values are int8 printed as 0-255; converted to signed"] * self.wrapped
        return notes + ["the values are 0-255 about 128; converted to signed"] * bool(self.offset)


def coding_of(values: NDArray[np.float32], options: ReadOptions) -> Coding:
    """Judge finite `values` by rows from all through them, or raise NotRawError."""
    rows = np.arange(0, len(values), max(1, len(values) // 4000))
    sample = values[rows].astype(np.float64)
    scale = options.scale or _scale_of(sample)
    counts = np.rint(sample / scale)
    if options.values != "auto":
        return Coding(scale, 128 * (options.values == "offset"), options.values == "unsigned")
    if (counts < 0).any(axis=1).mean() > 0.02:
        if ((counts < -128) | (counts > 127)).any(axis=1).mean() > 0.1 and len(counts) > 10:
            raise NotRawError(
                "not a Myo's",
                f"holds values from {sample.min():g} to {sample.max():g}, and a Myo's run from "
                "-128 to 127. If they are its counts multiplied, give the factor with --scale.",
            )
        return Coding(scale)
    if counts.max() < 128 and (len(counts) < _ROWS_TO_JUDGE or not np.ptp(counts, axis=0).any()):
        return Coding(scale)
    if (counts > 255).any(axis=1).mean() < 0.02:
        wrapped, offset = (counts + 128) % 256 - 128, counts - 128
        signed = min(wrapped, offset, key=lambda candidate: np.abs(candidate).mean())
        if _swings_about_zero(signed):
            return Coding(scale, 128 * (signed is offset), signed is wrapped)
    raise _never_negative(counts, values[:4000])


def _scale_of(sample: NDArray[np.float64]) -> float:
    for scale in _SCALES:
        counts = sample / scale
        whole = np.abs(counts - np.rint(counts)) < (1e-3 if scale == 1 else 0.07)
        vanishes = np.any(sample) and not np.any(np.rint(counts))
        in_range = scale == 1 or np.percentile(np.abs(counts), 99) < 128.5
        if whole.mean() > 0.998 and in_range and not vanishes:
            return scale
    raise NotRawError(
        "filtered or scaled",
        "holds fractions, so it was filtered, scaled or turned into features. Give the raw "
        "counts; or, if they were only scaled, give the size of one count with --scale.",
    )


def _swings_about_zero(counts: NDArray[np.float64]) -> bool:
    live = counts[:, np.ptp(counts, axis=0) > 0]
    centred = np.abs(live.mean(axis=0)) < 2 + live.std(axis=0) / 2
    return bool(live.size and (centred & (live < 0).any(axis=0)).mean() >= 0.75)


def _never_negative(counts: NDArray[np.float64], opening: NDArray[np.float32]) -> NotRawError:
    if counts.min() > 255:
        return NotRawError(
            "not a Myo's", f"holds values about {counts.mean():.0f}, like an ADC's. {_RAW_PLEASE}"
        )
    smooth = np.abs(np.diff(opening, axis=0)).sum() < 0.4 * np.abs(opening[1:]).sum()
    if smooth or counts.max() > 128:
        return NotRawError(
            ENVELOPE,
            "holds the Myo's rectified 50 Hz envelope, which pyomyo saves by default. Raw EMG "
            f"cannot be recovered from it. {_RAW_PLEASE} In pyomyo that is emg_mode.FILTERED.",
        )
    return NotRawError(
        "rectified",
        "is never negative, so it is rectified or an envelope, not raw EMG. "
        f"{_RAW_PLEASE} If its rows are ready windows, add --layout windows.",
    )
