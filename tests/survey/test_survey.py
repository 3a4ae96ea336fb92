import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.survey.segy_files import SAMPLES, TRACES, make_cube, warned
from tfgui import InputError
from tfgui.errors import Cancelled
from tfgui.survey import open_survey

COUNT = np.arange(len(TRACES))


@pytest.fixture(scope="module", params=[1, 3, 5, 7])
def cube(request, tmp_path_factory):
    return open_survey(make_cube(tmp_path_factory.mktemp("cube") / "cube.sgy", code=request.param))


@given(st.lists(st.tuples(st.integers(-1, 47), st.integers(-150, 150)), max_size=9), st.integers(0, 140))
def test_a_window_is_a_slice_of_the_trace_padded_with_zeros(cube, requests, length):
    padded = np.pad(TRACES, ((0, 1), (300, 300)))
    expected = [padded[number, 300 + start : 300 + start + length] for number, start in requests]
    found = cube.windows([number for number, _ in requests], [start for _, start in requests], length)
    np.testing.assert_array_equal(found, np.reshape(expected, (len(requests), length)))


def test_many_threads_can_read_many_blocks_at_once(cube):
    numbers = np.random.default_rng(0).integers(0, len(TRACES), (6, 5000))
    with ThreadPoolExecutor(3) as pool:
        np.testing.assert_array_equal(list(pool.map(cube.read, numbers)), TRACES[numbers])


def test_traces_are_sliced_as_python_slices(cube):
    for start, stop in [(3, 9), (40, 99), (-2, None), (5, 5)]:
        np.testing.assert_array_equal(cube.traces(start, stop), TRACES[start:stop])


def test_a_trace_beyond_the_file_is_a_bad_argument(cube):
    with pytest.raises(ValueError, match="0 to 47"):
        cube.read([48])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses the allocation itself")
def test_a_request_beyond_the_memory_is_refused(cube):
    with pytest.raises(InputError, match="GB of memory"):
        cube.windows(COUNT, 0, 10**12)


def test_dead_traces_are_blank_and_their_neighbours_untouched(sgy):
    traces = TRACES.copy()
    traces[7] = 0
    traces[9, :50] = 0  # muted, but live
    survey = open_survey(make_cube(sgy, {29: 1 + (COUNT == 4)}, traces=traces))
    assert warned(survey, "dead", "1 trace")
    np.testing.assert_array_equal(survey.traces(), traces)
    for blank in (0, np.nan):
        traces[[4, 7]] = blank
        np.testing.assert_array_equal(survey.read(COUNT, blank=blank), traces)
        np.testing.assert_array_equal(survey.windows(COUNT, 10, 3, blank=blank), traces[:, 10:13])


@pytest.mark.parametrize("code", [5, 6])
def test_bad_samples_are_counted_zeroed_and_masked(sgy, code):
    traces = TRACES.copy()
    traces[[3, 3, 20], [0, 30, 59]] = [np.nan, np.inf, -np.inf]
    survey = open_survey(make_cube(sgy, traces=traces, code=code))
    assert warned(survey, "NaN or infinite: 3 samples in 2 traces")
    np.testing.assert_array_equal(survey.traces(), np.nan_to_num(traces, posinf=0, neginf=0))
    np.testing.assert_array_equal(np.isnan(survey.read(COUNT, blank=np.nan)), ~np.isfinite(traces))
    assert warned(survey, "3 samples in 2 traces")


def test_bad_samples_of_a_large_file_are_reported_once_they_are_met(sgy, monkeypatch):
    monkeypatch.setattr("tfgui.survey.segy.segy_survey._CHECKED_WHOLE", 2 * SAMPLES)
    traces = TRACES.copy()
    traces[[5, 6], 8] = np.nan
    survey = open_survey(make_cube(sgy, traces=traces))
    assert survey.warnings == []
    survey.read([5])
    assert warned(survey, "at least 1 sample")
    survey.check_samples()
    assert warned(survey, ": 2 samples")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be cut or removed")
@pytest.mark.parametrize(
    ("harm", "word"),
    [
        (os.remove, "removed"),
        (lambda path: os.truncate(path, 4000), "shortened"),
        (lambda path: os.utime(path, (1, 1)), "changed"),
    ],
)
def test_a_file_harmed_while_open_gives_a_message(sgy, harm, word):
    survey = open_survey(make_cube(sgy))
    harm(sgy)
    for use in (survey.traces, lambda: survey.windows([47, 3, 40], 5, 9), lambda: survey.headers([47, 2, 3])):
        with pytest.raises(InputError, match=f"{word}.*open it again"):
            use()


def test_opening_can_be_cancelled(sgy):
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        open_survey(make_cube(sgy), progress=cancel)
