import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

from tests.filters.baselines import snr
from tfgui.filters import steering_kernels
from tfgui.filters.coarse_voices import CoarseStft, average, blur
from tfgui.synthetic.wavelets import ricker


@given(st.integers(1, 200), st.integers(1, 40))
def test_voices_invert_exactly(samples, hop):
    traces = np.random.default_rng(samples).standard_normal((2, samples), np.float32)
    frames = CoarseStft(samples, hop)
    assert frames.traces(frames.voices(traces)) == pytest.approx(traces, abs=1e-5)


@pytest.mark.parametrize("dip", [-0.4, 0.05, 0.3])
def test_voices_carried_along_the_dip_land_on_the_next_trace(dip):
    frames = CoarseStft(300, 10)
    voices = frames.voices(
        ricker(np.arange(300) - 150 - 10 * dip * np.arange(2)[:, None], 0.06).astype(np.float32)
    )
    live = np.repeat(np.float32([[1], [0]]), frames.count, axis=1)
    dips, still = np.full((1, frames.count), dip, np.float32), np.zeros((1, *voices.shape[1:]), np.float32)
    means, _ = steering_kernels.running_mean(
        voices, live, dips, still, 0 * dips, steering_kernels.turn_table(frames.bands), 1
    )
    assert snr(frames.traces(voices)[1], frames.traces(means)[1]) > 28


def test_blur_is_a_gaussian_filter():
    values = np.random.default_rng(0).standard_normal((30, 20, 6)).view(complex)
    assert blur(values, 2, 4) == pytest.approx(
        gaussian_filter(values, (2, 4, 0), mode="constant", truncate=2.5), abs=1e-5
    )


def test_an_average_ignores_what_has_no_weight():
    weights = np.random.default_rng(0).random((20, 20)) > 0.5
    assert average(np.where(weights, 3.0, 99), weights, 2, 2) == pytest.approx(3)
