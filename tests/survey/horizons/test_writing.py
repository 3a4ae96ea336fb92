from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

from tests.survey.horizons.surveys import ILINES, XLINES, X, Y, Z, assert_reads, coordinates, truth, volume
from tfgui import InputError
from tfgui.survey.horizons import read_horizon, read_map, write_points, write_zmap

WRITERS = pytest.mark.parametrize("write", [write_points, write_zmap])
SURVEYS = {
    "rotated": {},
    "north up": {"to_xy": partial(coordinates, angle=0, bins=(25, 12.5))},
    "quarter turn, mirrored": {"to_xy": partial(coordinates, angle=90, bins=(-25, 12.5))},
    "barely rotated": {"to_xy": partial(coordinates, angle=0.05)},
    "oblong bins in steps": {
        "to_xy": partial(coordinates, angle=-47, bins=(20, 6.25)),
        "ilines": ILINES[::2],
    },
    "no coordinates": {"to_xy": None, "xlines": XLINES[::3]},
    "depth": {"domain": "ft"},
}


def rough(survey):
    random = np.random.default_rng(0)
    return np.where(
        random.random(survey.grid.shape) < 0.1, np.nan, random.uniform(900, 1100, survey.grid.shape)
    )


@WRITERS
@pytest.mark.parametrize("kind", SURVEYS)
def test_a_horizon_reads_back_equal_with_its_holes(tmp_path, write, kind):
    survey = volume(tmp_path, **SURVEYS[kind])
    values = rough(survey)
    write(tmp_path / "out", survey, values, "Top", unit=survey.domain.z_unit)
    horizon = read_horizon(tmp_path / "out", survey)
    np.testing.assert_allclose(horizon.times * survey.domain.z_scale, values, rtol=1e-10)
    assert not horizon.doubtful


@WRITERS
def test_picks_on_every_other_line_read_back_without_being_filled(tmp_path, survey, write):
    values = Z.copy()
    values[1::2] = np.nan
    write(tmp_path / "out", survey, values, "Top")
    assert_reads(read_horizon(tmp_path / "out", survey), values, atol=1e-6)


@WRITERS
@pytest.mark.parametrize("scale", [1e-12, 1, 1e15])
def test_map_values_read_back_equal_even_those_that_look_like_nulls(tmp_path, survey, write, scale):
    values = ((rough(survey) - 1000) * scale).astype(np.float32)
    values[0, :4] = -999.25, 0, -99999, 9999900
    write(tmp_path / "out", survey, values, "Amplitude")
    np.testing.assert_array_equal(read_map(tmp_path / "out", survey).astype(np.float32), values)


@pytest.mark.parametrize(
    "cut", [{"ilines": ILINES[4:5]}, {"xlines": XLINES[4:5]}, {"ilines": ILINES[:1], "to_xy": None}]
)
def test_a_2d_line_exports_as_points_only(tmp_path, cut):
    line = volume(tmp_path, **cut)
    write_points(tmp_path / "out", line, rough(line), "Top")
    assert_reads(read_horizon(tmp_path / "out", line), rough(line), atol=1e-6)
    with pytest.raises(ValueError, match="as points"):
        write_zmap(tmp_path / "out", line, rough(line), "Top")


def test_points_are_plain_columns_to_other_programs(tmp_path, survey):
    write_points(tmp_path / "out", survey, Z, "Top")
    inline, crossline, x, y, z = np.loadtxt(tmp_path / "out").T
    np.testing.assert_allclose([x, y], coordinates(inline, crossline), rtol=0, atol=0.02)
    np.testing.assert_allclose(z, Z.ravel())


def test_a_rotated_survey_is_an_ordinary_north_up_grid_to_other_programs(tmp_path, survey):
    write_zmap(tmp_path / "out", survey, truth(survey), "Top")
    lines = [line for line in (tmp_path / "out").read_text().splitlines() if not line.startswith("!")]
    rows, columns, west, east, south, north = map(float, lines[2].split(","))
    assert len(lines) == 5 + columns * np.ceil(rows / 4) and max(map(len, lines)) <= 80
    z = np.array(" ".join(lines[5:]).split(), float).reshape(int(columns), int(rows))
    axes = np.linspace(west, east, int(columns)), np.linspace(north, south, int(rows))
    inner = np.s_[1:-1, 1:-1]
    np.testing.assert_allclose(RegularGridInterpolator(axes, z)((X[inner], Y[inner])), Z[inner], atol=0.3)
    assert z[0, 0] == float(lines[1].split(",")[1])


@WRITERS
@settings(max_examples=10)
@given(name=st.text(min_size=1, max_size=30))
@example(name='<b>Ålesund & 地震</b>\n210 640 1\r@x, GRID, 4\n"=1+1";')
@example(name="tfgui export, version 9: X is the crossline number and Y the inline number")
def test_any_name_reads_back_as_typed(tmp_path, survey, write, name):
    write(tmp_path / "out", survey, Z, name)
    horizon = read_horizon(tmp_path / "out", survey)
    assert horizon.name == name
    assert_reads(horizon, Z, atol=1e-6)
    assert "=" not in (tmp_path / "out").read_text(encoding="ascii")


@WRITERS
def test_a_refused_export_leaves_no_file(tmp_path, survey, write):
    with pytest.raises(ValueError, match="nothing to export"):
        write(tmp_path / "out", survey, Z * np.nan, "Top")
    with pytest.raises(ValueError, match="shape"):
        write(tmp_path / "out", survey, Z.T, "Top")
    with pytest.raises(InputError, match="never overwritten"):
        write(survey.path, survey, Z, "Top")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("sample", ["horizon-1.txt", "horizon-1.zmap"])
def test_version_1_exports_open_and_newer_ones_are_refused(read, tmp_path, sample):
    survey = volume(tmp_path, ilines=ILINES[:3], xlines=XLINES[:4])
    content = (Path(__file__).parents[2] / "samples" / sample).read_text()
    assert_reads(read(content, on=survey), Z[:3, :4], atol=1e-6)
    with pytest.raises(InputError, match="newer tfgui"):
        read(content.replace("version 1", "version 2"), on=survey)
