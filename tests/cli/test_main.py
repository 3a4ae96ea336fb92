import io
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tfgui import __version__
from tfgui.batch.blocks import BlockWork
from tfgui.cli import COMMANDS, main
from tfgui.cli.input_flags import HORIZON_FLAGS, SEGY_FLAGS
from tfgui.cli.terminal import Terminal
from tfgui.survey import SegyOptions
from tfgui.survey.horizons import HorizonOptions

ROOT = Path(__file__).parents[2]


def in_a_new_process(line, **environment):
    """Its output, and the modules that it imported."""
    script = "import sys, tfgui.cli as c; code = c.main(); print(*sys.modules, file=sys.stderr); exit(code)"
    done = subprocess.run(
        [sys.executable, "-c", script, *line.split()],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        capture_output=True,
        timeout=300,
        check=True,
    )
    return done.stdout.decode(errors="replace"), set(done.stderr.decode(errors="replace").split())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("missing.sgy", "missing.sgy does not exist"),
        ("decompse cube.sgy", "tfgui decompose"),
        ("--screenshot cube.sgy", ".png"),
        ("--sideways", "tfgui --help"),
        ("info", "FILE"),
        ("info top.txt", "not a SEG-Y"),
        ("info .", "folder"),
        ("info cube.sgy --iline-byte 999", "237"),
        ("info cube.sgy --dt 0", "greater than zero"),
        ("info cube.sgy --horizon nowhere.txt", "nowhere.txt"),
        ("info cube.sgy --horizon-z-unit s", "needs a horizon"),
        ("info cube.sgy --horizon top.txt --horizon-separator x", "separator"),
        ("blend cube.sgy -o a.npz", "Say where"),
        ("blend cube.sgy --time 400 --inline 10 -o a.npz", "not allowed with"),
        ("blend cube.sgy --time 9000 -o a.npz", "200 to 996 ms"),
        ("blend cube.sgy --time nan -o a.npz", "not a number"),
        ("blend cube.sgy --inline 11 -o a.png", "no inline 11"),
        ("blend cube.sgy --horizon top.txt --shift 900 -o a.npz", "outside"),
        ("blend cube.sgy --time 400 -o a.jpg", ".png or .npz"),
        ("blend cube.sgy --time 400 -o nowhere/a.npz", "does not exist"),
        ("blend cube.sgy --time 400 --freqs 20,30 -o a.npz", "three"),
        ("blend cube.sgy --time 400 --freqs 20,30,300 -o a.npz", "Nyquist"),
        ("blend cube.sgy --time 400 --method stft --sigma 5000 -o a.npz", "longer than"),
        ("blend cube.sgy --time 400 --sigma 20 -o a.npz", "no --sigma"),
        ("blend cube.sgy --time 400 --method tpst --kpm 1,2 -o a.npz", "three numbers"),
        ("decompose cube.sgy -o new", "--freqs"),
        ("decompose cube.sgy --freqs 20,x -o new", "'x' is not a number"),
        ("decompose cube.sgy --freqs 200 -o new", "Nyquist"),
        ("decompose cube.sgy --freqs 20 --method wigner -o new", "no method"),
        ("decompose cube.sgy --freqs 20 -o top.txt", "it is a file"),
        ("filter cube.sgy -o a.sgy", "--denoise"),
        ("filter cube.sgy --denoise -o cube.sgy", "never overwritten"),
        ("filter cube.sgy --denoise --horizon top.txt -o top.txt", "never overwritten"),
        ("filter cube.sgy --denoise --vmin 300 -o a.sgy", "no --vmin"),
        ("filter cube.sgy --denoise --strength -1 -o a.sgy", "strength"),
        ("filter cube.sgy --ground-roll -o a.sgy", "shot gathers"),
        ("filter cube.sgy --high-pass --corner 500 -o a.sgy", "Nyquist"),
        ("filter cube.sgy --mask top.txt -o a.sgy", "mask file"),
        ("report a.tfproj -o a.doc", ".pptx or .pdf"),
    ],
)
def test_bad_input_gives_one_plain_message_and_changes_nothing(folder, capsys, line, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    (message,) = printed.err.splitlines()
    assert cause in message
    assert not printed.out
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_every_command_is_listed_and_has_help(tfgui):
    overview = tfgui("--help").out
    for command in COMMANDS:
        assert f"  {command} " in overview
        assert tfgui(f"{command} --help").out.startswith(f"usage: tfgui {command}")


def test_every_reading_option_has_a_flag():
    assert SEGY_FLAGS.keys() == SegyOptions.model_fields.keys()
    assert HORIZON_FLAGS.keys() == HorizonOptions.model_fields.keys()


def test_version_imports_nothing_heavy():
    printed, modules = in_a_new_process("--version")
    assert printed.split() == ["tfgui", __version__]
    assert not modules & {"numpy", "pydantic", "PySide6"}


def test_info_needs_no_kernels_and_prints_any_name_on_any_console(folder):
    (folder / "cube.sgy").rename("地震.sgy")
    printed, modules = in_a_new_process("info 地震.sgy", PYTHONIOENCODING="ascii")
    assert "10 to 20, step 2" in printed
    assert not modules & {"numba", "PySide6"}


def test_a_blend_to_numbers_needs_no_qt(folder):
    _, modules = in_a_new_process("blend cube.sgy --horizon top.txt -o a.npz")
    assert (folder / "a.npz").exists()
    assert "PySide6" not in modules


def test_ctrl_c_stops_an_export_and_leaves_nothing(folder, monkeypatch, capsys):
    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr(BlockWork, "run", interrupt)
    assert main(["decompose", "cube.sgy", "--freqs", "20", "-o", "new"]) == 130
    assert "Stopped" in capsys.readouterr().err
    assert not list((folder / "new").iterdir())


def test_commands_work_without_a_console(folder, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert (main(["info", "cube.sgy"]), main(["info", "top.txt"])) == (0, 2)


def test_a_bar_is_shown_on_a_terminal_only(monkeypatch):
    shown = {}
    for watched in (True, False):
        stream = io.StringIO()
        stream.isatty = lambda watched=watched: watched
        monkeypatch.setattr(sys, "stderr", stream)
        with Terminal().progress("Working") as progress:
            time.sleep(0.55)
            progress(0.4)
        shown[watched] = stream.getvalue()
    assert "Working  40%" in shown[True]
    assert not shown[False]
