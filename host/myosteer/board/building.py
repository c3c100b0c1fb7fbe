"""Build an emulated board's firmware with PlatformIO, in a cache that users never see."""

import configparser
import hashlib
import io
import logging
import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from myosteer.board import offline_pio
from myosteer.errors import BoardError
from myosteer.model import Model
from myosteer.project import GENERATED, KIT
from myosteer.settings import Settings

log = logging.getLogger(__name__)

EMULATED = ("native", "qemu-rv32", "qemu-lx106")
HEADERS = ("myosteer_model.h", "myosteer_settings.h")

_CONFIGURATION = Path("platformio.ini")
_FOLDERS = ("core", "platform", "ports/native", "ports/qemu")
_KEPT_PROGRAMS = 100


@dataclass(frozen=True)
class Program:
    path: Path
    command: list[str]


def cache_folder() -> Path:
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("MYOSTEER_CACHE") or caches / "myosteer").absolute()


def build_for(board: str, model: Model, settings: Settings) -> Program:
    from codegen.headers import render

    return build(board, KIT, render(model, settings, tflite=False))


def build(board: str, project: Path, headers: Mapping[str, bytes]) -> Program:
    """Build `project`'s sources with these generated headers. Nothing is written in `project`."""
    if os.name != "posix":
        raise BoardError(f"{board} needs Linux or macOS. Use WSL, or a real board's port.")
    files = _sources(project) | {GENERATED / name: headers[name] for name in HEADERS}
    config = _configuration(project)
    config.write(text := io.StringIO())
    files[_CONFIGURATION] = text.getvalue().encode()
    recipe = config[f"env:{board}"]
    compiler = _find_tool(recipe["custom_compiler"], recipe["custom_packages"], board)

    digest = hashlib.sha256(repr((sorted(files.items()), compiler.stat().st_mtime)).encode())
    cache = cache_folder()
    program = cache / "programs" / f"{board}-{digest.hexdigest()[:20]}.elf"
    try:
        program.parent.mkdir(parents=True, exist_ok=True)
        if not program.exists():
            with _locked(cache / "lock"):
                if not program.exists():
                    log.info("Building the %s firmware...", board)
                    _compile(board, files, cache).replace(program)
                    _prune(program.parent)
        os.utime(program)
    except OSError as error:
        raise BoardError(
            f"Cannot build in {cache}: {error.strerror}. Set MYOSTEER_CACHE to a writable folder."
        ) from error
    return Program(program, launch_command(project, board, program))


def launch_command(project: Path, board: str, program: Path) -> list[str]:
    *launcher, _ = _configuration(project)[f"env:{board}"]["upload_command"].split()
    if launcher:
        _find_tool(launcher[0], "qemu-system-misc", board)
    return [*launcher, str(program)]


def _sources(project: Path) -> dict[Path, bytes]:
    paths = [path for folder in _FOLDERS for path in (project / "firmware" / folder).rglob("*")]
    return {
        path.relative_to(project): path.read_bytes()
        for path in paths
        if path.is_file() and path.parent.name != "__pycache__"
    }


def _configuration(project: Path) -> configparser.ConfigParser:
    """platformio.ini without the real boards, so that nothing of theirs can spoil a build."""
    path, config = project / _CONFIGURATION, configparser.ConfigParser(interpolation=None)
    kept = configparser.ConfigParser(interpolation=None)
    try:
        config.read(path, encoding="utf-8")
        sections = ("emulated", *(f"env:{board}" for board in EMULATED))
        kept.read_dict({name: dict(config.items(name)) for name in sections})
    except (configparser.Error, UnicodeDecodeError) as error:
        raise BoardError(f"{path}: {error}. Compare it with one from `myosteer init`.") from error
    kept["platformio"] = {"src_dir": "firmware"}
    return kept


def _find_tool(name: str, packages: str, board: str) -> Path:
    found = shutil.which(name)
    if found is None:
        raise BoardError(
            f"{board} needs {name}, which is not installed. On Debian: sudo apt install {packages}"
        )
    return Path(found)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    import fcntl  # not on Windows, where real ports must still work

    with path.open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _compile(board: str, files: Mapping[Path, bytes], cache: Path) -> Path:
    """The workspace keeps its objects, so another model costs one file's compilation."""
    workspace = cache / "workspace"
    shutil.rmtree(workspace / "firmware", ignore_errors=True)
    for name, content in files.items():
        (workspace / name).parent.mkdir(parents=True, exist_ok=True)
        (workspace / name).write_bytes(content)

    environment = {
        key: text for key, text in os.environ.items() if not key.startswith("PLATFORMIO")
    }
    environment |= {
        "PLATFORMIO_CORE_DIR": str(cache / f"platformio-{version('platformio')}"),
        "PLATFORMIO_SETTING_ENABLE_TELEMETRY": "No",
        "PLATFORMIO_DISABLE_UPGRADE_CHECK": "true",
    }
    done = subprocess.run(
        [*offline_pio.command(), "run", "--silent", "-e", board],
        cwd=workspace,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode != 0:
        said = "\n".join((done.stderr or done.stdout).strip().splitlines()[-20:])
        raise BoardError(f"The {board} firmware does not build. PlatformIO said:\n{said}")
    return workspace / ".pio" / "build" / board / "firmware.elf"


def _prune(programs: Path) -> None:
    newest_first = sorted(programs.iterdir(), key=lambda path: -path.stat().st_mtime)
    for stale in newest_first[_KEPT_PROGRAMS:]:
        stale.unlink()
