import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tfgui import open_survey, slices, tfr
from tfgui.synthetic.examples import EXAMPLES
from tfgui.synthetic.wavelets import add_noise
from tfgui.transforms import PointSpectrum, renyi_entropy, ridges

YU, ZHOU = EXAMPLES["yu-cosine"], EXAMPLES["zhou-modes"]
PLAIN = {"gsst": "sst", "dssst": "ssst"}
both = pytest.mark.parametrize("method", PLAIN)


def mode(frequency, dt):
    return np.cos(2 * np.pi * (np.cumsum(frequency) - frequency / 2) * dt)


def swinging(dt, samples=1000):
    return 45 + 15 * np.sin(2 * np.pi * np.arange(samples) * dt / 0.3)


def entropy(trace, example, method):
    cycles = example.window["cycles"]
    return renyi_entropy(tfr(trace, example.dt, method, freqs=example.freqs, cycles=cycles).values)


def error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize("snr_db", [None, 20])
def test_gsst_is_sharper_than_sst_on_the_modulated_cosine(snr_db):
    trace = YU.traces(snr_db)[0]
    assert entropy(trace, YU, "sst") - entropy(trace, YU, "gsst") >= 0.8


@pytest.mark.parametrize("seed", range(6))
def test_gsst_is_sharper_than_sst_on_other_modulations(seed):
    tone, centre, swing, period, change = np.random.default_rng(seed).uniform(
        [25, 45, 16, 0.2, 0.3], [40, 60, 24, 0.3, 0.6]
    )
    times = np.arange(1024) * YU.dt
    frequency = np.where(times < change, tone, centre + swing * np.cos(2 * np.pi * times / period))
    trace = mode(frequency, YU.dt) * np.where(times < change, 0.7, 1)
    assert entropy(trace, YU, "sst") - entropy(trace, YU, "gsst") >= 0.8


@pytest.mark.parametrize("seed", range(5))
def test_each_step_from_st_to_dssst_sharpens_the_three_modes(seed):
    linear, squeezed, demodulated = (entropy(ZHOU.traces(8, seed)[0], ZHOU, name) for name in ZHOU.compare)
    assert linear - squeezed >= 1.5
    assert squeezed - demodulated >= 0.8


@pytest.mark.parametrize("seed", range(6))
def test_dssst_is_sharper_than_ssst_on_other_modes(seed):
    random, times = np.random.default_rng(seed), np.arange(1000) * ZHOU.dt
    low, swing, rate, start, glide, tone = random.uniform(
        [2.7, 0.4, 0.8, 6, 0.3, 9], [3.6, 0.7, 1.3, 7, 0.7, 13]
    )
    frequencies = [low + swing * np.sin(rate * times + seed), start + glide * times, tone + 0 * times]
    sizes = random.uniform([1, 0.5, 0.3], [2, 1, 0.6])
    trace = add_noise(sizes @ np.array([mode(frequency, ZHOU.dt) for frequency in frequencies]), 8, seed)
    assert entropy(trace, ZHOU, "ssst") - entropy(trace, ZHOU, "dssst") >= 0.8


@both
@pytest.mark.parametrize("dt", [0.001, 0.002, 0.004])
@pytest.mark.parametrize("frequency", [12, 31.7, 80])
def test_a_tone_reads_its_own_amplitude(method, dt, frequency):
    tone = 3 * np.cos(2 * np.pi * frequency * np.arange(0, 2, dt))
    assert slices(tone, dt, [frequency], method)[0, len(tone) // 2] == pytest.approx(3, rel=0.02)


@both
@pytest.mark.parametrize("dt", [0.001, 0.002, 0.004])
def test_a_swinging_tone_lands_whole_on_its_true_frequency(method, dt):
    frequency, rows = swinging(dt), np.arange(10.0, 100)
    values = tfr(2 * mode(frequency, dt), dt, method, freqs=rows).values
    near = np.abs(rows[:, None] - frequency) < 2
    assert np.abs((values * near).sum(axis=0))[200:800] == pytest.approx(2, rel=0.05)


@both
@pytest.mark.parametrize("key", ["yu-cosine", "yu-morlets", "zhou-modes", "liu-mixed", "li-rickers"])
def test_the_inverse_returns_the_trace(method, key):
    example = EXAMPLES[key]
    trace = example.traces(example.snr_db)[0]
    assert (
        error(tfr(trace, example.dt, method, cycles=example.window.get("cycles", 1)).inverse(), trace) < 0.005
    )


def test_a_mask_around_a_ridge_returns_that_mode_better_than_without_demodulation():
    times = np.arange(1000) * ZHOU.dt
    frequency = 4 + np.sin(1.2 * times)
    wanted = mode(frequency, ZHOU.dt)
    errors = {}
    for method in ("ssst", "dssst"):
        result = tfr(wanted + mode(10 + 0.3 * times, ZHOU.dt), ZHOU.dt, method, cycles=3)
        kept = result.inverse(np.abs(result.freqs[:, None] - frequency) < 0.4)
        errors[method] = error(kept[150:850], wanted[150:850])
    assert errors["dssst"] < errors["ssst"] / 5


@both
def test_a_result_does_not_depend_on_the_other_traces_of_its_block(method):
    traces = np.random.default_rng(0).standard_normal((37, 400)) * np.geomspace(1e-9, 1e9, 37)[:, None]
    traces[::3] += mode(swinging(0.004, 400), 0.004) * 5 * traces[::3].std(axis=1, keepdims=True)
    whole = slices(traces, 0.004, [30, 50], method)
    for block in (slice(3, 4), slice(7, 20), slice(36, 37)):
        assert np.array_equal(slices(traces[block], 0.004, [30, 50], method), whole[block])


@both
@settings(max_examples=25)
@given(st.integers(24, 300), st.floats(0.3, 4), st.sampled_from(["noise", "spike", "constant", "holes"]))
def test_awkward_traces_invert_and_dead_ones_stay_dead(method, samples, cycles, kind):
    traces = np.random.default_rng(samples).standard_normal((2, samples))
    if kind in ("spike", "constant"):
        traces[1] = np.arange(samples) == samples // 2 if kind == "spike" else 7
    traces[0] = 0
    given_traces = np.where(np.arange(samples) % 7 == 3, np.nan, traces) if kind == "holes" else traces
    result = tfr(given_traces, 0.004, method, cycles=cycles)
    assert not result.values[0].any()
    assert error(result.inverse(), np.nan_to_num(given_traces)) < 0.03


@both
@pytest.mark.parametrize("dt", [0.001, 0.002, 0.004])
def test_a_map_is_demodulated_like_a_section_even_between_samples(method, dt):
    samples, freqs = round(3 / dt), [35, 45, 55]
    fine = mode(swinging(dt / 2, 2 * samples), dt / 2)
    centres = samples // 2 + np.arange(0, round(0.3 / dt), 3)
    probe = PointSpectrum(dt, samples, method, fmax=70)
    frames = fine[::2][centres[:, None] + np.arange(-probe.reach, probe.reach + 1)]
    mapped = probe.amplitude(probe.spectra(frames, np.full(len(centres), 0.5)), freqs)
    assert error(mapped, slices(fine[1::2], dt, freqs, method)[:, centres]) < 0.03
    assert error(mapped, slices(fine[1::2], dt, freqs, PLAIN[method])[:, centres]) > 0.15


@both
@pytest.mark.parametrize("name", ["f3-il362.sgy", "penobscot-xl1155.sgy"])
def test_real_sections_are_as_continuous_as_without_demodulation_and_invert(data, method, name):
    traces = open_survey(data / "lines" / name).traces(200, 360)[:, :700]
    steps = [
        np.linalg.norm(np.diff(slices(traces, 0.004, [20, 30, 40], each), axis=0), axis=(1, 2))
        for each in (method, PLAIN[method])
    ]
    assert steps[0].mean() < 1.08 * steps[1].mean()
    assert (steps[0] < 1.5 * steps[1]).all()
    assert error(tfr(traces[:8], 0.004, method).inverse(), traces[:8]) < 0.005


@both
def test_the_ridge_of_a_swinging_tone_is_its_frequency(method):
    frequency = swinging(0.002)
    found = ridges(add_noise(mode(frequency, 0.002), 25), 0.002, method)
    assert found.shape == (1, 1000)
    assert found[0, 50:950] == pytest.approx(frequency[50:950], abs=1.5)


@pytest.mark.parametrize("seed", range(4))
def test_the_three_modes_are_counted_and_found_where_they_are_apart(seed):
    found = ridges(ZHOU.traces(8, seed)[0], ZHOU.dt, "dssst", cycles=3)
    times = np.arange(80, 220) * ZHOU.dt
    truth = [3 - 0.6 * np.sin(times), 5 + 1.08 * times**0.8 + 0.3 * np.cos(times), 9 + 0 * times]
    assert len(found) == 3
    assert (np.nanmean(np.abs(found[:, 80:220] - truth), axis=1) < 0.2).all()


def test_there_are_as_many_ridges_as_asked_for_and_none_without_a_signal_or_demodulation():
    trace = ZHOU.traces()[0]
    assert ridges(trace, ZHOU.dt, "dssst", cycles=3, modes=2).shape == (2, 1000)
    assert ridges(trace, ZHOU.dt, "sst").shape == (0, 1000)
    assert ridges(0 * trace, ZHOU.dt, "dssst").shape == (0, 1000)
    assert np.isnan(ridges(0 * trace, ZHOU.dt, "gsst")).all()
    with pytest.raises(ValueError, match="one trace at a time"):
        ridges(np.ones((2, 100)), ZHOU.dt)
