"""EMG that steers whichever model was exported, found by trying signals on the PC's core."""

from dataclasses import dataclass

import numpy as np
import pytest

from myosteer.core import NO_GESTURE, Controller
from myosteer.gestures import DIRECTIONS

BOOT_TEXT = b"ets Jun  8 2016 00:22:57\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\n"
TRIES = 1500
ROOM_DEGREES = 5


@dataclass(frozen=True)
class Packets:
    """Each is two samples, to be repeated: so it means the same however many copies are lost."""

    rest: np.ndarray
    moves: dict[str, np.ndarray]  # by direction


def repeated(packet, samples):
    return np.resize(packet, (samples, packet.shape[1]))


def heading(direction, limits):
    """The axis that a direction turns, and +1 or -1 for which way."""
    axis = int(direction in ("up", "down"))
    rising = (direction in ("right", "up")) != (limits.pan, limits.tilt)[axis].reversed
    return axis, 1 if rising else -1


def find_packets(model, settings):
    controller, actions = Controller(model, settings), settings.actions(model.labels)
    rest = np.array([[1] * 8, [-1] * 8], np.int8)
    chance = np.random.default_rng(0)
    best = {}
    for _ in range(TRIES):
        sizes = chance.lognormal(np.log(max(model.hold_levels) / 16), 0.9, 8).clip(2, 95)
        packet = np.round([sizes, sizes * -chance.uniform(0, 1, 8)]).astype(np.int8)
        controller.halt()
        decisions = controller.feed(repeated(packet, model.window + 10 * model.hop))
        gesture = decisions.gesture[-1]
        if gesture != NO_GESTURE and has_room(actions[gesture], settings):
            second, first = np.sort(decisions.logits[-1].astype(int))[-2:]
            merit = (decisions.gesture == gesture).sum(), first - second
            if merit > best.get(actions[gesture], ((), None))[0]:
                best[actions[gesture]] = merit, packet
    if not best:
        pytest.fail("No signal makes this model turn the stand. Check [gestures] in myosteer.toml.")
    return Packets(rest, {action: best[action][1] for action in DIRECTIONS if action in best})


def has_room(action, settings):
    if action not in DIRECTIONS:
        return False
    axis, sign = heading(action, settings)
    servo = (settings.pan, settings.tilt)[axis]
    return abs((servo.max_angle if sign > 0 else servo.min_angle) - servo.centre) >= ROOM_DEGREES
