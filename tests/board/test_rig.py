"""`pytest hil/` in a user's own project, with a board on a serial port."""

import subprocess
import sys

import pytest

from myosteer.board import connect
from myosteer.board.kit import create_project

PLUGGED_IN = """
from types import SimpleNamespace
from serial.tools import list_ports
list_ports.comports = lambda: [SimpleNamespace(device={port!r}, vid=0x10C4, product=None)]
"""


@pytest.fixture
def run_rig(bench, tmp_path):
    project = tmp_path / "stand"
    create_project(project)
    (project / "plugged_in.py").write_text(PLUGGED_IN.format(port=bench.port))

    def run(selection, status):
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-p",
            "plugged_in",
            "hil/",
            "-k",
            selection,
        ]
        done = subprocess.run(command, cwd=project, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def test_it_finds_the_board_and_spares_a_pushed_model(bench, run_rig, starter):
    with bench.powered() as port:
        with connect(port) as board:
            board.push(starter)
        said = run_rig("an_aim or bad_push", status=0)
        with connect(port) as board:
            assert board.identity.pushed
    assert f"Board: {port}" in said
    assert "1 passed, 1 skipped" in said


def test_it_refuses_firmware_built_with_other_limits(bench, run_rig, tmp_path):
    settings = tmp_path / "stand" / "myosteer.toml"
    settings.write_text(settings.read_text().replace("max_angle = 170", "max_angle = 120"))
    with bench.powered():
        assert "not built from this project's model and settings" in run_rig("an_aim", status=2)
