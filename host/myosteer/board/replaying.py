"""Run a board on a clock that the PC drives, so that no hiccup can change the outcome."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike, NDArray

from myosteer import image
from myosteer.board.board import Board, hex_lines
from myosteer.board.events import Decision
from myosteer.board.opening import connect
from myosteer.errors import BoardError
from myosteer.model import Model
from myosteer.native import MIN_WINDOW
from myosteer.settings import Settings

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Rows:
    """A row for each decision, as in `myosteer.core.Decisions`."""

    sample: NDArray[np.uint32]
    raw: NDArray[np.uint8]
    gesture: NDArray[np.uint8]
    level: NDArray[np.uint16]
    effort: NDArray[np.uint8]
    gate_open: NDArray[np.bool_]
    bad_signal: NDArray[np.bool_]
    locked: NDArray[np.bool_]
    angles: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.sample)


def replay(board: str, model: Model, emg: ArrayLike, settings: Settings | None = None) -> Rows:
    """The decisions that `board` makes on `emg`. Its servos stand still meanwhile."""
    settings = settings or Settings()
    with connect(board, model, settings) as running:
        limits = running.limits()
        if (limits.pan, limits.tilt) != (settings.pan.for_core(), settings.tilt.for_core()):
            log.warning("%s was flashed with other servo settings, so its angles differ.", board)
        with replaying(running, model, settings):
            return decide(running, np.asarray(emg), model)


@contextmanager
def replaying(board: Board, model: Model, settings: Settings | None = None) -> Iterator[None]:
    """Within this, the board runs `model` afresh, without any calibration made on the board."""
    wanted, identity = image.model_id(image.pack(model, settings)), board.identity
    if identity.passed_selftest and wanted not in (identity.model_id, identity.flashed_id):
        raise BoardError(
            f"{board.channel.name} holds another model, or binds its gestures differently. "
            "Send it this one with `myosteer push`."
        )
    board.channel.ask("replay", 0, wanted)
    try:
        yield
    finally:
        with suppress(BoardError):
            board.channel.ask("live")


def decide(board: Board, emg: NDArray[np.int8], model: Model) -> Rows:
    """Step through `emg`, at the start of a replay."""
    board.log("decisions")
    board.poll()
    decisions: list[Decision] = []
    for samples in hex_lines(emg):
        board.channel.ask("step", samples)
        decisions += [event for event in board.poll() if isinstance(event, Decision)]

    due = range(max(model.window, MIN_WINDOW), len(emg) + 1, model.hop)
    if [decision.sample for decision in decisions] != list(due):
        raise BoardError(
            f"{board.channel.name} sent {len(decisions)} of {len(due)} rows: the serial line "
            "garbles or drops bytes. Try another cable or port."
        )
    types = {"sample": "u4", "level": "u2", "angles": "f8"}
    types |= dict.fromkeys(("gate_open", "bad_signal", "locked"), "?")
    columns = {
        field.name: np.array(
            [getattr(one, field.name) for one in decisions], types.get(field.name, "u1")
        )
        for field in fields(Rows)
    }
    return Rows(**columns | {"angles": columns["angles"].reshape(-1, 2)})
