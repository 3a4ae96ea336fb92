"""What release 823bdae stored, computed and documented still holds.

`study-823bdae/` was saved by it, on a part of the demo survey with a fault added, and `maps.npz` and
`results.json` there hold what it computed. `manual-823bdae/` has its manual's examples and its interface.
"""

import argparse
import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from pptx import Presentation

import tfgui
from tests.manual import RELEASED_PAGES, not_among, run
from tests.released.test_manual_interface import check_calls_still_fit
from tests.released.test_study import missing, stored
from tfgui.cli import main
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project
from tfgui.transforms.methods import METHODS

STUDY, MANUAL = (Path(__file__).parent / f"{name}-823bdae" for name in ("study", "manual"))
INTERFACE, RESULTS = stored(MANUAL / "interface.json"), stored(STUDY / "results.json")
NEW_EXAMPLES = {
    page.name: chosen for page in sorted(MANUAL.glob("*.md")) if (chosen := not_among(page, RELEASED_PAGES))
}
CLICK = 1105, 2122


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STUDY, tmp_path / "study"))
    return tmp_path / "study" / "study.tfproj"


def test_the_project_opens_whole_and_loses_nothing_when_saved_again(study):
    data = open_data(load_project(study))
    assert (data.problems, data.changes, len(data.opened)) == ({}, {}, 2)
    save_project(study.with_stem("again"), data.project)
    assert missing(stored(study), stored(study.with_stem("again"))) == []
    traces = {body.name: body.mask(data.opened["cube"].survey).sum() for body in data.project.bodies}
    assert traces == {name: body["traces"] for name, body in RESULTS["bodies"].items()}


def test_its_report_has_every_capture_and_the_same_bodies(study, qapp):
    assert main(["report", "study.tfproj", "-o", "study.pptx"]) == 0
    slides = {slide.shapes.title.text: slide for slide in Presentation("study.pptx").slides}
    for capture in stored(study)["captures"]:
        shapes = slides[capture["name"]].shapes
        assert any(hasattr(shape, "image") for shape in shapes), capture["name"]
        assert any(shape.has_text_frame and capture["caption"] in shape.text_frame.text for shape in shapes)
    tables = [shape.table for slide in slides.values() for shape in slide.shapes if hasattr(shape, "table")]
    rows = [[cell.text for cell in row.cells] for table in tables for row in table.rows]
    for name, body in RESULTS["bodies"].items():
        (row,) = (" ".join(row) for row in rows if name in row)
        assert f"{body['area'] / 1e6:.3f}" in row
        numbers = [float(word) for word in row.split() if word.replace(".", "", 1).isdigit()]
        assert pytest.approx(body["volume"] / 1e6, rel=0.05) in numbers


@pytest.mark.parametrize("name", RESULTS["maps"])
def test_maps_keep_their_values(name, study):
    assert main(["map", "cube.sgy", *RESULTS["maps"][name].split(), "-o", "map.npz"]) == 0
    now, released = np.load("map.npz")["values"], np.load("maps.npz")[name]
    assert now.shape == released.shape
    if name == "layer-time":  # a solver may improve, but not leave the reflector
        assert np.mean(abs(now - released) <= 2) >= 0.95
    elif name == "layer-blend":
        assert np.corrcoef(np.nan_to_num(now).ravel(), released.ravel())[0, 1] > 0.95
    elif name == "coherence":  # made darker at faults on purpose; unbroken layers keep their values
        assert np.corrcoef(now.ravel(), released.ravel())[0, 1] > 0.985
        assert np.mean(abs(now - released) <= 0.01) >= 0.9
    elif name == "thickness":  # m
        assert np.mean(abs(now - released) <= 0.5) >= 0.9
    else:  # a peak may fall on its neighbour by rounding
        assert np.mean(abs(now - released) <= 1e-3 * released.std() + 1e-5 * abs(released)) >= 0.995


def test_results_keep_their_attributes_methods_and_values(study):
    survey = tfgui.open_survey("cube.sgy")
    top = tfgui.read_horizon("top.txt", survey)
    seed = *CLICK, top.times[16, 16]
    well = tfgui.read_well(logs="DEMO-1.las", checkshots="DEMO-1-checkshots.txt", tops="DEMO-1-tops.txt")
    tie, bed = tfgui.tie_well(well, survey), tfgui.thickness(survey, top)
    body = tfgui.grow_body(survey, top, [CLICK], freqs=[18, 32, 48])
    rock = body.volume(bed, velocity=2600)
    results = {
        "survey": survey,
        "survey.domain": survey.domain,
        "survey.options": survey.options,
        "survey.geometry": survey.geometry,
        "horizon": top,
        "tracked": tfgui.track_horizon(survey, [seed]),
        "tfr": tfgui.tfr(survey.traces(0, 1)[0], survey.dt, "stft"),
        "layer": tfgui.follow_layers(survey, [seed]),
        **{"well": well, "tie": tie, "bed": bed, "body": body, "rock": rock},
    }
    for result, attributes in INTERFACE["returned"].items():
        for name, parameters in attributes.items():
            attribute = getattr(results[result], name)
            if parameters is not None:
                check_calls_still_fit(attribute, parameters)
    best, low, high, _ = rock
    assert low <= best <= high
    released = RESULTS["script"]
    assert (body.area, best) == pytest.approx((released["area"], released["volume"]), rel=0.05)
    assert tie.correlation == pytest.approx(released["correlation"], abs=0.02)
    assert tie.shift == pytest.approx(released["shift"], abs=0.001)


@pytest.mark.parametrize("name", INTERFACE["functions"])
def test_functions_take_their_released_arguments(name):
    module, _, function = name.rpartition(".")
    check_calls_still_fit(getattr(import_module(module), function), INTERFACE["functions"][name])
    assert module != "tfgui" or function in tfgui.__all__


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_commands_keep_their_flags(command, monkeypatch):
    parsers = []
    monkeypatch.setattr(argparse.ArgumentParser, "print_help", lambda parser, *_: parsers.append(parser))
    assert main([command, "--help"] if command != "window" else ["--help"]) == 0
    today = {flag: action for action in parsers[0]._actions for flag in action.option_strings}
    for flag, takes in INTERFACE["flags"][command].items():  # its choices, or whether it takes a value
        assert (today[flag].nargs != 0) == bool(takes), flag
        if isinstance(takes, list):
            assert set(takes) <= set(today[flag].choices or takes), flag


def test_methods_keep_their_settings_and_defaults():
    for name, settings in INTERFACE["methods"].items():
        assert METHODS[name].window({}).items() >= settings.items()


@pytest.mark.parametrize("page", NEW_EXAMPLES)
def test_the_examples_that_the_first_release_lacked_run(page, demo_folder, qapp):
    run(chosen := NEW_EXAMPLES[page])
    outputs = [words[words.index("-o") + 1] for words in chosen if isinstance(words, list) and "-o" in words]
    assert [name for name in outputs if not (demo_folder / name).exists()] == []
