"""Pass live EMG from this computer on to a board."""

import logging

import numpy as np
from numpy.typing import NDArray

from myosteer.armband import Source
from myosteer.board.board import Board
from myosteer.recordings import RATE_HZ

log = logging.getLogger(__name__)

_STALE_AFTER = RATE_HZ // 4  # samples: a servo must not act on a gesture that is long over


class Feeder:
    def __init__(self, source: Source, board: Board) -> None:
        self.source = source
        self._board = board
        self._warned = False

    @property
    def ended(self) -> bool:
        return self.source.status.state == "ended"

    def pump(self) -> None:
        """Wait a moment for samples, and send all that have come, bar the stale ones."""
        blocks: list[NDArray[np.int8]] = []
        while block := self.source.read(timeout=0 if blocks else 0.1):
            blocks.append(block.emg)
        if not blocks:
            return
        emg = np.concatenate(blocks)
        if len(emg) > _STALE_AFTER and not self._warned:
            log.warning("This computer or its USB port fell behind, so old samples were left out.")
            self._warned = True
        self._board.feed(emg[-_STALE_AFTER:])
