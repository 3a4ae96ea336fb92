import warnings

import numpy as np
import pytest
import segyio

from tests.batch.surveys import header_byte, patch, samples, trace_headers
from tfgui import InputError, open_survey
from tfgui.batch import decompose, filter_survey
from tfgui.filters.recipes import Masking

UNCHANGED = Masking()


def copy(survey, out):
    return open_survey(filter_survey(survey, UNCHANGED, out / "copy.sgy")[0])


def assert_same_survey(result, source):
    for fact in ("kind", "domain", "n_traces", "n_samples", "line_bytes", "xy_bytes"):
        assert getattr(result, fact) == getattr(source, fact), (source.name, fact)
    assert (result.dt, result.t0) == pytest.approx((source.dt, source.t0), rel=1e-9), source.name
    numbers = np.arange(source.n_traces)
    for array in ("ilines", "xlines", "grid"):
        assert np.array_equal(getattr(result, array), getattr(source, array)), (source.name, array)
    assert np.array_equal(result.read(numbers), source.read(numbers)), source.name


def in_segyio(survey):
    """Its start time, trace count and sorting there, or None if it does not open."""
    for strict in (True, False):
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                segyio.open(survey.path, endian=survey.layout.endian, ignore_geometry=not strict) as file,
            ):
                return file.samples[0], file.tracecount, len(file.samples), file.sorting
        except (RuntimeError, ValueError, OSError):
            pass
    return None


def test_every_public_file_reopens_as_the_same_survey_here_and_in_segyio(data, out):
    copied = 0
    for path in sorted(data.glob("*/*.sgy")):
        try:
            source = open_survey(path)
        except InputError:
            continue
        result = copy(source, out)
        assert_same_survey(result, source)
        theirs = in_segyio(source)
        if theirs and theirs[1:3] == (source.n_traces, source.n_samples):
            assert in_segyio(result) == theirs, path.name
        with segyio.open(result.path, endian=result.layout.endian, ignore_geometry=True) as file:
            assert np.array_equal(file.trace.raw[:], source.read(np.arange(source.n_traces))), path.name
        result.path.unlink()
        copied += 1
    assert copied > 50


@pytest.mark.parametrize("dt", [0.002, 0.0000625, 0.08])
def test_an_interval_given_by_the_user_is_written(survey, out, dt):
    source = open_survey(survey.path, dt=dt)
    assert_same_survey(copy(source, out), source)


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_depth_stays_depth_and_is_never_named_in_hertz(survey, out, unit):
    source = open_survey(survey.path, domain=unit)
    (path,) = decompose(source, out, [25])
    result = open_survey(path)
    assert (result.domain.z_unit, result.dt, result.t0) == (unit, source.dt, source.t0)
    assert path.name.endswith("_25cycles-per-km.sgy")
    assert "Hz" not in result.text_header


def test_line_numbers_at_the_users_bytes_are_found_again(survey, out):
    source = open_survey(survey.path, iline_byte=193, xline_byte=189)
    assert source.grid.shape == (20, 6)
    assert_same_survey(copy(source, out), source)


def test_traces_with_different_delays_keep_their_times(survey, out):
    before = samples(survey.path)
    patch(survey.path, header_byte(4, 109), (208).to_bytes(2))
    result = copy(open_survey(survey.path), out)
    with segyio.open(result.path) as file:
        assert set(file.attributes(109)[:]) == {200}
        assert np.array_equal(file.trace[4], np.r_[0, 0, before[4]])
        assert np.array_equal(file.trace[5], np.r_[before[5], 0, 0])


def test_a_truncated_source_gives_its_whole_traces(survey, tmp_path, out):
    (tmp_path / "cut.sgy").write_bytes(survey.path.read_bytes()[:-100])
    result = copy(open_survey(tmp_path / "cut.sgy"), out)
    assert np.array_equal(trace_headers(result.path), trace_headers(survey.path)[:-1])
