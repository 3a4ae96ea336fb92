import numpy as np
import pytest

import tfgui
from tests.surveys import tone_cube
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.map_spectra import local_spectrum
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.survey import write_segy
from tfgui.synthetic.wavelets import ricker


def line_of(path, traces, dt):
    write_segy(path, np.asarray(traces, np.float32), dt)
    return tfgui.open_survey(path)


@pytest.mark.parametrize(("peak", "dt"), [(12, 0.004), (30, 0.004), (60, 0.001)])
def test_suggested_frequencies_straddle_the_wavelets_peak(tmp_path, peak, dt):
    wavelet = ricker(np.arange(-100, 101) * dt, peak)
    noise = np.random.default_rng(1).normal(size=(60, 600))
    spectrum = survey_spectrum(
        line_of(tmp_path / "a.sgy", [np.convolve(x, wavelet, "same") for x in noise], dt)
    )
    red, green, blue = spectrum.suggest_rgb()
    assert red < peak < blue < spectrum.top <= 0.5 / dt
    assert green == pytest.approx(peak, rel=0.2)


def test_a_silent_file_still_gets_usable_frequencies(tmp_path):
    red, green, blue = survey_spectrum(line_of(tmp_path / "a.sgy", np.zeros((5, 50)), 0.004)).suggest_rgb()
    assert 0 < red < green < blue < 125


def test_a_regions_spectrum_peaks_at_its_own_tone(tmp_path):
    survey = tfgui.open_survey(tone_cube(tmp_path / "tones.sgy"))
    numbers, freqs = survey.grid[:, 8:].ravel(), np.arange(5.0, 61)
    spectrum = local_spectrum(survey, numbers, np.full(len(numbers), 0.5), Analysis.of("sst", {}), freqs)
    assert freqs[spectrum.argmax()] == 40
