"""One reader for every command."""

import csv
import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from myosteer.recordings import labels
from myosteer.recordings.data import Data, Recording, WindowTable
from myosteer.recordings.options import ReadOptions
from myosteer.recordings.sources import Source, find

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def read(paths: Paths, options: ReadOptions | None = None) -> list[Data]:
    options = options or ReadOptions()
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [
        _read(source)
        for path in listed
        for source in find(Path(path), options.only)
        if source.path.suffix in (".csv", ".txt", ".dat")
    ]


def _read(source: Source) -> Data:
    with source.open() as file:
        content = file.read()
    if source.path.suffix == ".dat":
        emg = np.frombuffer(content, "<i2").reshape(-1, 8).astype(np.int8)
        label = labels.canonical(str(int(re.sub(r"\D", "", source.path.stem)) % 7))
        return Recording(source.name, emg, *labels.throughout(label, len(emg)))
    lines = [line for line in content.decode().splitlines() if "," in line]
    header = lines.pop(0).split(",") if re.search("[a-z]", lines[0]) else []
    width = lines[0].count(",") + 1
    if not header:
        values = np.loadtxt([x for x in lines if x.count(",") == width - 1], np.int8, delimiter=",")
        if width == 8:
            return Recording(source.name, values)
        names = [labels.canonical(str(code)) for code in range(128)]
        return Recording(source.name, values[:, :8].copy(), *labels.indexed(values[:, 8], names))
    cells = dict(zip(header, np.array(list(csv.reader(lines))).T, strict=True))
    if "gesture" in cells:
        typed, codes = np.unique(cells.pop("gesture"), return_inverse=True)
        windows = np.array(list(cells.values()), np.float32).T.reshape(len(codes), -1, 8)
        return WindowTable(source.name, windows, *labels.indexed(codes, typed.tolist()))
    emg = np.array([cells.pop(f"emg{channel}") for channel in range(1, 9)], np.int8).T.copy()
    time = cells.pop("time").astype(float) if "time" in cells else None
    typed, codes = np.unique(cells.pop("label", [""]), return_inverse=True)
    index, found = labels.indexed(
        codes, [labels.canonical(labels.unguarded(t)) for t in typed.tolist()]
    )
    extras = {name: np.where(c == "", "nan", c).astype(float) for name, c in cells.items()}
    return Recording(source.name, emg, index if found else None, found, 200, time, extras)
