"""Talk to the firmware: on a real board, on an emulated CPU, or built for this computer."""

from myosteer.board.board import Board, Identity, Status
from myosteer.board.building import EMULATED
from myosteer.board.events import (
    CalibrationResult,
    Cue,
    Decision,
    Event,
    Pulses,
    Samples,
    StateChange,
    Window,
)
from myosteer.board.opening import BoardPort, connect, find_boards
from myosteer.board.replaying import Rows, replay

__all__ = [
    "EMULATED",
    "Board",
    "BoardPort",
    "CalibrationResult",
    "Cue",
    "Decision",
    "Event",
    "Identity",
    "Pulses",
    "Rows",
    "Samples",
    "StateChange",
    "Status",
    "Window",
    "connect",
    "find_boards",
    "replay",
]
