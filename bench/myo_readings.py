"""The myo-readings set: wearers, their wears, and where each file is cut."""

import re
import zipfile
from dataclasses import replace

import numpy as np

from bench.data import data_dir
from myosteer.recordings import CHANNELS, RATE_HZ, REST, ReadOptions, Recording, for_model, read
from myosteer.training.cues import find_cues

Wear = list[Recording]  # files 0 to 4: rest, and the four directions

_ARCHIVE = "myo-readings.zip"
_PODS = np.arange(CHANNELS)

# Each way to wear the band, as the order in which its pods then lie.
PLACEMENTS = {
    f"{arm}{turn}": np.roll(pods, turn)
    for arm, pods in (("turned ", _PODS), ("mirrored, turned ", _PODS[::-1]))
    for turn in range(CHANNELS)
}


def wearers() -> dict[str, list[str]]:
    """Each wearer's folders, first wear first."""
    with zipfile.ZipFile(data_dir() / _ARCHIVE) as archive:
        found = set(re.findall(r"/(\d+)-(\d+)/", "\n".join(archive.namelist())))
    folders: dict[str, list[str]] = {}
    for wearer, wear in sorted(found, key=lambda pair: (pair[0], int(pair[1]))):
        folders.setdefault(wearer, []).append(f"{wearer}-{wear}")
    return folders


def read_wear(folder: str) -> Wear:
    files = read(data_dir() / _ARCHIVE, ReadOptions(only=f"{folder}/[0-4].txt"))
    return [for_model(file) for file in files]


def cut(wear: Wear, after_gesture: int) -> tuple[Wear, Wear]:
    """Cut each file 2 s into the rest that follows its first, or its fourth, gesture."""
    cuts = [(file, _cut_at(file, after_gesture)) for file in wear]
    return (
        [_part(file, slice(at)) for file, at in cuts],
        [_part(file, slice(at, None)) for file, at in cuts],
    )


def _cut_at(file: Recording, after_gesture: int) -> int:
    holds = [cue for cue in find_cues(file) if cue.label != REST]
    if holds:
        return holds[after_gesture - 1].end + 2 * RATE_HZ
    return {1: 12 * RATE_HZ, 4: len(file.emg) * 2 // 3}[after_gesture]


def _part(file: Recording, rows: slice) -> Recording:
    assert file.labels is not None
    return replace(file, emg=file.emg[rows], labels=file.labels[rows])
