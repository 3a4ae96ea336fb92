import numpy as np
import pytest
from scipy import ndimage

import tfgui
from tests.benchmarks import layer_cases as cases
from tfgui.errors import Refusal
from tfgui.survey import ArraySurvey
from tfgui.survey.faults import Fault
from tfgui.synthetic.folded_layers import folded_layers
from tfgui.synthetic.wavelets import ricker

SHAPE = (30, 60, 150)


def share(times, truth, within=0.006):
    return np.mean(np.abs(times - truth)[np.isfinite(truth)] <= within)


def held(earth):
    return ArraySurvey(earth.cube, earth.dt)


@pytest.fixture(scope="module")
def faulted():
    earth = folded_layers(SHAPE, throw=0.04, seed=1)
    return earth, held(earth)


@pytest.fixture(scope="module")
def thrown():
    """By more than is crossed unaided."""
    earth = folded_layers(SHAPE, throw=0.24, snr_db=20, seed=4)
    return earth, held(earth)


def test_levels_are_true_layers_a_quarter_period_apart_that_never_cross(faulted):
    earth, survey = faulted
    stack = tfgui.layer_stack(survey)
    assert stack.times.shape == stack.confidence.shape == (len(stack), *SHAPE[:2])
    gaps = np.diff(stack.times, axis=0)
    assert np.nanmin(gaps) >= 0 and np.nanmedian(gaps) == pytest.approx(0.25 / 30, rel=0.25)
    for times, sure in zip(stack.times, stack.confidence, strict=True):
        if 0.12 < times[15, 8] < 0.45:
            assert share(times, earth.surface(15, 8, times[15, 8])) > 0.95 and np.mean(sure >= 0.5) > 0.8
    assert np.isnan(stack.times[-1]).any() and not stack.confidence[np.isnan(stack.times)].any()


def test_a_level_a_section_a_click_and_tracking_all_agree_with_the_stack(faulted):
    survey = faulted[1]
    stack = tfgui.layer_stack(survey)
    times = stack.times[number := len(stack) // 2]
    np.testing.assert_allclose(stack.level(number).times, times, atol=5e-4)
    np.testing.assert_allclose(stack.along(7, np.arange(SHAPE[1]))[0], stack.times[:, 7], atol=5e-4)
    assert stack.level_at(16, 9, times[15, 8]) == pytest.approx(number, abs=0.1)
    assert share(tfgui.follow_layers(survey, [(16, 9, times[15, 8])]).times, times, 0.003) > 0.97
    tracked = tfgui.track_horizon(survey, [(16, 9, times[15, 8])], snap="peak").times
    assert np.isfinite(tracked).mean() > 0.7
    assert share(times + np.nanmedian(tracked - times), tracked) > 0.95


def test_a_shift_gives_the_true_layer_there(faulted):
    earth, survey = faulted
    shifted = tfgui.follow_layers(survey, [(16, 9, 0.2)], shift=0.2).times
    assert share(shifted, earth.surface(15, 8, 0.4), 0.004) > 0.95
    assert share(earth.surface(15, 8, 0.2) + 0.2, earth.surface(15, 8, 0.4), 0.004) < 0.5


def test_a_bright_channel_does_not_lead_the_layer_astray_from_its_bank_or_from_within():
    for case in cases.bright_channels(0, 2):
        assert share(tfgui.follow_layers(case.survey, [case.seed]).times, case.truth) > 0.95


def test_layers_pinch_out_between_two_that_converge():
    times, gap = 0.004 * np.arange(150), np.clip(np.linspace(0.16, -0.04, 300), 0, None)[:, None]
    beds = [
        0.08,
        0.13,
        0.16,
        0.21,
        0.25,
        *(0.25 + gap * f for f in (0.35, 0.7)),
        *(gap + t for t in (0.28, 0.33, 0.37)),
    ]
    strengths = [0.8, -1, 0.6, -0.7, 1.2, -0.4 * (gap > 0.03), 0.4 * (gap > 0.03), -1.2, 0.7, 0.9]
    line = sum(strength * ricker(times - bed, 30) for bed, strength in zip(beds, strengths, strict=True))
    stack = tfgui.layer_stack(ArraySurvey(line[None], 0.004))
    top, base = (stack.level(stack.level_at(1, 11, time)).times[0] for time in (0.25, 0.28 + gap[10, 0]))
    assert share(top, np.full(300, 0.25)) > 0.95 and share(base, 0.28 + gap[:, 0]) > 0.95
    assert np.nanmin(np.diff(stack.times, axis=0)) >= 0


def test_noise_has_no_confidence():
    noise = np.random.default_rng(0).normal(size=SHAPE)
    survey = ArraySurvey(ndimage.convolve1d(noise, ricker(0.004 * np.arange(-12, 13), 30)), 0.004)
    assert np.mean(tfgui.layer_stack(survey).confidence >= 0.5) < 0.02


def test_a_wrong_match_is_unsure_and_a_candidate_settles_it():
    earth = folded_layers(SHAPE, throw=0.1, snr_db=20, seed=2)
    cube, far = earth.cube.copy(), earth.relief > 0.05
    other = folded_layers(SHAPE, throw=0.1, snr_db=20, seed=3).cube
    truth, times = earth.surface(15, 8, 0.2), earth.dt * np.arange(SHAPE[2])
    # Beyond the fault only the beds around the layer are the same.
    unlike = far[..., None] & (np.abs(times - truth[..., None]) > 0.06)
    cube[unlike] = np.broadcast_to(other[0, 0], SHAPE)[unlike]
    stack = tfgui.layer_stack(ArraySurvey(cube, earth.dt))
    layer = stack.layer([(16, 9, 0.2)])
    assert np.mean(layer.confidence[far] >= 0.5) < 0.1 and np.mean(layer.confidence[~far] >= 0.5) > 0.7
    offered = [each.seed for each in stack.ambiguities([(16, 9, 0.2)])[0].candidates]
    assert min(abs(time - truth[line - 1, trace - 1]) for line, trace, time in offered) < 0.006


def test_a_given_horizon_is_a_level_and_carries_its_neighbours_over_a_fault(thrown):
    earth, survey = thrown
    horizon = earth.surface(15, 8, 0.2)
    holed = np.where(np.indices(horizon.shape)[0] % 5, np.nan, horizon)
    stack = tfgui.layer_stack(survey, through=[holed])
    number = np.nanargmin(np.abs(stack.times[:, 15, 8] - 0.2))
    assert share(stack.times[number], holed, 1e-6) == 1 and share(stack.times[number], horizon) > 0.95
    above = stack.times[number - 8]
    assert share(above, earth.surface(15, 8, above[15, 8])) > 0.9
    assert np.nanmin(np.diff(stack.times, axis=0)) >= 0


def test_sticks_let_the_layers_be_matched_across_a_large_throw(thrown):
    earth, survey = thrown
    sticks = [np.array([(row + 1, column + 1, time) for time in (0, 0.6)]) for row, column in earth.fault]
    stack = tfgui.layer_stack(survey, faults=[Fault("Large", sticks)])
    assert share(stack.level(stack.level_at(16, 9, 0.2)).times, earth.surface(15, 8, 0.2)) > 0.95


def test_a_dipping_fault_is_found_with_its_throw():
    survey, column_at, throws = cases.with_fault(
        held(folded_layers(SHAPE, throw=0, snr_db=15)), 0.04, np.random.default_rng(0)
    )
    (fault,) = tfgui.layer_stack(survey).found_faults()
    lines, traces, times = np.vstack(fault.sticks).T
    misses = traces - 1 - column_at(times)[lines.astype(int) - 1, np.arange(len(times))]
    assert np.quantile(np.abs(misses), 0.9) < 2 and np.ptp(times) > 0.4 and np.ptp(lines) > 20
    assert fault.throw == pytest.approx(throws.mean(), abs=0.006)


def test_unbroken_layers_have_no_faults():
    assert tfgui.layer_stack(held(folded_layers(SHAPE, throw=0))).found_faults() == []


def test_between_limits_the_levels(faulted):
    times = tfgui.layer_stack(faulted[1], between=(0.2, 0.35)).times
    assert 0.198 <= np.nanmin(times) < 0.205 and 0.345 < np.nanmax(times) <= 0.352


@pytest.mark.parametrize("between", [(0.3, 0.2), (200, 300), 0.3, (0.1, np.nan)])
def test_a_bad_interval_is_refused(faulted, between):
    with pytest.raises(Refusal, match="between"):
        tfgui.layer_stack(faulted[1], between=between)


def test_the_markers_of_campos_are_followed_across_thirty_faults(data):
    for case in cases.campos(0, 2):
        assert share(tfgui.follow_layers(case.survey, [case.seed]).times, case.truth, 0.008) > 0.9


def test_interpreters_horizons_are_followed_and_tracked_across_a_fault_of_f3(data):
    for case in cases.interpreted(0, ["f3-il328"], ("H6", "H7"), 1):
        assert share(tfgui.follow_layers(case.survey, [case.seed]).times, case.truth, 0.008) > 0.9
        assert share(tfgui.track_horizon(case.survey, [case.seed]).times, case.truth, 0.008) > 0.5


def test_a_deep_layer_of_parihaka_leaves_the_record(data):
    survey = cases.opened("parihaka-260x270")
    for time, least in ((1.446, 0), (1.5, 0.05)):
        times = tfgui.follow_layers(survey, [(2245, 4816, time)]).times
        assert np.mean(np.abs(times - survey.times[-1]) < 5e-4) < 0.01 and np.isnan(times).mean() >= least
