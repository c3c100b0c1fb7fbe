import os
import select
import subprocess
import threading
import tty
from contextlib import contextmanager

import pytest

from myosteer.board.building import build_for
from myosteer.model import load_model
from myosteer.settings import Settings

BOOT_TEXT = b"\xf0\x80ets Jun  8 2016 00:22:57\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\nload:"


class Bench:
    """The native firmware as a real board: it has flash, a power switch, and a cable to spoil."""

    def __init__(self, command):
        self.to_board = self.to_pc = lambda line: line
        self._command = command
        self._far_end, self._near_end = os.openpty()
        tty.setraw(self._near_end)
        self.port = os.ttyname(self._near_end)
        self._power = threading.Event()

    @contextmanager
    def powered(self):
        os.write(self._far_end, BOOT_TEXT)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        with subprocess.Popen(self._command, **pipes) as board:
            self._power.set()
            cable = threading.Thread(target=self._carry, args=(board,))
            cable.start()
            try:
                yield self.port
            finally:
                self._power.clear()
                cable.join()
                board.kill()

    def _carry(self, board):
        targets = {self._far_end: board.stdin.fileno(), board.stdout.fileno(): self._far_end}
        unfinished = dict.fromkeys(targets, b"")
        while self._power.is_set():
            for end in select.select(list(targets), [], [], 0.02)[0]:
                *lines, unfinished[end] = (unfinished[end] + os.read(end, 4096)).split(b"\n")
                spoil = self.to_board if end == self._far_end else self.to_pc
                for line in lines:
                    os.write(targets[end], spoil(line + b"\n"))

    def close(self):
        os.close(self._far_end)
        os.close(self._near_end)


@pytest.fixture(scope="session")
def starter():
    return load_model("starter")


@pytest.fixture(scope="session")
def firmware(tool, starter):
    tool("cc")
    return build_for("native", starter, Settings()).command


@pytest.fixture
def bench(firmware, tmp_path):
    bench = Bench([*firmware, tmp_path / "flash"])
    yield bench
    bench.close()
