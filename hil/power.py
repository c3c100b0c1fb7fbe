"""The board under test, with a way to switch it off and on."""

import socket
import time
from contextlib import ExitStack

import pytest

from myosteer.board import connect
from myosteer.board.opening import emulate
from myosteer.errors import BoardError


class Supply:
    """`command` starts an emulated board. Without one, `name` is a serial port."""

    def __init__(self, name, command, folder):
        self._name, self._command = name, command
        self._flash, self._monitor = folder / "flash", folder / "monitor"
        self._session = ExitStack()

    def __enter__(self):
        self.board = self._session.enter_context(self._start())
        return self

    def __exit__(self, *failure):
        return self._session.__exit__(*failure)

    def cycle(self):
        """Returns the board, which has lost all but its flash."""
        if self._name == "native":
            self._session.close()
            return self.__enter__().board
        if self._command:
            with socket.socket(socket.AF_UNIX) as monitor:
                monitor.connect(str(self._monitor))
                monitor.sendall(b"system_reset\n")
                assert self._restarts_within(60)
        else:
            self._pull_reset_line()
            if not self._restarts_within(8):
                pytest.skip("this board's RTS line does not reset it")
        self.board.channel.greet()
        self.board.identify()
        return self.board

    def _start(self):
        if not self._command:
            return connect(self._name)
        if self._name == "native":
            return emulate(self._name, [*self._command, str(self._flash)])
        monitor = f"unix:{str(self._monitor).replace(',', ',,')},server=on,wait=off"
        return emulate(self._name, [*self._command, "-monitor", monitor])

    def _pull_reset_line(self):
        """As esptool does after an upload. Windows sends RTS only along with DTR."""
        port = self.board.channel.port
        try:
            for pulled in True, False:
                port.rts, port.dtr = pulled, False
                time.sleep(0.2)
        except OSError:
            pass  # it has no such line, or has dropped off the bus to restart

    def _restarts_within(self, seconds):
        deadline = time.monotonic() + seconds
        try:
            while time.monotonic() < deadline:
                self.board.poll(0.1)
        except BoardError:
            return True
        return False
