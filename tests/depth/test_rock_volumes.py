from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import ndimage

import tfgui
from tests.depth.test_depth_conversion import TIMES, X, Y, well_at
from tfgui.depth.closure import find_closure, spill_levels
from tfgui.depth.rock_volumes import Reservoir, volume_range
from tfgui.errors import Refusal
from tfgui.survey import ArraySurvey
from tfgui.survey.geometry import Geometry

DOME = 2000 + ((X - 2010) ** 2 + (Y - 1985) ** 2) / 20_000


def cap(height):
    """The volume of the paraboloid's top."""
    return np.pi * 20_000 * height**2 / 2


def test_a_dome_holds_what_its_formula_says(survey):
    assert tfgui.rock_volume(survey, DOME, None, contact=2100) == pytest.approx(cap(100), rel=0.002)
    assert tfgui.rock_volume(survey, DOME, DOME + 30, contact=2100) == pytest.approx(
        cap(100) - cap(70), rel=0.002
    )
    assert tfgui.rock_volume(survey, DOME, 2100) == pytest.approx(cap(100), rel=0.002)
    north = Y > 1985
    for within in (north, SimpleNamespace(mask=north), [(79.4, -9), (79.4, 200), (300, 200), (300, -9)]):
        half = tfgui.rock_volume(survey, DOME, 3000, within, 2100)
        assert half == pytest.approx(cap(100) / 2, rel=0.02)


def test_feet_and_a_skewed_grid_give_cubic_metres():
    survey = ArraySurvey(np.ones((10, 20, 8)), 0.004, geometry=Geometry((0, 0), (30, 100), (100, 0), "ft"))
    assert tfgui.rock_volume(survey, 1000, 1010) == pytest.approx(200 * 10 * 30.48**2)


def test_a_line_gives_the_volume_for_each_metre_of_width(data):
    line = tfgui.open_survey(data / "lines/f3-il362.sgy")
    with pytest.warns(tfgui.ResultWarning, match="each metre of width"):
        assert tfgui.rock_volume(line, 1000, 1010) == pytest.approx(951 * 25 * 10, rel=0.01)


def test_holes_and_mistakes_are_told(survey):
    with pytest.warns(tfgui.ResultWarning, match="101 traces have no top"):
        tfgui.rock_volume(survey, np.where(Y == 2000, np.nan, DOME), 2100)
    with pytest.warns(tfgui.ResultWarning, match="above all of the top"):
        assert tfgui.rock_volume(survey, DOME, DOME + 9, contact=-2100) == 0
    for arguments, why in (
        ((DOME + 9, DOME), "base lies above the top"),
        ((DOME, None), "a base or a contact"),
        ((DOME[1:], 2100), "has shape"),
        ((SimpleNamespace(times=TIMES), 2100), "to_depth"),
        ((DOME, 2100, DOME), "is a mask"),
        ((DOME, 2100, None, np.nan), "contact is a depth"),
    ):
        with pytest.raises(Refusal, match=why):
            tfgui.rock_volume(survey, *arguments)
    with pytest.raises(Refusal, match="no coordinates"):
        tfgui.rock_volume(ArraySurvey(np.ones((3, 3, 8)), 0.004), 1, 2)


def test_a_dome_on_a_slope_spills_at_its_saddle():
    def depth(x, y):
        return (
            2000
            - 0.02 * x
            - 80 * np.exp(-((x - 1600) ** 2 + (y - 2000) ** 2) / 600**2)
            + (y - 2000) ** 2 / 1e5
        )

    axis = np.linspace(1700, 4000, 5000)
    depths = depth(X, Y)
    depths[38:41, 39:42] = np.nan  # a hole in the picks is no leak
    found = find_closure(depths)
    assert found.spill_depth == pytest.approx(depth(axis, 2000).max(), abs=0.1)
    assert found.spill == (40, round(axis[depth(axis, 2000).argmax()] / 40)) and not found.at_edge
    assert find_closure(depths[40:41]).spill == (0, found.spill[1])
    assert find_closure(depths, (0, 0)) is None and find_closure(X + Y) is None
    assert find_closure(DOME).at_edge


@pytest.mark.parametrize("seed", range(4))
def test_spill_levels_agree_with_raising_the_contact_step_by_step(seed):
    depths = np.rint(60 * ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(30, 40)), 1.5))
    expected = np.full(depths.shape, np.nan)
    for level in np.unique(depths)[::-1]:
        labels = ndimage.label(np.pad(depths <= level, 1, constant_values=True), np.ones((3, 3)))[0]
        expected[labels[1:-1, 1:-1] == labels[0, 0]] = level
    np.testing.assert_array_equal(spill_levels(depths), expected)


def test_the_range_follows_a_known_error_and_narrows_with_wells(survey):
    flat = tfgui.to_depth(survey, TIMES, velocity=2000)
    sunk = replace(flat, depths=DOME, lateral_error=0 * DOME, relief_error=0 * DOME + 10)
    best, found = volume_range(survey, Reservoir(sunk, contact=2100))
    assert best == pytest.approx(cap(100), rel=0.002)
    assert found == pytest.approx([cap(100 - 12.8), cap(100), cap(100 + 12.8)], rel=0.05)
    nodes, spreads = [(40, 50), (10, 50), (70, 50), (40, 12), (40, 88), (20, 25), (60, 75)], []
    for count in (1, 7):
        depth = tfgui.to_depth(survey, TIMES, [well_at(node) for node in nodes[:count]], "Sand")
        best, found = volume_range(survey, Reservoir(depth, crest=(40, 50)))
        assert found.p90 < min(best, found.p50) < found.p10
        spreads.append(found.p10 / found.p90)
    assert spreads[1] < spreads[0]
