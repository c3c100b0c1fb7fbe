"""The board's own calibration, led by its cues, on real EMG."""

import numpy as np
import pytest

from myosteer.board import Decision, connect
from myosteer.board.board import hex_lines
from myosteer.core import NO_GESTURE
from myosteer.recordings import RATE_HZ, read


def holds(recording):
    """The first and last sample of each cued gesture."""
    edges = np.flatnonzero(np.diff(recording.labels != recording.labels[0])) + 1
    return list(zip(edges[::2], edges[1::2], strict=False))


def decisions_on(board, emg):
    for samples in hex_lines(emg):
        board.channel.ask("step", samples)
    return [event.gesture for event in board.poll() if isinstance(event, Decision)]


@pytest.mark.parametrize("pods", [range(8), (2, 1, 0, 7, 6, 5, 4, 3)], ids=["as worn", "mirrored"])
def test_a_new_wearer_steers_after_one_hold_of_each_gesture(bench, data_dir, pods):
    wear = data_dir / "one-wearer" / "wear2"
    rest, *gestures = (read([wear / f"{number}.txt"])[0] for number in range(5))
    answers = [rest.emg[: 7 * RATE_HZ]]
    for recording in gestures:
        start, end = holds(recording)[0]
        answers += [recording.emg[start:end], recording.emg[end : end + 9 * RATE_HZ // 2]]
    cues, lines = [], []

    def on_cue(cue):
        lines[:] = hex_lines(np.resize(answers[len(cues)][:, pods], (8 * RATE_HZ, 8)))
        cues.append((cue.action, cue.seconds))

    with bench.powered() as port, connect(port) as board:
        board.channel.ask("replay")  # so that it need not take 43 s
        board.calibrate(on_cue, lambda: lines and board.channel.ask("step", lines.pop(0)))
    assert cues[:3] == [("none", 7), ("left", 5), ("none", 4)]

    with bench.powered() as port, connect(port) as board:
        board.channel.ask("replay")
        board.log("decisions")
        at_rest = decisions_on(board, rest.emg[20 * RATE_HZ : 30 * RATE_HZ, pods])
        assert set(at_rest) == {NO_GESTURE}
        for number, recording in enumerate(gestures, 1):
            start, end = holds(recording)[3]
            decisions_on(board, recording.emg[start - RATE_HZ : start + 250, pods])
            held = decisions_on(board, recording.emg[start + 250 : end - 100, pods])
            assert held.count(number) > 0.9 * len(held) > 0
