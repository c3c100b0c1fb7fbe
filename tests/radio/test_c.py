"""The tests in c/, each in a process of its own."""

import re
import subprocess

import pytest

from tests.radio.building import FIRMWARE, HERE, environment

SUITES = [HERE / "c" / name for name in ("link.c", "bridge.c", "tflm.cpp")]
TESTS = [name for suite in SUITES for name in re.findall(r"void (test_\w+)", suite.read_text())]


@pytest.fixture(scope="module")
def program(builder):
    engine = [path for path in environment("esp32dev-tflm")[0] if path.parent.name == "tflm"]
    folders = FIRMWARE / "generated", FIRMWARE / "ports/arduino", HERE / "fakes/tflm"
    objects = builder.compile([HERE / "c/run.c", *SUITES, *engine], *(f"-I{f}" for f in folders))
    return builder.link("c-tests", [*objects, *builder.core()], "-rdynamic")


@pytest.mark.parametrize("name", TESTS)
def test_c(program, name):
    done = subprocess.run([program, name], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
