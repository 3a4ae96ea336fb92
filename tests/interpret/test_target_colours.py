import numpy as np
import pytest

from tests.benchmarks.colours import chosen
from tfgui.errors import Refusal
from tfgui.interpret.colour_scales import WIDEST_RANGE, blend, blend_histograms
from tfgui.survey import ArraySurvey

DT, SHAPE = 0.004, (30, 40)
LEVEL, TARGET = np.full(SHAPE, 0.3), np.pad(np.ones((10, 10), bool), ((10, 10), (15, 15)))


def ringing(frequency):
    """Noise from 10 to 70 Hz, and in the target a tone as well."""
    freqs, random = np.fft.rfftfreq(150, DT), np.random.default_rng(0)
    cube = np.fft.irfft(np.fft.rfft(random.standard_normal((*SHAPE, 150))) * (abs(freqs - 40) < 30))
    cube[TARGET] += np.cos(2 * np.pi * frequency * DT * np.arange(150))
    return ArraySurvey(cube, DT)


@pytest.mark.parametrize("frequency", [18, 33, 56])
def test_one_channel_goes_to_the_frequency_that_only_the_target_holds(frequency):
    _, freqs = chosen(ringing(frequency), LEVEL, TARGET, method="stft", sigma=0.04)
    assert min(abs(np.array(freqs) / frequency - 1)) < 0.07
    assert freqs[0] * 1.2 <= freqs[1] <= freqs[2] / 1.2


@pytest.mark.parametrize(("target", "cause"), [(TARGET & False, "too little"), (TARGET | True, "nearly all")])
def test_a_target_of_nothing_or_everything_is_refused(target, cause):
    with pytest.raises(Refusal, match=cause):
        chosen(ringing(30), LEVEL, target, method="stft")


def test_ranges_stretch_each_channel_and_saturation_keeps_the_mean():
    values = np.array([1.0, 2.0, 1.2], np.float32)[:, None, None]

    def shown(**how):
        return blend(values, [4, 4, 4], **how)[0, 0, :3].tolist()

    assert shown(ranges=((0, 0.5), (0.25, 1.25), (0.4, 1))) == pytest.approx([128, 64, 0], abs=1)
    assert shown(saturation=0) == pytest.approx([89.6] * 3, abs=1)
    assert shown(saturation=2) == pytest.approx(2 * np.array([64, 128, 76.8]) - 89.6, abs=2)


def test_a_histogram_peaks_at_the_commonest_share_of_the_level():
    values = np.random.default_rng(0).normal([[1], [3], [5]], 0.1, (3, 5000))
    peaks = [
        (np.argmax(each) + 0.5) / len(each) * WIDEST_RANGE for each in blend_histograms(values, [4, 4, 4])
    ]
    assert peaks == pytest.approx([0.25, 0.75, 1.25], abs=0.03)
