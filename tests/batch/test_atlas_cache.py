"""A file that has been scanned opens on its atlas without a second scan."""

from pathlib import Path

import numpy as np
import pytest

import tfgui
from tests.channel_cubes import bright_line, channel_cube, write_cube
from tfgui.batch import scanning
from tfgui.batch.atlas_cache import load_atlas
from tfgui.folders import cache_folder
from tfgui.survey import ArraySurvey


@pytest.fixture
def path(tmp_path):
    return write_cube(tmp_path / "cube.sgy", channel_cube()[0])


def test_the_second_scan_is_read_back_whole(path, monkeypatch):
    first = scanning.atlas_of(tfgui.open_survey(path), with_times=True)
    monkeypatch.setattr(scanning, "layer_stack", None)
    again = scanning.atlas_of(tfgui.open_survey(path))
    assert repr(again.finds) == repr(first.finds) and again.seeds == first.seeds and again.finished
    assert np.array_equal(again.pictures, first.pictures) and np.array_equal(again.holds, first.holds)
    assert np.array_equal(again.finds[0].mask, first.finds[0].mask)
    np.testing.assert_allclose(again.finds[0].times, first.finds[0].times, atol=1e-6)


def test_leads_are_read_back_whole(tmp_path, monkeypatch):
    survey = tfgui.open_survey(bright_line(tmp_path / "line.sgy"))
    arguments = survey, None, None, lambda *_: tfgui.layer_stack(survey), ""
    first = scanning.leads_of(*arguments)[0]
    monkeypatch.setattr(scanning, "find_leads", None)
    again = scanning.leads_of(*arguments)[0]
    assert again.evidence(survey.domain) == first.evidence(survey.domain) and again.time == first.time
    np.testing.assert_array_equal([again.mask, again.top, again.base], [first.mask, first.top, first.base])
    assert np.nanmedian(np.abs(again.times - first.times)) < 0.006


def test_a_damaged_cache_another_scope_or_a_changed_file_is_scanned_anew(path):
    survey = tfgui.open_survey(path)
    before = repr(tfgui.scan(survey))
    (kept,) = (cache_folder() / "atlases").iterdir()
    kept.write_bytes(kept.read_bytes()[:5000])
    assert repr(tfgui.scan(survey)) == before != "[]"
    assert tfgui.scan(survey, between=(0.3, 0.4)) == []
    plain = ArraySurvey(np.broadcast_to(survey.read(0), (56, 72, 110)), survey.dt)
    del survey
    assert tfgui.scan(tfgui.open_survey(write_cube(path, plain))) == []


def test_the_sample_of_version_1_opens():
    survey = ArraySurvey(np.ones((56, 72, 110)), 0.004)
    atlas = load_atlas(Path(__file__).parents[1] / "samples" / "atlas-1.npz", survey, None)
    assert atlas.finds[0].time == pytest.approx(0.2, abs=0.012) and atlas.finds[0].times.shape == (56, 72)
