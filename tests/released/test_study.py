"""`study/` was saved by release 1c14f2e, on generated data, with every kind of pick, filter and capture."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tfgui.filters.masks import load_masks
from tfgui.folders import settings_folder
from tfgui.project.captures import as_captured
from tfgui.project.model import find
from tfgui.project.preferences import load_preferences
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project
from tfgui.survey import choices

STUDY = Path(__file__).parent / "study"
TOP = 0.2 + 0.002 * np.arange(8)[:, None] + 0.001 * np.arange(10)


def stored(path):
    return json.loads(path.read_text(encoding="utf-8"))


def missing(old, new, where=""):
    """What `old` holds and `new` does not. New fields, versions and absolute paths may differ."""
    if isinstance(old, dict) and isinstance(new, dict):
        kept = old.keys() - {"version", "absolute", "assumed"}
        return [lost for key in kept for lost in missing(old[key], new.get(key), f"{where}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [lost for n, each in enumerate(old) for lost in missing(each, new[n], f"{where}/{n}")]
    return [] if old == new else [where]


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(STUDY, tmp_path / "study") / "study.tfproj"


def test_the_project_opens_whole_and_loses_nothing_when_saved_again(study):
    data = open_data(load_project(study))
    assert (data.problems, len(data.opened)) == ({}, 5)
    save_project(study.with_stem("again"), data.project)
    assert missing(stored(study), stored(study.with_stem("again"))) == []


def test_its_horizons_keep_their_times(study):
    project = open_data(load_project(study)).project
    for name, below in (("base", 0.1), ("own", 0.004)):
        np.testing.assert_allclose(find(project.horizons, name).grid.times, TOP + below, atol=1e-5)
    assert np.nanmax(abs(find(project.horizons, "middle").grid.times - TOP - 0.05)) < 0.002
    assert np.argwhere(np.isnan(find(project.horizons, "top").grid.times)).tolist() == [[2, 3], [3, 3]]
    earlier = as_captured(project, project.captures[3]).horizons[0]
    np.testing.assert_allclose(earlier.grid.times, TOP - 0.004, atol=1e-6)


def drawn(data):
    from tfgui.gui.export.album import Album
    from tfgui.gui.sheets.makers import SHEETS
    from tfgui.gui.sheets.scene import no_preview
    from tfgui.interpret.cache import Cache
    from tfgui.progress import silent

    album = Album(data.project, data.opened, Cache())
    sheets = {
        each.name: SHEETS[each.pane](album.scene(each), silent, no_preview) for each in data.project.captures
    }
    for name, sheet in sheets.items():
        assert all(picture.layers or picture.curves for picture in sheet.pictures), name
    return sheets


def test_a_version_2_project_opens_whole(tmp_path, qapp):
    path = shutil.copytree(STUDY.parents[1] / "samples" / "study-2", tmp_path / "study") / "study.tfproj"
    data = open_data(load_project(path))
    save_project(path.with_stem("again"), project := data.project)
    assert (data.problems, missing(stored(path), stored(path.with_stem("again")))) == ({}, [])
    assert project.wells[0].well.tops == {"Top sand": 325, "Base sand": 345}
    assert project.bodies[0].mask(data.opened[project.view.survey].survey)[2, 2]
    assert project.picks[0].fault and project.view.through and project.epsg == 23031
    assert len(drawn(data)) == 5


def test_every_capture_is_drawn(study, qapp):
    sheets = drawn(open_data(load_project(study)))
    assert len(sheets) == 21
    structure = sheets["Structure of an imported horizon"].pictures[0]
    assert structure.read(104, 14)[0] == pytest.approx(308, abs=0.01)
    labels = {curve.label for curve in structure.curves}
    assert labels >= {"Well", "Fault", "Crest", "Stick", "Patch", "Reading"} and "Spot" not in labels


def test_the_masks_open_whole():
    masking = load_masks(STUDY / "masks.json")
    assert missing(stored(STUDY / "masks.json"), masking.model_dump(mode="json")) == []
    assert {mask.follow for mask in masking.masks} == {"time", "offset", "horizon"}


def test_the_preferences_open_whole():
    settings_folder().mkdir(parents=True)
    shutil.copy(STUDY / "preferences.json", settings_folder())
    preferences, problem = load_preferences()
    fields = preferences.model_dump(mode="json") | {"recent": [p.as_posix() for p in preferences.recent]}
    assert (problem, missing(stored(STUDY / "preferences.json"), fields)) == ("", [])


def test_the_import_choices_are_remembered():
    kept = choices.choice_path(STUDY / "cube.sgy")
    kept.parent.mkdir(parents=True)
    shutil.copy(STUDY / "import-choice.json", kept)
    assert missing(stored(kept)["options"], choices.remembered(STUDY / "cube.sgy").model_dump()) == []
