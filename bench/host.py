"""How long the commands take on this computer: python -m bench.host"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.data import data_dir
from bench.tables import print_table
from myosteer.recordings import RATE_HZ

_RUNS = 3


def cost(*arguments: str | Path) -> tuple[float, float]:
    """The median of a Python command's seconds, and its peak memory in MB."""
    seconds, peak = [], 0
    for _ in range(_RUNS):
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen([sys.executable, *arguments], stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"This failed: python {' '.join(map(str, arguments))}")
        seconds.append(time.perf_counter() - start)
        peak = max(peak, usage.ru_maxrss)
    return statistics.median(seconds), peak / 1024


def _repeated(wear: Path, times: int, folder: Path) -> Path:
    folder.mkdir()
    for file in wear.glob("*.txt"):
        (folder / file.name).write_text((file.read_text().rstrip() + "\n") * times)
    return folder


def main() -> None:
    wear, tool = data_dir() / "one-wearer" / "wear1", ("-m", "myosteer")
    importing = cost("-c", "import tensorflow")
    rows = [("`import tensorflow`", importing, ""), ("`--help`", cost(*tool, "--help"), "")]
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "me.myo")
        data = {times: _repeated(wear, times, Path(scratch, f"x{times}")) for times in (1, 10, 100)}
        for times in 1, 10:
            training = cost(*tool, "train", data[times], "-o", model)
            ratio = f"{training[0] / importing[0]:.1f} times the import"
            rows.append((f"`train`, five files of {times} min", training, ratio))
        for times, folder in data.items():
            recording = folder / "1.txt"
            replaying = cost(*tool, "replay", model, recording)
            speed = recording.read_text().count("\n") / RATE_HZ / replaying[0]
            rows.append((f"`replay`, {times} min", replaying, f"{speed:,.0f} times real time"))
    print_table(
        f"Whole commands, start-up included; the median of {_RUNS} runs",
        ["Command", "Seconds", "Peak MB", ""],
        ([name, f"{seconds:.2f}", f"{peak:.0f}", note] for name, (seconds, peak), note in rows),
    )


if __name__ == "__main__":
    main()
