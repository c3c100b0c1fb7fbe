"""Where the public recordings are."""

import os
import sys
from pathlib import Path


def data_dir() -> Path:
    folder = Path(os.environ.get("MYOSTEER_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        sys.exit(f"No recordings in {folder}. Set MYOSTEER_DATA, as docs/benchmarks.md explains.")
    return folder
