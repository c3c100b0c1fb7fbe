"""`pio`, run as a script, in a process that cannot reach the network."""

import sys


def _refuse_network(event: str, _: object) -> None:
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        raise OSError("myosteer builds emulated boards without the network")


if __name__ == "__main__":
    sys.addaudithook(_refuse_network)
    from platformio.__main__ import main  # type: ignore[import-untyped]

    sys.exit(main())
