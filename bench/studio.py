"""Ten minutes of streaming through the studio: python -m bench.studio

A file of known EMG plays in real time, while the starter model runs, a cued recording is saved,
and Chromium shows Live and Steer by turns. What reaches the page and the disk is then compared
with the file. Exits 1 if a sample is lost or memory grows. Needs Linux, for /proc.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from playwright.sync_api import CDPSession, Page

from bench.browser import Studio, chromium, running_studio
from myosteer.armband.simulated import alternating, simulate
from myosteer.recordings import CHANNELS, RATE_HZ, for_model, read, write_csv

WARM_UP_MINUTES = 2  # until both screens have been shown, and the server's history is full
MOST_MB_A_MINUTE = 0.05  # half of what keeping the samples as bytes would take
MOST_GROWTH_MB = 4.0  # Python now and then rebuilds its 2 MB table of interned strings

Emg = NDArray[np.int8]


@dataclass(frozen=True)
class Usage:
    server_mb: float
    page_mb: float
    page_nodes: int
    server_cpu_seconds: float


class Tap:
    """The samples that the page's socket receives."""

    def __init__(self, page: Page) -> None:
        self.values: list[int] = []
        self.recorded = False
        self._lags: list[float] = []
        page.on("websocket", lambda socket: socket.on("framereceived", self._take))

    @property
    def emg(self) -> Emg:
        return np.array(self.values, np.int8).reshape(-1, CHANNELS)

    @property
    def seconds(self) -> float:
        return len(self.values) / CHANNELS / RATE_HZ

    @property
    def drift(self) -> float:
        """Seconds by which the stream has fallen behind the clock. A file would wait for it."""
        tenth = len(self._lags) // 10
        return min(self._lags[-tenth:]) - min(self._lags[:tenth])

    def _take(self, payload: str | bytes) -> None:
        frame = json.loads(payload)
        if recording := frame.get("recording"):
            self.recorded = not recording["running"]
        if "samples" in frame:
            self.values += frame["samples"]["emg"]
            self._lags.append(time.monotonic() - self.seconds)


def usage(studio: Studio, devtools: CDPSession) -> Usage:
    devtools.send("HeapProfiler.collectGarbage")
    process = Path("/proc", str(studio.process.pid))
    pages = int((process / "statm").read_text().split()[1])
    ticks = (process / "stat").read_text().rpartition(")")[2].split()[11:13]
    return Usage(
        server_mb=pages * os.sysconf("SC_PAGE_SIZE") / 1e6,
        page_mb=devtools.send("Runtime.getHeapUsage")["usedSize"] / 1e6,
        page_nodes=devtools.send("Memory.getDOMCounters")["nodes"],
        server_cpu_seconds=sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"),
    )


def stream(studio: Studio, page: Page, file: str, minutes: int) -> tuple[Tap, list[Usage]]:
    """The usage is that at the end of each minute."""

    def command(name: str, arguments: dict[str, object]) -> None:
        page.request.post(
            f"{studio.address}command/{name}", data=arguments, fail_on_status_code=True
        )

    tap, devtools, usages = Tap(page), page.context.new_cdp_session(page), []
    page.goto(studio.address)
    page.wait_for_selector("#model option", state="attached")
    command("play_recording", {"name": file})
    page.wait_for_selector("#signals")
    command("record", {"gestures": list("abcdef"), "repetitions": minutes, "hold": 5, "rest": 5})
    started = time.monotonic()
    for minute in range(minutes):
        page.goto(studio.address + ("#live", "#steer")[minute % 2])
        page.wait_for_timeout(1000 * (started + 60 * (minute + 1) - time.monotonic()))
        usages.append(usage(studio, devtools))
    while not tap.recorded and time.monotonic() < started + 60 * (minutes + 1):
        page.wait_for_timeout(100)
    return tap, usages


def intact(sent: Emg, received: Emg, start: int) -> int:
    """How many samples match those sent from `start` on, before the first that does not."""
    same = (sent[start : start + len(received)] == received).all(axis=1)
    return len(same) if same.all() else int(same.argmin())


def on_disk(folder: Path, sent: Emg) -> int:
    files = sorted(folder.glob("recordings/*/*.csv"))
    saved = np.concatenate([for_model(piece).emg for file in files for piece in read(file)])
    return intact(sent, saved, sent.tobytes().index(saved[:8].tobytes()) // CHANNELS)


def grows(megabytes: list[float], stride: int) -> bool:
    """A leak shows in the median of the changes over `stride` minutes. A single step does not."""
    settled = np.array(megabytes[WARM_UP_MINUTES - 1 :])
    rate = np.median(settled[stride:] - settled[:-stride]) / stride
    return bool(rate > MOST_MB_A_MINUTE or settled[-1] - settled[0] > MOST_GROWTH_MB)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minutes", nargs="?", type=int, default=10, choices=range(4, 100, 2))
    minutes = parser.parse_args().minutes
    program = shutil.which("chromium") or sys.exit("Install Chromium: sudo apt install chromium")
    wanted = minutes * 60 * RATE_HZ
    played = simulate(alternating(repetitions=2 * minutes, seconds=5))

    with tempfile.TemporaryDirectory() as name:
        write_csv(played, Path(name, "played.csv"))
        with chromium(program) as browser, running_studio(Path(name)) as studio:
            tap, usages = stream(studio, browser.new_page(), "played.csv", minutes)
        saved = on_disk(Path(name), played.emg)
    shown = intact(played.emg, tap.emg[:wanted], 0)

    print("| Minute | Server, MB resident | Page, MB of script heap | Page, DOM nodes |")
    print("|---|---|---|---|")
    for minute, one in enumerate(usages, 1):
        print(f"| {minute} | {one.server_mb:.1f} | {one.page_mb:.2f} | {one.page_nodes} |")
    first, last = usages[WARM_UP_MINUTES - 1], usages[-1]
    cpu = (last.server_cpu_seconds - first.server_cpu_seconds) / 60 / (minutes - WARM_UP_MINUTES)
    print(f"\nOf {wanted} samples, {shown} reached the page intact, and {saved} the disk.")
    print(f"The stream drifted {tap.drift:.3f} s. The server used {cpu:.1%} of a core.")
    if min(shown, saved) < wanted:
        sys.exit("Samples were lost.")
    server, page = [one.server_mb for one in usages], [one.page_mb for one in usages]
    if grows(server, stride=1) or grows(page, stride=2):  # the same screen, every second minute
        sys.exit("Memory grew.")


if __name__ == "__main__":
    main()
