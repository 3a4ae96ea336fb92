import numpy as np
import pytest
from scipy.signal import fftconvolve

from tfgui import open_survey
from tfgui.errors import Refusal
from tfgui.interpret.wavelet import statistical_wavelet, survey_wavelet
from tfgui.survey import write_segy
from tfgui.synthetic.wavelets import add_noise, ricker

LAGS = np.linspace(-0.06, 0.06, 121)


def shot(frequency, dt, shape):
    spikes = np.random.default_rng(1).laplace(size=shape)
    return fftconvolve(spikes, ricker(dt * np.arange(-60, 61), frequency)[None], "same")


@pytest.mark.parametrize(
    ("frequency", "dt", "samples"), [(30, 0.004, 128), (20, 0.002, 1500), (45, 0.002, 90)]
)
def test_white_layers_in_noise_give_back_their_wavelet(frequency, dt, samples):
    found = statistical_wavelet(add_noise(shot(frequency, dt, (200, samples)), 10), dt)
    assert found.at(LAGS) == pytest.approx(ricker(LAGS, frequency), abs=0.07)
    assert found.tuning == pytest.approx(6**0.5 / (2 * np.pi * frequency), rel=0.06)


def test_a_surface_takes_the_wavelet_of_its_own_depth(tmp_path):
    traces = np.hstack([shot(45, 0.004, (100, 200)), shot(20, 0.004, (100, 200))])
    ilines, xlines = np.indices((10, 10)) + 1
    write_segy(tmp_path / "two.sgy", traces, 0.004, ilines=ilines, xlines=xlines)
    survey = open_survey(tmp_path / "two.sgy")
    for time, frequency in ((0.1, 45), (1.3, 20)):
        found = survey_wavelet(survey, np.full((10, 10), time))
        assert found.at(LAGS) == pytest.approx(ricker(LAGS, frequency), abs=0.07)
    with pytest.raises(Refusal, match="too little data"):
        survey_wavelet(survey, np.full((10, 10), np.nan))


def test_dead_traces_have_no_wavelet():
    with pytest.raises(Refusal, match="too little data"):
        statistical_wavelet(np.zeros((3, 100)), 0.004)
