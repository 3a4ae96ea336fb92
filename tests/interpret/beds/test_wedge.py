import numpy as np
import pytest

from tfgui.interpret.analysis import Analysis
from tfgui.interpret.beds.wedge import Wedge, tunable, tuned_frequencies
from tfgui.interpret.map_values import map_values
from tfgui.interpret.wavelet import Wavelet
from tfgui.survey.array_survey import ArraySurvey
from tfgui.synthetic.wavelets import ricker, ricker_spectrum

RICKER = Wavelet(0.004, ricker_spectrum(np.linspace(0, 125, 257), 30))


@pytest.mark.parametrize("soft", [True, False])
def test_a_ricker_tunes_where_kallweit_and_wood_say(soft):
    wedge = Wedge.of(RICKER, soft)
    amplitude, apparent = wedge.tuning_curve()
    assert wedge.thicknesses[amplitude.argmax()] == pytest.approx(np.sqrt(6) / (2 * np.pi * 30), abs=3e-4)
    assert amplitude[[0, amplitude.argmax(), -1]] == pytest.approx([0, 1 + 2 * np.exp(-1.5), 1], abs=0.003)
    assert apparent[1] == pytest.approx(1 / (3 * 30), abs=4e-4)
    assert apparent[-1] == pytest.approx(wedge.thicknesses[-1], abs=3e-4)


@pytest.mark.parametrize("shift", [0, 0.008])
def test_its_amplitudes_are_those_of_a_map_over_such_beds(shift):
    wedge, times = Wedge.of(RICKER), 0.004 * np.arange(300) - 0.6
    line = ricker(times - wedge.thicknesses[:, None], 30) - ricker(times, 30)
    survey = ArraySurvey([line, line], 0.004)
    mapped = map_values(survey, 0.6 + shift, freqs=[18, 32, 48], method="cwt")[:, 0, 1:]
    own = wedge.amplitudes([18, 32, 48], Analysis.of("cwt", {}), shift=shift)[:, 1:]
    np.testing.assert_allclose(own, mapped, atol=0.02 * mapped.max())


def test_three_thicknesses_give_the_frequencies_at_which_they_are_brightest():
    freqs = tuned_frequencies(RICKER, [0.010, 0.025, 0.016])
    assert freqs == pytest.approx([20, 31.25, 50])
    wedge = Wedge.of(RICKER)
    thin = wedge.amplitudes(freqs, Analysis.of("cwt", {"cycles": 4}))
    first_peaks = (np.diff(thin, axis=1) < 0).argmax(axis=1)
    assert wedge.thicknesses[first_peaks] == pytest.approx([0.025, 0.016, 0.010], rel=0.1)
    assert tuned_frequencies(RICKER, [0.001]) == pytest.approx([0.5 / tunable(RICKER)[0]])
