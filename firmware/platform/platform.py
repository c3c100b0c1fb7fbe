"""A PlatformIO platform that downloads nothing: the compilers are the system's own."""

import json
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

from platformio.dependencies import get_core_dependencies
from platformio.package.manager.core import get_core_package_dir
from platformio.public import PlatformBase


class MyosteerPlatform(PlatformBase):
    def configure_default_packages(self, options: dict[str, object], targets: list[str]) -> None:
        if not get_core_package_dir("tool-scons", auto_install=False):
            _install_scons(Path(self.config.get("platformio", "packages_dir")))
        super().configure_default_packages(options, targets)


def _install_scons(packages: Path) -> None:
    """PlatformIO would download SCons. Give it a copy of pip's, if that is the release it wants."""
    if find_spec("SCons") is None:
        return
    import SCons

    major, minor, patch = map(int, SCons.__version__.split(".")[:3])
    version = f"{major}.{major}{minor:02}{patch:02}.0"
    if get_core_dependencies()["tool-scons"] != f"~{version}":
        return

    manifest = {"name": "tool-scons", "version": version}
    record = {**manifest, "type": "tool", "spec": {"owner": "platformio", "name": "tool-scons"}}
    packages.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=packages) as scratch:
        draft = Path(scratch, "tool-scons")
        shutil.copytree(Path(SCons.__file__).parent, draft / "SCons")
        (draft / "scons.py").write_text("from SCons.Script import main\n\nmain()\n")
        (draft / "package.json").write_text(json.dumps(manifest))
        (draft / ".piopm").write_text(json.dumps(record))
        target = packages / f"tool-scons@{version}"
        try:
            draft.rename(target)
        except OSError:
            if not target.is_dir():  # else another build got there first
                raise
