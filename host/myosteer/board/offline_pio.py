"""`pio`, run as a script, in a process that cannot reach the network."""

import shutil
import subprocess
import sys


def command() -> list[str]:
    """A network namespace, where the system grants one, cuts off pio's child processes too."""
    script = [sys.executable, "-P", __file__]
    unshare = shutil.which("unshare")
    if unshare and subprocess.run([unshare, "-n", "true"], capture_output=True).returncode == 0:
        return [unshare, "-n", *script]
    return script


def _refuse_network(event: str, _: object) -> None:
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        raise OSError("myosteer builds emulated boards without the network")


if __name__ == "__main__":
    sys.addaudithook(_refuse_network)
    from platformio.__main__ import main

    sys.exit(main())
