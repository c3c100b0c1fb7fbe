"""Time and memory of `myosteer inspect` and `convert` on one and on ten hours of EMG."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from myosteer.recordings import CHANNELS, RATE_HZ, CsvWriter

MINUTE = 60 * RATE_HZ
GESTURES = ("rest", "left", "right", "up", "down")


def write_noise(ours: Path, bare: Path, minutes: int) -> None:
    """Our CSV with times and labels, and the same samples as nine columns without a header."""
    random = np.random.default_rng(0)
    with CsvWriter(ours, overwrite=True) as writer, bare.open("w") as file:
        for minute in range(minutes):
            gesture = minute % len(GESTURES)
            noise = random.normal(0, 3 + 5 * gesture, (MINUTE, CHANNELS))
            emg = noise.clip(-128, 127).astype(np.int8)
            writer.append(emg, (minute * MINUTE + np.arange(MINUTE)) / RATE_HZ, GESTURES[gesture])
            file.writelines(f"{','.join(map(str, row))},{gesture}\n" for row in emg.tolist())


def measure(*arguments: str | Path) -> tuple[float, float, bytes]:
    """CPU seconds, peak resident megabytes and output of one command, start-up included."""
    command = [sys.executable, "-m", "myosteer", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed.")
    resident = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, resident / 1e6, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hours", nargs="*", type=float, default=[1, 10])
    print("| Command | Layout | Hours | File, MB | CPU, s | Peak memory, MB | Times real time |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        ours, bare, copy = (Path(folder, f"take{number}.csv") for number in range(3))
        for hours in parser.parse_args().hours:
            minutes = round(hours * 60)
            write_noise(ours, bare, minutes)
            runs: list[tuple[str, str, Path, list[str | Path]]] = [
                ("inspect", "our CSV", ours, ["--json"]),
                ("inspect", "nine columns", bare, ["--json"]),
                ("convert", "our CSV", ours, ["-o", copy, "--force"]),
            ]
            for command, layout, path, flags in runs:
                seconds, megabytes, output = measure(command, path, *flags)
                if output and json.loads(output)["samples"] != minutes * MINUTE:
                    sys.exit(f"{layout} was misread.")
                print(
                    f"| `{command}` | {layout} | {hours:g} | {path.stat().st_size / 1e6:.0f} | "
                    f"{seconds:.1f} | {megabytes:.0f} | {minutes * 60 / seconds:,.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
