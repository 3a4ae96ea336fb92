"""What programs written for version 1.0 rely on. `manual/interface.json` was recorded from that version."""

import argparse
import inspect
import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import tfgui
from tfgui.survey import write_segy
from tfgui.transforms.methods import METHODS

RELEASED = json.loads((Path(__file__).parent / "manual" / "interface.json").read_text())


def check_calls_still_fit(function, released):
    """`released` is (name, kind, default) for each parameter; "..." is a default that has no literal."""
    signature = inspect.signature(function)
    today = signature.parameters
    positional = [name for name, kind, _ in released if kind == "POSITIONAL_OR_KEYWORD"]
    assert list(today)[: len(positional)] == positional
    signature.bind(*positional, **{name: 0 for name, kind, _ in released if kind == "KEYWORD_ONLY"})
    signature.bind(**{name: 0 for name, kind, default in released if not default and "VAR" not in kind})
    for name, kind, default in released:
        if "VAR" in kind:
            assert kind in [parameter.kind.name for parameter in today.values()]
        elif default not in (None, "...") and name in today:
            assert repr(today[name].default) == default, name


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_functions_take_their_released_arguments(name):
    module, _, function = name.rpartition(".")
    check_calls_still_fit(getattr(import_module(module), function), RELEASED["functions"][name])
    assert module != "tfgui" or function in tfgui.__all__


def test_results_keep_their_attributes_and_methods(tmp_path):
    rows, columns = np.indices((5, 6)).reshape(2, -1) + 1
    traces = np.tile(np.cos(2 * np.pi * 25 * 0.004 * np.arange(100)), (30, 1))
    x, y = 5e5 + 25.0 * columns, 6e6 + 25.0 * rows
    write_segy(tmp_path / "a.sgy", traces, 0.004, ilines=rows, xlines=columns, x=x, y=y)
    np.savetxt(tmp_path / "top.txt", np.column_stack([rows, columns, np.full(30, 200)]))
    survey = tfgui.open_survey(tmp_path / "a.sgy")
    results = {
        "survey": survey,
        "survey.domain": survey.domain,
        "survey.options": survey.options,
        "survey.geometry": survey.geometry,
        "horizon": tfgui.read_horizon(tmp_path / "top.txt", survey),
        "tracked": tfgui.track_horizon(survey, [(2, 2, 0.2)]),
        "tfr": tfgui.tfr(traces[0], 0.004, "stft"),
    }
    for result, attributes in RELEASED["returned"].items():
        for name, parameters in attributes.items():
            attribute = getattr(results[result], name)
            if parameters is not None:
                check_calls_still_fit(attribute, parameters)


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_commands_keep_their_flags(command):
    parser = argparse.ArgumentParser()
    import_module(f"tfgui.cli.{command}").add_arguments(parser)
    today = {flag: action for action in parser._actions for flag in action.option_strings}
    for flag, takes in RELEASED["flags"][command].items():  # its choices, or whether it takes a value
        assert (today[flag].nargs != 0) == bool(takes), flag
        if isinstance(takes, list):
            assert set(takes) <= set(today[flag].choices or takes), flag


def test_methods_keep_their_settings_and_defaults():
    for name, settings in RELEASED["methods"].items():
        assert METHODS[name].window({}).items() >= settings.items()


def test_a_bad_file_is_still_a_value_error():
    assert issubclass(tfgui.InputError, ValueError)
