import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from tests.survey.segy_files import IL, TRACES, make_cube
from tests.transforms.engine_cases import misfit, noise
from tests.transforms.test_probes import DT, SAMPLES, probed, reflections
from tfgui import open_survey
from tfgui.interpret.analysis import Analysis, map_slices
from tfgui.interpret.map_spectra import MapSpectra
from tfgui.transforms import METHODS, PointSlices, PointSpectrum


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("freqs", [[55.7, 30, 42], [9], [120]])
def test_spots_are_what_the_whole_spectrum_gives(method, freqs):
    x, at = reflections() + 0.1 * noise(SAMPLES), np.arange(0, SAMPLES, 9)
    spots = PointSlices(DT, SAMPLES, freqs, method, band=6)
    probe = PointSpectrum(DT, SAMPLES, method, fmax=max(freqs) + 6)
    frames = sliding_window_view(np.pad(x, spots.reach), 2 * spots.reach + 1)[at]
    expected = probe.amplitude(probed(probe, x, at, -0.3), freqs, 6)
    assert misfit(spots.amplitude(frames, np.full(len(at), -0.3)), expected) < (
        0.01 if method == "tsst" else 1e-3
    )


def test_points_do_not_affect_each_other():
    spots = PointSlices(DT, SAMPLES, [20, 40])
    frames = noise(37, 2 * spots.reach + 1)
    frames[3], frames[4], frames[5], frames[6] = np.nan, 0, 1e30 * frames[7], 1e-20 * frames[7]
    amplitude = spots.amplitude(frames, np.zeros(37))
    assert (amplitude[:, 3:5] == 0).all()
    assert amplitude[:, 5:7] / [1e30, 1e-20] == pytest.approx(amplitude[:, [7, 7]], rel=1e-4)
    assert np.array_equal(spots.amplitude(frames[20:23], np.zeros(3)), amplitude[:, 20:23])
    assert spots.amplitude(frames[:0], np.zeros(0)).shape == (2, 0)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 5, 3])
def test_a_map_decoded_by_the_kernel_is_the_map_of_what_the_survey_reads(tmp_path, code, order):
    traces = TRACES.copy()
    traces[5] = 0
    if code == 5:
        traces[9, 20:40] = np.nan
    survey = open_survey(
        make_cube(tmp_path / "a.sgy", {29: 1 + (IL == 13)}, traces=traces, code=code, order=order)
    )
    times = np.random.default_rng(0).uniform(0, 0.236, survey.grid.shape)
    times[-1, -2:], times[1, 1] = np.nan, 0.12  # the last frames would run past the end of the file
    analysis = Analysis.of("sst", {})
    assert (survey.words(survey.grid[0], np.zeros(8, int), 99) is None) == (code == 3)
    whole = MapSpectra(survey, times, analysis)
    whole.fill()
    expected = whole.amplitude([30, 50])
    assert np.isnan(expected[0]).sum() == 11 + (code == 5)
    np.testing.assert_allclose(
        map_slices(survey, times, [30, 50], analysis), expected, atol=1e-3 * np.nanmax(expected)
    )
