import numpy as np
import pytest
from scipy.signal import resample

import tfgui
from tests.interpret.stacked_channels import leak, likeness, stacked, thickness_from_colour
from tfgui.interpret.analysis import Analysis, section_slices
from tfgui.interpret.one_level import learn_level
from tfgui.survey import ArraySurvey


def blend(made, survey=None, shift=0.0, **more):
    return tfgui.map_values(
        survey or made.survey, made.level + shift, freqs=made.freqs, **{"method": "level"} | more
    )


@pytest.fixture(scope="module")
def made():
    return stacked(103)


def test_channels_on_other_levels_are_shut_out():
    cubes = [stacked(seed, (64, 64)) for seed in (102, 103, 106, 107)]
    blends = [blend(each) for each in cubes]
    assert np.mean(list(map(leak, blends, cubes))) < 0.21
    assert np.mean([leak(blend(each, shift=0.004), each) for each in cubes]) < 0.28
    assert np.mean([leak(blend(each, method="stft", sigma=0.02), each) for each in cubes]) > 0.4
    assert np.mean(list(map(likeness, blends, cubes))) > 0.8
    assert np.mean(list(map(thickness_from_colour, blends, cubes))) > 0.5


@pytest.mark.parametrize("gain", [1e-12, -3, 1e15])
def test_the_map_scales_with_the_data(made, gain):
    louder = blend(made, ArraySurvey(gain * made.cube, made.survey.dt))
    np.testing.assert_allclose(louder / abs(gain), blend(made), rtol=0.01, atol=1e-4)


def test_twice_the_contrast_is_twice_as_bright_and_three_traces_stay_three(made):
    cube = np.tile(
        made.cube[np.unravel_index((made.own - made.others).argmax(), made.own.shape)], (20, 40, 1)
    )
    cube[:, 18:21] *= 2
    level = made.level[np.unravel_index((made.own - made.others).argmax(), made.own.shape)]
    across = tfgui.map_values(ArraySurvey(cube, made.survey.dt), level, freqs=[35], method="level")[0, 10]
    np.testing.assert_allclose(across[16:23] / across[0], [1, 1, 2, 2, 2, 1, 1], rtol=0.01)


def test_the_level_widens_with_the_period_of_the_data(made):
    slow = ArraySurvey(resample(made.cube, 200, axis=2), made.survey.dt)
    width, wider = (
        learn_level(each, k * made.level / each.dt).half_width for k, each in ((1, made.survey), (2, slow))
    )
    assert 0.008 < width * slow.dt < 0.015
    assert wider / width == pytest.approx(2, rel=0.1)
    same = tfgui.map_values(slow, 2 * made.level, freqs=made.freqs / 2, method="level")
    assert np.corrcoef(same.ravel(), blend(made).ravel())[0, 1] > 0.98


def test_holes_and_dead_traces_are_blank_and_leave_the_rest_alone(made):
    rng = np.random.default_rng(0)
    dead, holes = rng.random((2, *made.level.shape)) < 0.15
    survey = ArraySurvey(made.cube * ~dead[..., None], made.survey.dt)
    found = tfgui.map_values(survey, np.where(holes, np.nan, made.level), freqs=made.freqs, method="level")
    assert (np.isnan(found) == (dead | holes)).all()
    assert np.corrcoef(found[:, ~dead & ~holes].ravel(), blend(made)[:, ~dead & ~holes].ravel())[0, 1] > 0.98


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (1, 9), (9, 1), (2, 2)])
def test_the_smallest_surveys_have_a_map(made, shape):
    survey = ArraySurvey(made.cube[: shape[0], : shape[1]], made.survey.dt)
    assert (tfgui.map_values(survey, 0.2, freqs=made.freqs, method="level") > 0).all()


def test_a_section_holds_what_the_map_of_its_line_does(made):
    line, dt = made.cube[40], made.survey.dt
    section = section_slices(line, dt, made.freqs, Analysis.of("level", {}))
    for sample, leeway in ((25, 0.1), (50, 0.3), (75, 0.1)):  # the section's wavelets are of the outer two
        cut = tfgui.map_values(ArraySurvey(line, dt), sample * dt, freqs=made.freqs, method="level")[:, 0]
        assert np.abs(section[:, :, sample].T - cut).mean() < leeway * cut.mean()
        assert np.corrcoef(section[:, :, sample].T.ravel(), cut.ravel())[0, 1] > 0.9


def test_a_level_of_no_width_is_refused(made):
    with pytest.raises(ValueError, match="greater than zero"):
        blend(made, periods=0)
