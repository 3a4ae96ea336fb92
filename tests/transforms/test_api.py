"""Awkward input, and requests that must be refused."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.transforms.engine_cases import ENGINE, misfit, noise
from tfgui.errors import Cancelled
from tfgui.transforms import METHODS, check_request, default_band, slices, tfr, warm_up

DT, FREQS = 0.004, [20, 30, 40]


def test_the_table_and_the_checks_load_without_numba_or_scipy():
    script = "import sys, tfgui.transforms as t; t.check_request(99, 0.004, [9], 'sst'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert {"numpy", "numba", "scipy"} & set(loaded.stdout.split()) == {"numpy"}


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_every_default_lies_within_its_controls(method):
    assert all(field.minimum <= field.default <= field.maximum for field in method.fields)


@pytest.mark.parametrize("shape", [(), (1,), (2, 3), (0,)])
@pytest.mark.parametrize("method", ["sst", "st", "tsst"])
def test_results_keep_the_leading_axes(shape, method):
    x = noise(*shape, 90)
    result = tfr(x, DT, method)
    assert result.values.shape == (*shape, len(result.freqs), 90)
    assert result.inverse().shape == x.shape
    amplitude = slices(x, DT, FREQS, method)
    assert (amplitude.shape, amplitude.dtype) == ((*shape, 3, 90), np.float32)


def test_any_real_array_is_accepted_and_left_as_it_was():
    x = (100 * noise(4, 200)).round()
    expected, locked = slices(x, DT, FREQS), x.copy()
    locked.flags.writeable = False
    for same in (x.astype(">i2"), x.astype(float), np.asfortranarray(x), x.tolist(), locked):
        assert np.array_equal(slices(same, DT, FREQS), expected)
    assert np.array_equal(x, locked)


@pytest.mark.parametrize("method", ["cwt", "sst"])
def test_slices_come_in_the_order_asked(method):
    ordered = slices(noise(300), DT, FREQS, method)
    assert np.array_equal(slices(noise(300), DT, [40, 20, 30, 20], method), ordered[[2, 0, 1, 0]])


@pytest.mark.parametrize("method", ENGINE)
@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_the_size_of_the_numbers_does_not_matter(method, scale):
    x = noise(300)
    tolerance = 0.02 if method == "set" else 1e-3
    assert misfit(slices(x * scale, DT, FREQS, method) / scale, slices(x, DT, FREQS, method)) < tolerance
    assert misfit(tfr(x * scale, DT, method).inverse() / scale, tfr(x, DT, method).inverse()) < tolerance


@pytest.mark.parametrize("method", ENGINE)
def test_missing_samples_and_dead_traces_count_as_zero(method):
    clean = noise(4, 300)
    clean[1], clean[2, [7, 150, 299]] = 0, 0
    damaged = clean.copy()
    damaged[1], damaged[2, [7, 150, 299]] = np.nan, [np.nan, np.inf, -np.inf]
    result = tfr(damaged, DT, method)
    assert np.array_equal(result.values, tfr(clean, DT, method).values)
    assert not result.values[1].any()
    assert not result.inverse()[1].any()
    assert np.array_equal(slices(damaged, DT, FREQS, method), slices(clean, DT, FREQS, method))


@pytest.mark.parametrize("method", ENGINE)
def test_a_trace_gives_the_same_bits_in_any_company(method):
    x = noise(70, 530) * np.geomspace(1e-6, 1e6, 70)[:, None]
    together = tfr(x[::5], DT, method).values[-1], slices(x, DT, FREQS, method)[65]
    assert np.array_equal(together[0], tfr(x[65], DT, method).values)
    assert np.array_equal(together[1], slices(x[65], DT, FREQS, method))


def test_several_threads_can_share_a_bank():
    sections = noise(8, 5, 400)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda x: slices(x, DT, FREQS), sections))
    assert np.array_equal(found, slices(sections, DT, FREQS))


def test_changing_a_result_does_not_change_the_next():
    first = tfr(noise(100), DT)
    expected = first.freqs.copy()
    first.freqs[:] = 0
    assert np.array_equal(tfr(noise(100), DT).freqs, expected)


def test_slices_report_progress_and_can_be_cancelled():
    def cancel(fraction):
        seen.append(fraction)
        raise Cancelled

    seen = []
    slices(noise(200, 1000), DT, FREQS, progress=seen.append)
    assert len(seen) > 3 and seen == sorted(seen) and seen[-1] == 1
    with pytest.raises(Cancelled):
        slices(noise(200, 1000), DT, FREQS, progress=cancel)
    assert seen[-1] < 0.5


def test_warming_up_reports_its_progress():
    seen = []
    warm_up(seen.append)
    assert seen == sorted(seen) and seen[-1] == 1


@pytest.mark.parametrize(("freqs", "band"), [([30], 5), ([40, 20, 30], 7.5), ([22, 38, 62], 15), ([9, 9], 5)])
def test_the_default_band_follows_the_spacing(freqs, band):
    assert default_band(freqs) == band


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"freqs": [20, 130]}, "130 Hz is above the Nyquist frequency of this data, 125 Hz"),
        ({"freqs": [-5]}, "negative"),
        ({"freqs": []}, "one or more numbers"),
        ({"freqs": [np.nan]}, "one or more numbers"),
        ({"freqs": ["low"]}, "one or more numbers"),
        ({"freqs": [0.5]}, "longer than the trace"),
        ({"freqs": [0]}, "longer than the trace"),
        ({"cycles": 500}, "longer than the trace"),
        ({"method": "stft", "sigma": 20}, "longer than the trace"),
        ({"method": "stft", "sigma": 1e-5}, "shorter than one sample"),
        ({"method": "fft"}, "no method called 'fft'; choose one of stft"),
        ({"sigma": 0.02}, "no setting 'sigma'; it takes cycles"),
        ({"cycles": 0}, "greater than zero"),
        ({"cycles": np.inf}, "must be a number"),
        ({"method": "mst", "k": 0, "m": 0}, "endless"),
        ({"dt": 0}, "sample interval"),
        ({"dt": None}, "sample interval"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(change, cause):
    request = {"dt": DT, "freqs": FREQS, "method": "sst"} | change
    for call, first in ((check_request, 500), (tfr, noise(500)), (slices, noise(500))):
        with pytest.raises(ValueError, match=cause):
            call(first, **request)


@pytest.mark.parametrize(
    ("x", "cause"),
    [(3.0, "real numbers"), ([1j] * 99, "real numbers"), ([], "two samples"), ([1e300] * 99, "scale")],
)
def test_bad_traces_are_refused(x, cause):
    with pytest.raises(ValueError, match=cause):
        tfr(x, DT)


def test_a_bad_band_is_refused():
    with pytest.raises(ValueError, match="band"):
        slices(noise(500), DT, FREQS, band=0)


def test_a_request_too_large_for_memory_is_refused_before_the_input_is_copied():
    survey = np.broadcast_to(np.int16(1), (10**9, 1000))
    with pytest.raises(ValueError, match="GB of memory"):
        tfr(survey, DT)
    with pytest.raises(ValueError, match="GB of memory"):
        slices(survey, DT, FREQS)
    with pytest.raises(ValueError, match="GB of memory"):
        tfr(noise(2_000_000), DT, "tsst")
