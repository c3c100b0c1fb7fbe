"""Run a firmware program, or QEMU, with a pseudo-terminal as its serial port."""

import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from myosteer.errors import BoardError

# The shell ends the program when its own stdin closes, so even a killed Python leaves none behind.
_SUPERVISOR = 'exec 3>&1; "$@" <&3 3>&- & exec >&- 3>&-; read -r line; kill -9 $! 2>&-; wait'


@contextmanager
def running(name: str, command: Sequence[str]) -> Iterator[str]:
    """Yields the name of the port."""
    import tty  # not on Windows, where real ports must still work

    with ExitStack() as stack:
        complaints = stack.enter_context(tempfile.TemporaryFile())
        board_end, our_end = os.openpty()
        stack.callback(os.close, our_end)
        with os.fdopen(board_end, "r+b", buffering=0) as line:
            tty.setraw(our_end)
            device = os.ttyname(our_end)
            stack.enter_context(
                subprocess.Popen(
                    ["sh", "-c", _SUPERVISOR, "sh", *command],
                    stdin=subprocess.PIPE,
                    stdout=line,
                    stderr=complaints,
                    start_new_session=True,
                )
            )
        try:
            yield device
        except BoardError as error:
            complaints.seek(0)
            if said := complaints.read().decode(errors="replace").strip():
                raise BoardError(f"{name} stopped. {command[0]} said: {said}") from error
            raise
