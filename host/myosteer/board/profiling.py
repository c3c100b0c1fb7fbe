"""What the firmware costs: instructions, flash and RAM on an emulator; time on anything else."""

import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from elftools.elf.elffile import ELFFile

from myosteer.armband.simulated import GESTURES, Wearer, alternating, simulate
from myosteer.board.board import Board, hex_lines
from myosteer.board.building import build_for
from myosteer.board.opening import connect, emulate
from myosteer.board.replaying import replaying
from myosteer.errors import BoardError
from myosteer.model import Model
from myosteer.settings import Settings

# With -icount shift=N, an instruction takes 2^N ns of QEMU's clock. The lx106 counts at 40 MHz.
_COUNTING = {"qemu-rv32": ("shift=0", 1.0), "qemu-lx106": ("shift=10", 40.96)}


@dataclass(frozen=True)
class Profile:
    """A figure that this kind of board cannot give is None."""

    board: str
    net_instructions: int | None = None  # one inference, at worst
    decision_instructions: int | None = None  # a hop of samples in, pulses out, at worst
    net_us: float | None = None  # medians, since interrupts lengthen the worst
    decision_us: float | None = None
    flash_bytes: int | None = None  # the whole image: core, model and port
    ram_bytes: int | None = None  # variables and stack
    constant_bytes: int | None = None  # the part of the flash that an ESP8266 copies to RAM
    stack_bytes: int | None = None


@dataclass(frozen=True)
class _Ticks:
    nets: list[int]
    decisions: list[int]
    per_us: int


def profile(board: str, model: Model, settings: Settings | None = None) -> Profile:
    settings = settings or Settings()
    if board not in _COUNTING:
        with connect(board, model, settings) as running:
            ticks = _measure(running, model, settings)
        if ticks.per_us == 0:
            raise BoardError(f"{board} is an emulator. Name it as qemu-rv32 or qemu-lx106.")
        net, decision = (statistics.median(t) / ticks.per_us for t in (ticks.nets, ticks.decisions))
        return Profile(board, net_us=round(net, 2), decision_us=round(decision, 2))

    program = build_for(board, model, settings)
    icount, per_instruction = _COUNTING[board]
    with emulate(board, [*program.command, "-icount", icount]) as running:
        ticks = _measure(running, model, settings)
    return replace(
        _sizes(board, program.path),
        net_instructions=round(max(ticks.nets) / per_instruction),
        decision_instructions=round(max(ticks.decisions) / per_instruction),
    )


def _measure(board: Board, model: Model, settings: Settings) -> _Ticks:
    """Rest and four simulated gestures, so that the gate, the vote and the motion all have work."""
    emg = simulate(alternating(GESTURES[:4], repetitions=1, seconds=0.6), Wearer(seed=0)).emg
    nets, decisions, spent = [], [], 0
    with replaying(board, model, settings):
        for sample in hex_lines(emg, 1):
            reply = board.channel.ask("profile", sample)
            ticks = {key: int(text) for key, text in reply.keys.items()}
            spent += ticks["sample"] - ticks["empty"]
            if ticks["decided"]:
                nets.append(ticks["net"] - ticks["empty"])
                decisions.append(spent)
                spent = 0
    return _Ticks(nets, decisions[1:], ticks["per_us"])  # the first also fills the window


def _sizes(board: str, program: Path) -> Profile:
    with program.open("rb") as file:
        found = {section.name: section.data_size for section in ELFFile(file).iter_sections()}
    text, constants, data, variables, stack = (
        found.get(name, 0) for name in (".text", ".rodata", ".data", ".bss", ".stack")
    )
    return Profile(
        board,
        flash_bytes=text + constants + data,
        ram_bytes=data + variables + stack,
        constant_bytes=constants,
        stack_bytes=stack,
    )
