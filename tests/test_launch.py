"""Starting on machines that lack a screen or a library. Qt would abort, so each start is a new process."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tfgui.survey import write_segy

ROOT = Path(__file__).parents[1]
# Other systems always have a screen.
SCREEN_VARIABLES = (
    {"DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM"}
    if sys.platform == "linux"
    else set()
)
ABSENT = "libq.so.6"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt brings all that it needs")


def python(*words, **variables):
    """Run Python in the checkout, with no screen unless `variables` name one."""
    inherited = {name: value for name, value in os.environ.items() if name not in SCREEN_VARIABLES}
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, cwd=ROOT, env=inherited | variables, capture_output=True, text=True)


def refusal(result):
    assert result.returncode == 2, result.stderr
    assert result.stderr.startswith("tfgui: ") and "Traceback" not in result.stderr
    return result.stderr


@pytest.fixture
def unused_display():
    sockets = Path("/tmp/.X11-unix")
    return next(f":{number}" for number in range(700, 800) if not (sockets / f"X{number}").exists())


@pytest.fixture
def lacking(tmp_path, qapp):
    """Gives the variables under which a system library cannot be loaded, for want of another."""

    def spoil(name):
        try:
            ctypes.CDLL(name)
        except OSError:
            pytest.skip(f"this test needs {name}; see docs/install.md")
        loaded = [Path(line.split()[-1]) for line in Path("/proc/self/maps").read_text().splitlines()]
        original = next(path for path in loaded if path.name.startswith(name))
        (tmp_path / name).write_bytes(original.read_bytes().replace(b"libc.so.6\0", f"{ABSENT}\0".encode()))
        return {"LD_LIBRARY_PATH": str(tmp_path)}

    return spoil


@pytest.fixture
def line(tmp_path):
    write_segy(tmp_path / "line.sgy", np.random.default_rng(0).normal(size=(40, 200)), 0.004)
    return tmp_path / "line.sgy"


@on_linux
def test_with_no_screen_it_says_what_works_without_one(qapp):
    message = refusal(python("main.py"))
    assert "no screen" in message and "--screenshot" in message


@on_linux
def test_a_display_that_does_not_exist_is_named(lacking, unused_display):
    lacking("libxcb-cursor.so.0")  # only to skip where the X libraries are the first thing missing
    message = refusal(python("main.py", DISPLAY=unused_display))
    assert f"DISPLAY={unused_display}" in message and "--screenshot" in message


@on_linux
def test_a_missing_library_for_windows_is_named_with_its_remedy(lacking, unused_display):
    message = refusal(python("main.py", DISPLAY=unused_display, **lacking("libxcb-cursor.so.0")))
    assert ABSENT in message and "apt install libxcb-cursor0" in message and "--screenshot" in message


@on_linux
def test_a_missing_library_for_drawing_is_named_and_the_other_commands_work(lacking, line, tmp_path):
    variables = lacking("libfontconfig.so.1")
    message = refusal(python("main.py", "--screenshot", tmp_path / "window.png", **variables))
    assert ABSENT in message and "apt install" in message and "libfontconfig1" in message
    assert not (tmp_path / "window.png").exists()
    assert "200" in python("main.py", "info", line, **variables).stdout


def test_a_screenshot_needs_no_screen(qapp, line, tmp_path):
    result = python("main.py", line, "--screenshot", tmp_path / "window.png")
    assert result.returncode == 0, result.stderr
    with Image.open(tmp_path / "window.png") as picture:
        pixels = np.asarray(picture.convert("RGB"), int)
    assert pixels.shape[1] >= 1000
    assert np.mean(pixels[..., 0] > pixels[..., 2] + 40) > 0.02  # the red of the seismic, not an empty frame


def test_the_python_interface_does_not_import_qt():
    script = "import sys, tfgui; [getattr(tfgui, name) for name in tfgui.__all__]; print(*sys.modules)"
    modules = python("-c", script).stdout.split()
    assert "tfgui.transforms" in modules
    assert not {"PySide6", "pyqtgraph", "tfgui.gui"} & set(modules)


@on_linux
@pytest.mark.parametrize(("ci", "status"), [("", pytest.ExitCode.OK), ("true", pytest.ExitCode.USAGE_ERROR)])
def test_without_qt_its_tests_are_skipped_but_not_in_ci(lacking, tmp_path, ci, status):
    chosen = ["-k", "no_screen or does_not_import_qt", f"--basetemp={tmp_path / 'tests'}"]
    result = python("-m", "pytest", __file__, *chosen, CI=ci, **lacking("libfontconfig.so.1"))
    assert result.returncode == status, result.stdout + result.stderr
    assert "sudo apt install" in result.stdout + result.stderr
    assert ci or "1 passed, 2 skipped" in result.stdout
