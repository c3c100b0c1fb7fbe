"""A running studio, and a headless Chromium to look at it with. The tests use both too."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

_OFFLINE = (
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


@dataclass(frozen=True)
class Studio:
    address: str
    process: subprocess.Popen[str]


@contextmanager
def running_studio(folder: Path, *options: str) -> Iterator[Studio]:
    command = [sys.executable, "-m", "myosteer", "studio", "--no-browser", "--port", "0", *options]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            greeting = process.stdout.readline()
            if not greeting:
                raise RuntimeError("the studio did not start")
            yield Studio(greeting.split()[-1], process)
        finally:
            process.terminate()


@contextmanager
def chromium(program: str) -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=[*_OFFLINE]) as browser,
    ):
        yield browser
