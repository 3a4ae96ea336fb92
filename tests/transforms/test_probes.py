import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from tests.transforms.engine_cases import ENGINE, misfit, noise, worst
from tfgui.synthetic.wavelets import ricker
from tfgui.transforms import PointSpectrum, slices

DT, SAMPLES, FREQS = 0.004, 400, [12.3, 30, 55.7]
# `set` jumps where a peak appears, `sst2` divides by a small difference, and `tsst` probes at a coarser step.
TOLERANCE = {"set": 0.02, "sst2": 0.005, "tsst": 0.02}


def reflections(delay=0.0):
    times = np.random.default_rng(2).uniform(0.1, 1.5, 90)
    return noise(90) @ ricker((np.arange(SAMPLES) + delay) * DT - times[:, None], 30)


def probed(probe, x, at, fraction=0.0):
    frames = sliding_window_view(np.pad(x, probe.reach), 2 * probe.reach + 1)[at]
    return probe.spectra(frames, np.full(len(frames), fraction))


@pytest.mark.parametrize("method", ENGINE)
@pytest.mark.parametrize("fraction", [0, 0.3, -0.5])
def test_a_probe_equals_slices_at_that_time(method, fraction):
    probe, at = PointSpectrum(DT, SAMPLES, method), np.arange(SAMPLES)
    amplitude = probe.amplitude(probed(probe, reflections(), at, fraction), FREQS, 9)
    expected = slices(reflections(fraction), DT, FREQS, method, band=9)
    assert amplitude.dtype == np.float32
    assert misfit(amplitude, expected) < TOLERANCE.get(method, 2e-3)


@pytest.mark.parametrize("method", ["cwt", "sst", "fsst"])
@pytest.mark.parametrize("band", [1, 5, 25])
def test_a_probe_is_exact_between_the_limits_it_is_given(method, band):
    x, freqs = noise(SAMPLES), [2.5, 30]
    probe = PointSpectrum(DT, SAMPLES, method, fmin=2.5, fmax=30 + band)
    assert len(probe.freqs) < len(PointSpectrum(DT, SAMPLES, method, fmin=2.5).freqs)
    amplitude = probe.amplitude(probed(probe, x, np.arange(SAMPLES)), freqs, band)
    assert worst(amplitude, slices(x, DT, freqs, method, band=band)) < 5e-3


@pytest.mark.parametrize("method", ["cwt", "sst", "tsst"])
def test_a_probe_works_on_traces_shorter_than_its_windows(method):
    x, probe = reflections()[100:175], PointSpectrum(DT, 75, method)
    amplitude = probe.amplitude(probed(probe, x, np.arange(75)), FREQS)
    assert misfit(amplitude, slices(x, DT, FREQS, method)) < TOLERANCE.get(method, 2e-3)


@pytest.mark.parametrize("method", ENGINE)
def test_points_do_not_affect_each_other(method):
    probe = PointSpectrum(DT, SAMPLES, method)
    frames, fractions = noise(37, 2 * probe.reach + 1), np.linspace(-0.5, 0.5, 37)
    frames[3], frames[4], frames[5], frames[6] = np.nan, 0, 1e20 * frames[7], 1e-20 * frames[7]
    fractions[5:7] = fractions[7]
    spectra = probe.spectra(frames, fractions)
    amplitude = probe.amplitude(spectra, FREQS)
    assert (amplitude[:, 3:5] == 0).all()
    assert amplitude[:, 5:7] / [1e20, 1e-20] == pytest.approx(amplitude[:, [7, 7]], abs=1e-4)
    assert np.array_equal(probe.spectra(frames[20:23], fractions[20:23]), spectra[:, 20:23])
    for points in (slice(20, 23), slice(None, None, 2), slice(0, 0)):
        assert probe.amplitude(spectra[:, points], FREQS) == pytest.approx(amplitude[:, points], rel=1e-5)


def test_a_probe_refuses_what_it_cannot_read():
    probe = PointSpectrum(DT, SAMPLES, "sst", fmax=50)
    spectra = probed(probe, noise(SAMPLES), [200])
    with pytest.raises(ValueError, match="ends at 50 Hz"):
        probe.amplitude(spectra, [60])
    with pytest.raises(ValueError, match="rows"):
        probe.amplitude(spectra[:5], [30])
    with pytest.raises(ValueError, match=f"{2 * probe.reach + 1} samples"):
        probe.spectra(noise(1, 9), np.zeros(1))
