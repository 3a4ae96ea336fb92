import numpy as np
import pytest

from tests.interpret.test_tracking import COLUMNS, DOME, DT, ROWS, noise, reflections, volume  # noqa: F401
from tfgui.errors import Refusal
from tfgui.interpret import repair

HOLE = (abs(ROWS - 11) < 8) & (abs(COLUMNS - 18) < 12)
BEDS = reflections(DOME) - 0.8 * reflections(DOME + 0.045) + 0.9 * reflections(DOME - 0.05)


def test_holes_are_filled_along_the_layers_and_picks_stay(volume):  # noqa: F811
    between = DOME + 0.011
    holed = np.where(HOLE | (COLUMNS > 35), np.nan, between)
    keep = ROWS + COLUMNS < 60
    filled = repair.fill_holes(volume(BEDS + noise(0.05), keep), holed)
    np.testing.assert_array_equal(filled[np.isfinite(holed)], between[np.isfinite(holed)])
    np.testing.assert_allclose(filled, np.where(keep, between, np.nan), atol=0.5 * DT)


@pytest.mark.parametrize("sign", [1, -1])
def test_tracking_again_keeps_to_the_event_of_the_rim_and_to_the_area(volume, sign):  # noqa: F811
    holed = np.where(HOLE | (COLUMNS > 35), np.nan, DOME)
    tracked = repair.track_holes(volume(sign * BEDS), holed, within=HOLE)
    np.testing.assert_allclose(tracked, np.where(COLUMNS > 35, np.nan, DOME), atol=0.1 * DT)


def test_tracking_again_leaves_a_hole_where_the_event_is_gone(volume):  # noqa: F811
    tracked = repair.track_holes(volume(BEDS * ~HOLE[..., None] + noise(0.1)), np.where(HOLE, np.nan, DOME))
    assert np.isnan(tracked[HOLE]).mean() > 0.95


def test_a_horizon_without_picks_is_refused(volume):  # noqa: F811
    with pytest.raises(Refusal, match="no picks around"):
        repair.fill_holes(volume(BEDS), np.full(DOME.shape, np.nan))


def test_smoothing_keeps_a_steep_plane_its_holes_and_its_edges():
    plane = np.where(HOLE, np.nan, 1 + 0.006 * ROWS - 0.003 * COLUMNS)
    np.testing.assert_allclose(repair.smooth(plane, DT), plane, atol=1e-12)


def test_smoothing_takes_out_jitter_and_spikes_but_not_a_fault():
    faulted = 1 + 0.0005 * ROWS + 0.02 * (COLUMNS > 20)
    rough = faulted + np.random.default_rng(0).normal(0, 0.0007, ROWS.shape)
    rough[5, 5] += 0.03
    error = repair.smooth(rough, DT) - faulted
    assert error.std() < 0.0004 and np.abs(error).max() < 0.002


@pytest.mark.parametrize(("sign", "event", "offset"), [(1, "peak", 0), (-1, "trough", 0), (1, "zero", 0.009)])
def test_two_clicks_pick_the_curved_event_between_them(volume, sign, event, offset):  # noqa: F811
    cube = sign * BEDS + noise(0.05)
    cube[11, 7] = 0
    survey, truth = volume(cube), DOME[11] + offset
    picked = repair.pick_between(survey, survey.grid[11], truth[0], truth[-1], event)
    np.testing.assert_allclose(picked, np.where(COLUMNS[0] == 7, np.nan, truth), atol=0.5 * DT)


def test_without_a_snap_two_clicks_give_a_straight_line(volume):  # noqa: F811
    survey = volume(BEDS)
    np.testing.assert_allclose(
        repair.pick_between(survey, survey.grid[3], 0.48, 0.52, None), np.linspace(0.48, 0.52, 40)
    )
