"""A new project, built by PlatformIO with nothing downloaded, and run on each emulated board."""

import os
import subprocess
import sys
from dataclasses import fields

import numpy as np
import pytest

from myosteer.board import EMULATED, Rows, offline_pio
from myosteer.board.building import launch_command
from myosteer.board.opening import emulate
from myosteer.board.replaying import decide, replaying
from myosteer.core import Controller
from myosteer.model import load_model
from myosteer.project import EXPORTED_MODEL
from myosteer.recordings import RATE_HZ, read

TOOLS = (
    "riscv64-unknown-elf-gcc",
    "xtensa-lx106-elf-gcc",
    "qemu-system-riscv32",
    "qemu-system-xtensa",
)


@pytest.fixture(scope="module")
def project(cli, tool, tmp_path_factory):
    for name in TOOLS:
        tool(name)
    folder = tmp_path_factory.mktemp("home") / "my stand"
    cli("init", folder)
    targets = [word for board in EMULATED for word in ("-e", board)]
    done = subprocess.run(
        [sys.executable, "-P", offline_pio.__file__, "run", *targets],
        cwd=folder,
        env=os.environ | {"PLATFORMIO_CORE_DIR": str(folder.with_name("platformio"))},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "warning" not in done.stderr
    return folder


@pytest.mark.parametrize("board", EMULATED)
def test_a_minute_of_real_emg_gives_the_hosts_rows(board, project, data_dir):
    wear = data_dir / "one-wearer" / "wear2"
    quarters = [read([wear / f"{gesture}.txt"])[0].emg[: 15 * RATE_HZ] for gesture in range(1, 5)]
    emg, model = np.concatenate(quarters), load_model(project / EXPORTED_MODEL)
    expected = Controller(model).feed(emg)
    assert len(emg) == 60 * RATE_HZ
    assert len(set(expected.gesture)) > 2

    command = launch_command(project, board, project / ".pio" / "build" / board / "firmware.elf")
    with emulate(board, command) as running, replaying(running, model):
        assert running.identity.board == board
        rows = decide(running, model, [emg])
    for field in fields(Rows):
        assert np.array_equal(getattr(rows, field.name), getattr(expected, field.name)), field.name
