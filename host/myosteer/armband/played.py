"""Sources that make their samples on demand, and so lose none: `sim` and files."""

import time
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from myosteer.armband.simulated import GESTURES, Wearer
from myosteer.armband.source import GAP_SECONDS, Block, Source, Status
from myosteer.recordings.data import IMU, RATE_HZ, REST, Recording

_BLOCK = 8  # samples; a band's radio delivers bursts of about this size


class PlayedSource(Source):
    """Hands out blocks when they fall due, at `speed` times real time."""

    def __init__(self, speed: float) -> None:
        self._pace_hz = RATE_HZ * speed
        self._started = time.monotonic()
        self._samples = 0
        self._gaps = 0
        self._ended = False

    def read(self, timeout: float = 0.1) -> Block | None:
        wait = self._started + (self._samples + _BLOCK) / self._pace_hz - time.monotonic()
        if wait > 0:
            time.sleep(min(wait, timeout))
        if wait > timeout:
            return None
        block = self._next_block()
        if block is None:
            self._ended = True
        else:
            self._samples += len(block)
        return block

    @property
    def status(self) -> Status:
        status = Status(rate_hz=RATE_HZ, samples=self._samples, gaps=self._gaps)
        return replace(status, state="ended", rate_hz=0) if self._ended else status

    def _times(self, samples: int) -> NDArray[np.float64]:
        start = self._started + self._gaps * GAP_SECONDS
        return start + (self._samples + np.arange(samples, dtype=np.float64)) / RATE_HZ

    @abstractmethod
    def _next_block(self) -> Block | None: ...


class SimulatedSource(PlayedSource):
    """A simulated wearer, who goes through four gestures until told what to do."""

    simulated = True
    _ROUTINE = tuple(cue for gesture in GESTURES[:4] for cue in (REST, gesture))
    _ROUTINE_STEP = 2 * RATE_HZ

    def __init__(self, wearer: Wearer, *, imu: bool = False, speed: float = 1.0) -> None:
        super().__init__(speed)
        self.name = "simulated wearer"
        self._wearer = wearer
        self._imu = imu
        self._told: tuple[str, float] | None = None

    def act(self, gesture: str, effort: float = 1.0) -> None:
        self._told = (gesture, effort)

    def _next_block(self) -> Block:
        step = self._samples // self._ROUTINE_STEP % len(self._ROUTINE)
        self._wearer.act(*(self._told or (self._ROUTINE[step], 1.0)))
        return Block(self._wearer.emg(_BLOCK), self._times(_BLOCK), self._sway())

    def _sway(self) -> NDArray[np.float32] | None:
        """The IMU of a level arm that swings slowly from side to side."""
        if not self._imu:
            return None
        seconds = (self._samples + np.arange(_BLOCK)) / RATE_HZ
        heading = 0.3 * np.sin(seconds)
        columns = {
            "qw": np.cos(heading / 2),
            "qz": np.sin(heading / 2),
            "az": np.ones(_BLOCK),
            "gz": np.degrees(0.3 * np.cos(seconds)),
        }
        still = np.zeros(_BLOCK)
        return np.column_stack([columns.get(name, still) for name in IMU]).astype("f4")


class FileSource(PlayedSource):
    """Recordings played one after another, with a gap between each and the next."""

    def __init__(
        self, name: str, recordings: Sequence[Recording], *, imu: bool, speed: float, loop: bool
    ) -> None:
        super().__init__(speed)
        self.name = name
        self._imu = imu
        self._blocks = self._play(cycle(recordings) if loop else iter(recordings))

    def _next_block(self) -> Block | None:
        return next(self._blocks, None)

    def _play(self, recordings: Iterator[Recording]) -> Iterator[Block]:
        for number, recording in enumerate(recordings):
            self._gaps = number
            imu = _saved_imu(recording) if self._imu else None
            for start in range(0, len(recording.emg), _BLOCK):
                rows = slice(start, start + _BLOCK)
                emg, gap = recording.emg[rows], number > 0 and start == 0
                yield Block(emg, self._times(len(emg)), None if imu is None else imu[rows], gap)


def _saved_imu(recording: Recording) -> NDArray[np.float32]:
    unknown = np.full(len(recording.emg), np.nan)
    return np.column_stack([recording.extras.get(name, unknown) for name in IMU]).astype("f4")
