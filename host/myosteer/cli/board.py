"""Commands that set up a firmware project and talk to a board."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from myosteer.errors import BoardError
from myosteer.terminal import err, out, print_json

if TYPE_CHECKING:
    from myosteer.board import Board, Cue

log = logging.getLogger(__name__)
commands = typer.Typer()
board_commands = typer.Typer(no_args_is_help=True, help="Query, calibrate or reset a board.")
commands.add_typer(board_commands, name="board")

_BOARD_HELP = "A serial port, native, qemu-rv32 or qemu-lx106."
BoardName = Annotated[
    str | None,
    typer.Option("--board", metavar="BOARD", help=_BOARD_HELP, show_default="the one plugged in"),
]
ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A model file, or `starter`.")]
SettingsPath = Annotated[
    Path | None,
    typer.Option("--settings", help="The stand's settings.", show_default="myosteer.toml"),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]


@commands.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Create a PlatformIO project, ready to flash with the starter model."""
    from myosteer.board.kit import create_project

    create_project(folder)
    out.print(f"Created a project in {folder}. In that folder:")
    out.print("  myosteer.toml                    sets pins, limits and gestures")
    out.print("  python -m codegen export MODEL   puts your model and settings in the firmware")
    out.print("  pio run -t upload                flashes an ESP32")


@commands.command()
def push(model: ModelName, board: BoardName = None, settings: SettingsPath = None) -> None:
    """Send a model to a board, with no reflash. A broken transfer keeps the old one."""
    from myosteer.model import load_model
    from myosteer.settings import load_settings

    loaded, stand = load_model(model), load_settings(settings)
    with _connected(board) as running:
        with err.status("Sending the model."):
            running.push(loaded, stand)
        out.print(f"{running.channel.name} now steers with {_model_line(running)}.")
        limits = running.limits()
        if (limits.pan, limits.tilt) != (stand.pan.for_core(), stand.tilt.for_core()):
            log.warning("Servo settings are not pushed. To change them, export and flash again.")
        if running.identity.emulated:
            log.info("This board was started for the occasion, and keeps nothing.")


@commands.command()
def profile(
    model: ModelName,
    board: Annotated[str, typer.Option("--board", metavar="BOARD", help=_BOARD_HELP)] = "qemu-rv32",
    settings: SettingsPath = None,
    as_json: Json = False,
) -> None:
    """Count instructions, flash and RAM on an emulated CPU, or measure time on a board."""
    from myosteer.board import profiling
    from myosteer.model import load_model
    from myosteer.settings import load_settings

    result = profiling.profile(board, load_model(model), load_settings(settings))
    if as_json:
        print_json(asdict(result))
        return
    for figure, meaning in (
        (result.net_instructions, "instructions for the net, at worst"),
        (result.decision_instructions, "instructions for a whole decision, at worst"),
        (result.net_us, "microseconds for the net (median)"),
        (result.decision_us, "microseconds for a whole decision (median)"),
        (result.flash_bytes, f"bytes of flash, of which {result.constant_bytes} are constants"),
        (result.ram_bytes, f"bytes of RAM, of which {result.stack_bytes} are stack"),
    ):
        if figure is not None:
            out.print(f"{figure:>8,}  {meaning}")


@board_commands.command("list")
def list_ports(as_json: Json = False) -> None:
    """List the serial ports that look like boards."""
    from myosteer.board import find_boards

    ports = find_boards()
    if as_json:
        print_json({"boards": [asdict(port) for port in ports]})
        return
    for port in ports:
        out.print(f"{port.device}  {port.description}")
    if not ports:
        log.info("No board is plugged in. Some USB cables only charge: try another.")


@board_commands.command()
def status(board: BoardName = None, as_json: Json = False) -> None:
    """Show a board's model, state, sample rate, losses and battery."""
    with _connected(board) as running:
        now, identity = running.status(), running.identity
        if as_json:
            print_json(asdict(identity) | asdict(now))
            return
        battery = "unknown" if now.battery is None else f"{now.battery}%"
        out.print(f"board    {identity.board}")
        if identity.passed_selftest:
            out.print(f"model    {_model_line(running)}")
        out.print(f"state    {now.state}" + (f": {now.reason}" if now.reason else ""))
        out.print(
            f"armband  {now.link}, {now.rate_hz} samples a second, {now.lost_packets} packets "
            f"lost, {now.reconnects} reconnects, battery {battery}"
        )
        out.print("stand    pan {:.1f}, tilt {:.1f}".format(*now.angles))
        if now.verdict:
            out.print(f"last calibration: {now.verdict}")


@board_commands.command()
def calibrate(
    board: BoardName = None,
    source: Annotated[
        str | None,
        typer.Option(
            "--source",
            metavar="SOURCE",
            help="Take EMG from here, as `record` does.",
            show_default="the board's own armband",
        ),
    ] = None,
) -> None:
    """Calibrate on the board, as its button does, and show the cues."""
    from myosteer.armband import open_source

    with _connected(board) as running, ExitStack() as stack:
        band = stack.enter_context(open_source(source)) if source else None

        def show(cue: "Cue") -> None:
            out.print("Relax." if cue.label is None else f"Hold {cue.label!r}.")
            if band:
                band.act(cue.label or "rest")

        def pump() -> None:
            if band and (block := band.read(timeout=0.5)):
                running.feed(block.emg)

        if not band:
            _await_armband(running)
        running.calibrate(show, pump if band else None)
        out.print("Calibrated. The board keeps this until the next calibration, push or restore.")


@board_commands.command()
def restore(board: BoardName = None) -> None:
    """Go back to the flashed model, as a long press does. The calibration is forgotten."""
    with _connected(board) as running:
        running.restore()
        out.print(f"{running.channel.name} now steers with {_model_line(running)}.")


@board_commands.command("log")
def log_windows(
    gesture: Annotated[int, typer.Argument(min=0, help="The number to label each row with.")],
    board: BoardName = None,
    threshold: Annotated[
        int, typer.Option(min=0, max=2047, help="For the sum of the 16 rectified values.")
    ] = 300,
    rows: Annotated[int | None, typer.Option(min=1, help="Stop after this many.")] = None,
) -> None:
    """The thesis's logging mode: print a training table, until Ctrl-C."""
    from myosteer.board import Window

    with _connected(board) as running, suppress(KeyboardInterrupt):
        _await_armband(running)
        running.log("thesis", threshold=threshold)
        print(*range(16), "gesture", sep=",")
        left = rows or math.inf
        while left > 0:
            for event in running.poll(1):
                if isinstance(event, Window) and left > 0:
                    scaled = (f"{value / max(event.values):.2f}" for value in event.values)
                    print(*scaled, gesture, sep=",", flush=True)
                    left -= 1


@contextmanager
def _connected(board: str | None) -> Iterator["Board"]:
    from myosteer.board import connect, find_boards

    if board is None:
        ports = [port.device for port in find_boards()]
        if len(ports) != 1:
            found = f"{' and '.join(ports)} are" if ports else "No board is"
            raise BoardError(f"{found} plugged in. Name one with --board.")
        board = ports[0]
    with connect(board) as running:
        yield running


def _await_armband(board: "Board") -> None:
    """Opening the port may have restarted the board, which then has to find the band again."""
    with err.status("Waiting for the board's armband."):
        for _ in range(10):
            link = board.status().link
            if link == "streaming":
                time.sleep(0.5)  # a D1 mini hears the band only while the PC is quiet
                return
            if link == "none":
                raise BoardError(f"{board.channel.name} has no radio, so no armband of its own.")
            time.sleep(3)
    raise BoardError(f"{board.channel.name} finds no armband. Wake it, and close Myo Connect.")


def _model_line(board: "Board") -> str:
    identity = board.identity
    pairs = zip(identity.labels, identity.actions, strict=True)
    bound = ", ".join(f"{label!r} {action}" for label, action in pairs if action != "none")
    origin = "pushed" if identity.pushed else "flashed"
    return f"{identity.model_id:08x}, {origin}{', calibrated' * identity.calibrated} ({bound})"
