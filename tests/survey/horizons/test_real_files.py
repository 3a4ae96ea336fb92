"""Real exports, on blank surveys that cover them, against the same files as plain numpy reads them."""

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from tests.survey.horizons.surveys import assert_reads, mesh, volume
from tfgui import open_survey
from tfgui.survey import write_segy
from tfgui.survey.horizons import read_horizon, read_horizons


def covering(folder, inline, crossline, x=None, y=None, **options):
    """A survey on the lines of some picks, and where each pick lies on it."""
    ilines, row = np.unique(inline.astype(int), return_inverse=True)
    xlines, column = np.unique(crossline.astype(int), return_inverse=True)

    def to_xy(il, xl):
        fit = np.linalg.lstsq(np.column_stack([inline, crossline, inline**0]), np.column_stack([x, y]))[0]
        return (np.column_stack([il, xl, il**0]) @ fit).T

    survey = volume(folder, ilines, xlines, None if x is None else to_xy, dt=0.06, **options)
    row, column = np.searchsorted(survey.ilines, ilines)[row], np.searchsorted(survey.xlines, xlines)[column]
    return survey, (row, column)


def assert_picks(horizon, where, z):
    expected = np.full(horizon.times.shape, np.nan)
    expected[where] = z
    assert_reads(horizon, expected, atol=0.006)
    assert not horizon.doubtful


@pytest.mark.parametrize(
    "name", ["ilxl-no-header", "ilxl-header", "xy-ilxl-multiline-header", "xyz", "xy-nulls", "iesx"]
)
def test_every_opendtect_export_of_one_patch_gives_the_same_picks(data, tmp_path, name):
    x, y, inline, crossline, z = np.loadtxt(data / "horizons/f3-odt-xy-ilxl-multiline-header.dat").T[:5]
    survey, where = covering(tmp_path, inline, crossline, x, y)
    path = data / f"horizons/f3-odt-{name}.dat"
    if name == "xy-nulls":
        z = np.where(np.loadtxt(path)[:, 2] == 1e30, np.nan, z)
    assert_picks(read_horizon(path, survey), where, z)


def test_opendtect_horizons_are_told_apart_by_name(data, tmp_path):
    path = data / "horizons/f3-odt-multi-horizon.dat"
    names, (inline, crossline, z) = np.genfromtxt(path, str, usecols=0), np.loadtxt(path, usecols=(1, 2, 3)).T
    survey, (row, column) = covering(tmp_path, inline, crossline)
    horizons = read_horizons(path, survey)
    assert [horizon.name for horizon in horizons] == ["F3_Demo_2_FS6", "F3_Demo_4_Truncation"]
    for horizon in horizons:
        own = names == f'"{horizon.name}"'
        assert_picks(horizon, (row[own], column[own]), z[own])


@pytest.mark.parametrize(
    ("name", "columns", "options"),
    [
        ("heimdal-ilxlz.txt", (2, 0, 1), {}),
        ("nimitz-odt-xy-ilxl.dat", (4, 2, 3, 0, 1), {}),
        ("openworks-ijxyz.dat", (4, 0, 1, 2, 3), {"domain": "m"}),
    ],
)
def test_point_lists_give_their_own_picks(data, tmp_path, name, columns, options):
    z, *positions = np.loadtxt(data / "horizons" / name, comments=("#", "@", "EOB"), usecols=columns).T
    survey, where = covering(tmp_path, *positions, **options)
    assert_picks(read_horizon(data / "horizons" / name, survey), where, np.where(z > 1e29, np.nan, z))


@pytest.mark.parametrize("name", ["f3-140x180", "nuwara-3d"])
def test_autopicks_cover_their_volumes(data, name):
    path = data / f"horizons/{name}-autopick.txt"
    horizon = read_horizon(path, open_survey(data / f"volumes/{name}.sgy"))
    assert_picks(horizon, ..., np.loadtxt(path)[:, 2].reshape(horizon.times.shape))


def test_petrel_2d_picks_land_on_their_own_line(data, tmp_path):
    path = data / "horizons/petrel-iesx-2d.txt"
    words = [line.split() for line in path.read_text().splitlines() if "276-109" in line]
    x, y, z, cdp = np.array([[row[i] for i in (0, 1, 4, 7)] for row in words], float).T
    write_segy(tmp_path / "line.sgy", np.ones((len(z), 151)), 0.06, xlines=cdp, x=x, y=y)
    horizon = read_horizon(path, open_survey(tmp_path / "line.sgy"))
    assert horizon.name == "Fault to seafloor"
    assert_picks(horizon, 0, z)


def test_the_rotated_and_the_north_up_grid_of_reek_agree(data, tmp_path):
    def to_xy(inline, crossline):
        return 459000 + 60.0 * crossline + 11 * inline, 5930500 + 60.0 * inline - 11 * crossline

    survey = volume(tmp_path, np.arange(1, 100), np.arange(1, 100), to_xy, domain="m")
    zmap = read_horizon(data / "horizons/reek-top.zmap", survey).times * 1000
    irap = read_horizon(data / "horizons/reek-top-irap-rotated.fgr", survey).times * 1000
    assert np.isfinite(zmap - irap).mean() > 0.5
    assert np.nanmedian(np.abs(zmap - irap)) < 0.5

    nodes = np.array((data / "horizons/reek-top.zmap").read_text().split("this line")[1].split(), float)
    nodes = np.where(nodes == -99999, np.nan, nodes).reshape(205, 209)
    x, y = to_xy(*mesh(survey.ilines, survey.xlines))
    expected = map_coordinates(nodes, [(x - 457599.125) / 50, (5938339 - y) / 50], order=1, cval=np.nan)
    np.testing.assert_allclose(zmap[np.isfinite(expected)], expected[np.isfinite(expected)], atol=0.01)
