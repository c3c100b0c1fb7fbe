"""The arguments and options that the lab's commands share."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, TypeVar

import typer

Choice = TypeVar("Choice", bound=str)


def positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("Give a number above 0.")
    return value


def one_of(choices: Collection[Choice], typed: str | None, flag: str) -> Choice | None:
    """For choices that live in a module too slow to import for `--help`."""
    found = next((choice for choice in choices if choice == typed), None)
    if typed is not None and found is None:
        raise typer.BadParameter(f"Use one of: {', '.join(choices)}.", param_hint=flag)
    return found


Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="Where to save the fitted model.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the figures as one JSON object.")]
Seed = Annotated[int, typer.Option(metavar="N", min=0, max=2**32 - 1, help="For what is random.")]
Threshold = Annotated[
    float | None,
    typer.Option(
        metavar="SUM",
        callback=positive,
        help="What the sum of 140 rectified samples must pass.",
        show_default="fitted",
    ),
]

ModelFile = Annotated[Path, typer.Argument(metavar="FILE", help="What `fit` saved.")]
RecordingPath = Annotated[
    Path | None, typer.Argument(metavar="[RECORDING]", help="A file, a folder or a zip.")
]
Source = Annotated[
    str | None,
    typer.Option(
        "--source", metavar="SOURCE", help="Run live: auto, ble, dongle, board, sim or a file."
    ),
]
Seconds = Annotated[
    float | None, typer.Option(metavar="N", callback=positive, help="Stop after this much signal.")
]
Speed = Annotated[
    float | None,
    typer.Option(metavar="N", callback=positive, help="Play sim or a file at N times real time."),
]
Board = Annotated[
    str | None,
    typer.Option(
        "--board",
        metavar="BOARD",
        help="Aim the stand on a serial port, native, qemu-rv32 or qemu-lx106.",
    ),
]
Leap = Annotated[
    str | None,
    typer.Option(
        metavar="FRAMES", help="Leap v6 frames: a JSON file, or ws://127.0.0.1:6437/v6.json."
    ),
]
