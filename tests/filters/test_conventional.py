import numpy as np
import pytest
from scipy import signal

from tests.filters.baselines import snr
from tfgui.filters.receiver_layout import signed
from tfgui.filters.recipes import FK, HighPass
from tfgui.synthetic.wavelets import ricker

DT = 0.002
TIMES = DT * np.arange(1000)


def test_the_high_pass_is_a_butterworth_run_both_ways():
    trace = np.random.default_rng(0).standard_normal(1000) * np.hanning(1000) + 1e-3
    expected = signal.sosfiltfilt(signal.butter(6, 18, "high", fs=1 / DT, output="sos"), trace)
    assert snr(expected, HighPass(corner=18, order=6).apply(trace, DT)) > 45


@pytest.mark.parametrize(("velocity", "kept"), [(600, 0), (-600, 0), (1500, 0.5), (5000, 1), (-5000, 1)])
def test_the_fan_removes_slow_waves_and_passes_fast_ones(velocity, kept):
    offsets = 5.0 * np.arange(200)
    wave = ricker(TIMES - 1 - (offsets[:, None] - 500) / velocity, 25) * np.hanning(200)[:, None] + 1e-9
    result = FK(velocity=1500).apply(wave, DT, offsets=offsets)
    assert np.sum(result * wave) / np.sum(wave**2) == pytest.approx(kept, abs=0.02)


@pytest.mark.parametrize(
    "offsets",
    [[-25, -15, -5, 5, 15], [-20, -10, 0, 10, 20], [-28, -18, -8, 2, 12], [-22, -12, -2, 8, 18], [5, 15, 25]],
)
def test_an_unsigned_split_spread_gets_its_signs_back(offsets):
    assert signed(np.abs(np.array(offsets, float))).tolist() == offsets
