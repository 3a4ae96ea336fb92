"""A planar fault, column = 20 + 0.2 row + 50 time, whose cuts are known from that formula."""

import numpy as np
import pytest

from tfgui.interpret.fault_cuts import fault_mesh, map_cut, section_cuts, to_indices, to_lines
from tfgui.survey import ArraySurvey

SURVEY = ArraySurvey(
    np.ones((40, 70, 150)), 0.004, ilines=100 + 2 * np.arange(40), xlines=300 + np.arange(70)
)
ROWS, COLUMNS = np.indices(SURVEY.grid.shape)


def column_at(row, time):
    return 20 + 0.2 * row + 50 * time


def point(row, time):
    return 100 + 2 * row, 300 + column_at(row, time), time


UPRIGHT = [[point(row, t) for t in (0.1, 0.2, 0.5)[:: 1 if row % 2 else -1]] for row in (21, -4, 44, 10)]
LEVEL = [[point(row, time) for row in (-4, 44)[:: 1 if time < 0.4 else -1]] for time in (0.3, 0.1, 0.5)]


def test_line_numbers_and_indices_turn_into_each_other_off_the_grid_too():
    np.testing.assert_allclose(to_indices(SURVEY, [[97, 380.5, 1]]), [[-1.5, 80.5, 1]], atol=1e-6)
    np.testing.assert_allclose(to_lines(SURVEY, np.array([[-1.5, 80.5, 1]])), [[97, 380.5, 1]], atol=1e-6)


@pytest.mark.parametrize("sticks", [UPRIGHT, LEVEL])
@pytest.mark.parametrize("corners", [[(15, 0), (15, 69)], [(0, 36), (39, 36)], [(0, 0), (5, 5), (30, 69)]])
def test_a_section_in_any_direction_cuts_the_plane(sticks, corners):
    (cut,) = section_cuts(fault_mesh(SURVEY, sticks), np.array(corners, float))
    rows, columns, times = cut[np.isfinite(cut[:, 0])].T
    np.testing.assert_allclose(columns, column_at(rows, times), atol=1e-5)
    leg, offsets = np.subtract(corners[-1], corners[-2]), np.array([rows, columns]).T - corners[-2]
    np.testing.assert_allclose(offsets @ (leg[1], -leg[0]), 0, atol=1e-3)
    assert np.ptp(times) > 0.14


def test_a_section_beyond_the_last_stick_has_no_fault():
    assert section_cuts(fault_mesh(SURVEY, UPRIGHT[::3]), np.array([(30.0, 0), (30, 69)])) == []


@pytest.mark.parametrize("sticks", [UPRIGHT, LEVEL])
@pytest.mark.parametrize("gap", [0, 3])
def test_the_throw_on_a_dipping_surface_leaves_out_the_dip(sticks, gap):
    beyond = COLUMNS - column_at(ROWS, 0.3)
    times = np.where(abs(beyond) < gap, np.nan, 0.288 + 0.002 * beyond + 0.024 * (beyond > 0))
    cut = map_cut(fault_mesh(SURVEY, sticks), times)
    rows, columns, _ = cut.points[np.isfinite(cut.points[:, 0])].T
    assert np.ptp(rows) > 37 and abs(columns - column_at(rows, 0.3)).max() < 1
    assert cut.throw == pytest.approx(0.024, abs=0.002) and np.nanmin(cut.down[:, 1]) > 0.9


def test_a_surface_below_the_fault_is_not_cut():
    cut = map_cut(fault_mesh(SURVEY, UPRIGHT), np.full(ROWS.shape, 0.55))
    assert np.isnan(cut.points).all() and np.isnan(cut.throw)
