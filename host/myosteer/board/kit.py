"""A PlatformIO project of the user's own, from the one that comes with the package."""

import os
import shutil
from pathlib import Path

from myosteer.errors import OutputError
from myosteer.project import KIT, SETTINGS_FILE

_PARTS = ("platformio.ini", SETTINGS_FILE, "firmware", "hil")
_LITTER = ("__pycache__", ".pytest_cache")


def create_project(folder: Path) -> None:
    """`folder` may already hold recordings and models. Nothing in it is replaced."""
    try:
        if taken := [part for part in _PARTS if os.path.lexists(folder / part)]:
            raise OutputError(f"{folder} already has {taken[0]}. Choose another folder.")
        _copy([path for part in _PARTS for path in _files(KIT / part)], folder)
    except OSError as error:
        raise OutputError(
            f"Cannot create a project in {folder}: {error.strerror}. Choose a writable folder."
        ) from error


def _files(part: Path) -> list[Path]:
    if not part.is_dir():
        return [part]
    return [path for path in part.rglob("*") if path.is_file() and path.parent.name not in _LITTER]


def _copy(files: list[Path], folder: Path) -> None:
    """Contents alone, since an installed package may be read-only."""
    try:
        for file in files:
            target = folder / file.relative_to(KIT)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
    except BaseException:
        for made in (folder / part for part in _PARTS):
            if made.is_dir():
                shutil.rmtree(made, ignore_errors=True)
            elif made.exists():
                made.unlink()
        raise
