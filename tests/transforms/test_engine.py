"""Pictures and slices against their formulas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.transforms import reference
from tests.transforms.engine_cases import ENGINE, LINEAR, misfit, noise, tone, worst
from tfgui.synthetic.wavelets import ricker
from tfgui.transforms import METHODS, slices, tfr

ROWS = {
    "even": np.arange(20.0, 60.1, 0.5),
    "logarithmic": np.geomspace(15, 90, 60),
    "irregular": np.sort(np.random.default_rng(1).uniform(15, 90, 40)),
    "sparse": np.array([10.0, 33, 41, 100]),
}


@pytest.mark.parametrize("method", LINEAR)
@pytest.mark.parametrize(("dt", "samples"), [(0.004, 75), (0.002, 1101), (0.0002, 2048)])
def test_linear_values_agree_with_the_integral(method, dt, samples):
    x, freqs = noise(samples) + 0.5, np.geomspace(0.5, 0.5 / dt, 70)
    expected = reference.voices(x, dt, freqs, **METHODS[method].window({}))
    if method in ("st", "mst", "tpst"):
        expected *= np.exp(-2j * np.pi * freqs[:, None] * dt * np.arange(samples))
    values = tfr(x, dt, method, freqs=freqs).values
    assert values.dtype == np.complex64
    assert worst(values, expected) < 3e-4
    assert worst(slices(x, dt, freqs, method), np.abs(expected)) < 3e-4


@settings(max_examples=40)
@given(
    samples=st.integers(60, 700),
    freqs=st.lists(st.floats(0.1, 125), max_size=40),
    k=st.floats(0.2, 2),
    p=st.floats(0.6, 1.05),
    m=st.floats(0, 30),
)
def test_any_rows_in_any_order_agree_with_the_integral(samples, freqs, k, p, m):
    x, freqs, window = noise(samples), [*freqs, 125], {"k": k, "p": p, "m": m + 7}
    result = tfr(x, 0.004, "tpst", freqs=freqs, **window)
    assert result.freqs.tolist() == freqs
    assert worst(np.abs(result.values), np.abs(reference.voices(x, 0.004, freqs, **window))) < 5e-4


def test_a_very_long_trace_is_right_to_its_end():
    x, freqs, at = noise(60_000), np.geomspace(0.3, 200, 48), np.array([0, 511, 512, 31_007, 59_999])
    expected = reference.voices(x, 0.002, freqs, times=at * 0.002, cycles=1.0)
    values = tfr(x, 0.002, "cwt", freqs=freqs).values[:, at]
    assert (np.abs(values - expected).max(axis=1) < 1e-3 * np.abs(expected).max(axis=1)).all()


def test_st_agrees_with_the_stockwell_library():
    stockwell = pytest.importorskip("stockwell.st")
    x = np.pad(noise(256), 128)
    theirs = stockwell.st(x, 20, 120)
    assert worst(tfr(x, 0.002, "st", freqs=np.arange(20, 121) / (512 * 0.002)).values, theirs) < 1e-3


@pytest.mark.parametrize("method", ENGINE)
@pytest.mark.parametrize("dt", [0.0002, 0.001, 0.002, 0.004])
def test_a_tone_reads_its_own_amplitude(method, dt):
    samples = round(2 / dt)
    for freq in (8, 12.5, 30, 61, 0.2 / dt, 0.36 / dt):
        amplitude = slices(tone(freq, dt, samples, 3), dt, [freq], method, band=max(5, freq / 100))
        assert amplitude[0, samples * 2 // 5 : samples * 3 // 5] == pytest.approx(3, rel=0.015), freq


@pytest.mark.parametrize("method", ["fsst", "sst", "sst2", "stpst"])
def test_a_squeezed_tone_near_nyquist_does_not_beat_with_its_mirror_image(method):
    assert slices(tone(105, 0.004, 500), 0.004, [105], method)[0, 100:400] == pytest.approx(1, rel=0.015)


@pytest.mark.parametrize("cycles", [0.6, 0.7, 2, 5])
def test_a_tone_reads_its_own_amplitude_at_any_cycles(cycles):
    amplitude = slices(tone(30, 0.002, 1500), 0.002, [20, 30, 40], "sst", cycles=cycles)[:, 700:800]
    assert amplitude[1] == pytest.approx(1, rel=0.02)
    assert amplitude[[0, 2]].max() < 0.02


@pytest.mark.parametrize("method", ENGINE)
@pytest.mark.parametrize("dt", [0.001, 0.002, 0.004])
def test_a_tone_peaks_at_its_own_frequency(method, dt):
    for freq in (10, 31, 80):
        result = tfr(tone(freq, dt, 1000), dt, method)
        peak = np.abs(result.values[:, 500]).argmax()
        assert result.freqs[peak - 1] < freq < result.freqs[peak + 1]


@pytest.mark.parametrize("method", ["fsst", "sst", "stpst"])
@pytest.mark.parametrize("spacing", ROWS)
def test_a_tone_is_shared_between_the_two_rows_around_it(method, spacing):
    rows = ROWS[spacing]
    column = np.abs(tfr(tone(37.3, 0.002, 1000, 2), 0.002, method, freqs=rows).values[:, 500])
    shares = [np.interp(37.3, rows, one) for one in np.eye(len(rows))]
    assert column == pytest.approx(2 * np.array(shares), abs=0.025)


@pytest.mark.parametrize("method", ENGINE)
def test_a_single_row_reads_a_tone(method):
    values = tfr(tone(30, 0.002, 1000, 2), 0.002, method, freqs=[30]).values
    assert values.shape == (1, 1000)
    assert np.abs(values[0, 400:600]) == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("spacing", ROWS)
def test_what_lies_outside_the_callers_rows_is_left_out(spacing):
    values = tfr(tone(180, 0.002, 1000), 0.002, "sst", freqs=ROWS[spacing]).values
    assert np.abs(values[:, 400:600]).max() < 0.005


@pytest.mark.parametrize(("method", "window"), [("sst", {"cycles": 1.0}), ("fsst", {"sigma": 0.04})])
def test_squeezed_slices_agree_with_a_dense_bank(method, window):
    x, centres = np.convolve(noise(400), ricker(np.arange(-25, 26) * 0.002, 35), "same"), [25, 38, 51]
    expected = reference.squeezed(x, 0.002, centres, 10, np.geomspace(3, 180, 500), **window)
    assert misfit(slices(x, 0.002, centres, method, band=10, **window), np.abs(expected)) < 0.015


def test_squeezed_rows_agree_with_a_dense_bank():
    x, rows = np.convolve(noise(400), ricker(np.arange(-25, 26) * 0.002, 35), "same"), np.arange(20.0, 61, 5)
    expected = reference.squeezed(x, 0.002, rows, 5, np.geomspace(3, 180, 500), cycles=1.0)
    assert misfit(tfr(x, 0.002, "sst", freqs=rows).values, expected) < 0.08


@pytest.mark.parametrize("method", ["fsst", "sst", "ssst"])
@pytest.mark.parametrize("rows", [None, np.arange(5, 100, 0.25), np.geomspace(5, 100, 45)])
def test_a_spike_shows_no_stripes(method, rows):
    result = tfr(np.arange(1001) == 500, 0.002, method, freqs=rows)
    density = np.abs(result.values[:, 500]) / np.gradient(result.freqs)
    assert np.ptp(inside := density[(result.freqs > 15) & (result.freqs < 90)]) < 0.06 * inside.mean()


def chirp(rate, dt=0.001, samples=1001, middle=120.0):
    t = (np.arange(samples) - samples // 2) * dt
    return np.cos(2 * np.pi * (middle * t + rate * t**2 / 2))


@pytest.mark.parametrize("rate", [100, 200])
def test_fsst_spreads_a_chirp_as_li_predicts(rate):
    """ω̂ − φ′ = (f − φ′)·c² / (c² + (2πσ²)⁻²), so the Gaussian over f narrows by that factor."""
    sigma, rows = 0.03, np.arange(60, 180, 0.1)
    column = np.abs(tfr(chirp(rate), 0.001, "fsst", freqs=rows, sigma=sigma).values[:, 500])
    natural = 1 / (2 * np.pi * sigma**2)
    expected = sigma * np.hypot(rate, natural) * rate**2 / (rate**2 + natural**2)
    assert np.sqrt(np.average((rows - 120) ** 2, weights=column)) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("rate", [-150, 150])
def test_set_keeps_one_row_on_a_chirp_with_the_value_of_the_stft(rate):
    rows, middle = np.arange(20.0, 220), np.arange(200, 800)
    values = tfr(chirp(rate), 0.001, "set", freqs=rows).values[:, middle]
    ridge = 120 + rate * (middle - 500) * 0.001
    assert ((np.abs(values) > 0.01).sum(axis=0) == 1).all()
    assert rows[np.abs(values).argmax(axis=0)] == pytest.approx(ridge, abs=0.52)
    peak = reference.voices(chirp(rate), 0.001, [120], times=[0.5], sigma=0.03)[0, 0]
    assert values[100, 300] == pytest.approx(peak, abs=0.005)


def test_sst2_keeps_a_chirp_sharp_where_sst_does_not():
    x, rows = chirp(200), np.arange(60.0, 180, 0.5)
    first, second = (np.abs(tfr(x, 0.001, m, freqs=rows, cycles=3).values[:, 500]) for m in ("sst", "sst2"))
    assert second[120] > 0.95 * second.sum()
    assert first[120] < 0.2 * first.sum()


def test_tsst_gathers_a_spike_into_its_own_sample():
    rows = np.geomspace(8, 200, 40)
    values = tfr(np.arange(700) == 301, 0.002, "tsst", freqs=rows).values
    assert values[:, 301] == pytest.approx(2 * np.exp(-2j * np.pi * rows * 301 * 0.002), abs=0.04)


def test_tsst_slices_separate_two_reflections_that_cwt_merges():
    x = np.zeros(500)
    x[[235, 265]] = 1, 1
    merged, sharp = (slices(x, 0.002, [25], method, cycles=0.7)[0] for method in ("cwt", "tsst"))
    assert sharp[250] / sharp.max() < 0.1 * merged[250] / merged.max() + 0.01


def test_set_is_three_bits_sharper_than_fsst_on_three_rickers():
    t = np.arange(1000) * 0.001
    x = ricker(t - 0.2, 50) + ricker(t - 0.5, 35) + ricker(t - 0.8, 20)
    bits = {
        method: reference.entropy(tfr(x, 0.001, method, freqs=np.arange(1, 121), sigma=0.02).values)
        for method in ("stft", "fsst", "set")
    }
    assert bits["set"] + 3 < bits["fsst"] < bits["stft"]


@pytest.mark.parametrize("method", ENGINE)
@pytest.mark.parametrize("samples", [30, 75, 1000])
def test_default_rows_run_from_zero_to_nyquist(method, samples):
    result = tfr(noise(samples), 0.004, method)
    gaps = np.diff(result.freqs)
    assert result.freqs[[0, -1]].tolist() == [0, 125]
    assert np.isfinite(result.values).all()
    assert gaps[-1] > 1.3 * gaps[0] if METHODS[method].log_rows else np.allclose(gaps, gaps[0])


@pytest.mark.parametrize(("method", "window"), [("sst", {"cycles": 0.7}), ("fsst", {"sigma": 0.02})])
@pytest.mark.parametrize(("voices_per_row", "ripple"), [(1, 0.2), (3, 0.04)])
def test_a_wavelet_shows_no_comb_up_to_the_last_row(method, window, voices_per_row, ripple):
    x, rows = ricker((np.arange(400) - 200) * 0.002, 50), np.arange(25, 70, 0.5)
    column = np.abs(tfr(x, 0.002, method, freqs=rows, voices_per_row=voices_per_row, **window).values[:, 200])
    assert np.abs(np.diff(column, 2)).max() / 2 < ripple * column.max()
    assert column[-1] > 0.3 * column.max()
