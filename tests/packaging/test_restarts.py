"""The real app from source, on a virtual screen with a window manager."""

import os
import shutil
import subprocess
import sys

import pytest
from desktop import PROGRAMS
from environments import ROOT
from restarts import Restarts

from tfgui.folders import settings_folder


def launch(screen, files):
    # glibc then overwrites freed memory, so that a use of it crashes every time.
    variables = {"DISPLAY": screen.display, "QT_QPA_PLATFORM": "xcb", "MALLOC_PERTURB_": "165"}
    return subprocess.Popen(
        [sys.executable, "-X", "faulthandler", ROOT / "main.py", *files],
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


@pytest.mark.skipif(
    not (all(map(shutil.which, PROGRAMS)) or (os.environ.get("CI") and sys.platform == "linux")),
    reason=f"needs {', '.join(PROGRAMS)}",
)
def test_it_starts_again_however_it_was_left(qapp, tmp_path):
    volume = ROOT / "tests" / "released" / "study-823bdae" / "cube.sgy"
    Restarts(launch, settings_folder(), tmp_path / "study.tfproj").run(volume)
