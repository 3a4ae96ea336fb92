"""The build hook that puts the manual and the compiled kernels into the wheel.

The kernels serve the Python, numba, system and family of processor that built them.
Anywhere else tfgui compiles its own.
"""

import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_NOT_NEEDED = ("pyside6", "pyqtgraph", "qtawesome", "python-pptx", "pyproj")


class KernelHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return [each for each in self.metadata.core.dependencies if not each.lower().startswith(_NOT_NEEDED)]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":  # a checkout shows its own docs
            docs = Path(self.root) / "docs"
            for file in (*docs.glob("*.md"), *docs.glob("images/*")):
                place = f"tfgui/resources/manual/{file.relative_to(docs).as_posix()}"
                build_data["force_include"][str(file)] = place
        self._scratch = tempfile.TemporaryDirectory()
        folder = Path(self._scratch.name)
        self.app.display_info("Compiling the kernels, which takes about a minute")
        if subprocess.run([sys.executable, "-B", "-m", "tfgui.warming", folder], cwd=self.root).returncode:
            self.app.display_warning("tfgui will compile its kernels at its first start instead.")
            return
        with suppress(
            OSError
        ):  # for the tests, `main.py` and an editable install; a checkout may be read-only
            in_checkout = Path(self.root) / "tfgui" / "kernels"
            shutil.rmtree(in_checkout, ignore_errors=True)
            shutil.copytree(folder, in_checkout)
        if version != "editable":
            build_data["force_include"][str(folder)] = "tfgui/kernels"
            build_data.update(pure_python=False, infer_tag=True)  # the wheel names its Python and system

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
