import gc
import sys

import numpy as np
import pytest

from tests.survey.bricked.bricked_files import CORNERS, write_vds, write_zgy
from tfgui import InputError
from tfgui.errors import Refusal
from tfgui.survey import ArraySurvey, looks_like_survey, open_survey
from tfgui.survey.bricked import brick_cache
from tfgui.text.questions import Question

CUBE = np.random.default_rng(0).normal(size=(70, 67, 75)).astype(np.float32)
SMALL = CUBE[:5, :6, :20]
WRITERS = {"zgy": write_zgy, "vds": write_vds}


@pytest.fixture(scope="module", params=WRITERS)
def cube_file(request, tmp_path_factory):
    return WRITERS[request.param](tmp_path_factory.mktemp("bricks") / f"Snøhvit 50% #1.{request.param}", CUBE)


@pytest.mark.parametrize("budget", [brick_cache.BUDGET, 300_000])
def test_any_windows_are_those_of_the_array(cube_file, budget, monkeypatch):
    monkeypatch.setattr(brick_cache, "BUDGET", budget)
    survey, truth, random = open_survey(cube_file), ArraySurvey(CUBE, 0.004), np.random.default_rng(1)
    assert (survey.t0, survey.dt, survey.ilines[-1], survey.xlines[-1]) == (0.1, 0.004, 79, 332)
    for numbers in (survey.grid[3], survey.grid[62:66], survey.grid[:, 65], random.integers(-1, 4690, 300)):
        for length in (1, 30, 200):
            starts = random.integers(-250, 100, numbers.shape)
            np.testing.assert_array_equal(
                survey.windows(numbers, starts, length, np.nan),
                truth.windows(numbers, starts, length, np.nan),
            )
            assert sum(box.nbytes for box in brick_cache._kept.values()) <= budget


def test_only_the_bricks_in_view_are_read_and_they_go_with_the_survey(cube_file):
    gc.collect()
    survey = open_survey(cube_file)
    before = len(brick_cache._kept)
    survey.windows(survey.grid[66, :20], 5, 10)
    assert len(brick_cache._kept) == before + 1
    del survey
    assert len(brick_cache._kept) == before - 3 + 1


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 0, 1), (1, 2, 0)])
def test_the_axes_of_a_vds_may_be_in_any_order(tmp_path, order):
    survey = open_survey(write_vds(tmp_path / "a.vds", CUBE[:35, :6, :20], order))
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE[:35, :6, :20])


def test_the_holes_of_a_vds_are_holes(tmp_path):
    present = SMALL[..., 0] > -1
    survey = open_survey(write_vds(tmp_path / "a.vds", SMALL, present=present))
    assert survey.n_traces == present.sum() < present.size
    np.testing.assert_array_equal(
        survey.read(survey.grid, np.nan), np.where(present[..., None], SMALL, np.nan)
    )


def test_a_prestack_vds_is_refused_by_its_axes(tmp_path):
    with pytest.raises(InputError, match=r"VDS file with the axes Sample, Offset, CDP.*SEG-Y"):
        open_survey(write_vds(tmp_path / "a.vds", SMALL, names=("CDP", "Offset", "Sample")))


def test_falling_line_numbers_keep_their_traces_and_places(tmp_path):
    survey = open_survey(write_zgy(tmp_path / "a.zgy", SMALL, annotinc=(-1, 2)))
    assert survey.ilines.tolist() == [6, 7, 8, 9, 10]
    np.testing.assert_array_equal(survey.read(survey.grid), SMALL[::-1])
    np.testing.assert_allclose(
        np.transpose(survey.geometry.to_xy([10, 6, 10, 6], [200, 200, 210, 210])), CORNERS
    )


@pytest.mark.parametrize("more", [{}, {"datatype": "int8", "datarange": (-4, 5)}])
def test_the_padding_of_a_zgy_is_blank_and_a_mute_is_not(tmp_path, more):
    cube = SMALL.copy()
    cube[0, :3] = cube[1, 1, :15] = 0
    survey = open_survey(write_zgy(tmp_path / "a.zgy", cube, **more))
    blank = np.isnan(survey.windows(survey.grid, 2, 1, np.nan)[..., 0])
    assert np.argwhere(blank).tolist() == [[0, 0], [0, 1], [0, 2]]


@pytest.mark.parametrize(
    ("unit", "step", "domain", "dt"),
    [("s", 0.004, "time", 0.004), ("m", 5, "m", 0.005), ("ft", 10, "ft", 0.003048), ("", 2, "time", 0.002)],
)
def test_the_vertical_unit_is_followed_and_a_missing_one_is_said(tmp_path, unit, step, domain, dt):
    survey = open_survey(write_zgy(tmp_path / "a.zgy", SMALL, zunitname=unit, zinc=step, zstart=10 * step))
    assert (survey.domain.name, survey.dt, survey.t0) == (domain, pytest.approx(dt), pytest.approx(10 * dt))
    assert bool(survey.warnings) == (not unit)


def test_the_user_can_set_the_vertical_axis_and_nothing_of_segy(tmp_path):
    path = write_zgy(tmp_path / "a.zgy", SMALL, zunitname="", zinc=0)
    with pytest.raises(Question, match="--dt"):
        open_survey(path)
    assert dict(open_survey(path, dt=0.005, domain="m").facts())["Depth"] == "100 to 195 m"
    with pytest.raises(Refusal, match="iline_byte is only for SEG-Y"):
        open_survey(path, iline_byte=5)


@pytest.mark.parametrize("kept", [0, 3, 20, 300, 0.4])
def test_a_file_cut_short_is_refused_by_its_format(cube_file, tmp_path, kept):
    content, cut = cube_file.read_bytes(), tmp_path / f"cut{cube_file.suffix}"
    cut.write_bytes(content[: int(kept * len(content)) if kept < 1 else kept])
    assert looks_like_survey(cut)
    with pytest.raises(InputError, match=rf"{cut.suffix[1:].upper()} file.*damaged.*opy it again"):
        open_survey(cut)


def test_without_the_library_the_message_names_the_extra(cube_file, monkeypatch):
    for name in ("openzgy.api", "openvds"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delitem(sys.modules, f"tfgui.survey.bricked{cube_file.suffix}", raising=False)
    with pytest.raises(InputError, match=rf'{cube_file.suffix[1:].upper()} file.*"formats" extra'):
        open_survey(cube_file)


@pytest.mark.parametrize(
    ("name", "start", "said"),
    [
        ("a.sgy.gz", b"\x1f\x8b", "gzip.*Unpack"),
        ("a", b"dGB\0", "CBVS.*SEG-Y"),
        ("a.zgy", b"VCS\0", "ZGY.*old"),
    ],
)
def test_other_formats_are_named(tmp_path, name, start, said):
    (tmp_path / name).write_bytes(start + np.random.default_rng(0).bytes(9000))
    with pytest.raises(InputError, match=said):
        open_survey(tmp_path / name)
