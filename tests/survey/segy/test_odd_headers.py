"""Headers as real programs write them, and the right reading of each."""

import struct

import numpy as np
import pytest

from tests.survey.segy_files import (
    CUBE,
    IL,
    ILINES,
    SAMPLES,
    TRACES,
    XL,
    XLINES,
    ibm_word,
    make,
    make_cube,
    seismic,
    true_xy,
    warned,
)
from tfgui import InputError
from tfgui.survey import open_survey

COUNT = np.arange(len(TRACES))
REVISION_2 = {3501: ("B", 2)}


def cards(*lines):
    return "".join(f"C{n:2} {line}".ljust(80) for n, line in enumerate(lines, 1)).ljust(3200).encode("cp037")


@pytest.mark.parametrize(
    "lines",
    [
        ["SEGY OUTPUT FROM Petrel", "Depth min: -2500.00 max: -2000.00 delta: 500.00"],
        ["Depth increment (m): 4"],
        ["First depth 1000", "Z unit: ft"],
        ["Survey 12; depth max 3000"],
    ],
)
def test_a_stated_depth_axis_raises_the_question(sgy, lines):
    assert "depth" in open_survey(make_cube(sgy, text=cards(*lines))).doubts[0]


@pytest.mark.parametrize(
    "lines",
    [["Time min: -2500.00 max: -2000.00 delta: 500.00"], ["Water depth min: 80 m"], ["Cable depth max 9 m"]],
)
def test_the_depth_of_other_things_raises_none(sgy, lines):
    assert not open_survey(make_cube(sgy, text=cards(*lines))).doubtful


def words(values, form):
    if form == "ibm":
        return np.array([ibm_word(value) for value in values], np.uint32).view(np.int32)
    return np.asarray(values, np.float32).view(np.int32)


@pytest.mark.parametrize("scalar", [0, 1, -100])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("form", ["ieee", "ibm"])
def test_coordinates_stored_as_floats_give_the_true_bins(sgy, form, order, scalar):
    x, y = 451_000 + 25.0 * (XL - 200), 6_210_000 + 25.0 * (IL - 10)
    survey = open_survey(make_cube(sgy, {71: scalar, 181: words(x, form), 185: words(y, form)}, order=order))
    assert survey.frame.bin == pytest.approx((25, 25))
    np.testing.assert_allclose(survey.xy(COUNT), (x, y), atol=0.5)
    assert warned(survey, "floats")


@pytest.mark.parametrize("scalar", [100, -10_000])
def test_implausible_coordinates_warn(sgy, scalar):
    assert warned(open_survey(make_cube(sgy, {71: scalar})), "implausible")


@pytest.mark.parametrize("filler", [0x40, 0x20, 0xFF])
def test_filler_in_the_binary_header_has_no_say(sgy, filler):
    binary = {3217: 2000, 3261: ("240s", bytes([filler]) * 240), **REVISION_2}
    survey = open_survey(make_cube(sgy, {117: 2000}, binary=binary))
    assert (survey.dt, survey.n_samples, survey.warnings) == (0.002, SAMPLES, [])


@pytest.mark.parametrize("code", [2, 3])
def test_integers_are_scaled_by_their_weighting_factor(sgy, code):
    factors = 3 * (COUNT % 2)
    survey = open_survey(make_cube(sgy, {169: factors}, traces=TRACES * 2.0 ** factors[:, None], code=code))
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE)
    np.testing.assert_array_equal(survey.windows(survey.grid, 10, 5), CUBE[..., 10:15])


@pytest.mark.parametrize("code", [1, 5])
def test_floats_are_not(sgy, code):
    survey = open_survey(make_cube(sgy, {169: 3 * (COUNT % 2)}, code=code))
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE)


def test_auxiliary_traces_are_blank_and_counted(sgy):
    codes = np.ones(len(TRACES))
    codes[[5, 9, 30]] = 3, 4, 6
    survey = open_survey(make_cube(sgy, {29: codes}))
    np.testing.assert_array_equal(survey.read(COUNT, np.nan), np.where(codes[:, None] == 1, TRACES, np.nan))
    assert warned(survey, "auxiliary", "3 traces")


@pytest.mark.parametrize("delays", [np.linspace(200, 2000, 19), np.repeat([200, 2000], 5)])
def test_each_trace_down_a_slope_keeps_its_time(sgy, delays):
    traces = np.zeros((len(delays), 4000))
    traces[:, 500] = 1
    fields = {21: 1 + np.arange(len(delays)), 109: delays, 117: 40}
    survey = open_survey(make(sgy, traces, fields, binary={3217: 40}))
    np.testing.assert_allclose(survey.times[survey.read(survey.grid[0]).argmax(axis=1)], delays / 1000 + 0.02)


@pytest.mark.parametrize("lag", [1200, -1200])
def test_a_start_only_in_byte_105_is_offered(sgy, lag):
    survey = open_survey(make_cube(sgy, {105: lag}))
    assert survey.t0 == 0
    assert "byte 105" in survey.doubts[0] and "1200 ms" in survey.doubts[0]
    chosen = open_survey(sgy, delay_byte=105)
    assert (chosen.t0, chosen.doubts) == (1.2, [])
    assert not open_survey(make_cube(sgy.with_stem("both"), {105: lag, 109: 1200})).doubtful


@pytest.mark.parametrize("trace", [0, 20, 47])
@pytest.mark.parametrize(
    ("byte", "stray"), [(189, 99_999), (193, 99_999), (189, -2_000_000_000), (193, 0), (189, 500)]
)
def test_a_stray_line_number_leaves_the_true_lines(sgy, byte, stray, trace):
    survey = open_survey(make_cube(sgy, {byte: np.where(trace == COUNT, stray, IL if byte == 189 else XL)}))
    assert (survey.ilines.tolist(), survey.xlines.tolist()) == (ILINES.tolist(), XLINES.tolist())
    np.testing.assert_array_equal(survey.grid.ravel(), np.where(trace == COUNT, -1, COUNT))
    assert warned(survey, "1 stray trace", str(stray))
    np.testing.assert_allclose(survey.geometry.to_xy(IL, XL), true_xy(IL, XL), atol=0.02)


def test_a_line_with_one_cdp_twice_keeps_its_numbers(sgy):
    cdps = np.sort(np.r_[1001:1050, 1020])
    survey = open_survey(make(sgy, seismic(50), {21: cdps}))
    assert (survey.kind, survey.xlines.tolist()) == ("2d", list(range(1001, 1050)))
    assert warned(survey, "Duplicate", "1020")


def as_unix(sgy, traces, order, suffix=".su"):
    make(
        sgy, traces, {1: 1 + np.arange(len(traces)), 21: 101 + np.arange(len(traces)), 109: 200}, order=order
    )
    sgy.with_suffix(suffix).write_bytes(sgy.read_bytes()[3600:])
    return sgy.with_suffix(suffix)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("count", "samples"), [(30, 60), (30, 257), (1, 100), (2, 20)])
def test_seismic_unix_opens_in_either_byte_order(sgy, order, count, samples):
    traces = seismic(count, samples)
    survey = open_survey(as_unix(sgy, traces, order, ".su" if count < 30 else ".dat"))
    assert (survey.dt, survey.t0, survey.xlines[0]) == (0.004, 0.2, 101)
    np.testing.assert_array_equal(survey.read(survey.grid[0]), traces)


def test_a_damaged_seismic_unix_file_is_named_as_one(sgy):
    sgy.with_suffix(".su").write_bytes(np.random.default_rng(0).bytes(9000))
    with pytest.raises(InputError, match="Seismic Unix"):
        open_survey(sgy.with_suffix(".su"))


TEXT = "((SEG: EndText))".ljust(3200).encode("cp037")
NOISE = np.random.default_rng(1).bytes(6400)


@pytest.mark.parametrize(
    ("stanzas", "stated", "trailer"),
    [(-1, 48, TEXT), (-1, 48, NOISE), (2, 48, NOISE), (2, 0, NOISE), (-1, 0, TEXT), (0, 48, NOISE[:1000])],
    ids=range(6),
)
def test_a_trailer_is_not_read_as_traces(sgy, stanzas, stated, trailer):
    make_cube(sgy, binary={3513: ("Q", stated), 3529: ("i", stanzas), **REVISION_2})
    sgy.write_bytes(sgy.read_bytes() + trailer)
    survey = open_survey(sgy)
    assert (survey.n_traces, survey.warnings) == (48, [])
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE)


def with_extension(sgy, order=">"):
    """Coordinates only in trace header extension 1."""
    content = bytearray(
        make_cube(sgy, xy=None, extra=1, order=order, binary={3507: 1, **REVISION_2}).read_bytes()
    )
    for number, point in enumerate(zip(*true_xy(IL, XL), strict=True)):
        start = 3600 + number * (480 + 4 * SAMPLES) + 240
        struct.pack_into(order + "2d", content, start + 160, *point)
        content[start + 232 : start + 240] = b"SEG00001"
    sgy.write_bytes(content)
    return sgy


@pytest.mark.parametrize("order", "<>")
def test_coordinates_in_extension_1_are_read(sgy, order):
    survey = open_survey(with_extension(sgy, order))
    np.testing.assert_allclose(survey.xy(COUNT), true_xy(IL, XL), atol=0.006, rtol=0)
    assert survey.frame.bin == pytest.approx((25, 12.5), rel=1e-3)


def test_petrels_square_brackets(sgy):
    text = cards("X (m)").replace("(".encode("cp037"), b"\xad").replace(")".encode("cp037"), b"\xbd")
    assert "X [m]" in open_survey(make_cube(sgy, text=text)).text_header


def test_a_zero_in_extension_1_beside_a_coordinate_is_a_coordinate(data):
    survey = open_survey(data / "segy-formats" / "rotated-small-rev2.sgy")
    assert survey.frame.bin == pytest.approx((21, 21))
