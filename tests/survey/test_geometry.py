import numpy as np
import pytest

from tests.survey.segy_files import IL, XL, make_cube, true_xy, warned
from tfgui.survey import open_survey

X, Y = true_xy(IL, XL)


@pytest.mark.parametrize(("scalar", "factor"), [(-100, 100), (-10, 10), (0, 1), (1, 1), (2, 0.5)])
def test_coordinates_follow_their_scalar(sgy, scalar, factor):
    survey = open_survey(make_cube(sgy, {71: scalar, 181: X * factor, 185: Y * factor}))
    np.testing.assert_allclose(survey.xy(survey.grid.ravel()), (X, Y), atol=0.51 / factor, rtol=0)
    np.testing.assert_allclose(survey.geometry.to_xy(IL, XL), (X, Y), atol=0.51 / factor, rtol=0)


def test_a_place_between_traces_has_fractional_line_numbers(sgy):
    geometry = open_survey(make_cube(sgy)).geometry
    assert geometry.to_lines(*true_xy(12.25, 198.5)) == pytest.approx((12.25, 198.5), abs=1e-3)


def test_feet_are_kept_as_feet(sgy):
    assert dict(open_survey(make_cube(sgy, binary={3255: 2})).facts())["Bin"] == "25 × 12.5 ft"


@pytest.mark.parametrize("lines", [(IL, XL), (XL, IL)])
def test_line_numbers_in_the_coordinate_bytes_are_passed_over(sgy, lines):
    survey = open_survey(make_cube(sgy, {181: lines[0], 185: lines[1]}, xy=(73, 77)))
    assert survey.geometry.spacing == pytest.approx((25, 12.5), rel=1e-3)
    assert warned(survey, "73 and 77")


def test_a_few_stray_coordinates_do_not_bend_the_grid(sgy):
    x = X.copy()
    x[[5, 30]] += [90_000, -4000]
    geometry = open_survey(make_cube(sgy, {181: 100 * x})).geometry
    np.testing.assert_allclose(geometry.to_xy(IL, XL), (X, Y), atol=0.01, rtol=0)


@pytest.mark.parametrize(
    "fields",
    [
        {181: 0, 185: 0},
        {181: 7, 185: 9},
        {185: 100 * X},
        {181: np.random.default_rng(0).integers(0, 10**8, 48)},
    ],
    ids=["absent", "constant", "on a line", "noise"],
)
def test_coordinates_that_fit_no_grid_give_no_geometry(sgy, fields):
    survey = open_survey(make_cube(sgy, fields))
    assert survey.geometry is None
    assert warned(survey, "No coordinates")


def test_longitude_and_latitude_are_not_taken_for_metres(sgy):
    survey = open_survey(make_cube(sgy, {89: 3, 71: -10_000, 181: 20_000 + 4 * XL, 185: 580_000 + 2 * IL}))
    assert survey.geometry is None
    assert survey.xy([0]) is None
    assert warned(survey, "longitude")


def test_metres_marked_as_degrees_are_read_as_metres(sgy):
    survey = open_survey(make_cube(sgy, {89: 3}))
    assert survey.geometry.spacing == pytest.approx((25, 12.5), rel=1e-3)
    assert warned(survey, "too large")
