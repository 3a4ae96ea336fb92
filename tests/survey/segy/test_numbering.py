import numpy as np
import pytest

from tests.survey.segy_files import (
    CUBE,
    IL,
    ILINES,
    TRACES,
    XL,
    XLINES,
    make,
    make_cube,
    seismic,
    true_xy,
    warned,
)
from tfgui.survey import open_survey
from tfgui.text.questions import Question

COUNT = np.arange(len(TRACES))
RAGGED = np.flatnonzero(((IL - 10) + (XL - 200) > 2) & ~((IL == 13) & (XL == 204)))
RECORDS, CHANNELS = np.repeat([7, 8, 11, 12], 12), np.tile(np.arange(1, 13), 4)


def assert_is_the_cube(survey):
    assert survey.kind == "3d"
    np.testing.assert_array_equal(survey.ilines, ILINES)
    np.testing.assert_array_equal(survey.xlines, XLINES)
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE)


@pytest.mark.parametrize(
    "order",
    [np.lexsort((IL, XL)), COUNT[::-1], np.lexsort((-XL, IL)), np.random.default_rng(0).permutation(COUNT)],
    ids=["by crossline", "backwards", "crosslines down", "shuffled"],
)
def test_the_order_of_the_traces_does_not_change_the_cube(sgy, order):
    survey = open_survey(make_cube(sgy, take=order))
    assert_is_the_cube(survey)
    assert survey.warnings == []
    np.testing.assert_array_equal(survey.traces(), TRACES[order])


def test_stepped_numbers_are_kept_and_a_missing_line_stays_blank(sgy):
    take = np.flatnonzero(IL != 11)
    survey = open_survey(make_cube(sgy, {189: 4 * IL[take], 193: 1000 - 3 * XL[take]}, take=take))
    np.testing.assert_array_equal(survey.ilines, 4 * ILINES)
    np.testing.assert_array_equal(survey.xlines, 1000 - 3 * XLINES[::-1])
    assert (survey.grid[1] == -1).all()
    np.testing.assert_array_equal(survey.read(survey.grid[2]), CUBE[2, ::-1])
    assert survey.geometry.spacing == pytest.approx((25 / 4, 12.5 / 3), rel=1e-3)


def test_a_ragged_outline_leaves_holes(sgy):
    survey = open_survey(make_cube(sgy, take=RAGGED))
    expected = np.full_like(TRACES, np.nan)
    expected[RAGGED] = TRACES[RAGGED]
    np.testing.assert_array_equal(survey.read(survey.grid.ravel(), blank=np.nan), expected)
    assert warned(survey, "missing at 7 of")
    assert not survey.doubtful


def test_padding_traces_without_numbers_are_left_off_the_map(sgy):
    padding = ~np.isin(COUNT, RAGGED)
    blanked = {byte: np.where(padding, 0, each) for byte, each in ((189, IL), (193, XL))}
    survey = open_survey(make_cube(sgy, blanked))
    np.testing.assert_array_equal(survey.grid.ravel(), np.where(padding, -1, COUNT))
    assert warned(survey, "7 traces")


def test_line_zero_is_a_line(sgy):
    survey = open_survey(make_cube(sgy, {189: IL - 10, 193: XL - 200}))
    np.testing.assert_array_equal(survey.grid.ravel(), COUNT)


@pytest.mark.parametrize("xy", [(73, 77), (181, 185), None])
@pytest.mark.parametrize("lines", [(5, 21), (9, 21), (17, 13), (221, 21), (9, 13)])
def test_line_numbers_are_found_at_other_bytes(sgy, lines, xy):
    counters = {byte: COUNT + 1 for byte in (1, 5) if byte not in lines}
    stacked = {3229: 4} if lines == (9, 13) else {}  # or else they are shots
    survey = open_survey(make_cube(sgy, counters, lines=lines, xy=xy, binary=stacked))
    assert_is_the_cube(survey)
    assert warned(survey, f"bytes {lines[0]} and {lines[1]}")
    assert survey.doubtful == (xy is None)


def test_the_pair_that_is_linear_in_the_coordinates_wins(sgy):
    scrambled = np.random.default_rng(0).permutation(COUNT)
    assert_is_the_cube(open_survey(make_cube(sgy, {189: IL[scrambled], 193: XL[scrambled]}, lines=(221, 21))))


def test_line_numbers_at_any_bytes_can_be_named(sgy):
    make_cube(sgy, lines=(233, 51), xy=(201, 205))
    assert open_survey(sgy).doubtful
    survey = open_survey(sgy, iline_byte=233, xline_byte=51, x_byte=201, y_byte=205)
    assert_is_the_cube(survey)
    assert survey.warnings == []
    assert survey.geometry.spacing == pytest.approx((25, 12.5), rel=1e-3)


def test_naming_bytes_that_hold_no_grid_is_questioned(sgy):
    assert "do not number a grid" in open_survey(make_cube(sgy), iline_byte=41, xline_byte=45).doubts[0]
    with pytest.raises(Question, match="same in every trace"):
        open_survey(sgy, iline_byte=41, xline_byte=45, kind="3d")


def test_numbers_that_would_span_a_vast_empty_grid_are_refused(sgy):
    make_cube(sgy, {189: np.where(IL > 12, IL + 900_000, IL)})
    with pytest.raises(Question, match=r"vast, empty grid.*--iline-byte"):
        open_survey(sgy)


@pytest.mark.parametrize("counter", [{}, {5: np.arange(1, 51)}])
def test_duplicate_positions_are_reported_and_the_first_live_trace_is_shown(sgy, counter):
    take = np.r_[COUNT, 3, 9]
    survey = open_survey(make_cube(sgy, {29: 1 + (np.arange(50) == 9), 21: XL[take], **counter}, take=take))
    assert survey.doubtful
    assert warned(survey, "Duplicate", "2 traces")
    assert (survey.grid.flat[3], survey.grid.flat[9]) == (3, 49)


@pytest.mark.parametrize("lines", [(189, 193), (5, 21)])
@pytest.mark.parametrize("by_offset", [False, True])
def test_several_offsets_in_one_place_are_prestack_and_a_stack_is_requested(sgy, by_offset, lines):
    repeat, other = (np.tile, np.repeat) if by_offset else (np.repeat, np.tile)
    make_cube(sgy, {37: other([100, 200, 300], len(COUNT))}, take=repeat(COUNT, 3), lines=lines)
    survey = open_survey(sgy)
    assert (survey.kind, survey.grid.shape) == ("gathers", (48, 3))
    assert warned(survey, "prestack", "need a stack")
    assert (survey.offsets(survey.grid) == [100, 200, 300]).all()
    with pytest.raises(Question, match="Export a stack"):
        open_survey(sgy, kind="3d")


@pytest.mark.parametrize("lines", [(189, 193), (5, 21)])
@pytest.mark.parametrize("xy", [(181, 185), None])
def test_a_stack_that_keeps_some_offset_in_its_headers_is_still_a_volume(sgy, lines, xy):
    assert_is_the_cube(
        open_survey(make_cube(sgy, {37: 100 + COUNT % 7}, lines=lines, xy=xy, binary={3229: 0 if xy else 4}))
    )


@pytest.mark.parametrize(
    "lines",
    [
        {},
        {189: 5, 193: 5},
        {189: 100 + COUNT, 193: 300 + COUNT},
        {189: 100 + COUNT // 2, 193: 300 + (COUNT + 1) // 2},
    ],
    ids=["zero", "constant", "together", "staircase"],
)
def test_a_2d_line_is_one_section_by_cdp(sgy, lines):
    survey = open_survey(make(sgy, TRACES, {21: 500 - 2 * COUNT, 5: COUNT + 1, **lines}))
    assert (survey.kind, survey.trace_label, survey.warnings) == ("2d", "CDP", [])
    np.testing.assert_array_equal(survey.xlines, np.arange(406, 501, 2))
    np.testing.assert_array_equal(survey.read(survey.grid[0]), TRACES[::-1])


def test_a_2d_line_without_numbers_is_in_trace_order(sgy):
    survey = open_survey(make(sgy, TRACES))
    assert (survey.kind, survey.trace_label) == ("2d", "Trace")
    assert warned(survey, "file order")
    np.testing.assert_array_equal(survey.grid, [COUNT])


def test_a_line_cut_from_a_volume_keeps_its_numbers(sgy):
    inline = open_survey(make_cube(sgy, take=IL == 12))
    assert (inline.kind, inline.line_label, *inline.ilines) == ("2d", "Inline", 12)
    np.testing.assert_allclose(inline.xy(inline.grid[0]), true_xy(12, XLINES), atol=0.01, rtol=0)
    crossline = open_survey(make_cube(sgy.with_stem("other"), take=XL == 203))
    assert (crossline.line_label, crossline.trace_label, *crossline.ilines) == ("Crossline", "Inline", 203)
    np.testing.assert_array_equal(crossline.xlines, ILINES)


@pytest.mark.parametrize(
    "more",
    [{}, {21: CHANNELS + 2 * RECORDS}, {21: COUNT + 1}, {17: RECORDS}, {189: RECORDS, 193: CHANNELS}],
    ids=["bare", "rolling cdps", "counted cdps", "source points", "line numbers"],
)
def test_shot_gathers_are_not_mistaken_for_a_grid(sgy, more):
    survey = open_survey(make(sgy, TRACES, {9: RECORDS, 13: CHANNELS, 37: 50 * CHANNELS - 325, **more}))
    assert (survey.kind, survey.line_label, survey.trace_label) == ("gathers", "Shot", "Channel")
    assert warned(survey, "unstacked")
    np.testing.assert_array_equal(survey.ilines, [7, 8, 11, 12])
    np.testing.assert_array_equal(survey.grid.ravel(), COUNT)
    np.testing.assert_array_equal(survey.offsets(survey.grid[2]), np.arange(-275, 276, 50))


def test_shots_of_unequal_fold_and_no_offsets_are_gathers(sgy):
    survey = open_survey(make(sgy, TRACES[:-5], {9: RECORDS, 13: CHANNELS}))
    assert survey.kind == "gathers"
    assert (survey.grid[-1, -5:] == -1).all()
    assert survey.offsets(survey.grid[0]) is None


@pytest.mark.parametrize(("unit", "metres"), [(1, 1), (2, 0.3048)])
def test_offsets_come_from_coordinates_with_their_sign(sgy, unit, metres):
    along = 10 * np.arange(-4, 8)
    fields = {71: -10, 73: 5000, 77: 9000, 81: 5000 - 6 * along, 85: 9000 + 8 * along}
    survey = open_survey(make(sgy, seismic(12), fields, binary={3255: unit}))
    assert survey.kind == "gathers"
    np.testing.assert_allclose(survey.offsets(survey.grid[0]), along * metres)


@pytest.mark.parametrize(("kind", "shape"), [("2d", (1, 48)), ("gathers", (6, 8)), ("3d", (6, 8))])
def test_the_user_can_set_the_kind(sgy, kind, shape):
    survey = open_survey(make_cube(sgy, {9: IL}), kind=kind)
    assert (survey.kind, survey.grid.shape) == (kind, shape)


def test_options_stated_in_the_text_header_yield_to_the_users(sgy):
    cards = ["Open with: iline_byte=233", "Open with: xline_byte=51", "Open with: x_byte=999"]
    make_cube(sgy, lines=(233, 51), text="".join(card.ljust(80) for card in cards).ljust(3200).encode())
    assert_is_the_cube(open_survey(sgy))
    np.testing.assert_array_equal(open_survey(sgy, iline_byte=51, xline_byte=233).ilines, XLINES)


def test_a_volume_whose_line_numbers_are_not_found_is_not_passed_off_as_a_line(sgy):
    survey = open_survey(make_cube(sgy, {21: COUNT + 1}, lines=(233, 51)))
    assert "cover an area" in survey.doubts[0]
