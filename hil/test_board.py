"""The board on its own clock. On a real stand, these tests move the servos a few degrees."""

import time

import numpy as np
import pytest

from hil.rig import pulse_for
from hil.signals import BOOT_TEXT, heading, repeated
from myosteer.board import Decision
from myosteer.board.channel import RefusedError
from myosteer.board.wire import frame
from myosteer.native import DEGREE


def keep_at_it(action, until):
    deadline = time.monotonic() + 60
    while not until():
        assert time.monotonic() < deadline
        action()
        time.sleep(0.02)


def aim(board, angles):
    keep_at_it(lambda: board.aim(*angles), lambda: np.allclose(board.status().angles, angles))


def test_it_names_itself_and_its_model(board, model, settings, as_flashed):
    identity = board.identify()
    assert identity.labels == model.labels
    assert identity.actions == settings.actions(model.labels)
    assert (identity.recipe, identity.window, identity.hop) == (
        model.recipe,
        model.window,
        model.hop,
    )
    assert identity.model_id == identity.flashed_id


def test_an_aim_gives_the_pulses_of_its_angles(board):
    limits = board.limits()
    servos = limits.pan, limits.tilt
    for offset in 3 * DEGREE, 0:
        angles = [min(servo.centre + offset, servo.max_angle) for servo in servos]
        aim(board, [angle / DEGREE for angle in angles])
        pulses = list(map(pulse_for, servos, angles))
        assert board.status().pulses == pytest.approx(pulses, abs=1)


def test_emg_from_the_pc_steers_until_it_stops(board, packets, settings, model, as_flashed):
    direction, packet = next(iter(packets.moves.items()))
    axis, sign = heading(direction, settings)
    centre = settings.pan.centre, settings.tilt.centre
    aim(board, [round(angle) for angle in centre])
    board.cancel()
    board.log("decisions")
    keep_at_it(
        lambda: board.feed(repeated(packet, 20)),
        lambda: sign * (board.status().angles[axis] - centre[axis]) > 2,
    )
    gestures = {event.gesture for event in board.poll() if isinstance(event, Decision)}
    assert settings.actions(model.labels).index(direction) in gestures
    keep_at_it(board.poll, lambda: board.status().state != "steering")
    stopped_at = board.status().angles
    time.sleep(0.2)
    assert board.status().angles == stopped_at


def test_boot_text_noise_and_cut_lines_do_nothing(board):
    before, request = board.status().angles, frame("aim 0 0")
    noise = np.random.default_rng(0).bytes(300)
    for rubbish in BOOT_TEXT, noise, *(request[:size] for size in range(1, len(request) - 1, 3)):
        board.channel.port.write(rubbish)
        status = board.status()
        assert status.state != "aiming"
        assert status.angles == before


@pytest.mark.parametrize(
    ("request_text", "reason"),
    [("dance", "unknown-command"), ("aim 90", "bad-fields"), ("wait 5", "not-replaying")],
)
def test_a_refusal_says_why(board, request_text, reason):
    with pytest.raises(RefusedError) as refusal:
        board.channel.ask(request_text)
    assert refusal.value.reason == reason
