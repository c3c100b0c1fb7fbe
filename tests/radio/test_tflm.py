import subprocess

import pytest

from tests.radio.building import FIRMWARE, HERE, environment


@pytest.fixture(scope="module")
def program(builder):
    engine = [path for path in environment("esp32dev-tflm")[0] if path.parent.name == "tflm"]
    folders = FIRMWARE / "generated", FIRMWARE / "ports/arduino", HERE / "fakes/tflm"
    objects = builder.compile([HERE / "tflm_cases.cpp", *engine], *(f"-I{f}" for f in folders))
    return builder.link("tflm", objects)


@pytest.mark.parametrize("net", ["usable", "too-large", "int8", "other-classes"])
def test_the_engine_runs_a_usable_net_and_refuses_the_rest(program, net):
    done = subprocess.run([program, net], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
