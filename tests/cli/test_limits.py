"""Absurd values for every flag that takes a number, found from the commands themselves."""

import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import tfgui as package
from tfgui import limits
from tfgui.batch.blocks import BlockWork
from tfgui.cli import COMMANDS, _parser, flag_types, main

NUMERIC = {
    flag_types.number,
    flag_types.positive,
    flag_types.whole,
    flag_types.spacing,
    flag_types.numbers,
    flag_types.line_number,
}


def flags_of(command):
    parser = _parser(command)
    import_module(f"tfgui.cli.{command}").add_arguments(parser)
    return {action.option_strings[-1]: action.type for action in parser._actions if action.option_strings}


@pytest.mark.parametrize("command", [*COMMANDS, "window"])
def test_no_flag_takes_a_number_that_is_not_one_or_is_huge(command):
    flags = flags_of(command)
    assert not {int, float} & set(flags.values())
    parser = _parser(command)
    import_module(f"tfgui.cli.{command}").add_arguments(parser)
    for flag in (flag for flag, kind in flags.items() if kind in NUMERIC):
        for word in ("nan", "inf", "-1e300", "9" * 400):
            with pytest.raises(
                ValueError, match=rf"{flag}: ('nan' is not a number|\S+ is beyond the limit of)"
            ):
                parser.parse_args([f"{flag}={word}"])


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        (f"decompose cube.sgy -o new --freqs {','.join(f'{10 + n / 100}' for n in range(10_000))}", "500"),
        ("decompose cube.sgy -o new --freqs 20 --band 1e-30", "0.01"),
        ("decompose cube.sgy -o new --freqs 20 --band 1e6", "1250"),
        ("decompose cube.sgy -o new --attributes peak-frequency --fmax 1e-30", "0.001"),
        ("decompose cube.sgy -o new --freqs 20 --method dssst --modes 1e9", r"\d"),
        ("blend cube.sgy --time 400 -o a.npz --freqs 1e-9,20,30", "0.001"),
        ("map cube.sgy --time 400 -o a.npz --show peak-frequency --fmax 1e-30", "0.001"),
        ("map cube.sgy --time 400 -o a.npz --show peak-frequency --fmax 1e9", "1250"),
        ("map cube.sgy -o a.npz --path 12,102,1e9,110", "2000 at most"),
        ("map cube.sgy -o a.npz --through 14,105,440 --fault 12,102,1e11,110", "2,147,483,647"),
        ("map cube.sgy -o a.npz --through 14,105,440 --fault 12,102,1e9,110", "10,000,000"),
        ("map cube.sgy -o a.npz --through 14,105,44000", r"Give its time as \d+ to \d+ ms\.$"),
        ("filter cube.sgy --denoise -o a.sgy --lines 1e300", r"1e\+12"),
        ("filter cube.sgy --ground-roll -o a.sgy --spacing 1e-30", "0.001 to 10,000"),
    ],
    ids=lambda text: text[-30:],
)
def test_too_much_is_refused_before_any_work_with_the_limit(folder, capsys, monkeypatch, line, limit):
    monkeypatch.setattr(BlockWork, "run", None)
    assert main(line.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert re.search(limit, message) and len(message) < 200
    assert {path.name for path in folder.rglob("*.*")} == {"cube.sgy", "top.txt"}


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    stated = {
        float(digits.replace(",", "")) * (1e6 if million else 1)
        for digits, million in re.findall(r"(\d[\d,]*(?:\.\d+)?)( million)?", page)
    }
    for name, value in vars(limits).items():
        if name.isupper():
            assert stated.issuperset(value if isinstance(value, tuple) else [value]), name


@pytest.mark.parametrize("line", ["filter cube.sgy --denoise -o a.sgy", "blend cube.sgy --time 400 -o a.npz"])
def test_commands_need_no_home_to_write_in(tfgui, folder, monkeypatch, line):
    monkeypatch.setenv("TFGUI_HOME", str(folder / "top.txt" / "home"))  # not even root can make it
    assert (folder / tfgui(line).out.strip()).exists()


def test_python_has_the_same_limits_on_clicks(folder):
    survey = package.open_survey("cube.sgy")
    for call, limit in (
        (lambda: package.follow_layers(survey, [(14, 105, 0.44)] * 1001), "1,000"),
        (lambda: package.track_horizon(survey, [(14, 105, 0.44)] * 100_001), "100,000"),
        (lambda: package.grow_body(survey, 0.44, [(14, 105)] * 1001), "1,000"),
        (lambda: package.grow_body(survey, 0.44, [(14, 105)], exclude=[(12, 102)] * 1001), "1,000"),
    ):
        with pytest.raises(ValueError, match=f"the limit is {limit}"):
            call()


def test_switching_numba_off_is_ignored_by_the_command_and_explained_in_python(folder):
    def run(*words):
        settings = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(Path(__file__).parents[2])}
        return subprocess.run([sys.executable, *words], env=settings, capture_output=True, text=True)

    words = ["blend", "cube.sgy", "--time", "400", "-o", "a.npz"]
    assert run(Path(__file__).parents[2] / "main.py", *words).returncode == 0
    assert "NUMBA_DISABLE_JIT is set" in run("-c", "import tfgui; tfgui.tfr").stderr
