import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.transforms.engine_cases import ENGINE, INVERTIBLE, misfit, noise, tone
from tfgui.transforms import tfr

DT = 0.002
LOW, HIGH = tone(15, DT, 1000), tone(60, DT, 1000, 0.5)
MIDDLE = slice(250, 750)


@pytest.mark.parametrize("method", INVERTIBLE)
@pytest.mark.parametrize(("dt", "samples"), [(0.004, 75), (0.002, 1000), (0.001, 1501), (0.0002, 2048)])
def test_the_inverse_returns_noise_with_energy_at_zero_and_nyquist(method, dt, samples):
    x = noise(samples) + 2 + (-1) ** np.arange(samples)
    assert misfit(tfr(x, dt, method).inverse(), x) < 3e-4


@pytest.mark.parametrize("method", INVERTIBLE)
@pytest.mark.parametrize("name", ["lines/penobscot-xl1155.sgy", "gathers/land-groundroll-288.sgy"])
def test_the_inverse_returns_real_traces(data, method, name):
    with segyio.open(data / name, ignore_geometry=True) as file:
        x = file.trace.raw[140:142]
    assert misfit(tfr(x, 0.004, method).inverse(), x) < 3e-4


@settings(max_examples=40)
@given(
    method=st.sampled_from(["cwt", "sst", "st", "ssst", "sst2", "tsst"]),
    cycles=st.floats(0.1, 10),
    samples=st.integers(60, 900),
)
def test_the_inverse_holds_at_any_cycles(method, cycles, samples):
    x = noise(samples) + 1
    assert misfit(tfr(x, 0.004, method, cycles=cycles).inverse(), x) < 1e-3


@settings(max_examples=40)
@given(method=st.sampled_from(["tpst", "stpst"]), k=st.floats(0, 20), p=st.floats(0, 2), m=st.floats(3, 200))
def test_the_inverse_holds_for_any_window_law(method, k, p, m):
    x = noise(500) + 1
    assert misfit(tfr(x, 0.004, method, k=k, p=p, m=m).inverse(), x) < 1e-3


@pytest.mark.parametrize("method", ["stft", "fsst"])
@pytest.mark.parametrize("sigma", [0.002, 0.01, 0.1, 1])
def test_the_inverse_holds_at_any_sigma(method, sigma):
    x = noise(900) + 1
    assert misfit(tfr(x, 0.004, method, sigma=sigma).inverse(), x) < 1e-3


@pytest.mark.parametrize("method", ["sst", "st"])
def test_the_inverse_returns_a_very_long_trace(method):
    x = noise(60_000) + 1
    assert misfit(tfr(x, DT, method).inverse(), x) < 1e-3


def test_the_inverse_of_set_is_close_on_steady_tones():
    assert misfit(tfr(LOW + HIGH, DT, "set").inverse()[MIDDLE], (LOW + HIGH)[MIDDLE]) < 0.02


@pytest.mark.parametrize("method", ENGINE)
def test_a_mask_separates_two_modes(method):
    result = tfr(LOW + HIGH, DT, method)
    below = (result.freqs < 34)[:, None]
    assert misfit(result.inverse(below)[MIDDLE], LOW[MIDDLE]) < 0.02
    assert misfit(result.inverse(~below)[MIDDLE], HIGH[MIDDLE]) < 0.02


@pytest.mark.parametrize("method", ["sst", "st"])
def test_each_trace_can_have_its_own_mask(method):
    x, weights = noise(2, 3, 300), np.linspace(0, 1, 6).reshape(2, 3, 1)
    assert misfit(tfr(x, DT, method).inverse(weights[..., None]), x * weights) < 1e-3


@pytest.mark.parametrize("method", INVERTIBLE)
def test_the_inverse_is_computed_from_the_values(method):
    result = tfr(LOW, DT, method)
    result.values = 2 * tfr(HIGH, DT, method).values
    assert misfit(result.inverse(), 2 * HIGH) < 1e-3


@pytest.mark.parametrize("method", ENGINE)
@pytest.mark.parametrize("rows", [np.arange(32.0, 120), np.geomspace(120, 32, 50)])
def test_the_callers_rows_return_their_band(method, rows):
    assert misfit(tfr(LOW + HIGH, DT, method, freqs=rows).inverse()[MIDDLE], HIGH[MIDDLE]) < 0.03


@pytest.mark.parametrize("method", ["cwt", "st", "sst"])
@pytest.mark.parametrize("rows", [[60], [60, 200]])
def test_a_lone_row_passes_its_own_frequency(method, rows):
    result = tfr(HIGH, DT, method, freqs=rows, cycles=2)
    assert misfit(result.inverse()[MIDDLE], HIGH[MIDDLE]) < 0.02


@pytest.mark.parametrize("method", ["stft", "fsst", "sst"])
def test_the_callers_rows_over_the_whole_band_invert_exactly(method):
    x = noise(400) + 1
    assert misfit(tfr(x, DT, method, freqs=np.linspace(0, 250, 65)).inverse(), x) < 1e-3


@pytest.mark.parametrize(
    ("mask", "cause"), [(np.ones((3, 7)), "shape"), (2.0, "0 to 1"), (np.nan, "0 to 1"), ("all", "0 to 1")]
)
def test_a_bad_mask_is_refused(mask, cause):
    with pytest.raises(ValueError, match=cause):
        tfr(LOW, DT).inverse(mask)
