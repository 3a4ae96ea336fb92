import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

from tfgui.synthetic import gas_models
from tfgui.synthetic.examples import EXAMPLES
from tfgui.synthetic.wavelets import add_noise, morlet, ricker, ricker_spectrum
from tfgui.transforms import METHODS, check_request


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_an_example_opens_with_settings_that_its_methods_accept(example):
    traces = example.traces(example.snr_db)
    assert traces.dtype == np.float32 and traces.ndim == 2 and np.isfinite(traces).all()
    assert traces[example.trace].any()
    assert 2 <= len(example.compare) <= 6 and example.method in example.compare
    assert set(example.compare) <= set(METHODS)
    assert max(example.rgb) < example.fmax < 0.5 / example.dt
    check_request(traces.shape[1], example.dt, example.rgb, example.method, **example.window)


@given(st.floats(-20, 60), st.integers(0, 99))
def test_noise_has_the_level_asked_for_and_repeats(snr_db, seed):
    example = EXAMPLES["zhou-modes"]
    clean, noisy = example.traces(), example.traces(snr_db, seed)
    measured = 20 * np.log10(np.linalg.norm(clean) / np.linalg.norm(noisy - clean))
    assert measured == pytest.approx(snr_db, abs=0.01)
    assert np.array_equal(noisy, example.traces(snr_db, seed))
    assert not np.array_equal(noisy, example.traces(snr_db, seed + 1))


def test_a_noise_level_that_is_not_a_number_is_refused():
    with pytest.raises(ValueError, match="out of range"):
        add_noise(np.ones(4), np.nan)


def test_changing_the_returned_traces_leaves_the_example_alone():
    EXAMPLES["wedge"].traces()[:] = 0
    assert EXAMPLES["wedge"].traces().any()


def test_the_ricker_spectrum_is_the_transform_of_the_wavelet():
    spectrum = np.abs(np.fft.rfft(ricker(np.arange(-250, 250) * 0.002, 30))) * 0.002
    assert spectrum == pytest.approx(ricker_spectrum(np.fft.rfftfreq(500, 0.002), 30), abs=1e-9)


def test_a_morlet_wavelet_is_at_half_height_one_period_out_at_scale_two():
    assert morlet(np.array([0, 1 / 30]), 30, scale=2) == pytest.approx([1, 0.5])


def test_the_modulated_cosine_has_the_frequencies_of_the_paper():
    frequency = np.diff(np.unwrap(np.angle(hilbert(EXAMPLES["yu-cosine"].traces()[0])))) / (2e-3 * np.pi)
    assert frequency[[300, 750, 900]] == pytest.approx([33.3, 29.1, 70.9], abs=1)


def test_the_flat_gas_lies_at_the_time_and_widths_of_the_table():
    model = gas_models.flat_gas()
    gas = np.isfinite(model.top)
    assert model.top[gas] == pytest.approx(400 / 1300 + 400 / 1500)
    assert (model.base - model.top)[gas] == pytest.approx(20 / 1400)
    edges = np.flatnonzero(np.diff(gas)).reshape(-1, 2)
    assert list(np.diff(edges).ravel() * gas_models.TRACE_SPACING) == [600, 300, 200]


def test_the_flat_gas_is_a_bright_spot():
    traces, top = gas_models.flat_gas().traces, gas_models.flat_gas().top
    assert np.median(np.abs(traces[np.isfinite(top)]).max(axis=1)) > 1.1 * np.abs(traces[0]).max()


def test_the_wedge_tunes_at_the_thickness_that_theory_gives():
    model = gas_models.wedge()
    tuned = np.abs(model.traces).max(axis=1).argmax()
    expected = np.sqrt(6) / (2 * np.pi * gas_models.WEDGE_WAVELET)
    assert (model.base - model.top)[tuned] == pytest.approx(expected, abs=0.001)
