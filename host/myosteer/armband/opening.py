"""From the text after `--source` to a running source."""

from pathlib import Path

from myosteer.armband.played import FileSource, SimulatedSource
from myosteer.armband.simulated import Wearer
from myosteer.armband.source import Source
from myosteer.errors import SourceError


def open_source(
    spec: str = "auto", *, imu: bool = False, speed: float = 1.0, loop: bool = False
) -> Source:
    kind, _, detail = spec.partition(":")
    if kind == "sim":
        return SimulatedSource(Wearer(int(detail or 0)), imu=imu, speed=speed)
    if kind == "file" or Path(spec).exists():
        from myosteer.recordings import Recording, read

        path = Path(detail if kind == "file" else spec)
        recordings = [data for data in read([path]) if isinstance(data, Recording)]
        return FileSource(path.name, recordings, speed=speed, loop=loop)
    raise SourceError(f"{spec} is not a source. Use sim or the path of a recording.")
