import warnings

import numpy as np
import pytest
import segyio

from tests.batch.surveys import header_byte, patch, samples, trace_headers
from tests.survey.segy.test_odd_headers import COUNT, NOISE, REVISION_2, as_unix, with_extension, words
from tests.survey.segy_files import IL, TRACES, XL, make_cube, true_xy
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
        written = result.path
        del result  # Windows keeps an open file
        written.unlink()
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


@pytest.mark.parametrize("code", [3, 5])
def test_no_weighting_factor_is_left_to_rescale_a_result(tmp_path, out, code):
    source = open_survey(make_cube(tmp_path / "a.sgy", {169: 10}, code=code))
    with segyio.open(copy(source, out).path) as file:
        assert not file.attributes(169)[:].any()
        assert np.array_equal(file.trace.raw[:], TRACES / (1024 if code == 3 else 1))


def test_coordinates_of_extension_1_are_kept(tmp_path, out):
    with segyio.open(copy(open_survey(with_extension(tmp_path / "a.sgy")), out).path) as file:
        points = [file.attributes(byte)[:] / -file.attributes(71)[:] for byte in (181, 185)]
    np.testing.assert_allclose(points, true_xy(IL, XL), atol=0.006, rtol=0)


def test_float_coordinates_and_a_start_from_byte_105_are_kept(tmp_path, out):
    x, y = (words(each, "ieee") for each in true_xy(IL, XL))
    source = open_survey(make_cube(tmp_path / "a.sgy", {71: 1, 181: x, 185: y, 105: 800}), delay_byte=105)
    result = copy(source, out)
    assert (result.t0, result.geometry) == (0.8, source.geometry)


@pytest.mark.parametrize("order", "<>")
def test_seismic_unix_gives_standard_segy(tmp_path, out, order):
    result = copy(open_survey(as_unix(tmp_path / "a.sgy", TRACES, order)), out)
    with segyio.open(result.path, ignore_geometry=True) as file:
        assert (file.samples[0], file.samples[1]) == (200, 204)
        assert np.array_equal(file.attributes(21)[:], 101 + COUNT)
        assert np.array_equal(file.trace.raw[:], TRACES)


@pytest.mark.parametrize(
    ("made", "revision", "card"),
    [({}, 1, "SEG Y REV1"), ({"binary": REVISION_2}, 2, "SEG-Y_REV2.0"), ({"order": "<"}, 2, "SEG-Y_REV2.0")],
)
def test_a_result_states_one_revision_that_defines_it(tmp_path, out, made, revision, card):
    head = copy(open_survey(make_cube(tmp_path / "a.sgy", **made)), out).path.read_bytes()
    assert (head[3500], head[3501]) == (revision, 0)
    assert head[38 * 80 : 39 * 80].decode("cp037").rstrip() == f"C39 {card}"


def test_a_trailer_is_neither_copied_nor_claimed(tmp_path, out):
    path = make_cube(tmp_path / "a.sgy", binary={3513: ("Q", 48), 3529: ("i", -1), **REVISION_2})
    path.write_bytes(path.read_bytes() + NOISE)
    result = copy(open_survey(path), out)
    assert_same_survey(result, open_survey(path))
    assert not any(result.path.read_bytes()[3504:3600])
