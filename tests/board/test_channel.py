"""The client, at the end of a cable that drops, garbles and loses power."""

import itertools
import re
import time
from contextlib import ExitStack
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myosteer.armband.simulated import simulate
from myosteer.board import Rows, channel, connect, opening, replay
from myosteer.board.wire import Splitter, frame
from myosteer.core import Controller
from myosteer.errors import BoardError

EMG = simulate([("rest", 0.3), ("flexion", 1), ("extension", 1)]).emg


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(channel, "_FIRST_RETRY_S", 0.02)
    monkeypatch.setattr(channel, "_GREETING_INTERVAL_S", 0.02)
    monkeypatch.setattr(opening, "_REAL_PATIENCE_S", 60)


def every(count, pattern, spoil):
    matches = itertools.count(1)
    return lambda line: (
        spoil(line) if re.search(pattern, line) and next(matches) % count == 0 else line
    )


@given(st.binary(), st.lists(st.integers(0, 60), max_size=4))
def test_a_line_is_found_after_any_rubbish_in_any_pieces(rubbish, cuts):
    data, splitter = rubbish + frame("12 ok a%20b x=1"), Splitter()
    pieces = itertools.pairwise([0, *sorted(cuts), None])
    *_, line = [line for start, end in pieces for line in splitter.feed(data[start:end])]
    assert (line.tag, line.word, line.values, line.keys) == (12, "ok", ["a b"], {"x": "1"})


def test_lost_requests_and_replies_change_no_row(bench, starter):
    bench.to_board = every(7, b"step", lambda line: line[:30] + line[33:])
    bench.to_pc = every(9, b" ok", lambda line: b"")
    with bench.powered() as port:
        rows = replay(port, starter, EMG, gaps=[200, 205, 330])
    controller, parts = Controller(starter), []
    for piece in np.split(EMG, [200, 205, 330]):
        parts.append(controller.feed(piece))
        controller.halt()
    for field in fields(Rows):
        expected = np.concatenate([getattr(part, field.name) for part in parts])
        assert np.array_equal(getattr(rows, field.name), expected), field.name


def test_a_damaged_row_is_never_passed_off(bench, starter):
    bench.to_pc = every(30, b"decision", lambda line: line.replace(b" ", b" 1", 1))
    with bench.powered() as port, pytest.raises(BoardError, match="garbles or drops"):
        replay(port, starter, EMG)


def test_a_replay_needs_the_model_on_the_board(bench, starter):
    other = replace(starter, gate=starter.gate + 1)
    with bench.powered() as port:
        with pytest.raises(BoardError, match="myosteer push"):
            replay(port, other, EMG)
        with connect(port) as board:
            board.push(other)
        assert len(replay(port, other, EMG)) == len(replay(port, starter, EMG)) > 0


def test_hello_is_repeated_while_the_board_boots(bench):
    bench.to_board = every(1, b"^\\$[1-4] hello", lambda line: b"")
    with bench.powered() as port, connect(port) as board:
        assert board.status().state == "waiting"


def test_a_push_outlives_a_power_cycle_and_a_broken_one_changes_nothing(bench, starter):
    labels = ("rest", "a b", "50%=$*", "\u00fc\n", '"/*')
    with bench.powered() as port, connect(port) as board:
        board.push(replace(starter, labels=labels))
        pushed = board.identity

    with ExitStack() as power, ExitStack() as session:
        power.enter_context(bench.powered())
        board = session.enter_context(connect(bench.port))
        assert board.identity == pushed

        def brown_out(done):
            if done > 0.5:
                power.close()
                power.enter_context(bench.powered())

        with pytest.raises(BoardError, match="restarted"):
            board.push(starter, progress=brown_out)
        assert board.identify() == pushed
    assert pushed.labels == labels


def test_a_port_that_is_silent_busy_or_missing_is_explained(bench, monkeypatch, tmp_path):
    busy = pytest.raises(BoardError, match="another program has it")
    with bench.powered() as port, connect(port), busy, connect(port):
        pass
    monkeypatch.setattr(opening, "_REAL_PATIENCE_S", 0.1)
    with pytest.raises(BoardError, match="does not answer"), connect(bench.port):
        pass
    (notes := tmp_path / "notes").write_text("mine")
    for name in "qemu", "", str(notes), str(tmp_path):
        with pytest.raises(BoardError, match="no such serial port"), connect(name):
            pass
    assert notes.read_text() == "mine"


def test_a_board_that_crashes_is_quoted(bench, monkeypatch):
    with bench.powered() as port, connect(port) as board:
        bench.to_pc = lambda line: b"Guru Meditation Error\r\nBacktrace: 0x400d\r\n"
        board.channel.port.write(b"hello\n")
        while not board.channel.port.in_waiting:
            time.sleep(0.01)
        monkeypatch.setattr(board.channel, "_patience_s", 0.05)
        with pytest.raises(BoardError, match="printed 'Guru Meditation Error'"):
            board.status()


def test_another_protocol_version_is_refused(bench):
    bench.to_pc = every(
        1, b"protocol", lambda line: frame(f"{int(line[1:].split()[0])} ok protocol=2")
    )
    with bench.powered() as port, pytest.raises(BoardError, match="another version"), connect(port):
        pass


def test_an_emulator_that_dies_is_quoted():
    command = ["sh", "-c", "echo no such machine >&2"]
    with pytest.raises(BoardError, match="no such machine"), opening.emulate("qemu-rv32", command):
        pass
