"""Sources that make their samples on demand, and so lose none: `sim` and files."""

import time
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from myosteer.armband.simulated import GESTURES, Wearer
from myosteer.armband.source import IMU_COLUMNS, Block, Source, Status
from myosteer.recordings.data import RATE_HZ, REST, Recording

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
            self._gaps += block.gap
        return block

    @property
    def status(self) -> Status:
        state = "ended" if self._ended else "streaming"
        return Status(state, RATE_HZ, self._samples, gaps=self._gaps)

    def _times(self, samples: int) -> NDArray[np.float64]:
        return self._started + (self._samples + np.arange(samples, dtype=np.float64)) / RATE_HZ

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
        return np.column_stack([columns.get(name, still) for name in IMU_COLUMNS]).astype("f4")


class FileSource(PlayedSource):
    """Recordings played one after another, with a gap between each and the next."""

    def __init__(
        self, name: str, recordings: Sequence[Recording], *, speed: float = 1.0, loop: bool = False
    ) -> None:
        super().__init__(speed)
        self.name = name
        self._blocks = self._play(cycle(recordings) if loop else iter(recordings))

    def _next_block(self) -> Block | None:
        return next(self._blocks, None)

    def _play(self, recordings: Iterator[Recording]) -> Iterator[Block]:
        for number, recording in enumerate(recordings):
            for start in range(0, len(recording.emg), _BLOCK):
                emg = recording.emg[start : start + _BLOCK]
                yield Block(emg, self._times(len(emg)), gap=number > 0 and start == 0)
