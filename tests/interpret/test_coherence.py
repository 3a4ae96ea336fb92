import numpy as np
import pytest

import tfgui
from tests.benchmarks import edges
from tests.filters.cubes import DT, layered_cube
from tfgui.errors import Refusal
from tfgui.interpret import coherence
from tfgui.interpret.coherence import coherence_at, coherence_on
from tfgui.interpret.coherence_filters import half_window
from tfgui.survey import ArraySurvey

FREQS = [20, 30, 45]
BOTH = pytest.mark.parametrize("freqs", [None, FREQS])


def at(survey, time, freqs=None):
    return coherence_on(survey, np.full(survey.grid.shape, time), freqs)


def noisy(cube, level, seed=0):
    return cube + np.random.default_rng(seed).normal(0, level, cube.shape).astype(np.float32)


def by_bruges(cube, sample, dt):
    peer = pytest.importorskip("bruges.attribute.discontinuity").gersztenkorn
    half, (count, width) = half_window(dt), cube.shape[:2]
    slab = cube[..., sample - half : sample + half + 1].astype(float)
    return np.array([[peer(slab[i : i + 3, j : j + 3]) for j in range(width - 2)] for i in range(count - 2)])


def test_without_dip_the_broadband_case_is_that_of_bruges_but_darker_where_a_fault_flips_traces(monkeypatch):
    monkeypatch.setattr(coherence, "_STEEPEST", 0)
    cube = noisy(layered_cube((20, 20, 96), throw=0.01), 0.4)
    darker = by_bruges(cube, 50, DT) - at(ArraySurvey(cube, DT), 50 * DT)[1:-1, 1:-1]
    assert np.abs(np.delete(darker, [8, 9], axis=1)).max() < 0.01
    assert darker[:, 8:10].min() > 0.02


def test_a_fault_of_half_a_period_stands_out_of_noise_in_the_band():
    found = [edges.areas(layered_cube(edges.SHAPE, seed), DT, seed, white=False)[0] for seed in range(20, 26)]
    assert np.mean(found) > 0.95


def test_on_real_channels_it_draws_what_bruges_draws(data):
    survey = tfgui.open_survey(data / "bricked" / "channel.sgy")
    peer = by_bruges(survey.read(survey.grid), 33, survey.dt)
    assert np.corrcoef(at(survey, survey.times[33])[1:-1, 1:-1].ravel(), peer.ravel())[0, 1] > 0.85


@BOTH
@pytest.mark.parametrize("dip", [(0, 0), (0.3, -0.6), (-1.5, 1), (0, 2.2)])
def test_dipping_layers_are_coherent_to_the_edge_of_the_survey(freqs, dip):
    assert at(ArraySurvey(layered_cube((16, 16, 96), dip=dip), DT), 0.19, freqs).min() > 0.98


@BOTH
@pytest.mark.parametrize(("throw", "area"), [(0.005, 0.95), (0.012, 0.95), (0.06, 0.9)])
def test_a_fault_shows_on_a_horizon_that_steps_down_it(freqs, throw, area):
    survey = ArraySurvey(noisy(layered_cube((32, 32, 96), 2, throw), 0.3), DT)
    values = coherence_on(survey, np.broadcast_to(0.17 + throw * (np.arange(32) >= 16), (32, 32)), freqs)
    fault, rest = values[:, 15:17].ravel(), np.delete(values, [15, 16], axis=1).ravel()
    assert (fault[:, None] < rest).mean() > area


def test_a_horizon_that_skips_a_cycle_draws_no_edge():
    times = np.full((24, 24), 0.17)
    times[8:, 10:] += 0.033
    assert coherence_on(ArraySurvey(layered_cube((24, 24, 96)), DT), times, FREQS).min() > 0.99


@BOTH
def test_maps_sections_and_thinned_maps_cut_one_volume(freqs):
    survey = ArraySurvey(noisy(layered_cube((20, 50, 270), throw=0.01), 0.3), DT)
    section = coherence_at(survey, np.full(50, 15), np.arange(50), freqs)
    for sample in (36, 240):
        np.testing.assert_allclose(section[:, sample], at(survey, sample * DT, freqs)[15], atol=0.02)
    thin = coherence_on(survey, np.full((7, 17), 0.4), freqs, stride=3)
    np.testing.assert_allclose(thin, at(survey, 0.4, freqs)[::3, ::3], atol=0.01)


@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_holes_and_mutes_are_blank_and_leave_no_rim(scale):
    cube = layered_cube((20, 20, 96)) * np.float32(scale)
    cube[5:9, 5:9], cube[15:, :, :70] = 0, 0
    times = np.full((20, 20), 0.16)
    times[0, 0], times[0, 1] = np.nan, 9
    values = coherence_on(ArraySurvey(cube, DT), times, FREQS)
    assert np.array_equal(np.isnan(values), (cube[..., 40] == 0) | (times != 0.16))
    assert np.nanmin(values) > 0.98


def test_a_line_has_coherence_too():
    survey = ArraySurvey(layered_cube((1, 40, 96), throw=0.012)[0], DT)
    values = coherence_at(survey, np.r_[np.zeros(40, int), -1], np.r_[:40, -1], FREQS)
    assert np.flatnonzero(values[:40].mean(axis=1) < 0.9).tolist() == [19, 20]
    assert np.isnan(values[40]).all()


def test_a_frequency_beyond_nyquist_is_refused():
    with pytest.raises(Refusal, match="125 Hz"):
        at(ArraySurvey(layered_cube((4, 4, 96)), DT), 0.1, [30, 130])
