import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tfgui
from tests.surveys import tone_cube
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import Capture, HorizonEntry, Project, Shape, SurveyEntry
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project
from tfgui.project.view import View
from tfgui.survey import SegyOptions

SAMPLE = Path(__file__).parents[1] / "samples" / "project-1.tfproj"
NAME = "<b>Ålesund & 地震"


def make_project(folder):
    (folder / "data").mkdir(parents=True)
    path = tone_cube(folder / "data" / "tøner 1.sgy")
    survey = tfgui.open_survey(path)
    times = np.random.default_rng(0).uniform(0.3, 0.6, survey.grid.shape)
    times[2:5, 3] = np.nan
    view = View(
        survey="s", horizon="h", inline=14, crossline=103, rgb=(15, 25, 45), zoom={"time": (100, 700)}
    )
    return Project(
        surveys=(SurveyEntry(id="s", name=NAME, path=path, options=SegyOptions(iline_byte=189)),),
        horizons=(
            HorizonEntry(
                id="h", name="Top", survey="s", grid=Grid.of(survey, times), seeds=((14, 100, 0.4),)
            ),
        ),
        picks=(
            Shape(
                name=NAME, survey="s", shape="point", on="map", points=((12.5, 104.25, None),), note="a\nb"
            ),
        ),
        captures=(Capture(name="Map", pane="map", view=view, caption=NAME),),
        view=view,
    )


def test_a_project_reads_back_equal(tmp_path):
    project = make_project(tmp_path)
    save_project(tmp_path / "a.tfproj", project)
    loaded = load_project(tmp_path / "a.tfproj")
    np.testing.assert_array_equal(loaded.horizons[0].grid.times, project.horizons[0].grid.times)
    assert loaded.but(horizons=(loaded.horizons[0].but(grid=project.horizons[0].grid),)) == project
    assert NAME in (tmp_path / "a.tfproj").read_text(encoding="utf-8")


def test_a_project_moved_with_its_data_opens(tmp_path):
    save_project(tmp_path / "old" / "a.tfproj", make_project(tmp_path / "old"))
    shutil.move(tmp_path / "old", tmp_path / "new")
    data = open_data(load_project(tmp_path / "new" / "a.tfproj"))
    assert data.opened["s"].survey.path.is_relative_to(tmp_path / "new")


def test_a_project_moved_alone_finds_its_data_where_it_was(tmp_path):
    save_project(tmp_path / "old" / "a.tfproj", make_project(tmp_path / "old"))
    shutil.move(tmp_path / "old" / "a.tfproj", tmp_path / "a.tfproj")
    assert open_data(load_project(tmp_path / "a.tfproj")).opened["s"].survey.n_traces == 192


def test_saving_never_replaces_the_data(tmp_path):
    project = make_project(tmp_path)
    with pytest.raises(tfgui.InputError, match="is an input"):
        save_project(project.surveys[0].path, project)


def test_picks_keep_their_lines_when_the_survey_is_another_size(tmp_path):
    survey = tfgui.open_survey(tone_cube(tmp_path / "tones.sgy"))
    grid = Grid(np.array([8, 12]), np.array([101, 300]), np.array([[1, 2], [3, 4]], np.float32))
    times = grid.on(survey)
    assert times[1, 1] == 3
    assert np.isfinite(times).sum() == 1


def test_a_version_1_project_opens_whole():
    data = open_data(load_project(SAMPLE))
    project = data.project
    assert list(data.problems) == ["s"]  # its survey is not kept beside it
    assert project.surveys[0].options.iline_byte == 189
    assert project.horizons[0].grid.times[0, 0] == pytest.approx(0.4910885)
    assert np.isnan(project.horizons[0].grid.times).sum() == 3
    assert (project.picks[0].name, project.picks[0].points) == (NAME, ((12.5, 104.25, None),))
    assert project.captures[0].view.rgb == (15, 25, 45)
    assert project.filtering.masking.masks[0].freqs == (5, 15)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: len(text) // 2], "is damaged"),
        (lambda text: text.replace('"version": 1', '"version": 99', 1), "newer tfgui"),
        (lambda text: text.replace('"method": "sst"', '"method": "magic"', 1), "no method called 'magic'"),
        (lambda text: "[" * 100_000, "is damaged"),
    ],
)
def test_a_bad_project_is_explained_and_left_alone(tmp_path, change, message):
    path, text = tmp_path / "a.tfproj", change(SAMPLE.read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
    with pytest.raises(tfgui.InputError, match=message):
        load_project(path)
    assert path.read_text(encoding="utf-8") == text


def _slots(node):
    for key in range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ():
        yield node, key
        yield from _slots(node[key])


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    save_project(folder / "a.tfproj", make_project(folder))
    return folder / "a.tfproj"


def opens_or_is_refused(path):
    try:
        return isinstance(open_data(load_project(path)).project, Project)
    except tfgui.InputError as error:
        return path.name in str(error)


JUNK = st.sampled_from(
    [None, True, -1, 0, 10**30, 1e308, "", "x", "\0", "1e999", [], [[]], {}, {"a": 1}, float("nan")]
)


@given(st.data())
def test_any_value_replaced_gives_a_project_or_an_input_error(saved, data):
    fields = json.loads(saved.read_text(encoding="utf-8"))
    for _ in range(data.draw(st.integers(1, 3))):
        node, key = data.draw(st.sampled_from(list(_slots(fields))))
        node[key] = json.loads(json.dumps(data.draw(JUNK)))
    saved.with_stem("damaged").write_text(json.dumps(fields))
    assert opens_or_is_refused(saved.with_stem("damaged"))


@given(st.floats(0, 1), st.integers(0, 30), st.binary(max_size=4))
def test_any_bytes_replaced_give_a_project_or_an_input_error(saved, where, length, junk):
    content = saved.read_bytes()
    start = int(where * len(content))
    saved.with_stem("damaged").write_bytes(content[:start] + junk + content[start + length :])
    assert opens_or_is_refused(saved.with_stem("damaged"))
