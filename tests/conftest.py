import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def missing(reason):
    """A user may lack a tool or a data set. CI may not."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public recordings."""
    folder = Path(os.environ.get("MYOSTEER_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        missing("no public recordings: set MYOSTEER_DATA (see docs/benchmarks.md)")
    return folder.resolve()


@pytest.fixture(scope="session")
def tool():
    """tool("clang") gives the path of a program that the test cannot do without."""
    return lambda name: shutil.which(name) or missing(f"{name} is not installed: run `make test`")


@pytest.fixture(scope="session")
def cli():
    """cli("inspect", path) runs the real command, and checks its exit status."""

    def run(*arguments, status=0, module="myosteer", **options):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
