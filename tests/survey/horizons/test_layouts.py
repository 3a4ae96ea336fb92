import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.survey.horizons.surveys import (
    CROSSLINE,
    INLINE,
    X,
    Y,
    Z,
    assert_reads,
    cps3,
    iesx,
    layouts,
    mesh,
    plane,
    rows,
    volume,
    zmap,
)
from tfgui import InputError
from tfgui.errors import Cancelled
from tfgui.survey.horizons import read_horizon, read_horizons
from tfgui.text import text_file

LAYOUTS = layouts()
PLAIN = LAYOUTS["lines"]
EAST, NORTH = np.arange(450700.0, 451750, 50), np.arange(6209950.0, 6210900, 40)
SAVINGS = {
    "as written": str.encode,
    "utf-8 mark": lambda content: content.encode("utf-8-sig"),
    "utf-16": lambda content: content.encode("utf-16"),
    "utf-16 without mark": lambda content: content.encode("utf-16-be"),
    "code page title": lambda content: ("Tøp Sånd, 2 May 2024\n\n" + content).encode("cp1252"),
    "dated": lambda content: f"2 May 2024\n651 points\n{content}".encode(),
    "crlf": lambda content: content.replace("\n", "\r\n").encode(),
    "cr": lambda content: content.replace("\n", "\r").encode(),
    "empty rows": lambda content: content.replace("\n", "\n\n").encode(),
    "trimmed": lambda content: re.sub(r"(?m)^ +", "", content).rstrip().encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_horizon_however_it_was_saved(read, layout, saving):
    horizon = read(SAVINGS[saving](LAYOUTS[layout]))
    assert_reads(horizon, Z)
    assert not horizon.doubtful


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_file_of_many_blocks_reads_like_one_block(read, layout, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK", 700)
    assert_reads(read(LAYOUTS[layout]), Z)


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if name not in ("csv", "zmap")])
def test_decimal_commas_are_understood(read, layout, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK", 3000)
    assert_reads(read(re.sub(r"(\d)\.(\d)", r"\1,\2", LAYOUTS[layout])), Z)


@pytest.mark.parametrize(
    ("row", "swap"),
    [
        ("{};{};{:.3f}", ""),
        ("{};{};{:.3f};;", ".,"),
        ("{}, {}, {:.3f}", ""),
        ("{}|{}|{:.3f}", ""),
        ('"{}"~"{}"~"{:.3f}"', ".,~,"),
        ("{}\t{}\t{:,.3f}", ""),
        ("{};{};{:,.3f}", ".,,."),
        ("{};{};{:,.3f}", ".,,\xa0"),
        ("{} {} -{:.3f}", "-\u2212"),
        ("{} {} {:.6E}", "ED"),
        ("{},{},({:.3f})", ""),
        ("{} {} {:.3f}-", "1１.．"),
        ("{} {} {:.3f} # checked", ""),
        ("Top Sand {} {} {:.3f}", ""),
        ("\t{}\t{}\t{:.3f}", ""),
    ],
)
def test_separators_and_number_styles_are_recognised(read, row, swap):
    assert_reads(read(rows(row, INLINE, CROSSLINE, Z).translate(str.maketrans(swap[::2], swap[1::2]))), Z)


def test_a_comma_before_three_digits_is_settled_by_the_other_rows(read):
    z = np.round(Z) - 500
    assert_reads(read(rows("{}\t{}\t{:,.0f}", INLINE, CROSSLINE, z)), z)
    assert_reads(read(rows("{}\t{}\t{:.3f}", INLINE, CROSSLINE, z / 1000).replace(".", ",")), z)


def test_commas_that_may_be_both_separators_and_decimals_are_not_read_silently(read):
    content = rows("{},{},{:.1f}", INLINE, CROSSLINE, Z).replace(".", ",")
    assert read(content).doubtful
    with pytest.raises(InputError, match="3 headings but 4 columns"):
        read("Inline,Crossline,Z\n" + content)


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("TWT (ms);Xline;Inline", (Z, CROSSLINE, INLINE)),
        ("Point;Northing [m];Easting [m];Amplitude;Time", (np.arange(Z.size), Y, X, Z + 99, Z)),
    ],
)
def test_headings_name_the_columns_in_any_order(read, heading, columns):
    horizon = read(f"{heading}\n" + rows(";".join(["{}"] * len(columns)), *columns))
    assert_reads(horizon, Z)
    assert not horizon.doubtful


@pytest.mark.parametrize(
    "columns", [(CROSSLINE, INLINE, Z), (Y, X, Z), (np.arange(Z.size), INLINE, CROSSLINE, Z), (Z, X, Y)]
)
def test_columns_in_an_unusual_order_are_found_but_doubted(read, columns):
    horizon = read(rows(" ".join(["{}"] * len(columns)), *columns))
    assert_reads(horizon, Z)
    assert horizon.doubtful


def test_an_attribute_is_not_taken_for_z_silently(read):
    assert read("Inline Crossline Amplitude\n" + PLAIN).doubtful


@pytest.mark.parametrize(("separator", "blank"), [(",", ""), (" ", "NaN"), (" ", ""), (";", "#N/A")])
def test_a_file_may_start_with_many_blank_z(read, monkeypatch, separator, blank):
    monkeypatch.setattr(text_file, "BLOCK", 700)
    content = rows(
        separator.join(["{}"] * 3), INLINE, CROSSLINE, np.where(INLINE < 220, blank, Z.astype(str))
    )
    assert_reads(read(content), np.where(INLINE < 220, np.nan, Z))


def test_a_row_of_totals_is_not_a_horizon(read, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK", 700)
    assert not read(LAYOUTS["opendtect-named"] + "Total\t143220\t426405\t976500\n").doubtful


def test_columns_can_be_chosen(read):
    content = rows("{} {} {} {}", Z, Z + 80, CROSSLINE, INLINE)
    horizon = read(content, position_columns=(4, 3), z_column=2)
    assert_reads(horizon, Z + 80)
    assert not horizon.doubtful
    with pytest.raises(InputError, match="no column 9"):
        read(content, z_column=9)


def test_line_numbers_that_disagree_with_coordinates_are_doubted(read):
    renumbered = rows("{} {} {} {} {}", INLINE + 1000, CROSSLINE, X, Y, Z)
    assert_reads(read(renumbered), Z)
    shifted = rows("{} {} {} {} {}", INLINE + 3, CROSSLINE, X, Y, Z)
    assert "3 traces" in read(shifted).doubts[0]
    assert_reads(read(shifted, positions="xy"), Z)


@pytest.mark.parametrize("layout", ["decisionspace", "opendtect-bare", "charisma", "iesx"])
def test_a_survey_without_coordinates_uses_the_line_numbers(read, tmp_path, layout):
    assert_reads(read(LAYOUTS[layout], on=volume(tmp_path, to_xy=None)), Z)


@pytest.mark.parametrize(
    "content",
    [
        rows('"Top"\t{}\t{}\t{}', INLINE, CROSSLINE, Z)
        + rows('"Base"\t{}\t{}\t{}', INLINE, CROSSLINE, Z + 80),
        "Inline,Crossline,Top,Base\n" + rows("{},{},{},{}", INLINE, CROSSLINE, Z, Z + 80),
        f"Top\n{PLAIN}\nBase\n" + rows("{} {} {}", INLINE, CROSSLINE, Z + 80),
        f"# Horizon: Top\n{PLAIN}# Horizon: Base\n" + rows("{} {} {}", INLINE, CROSSLINE, Z + 80),
        iesx("Top", X, Y, Z, INLINE, CROSSLINE) + iesx("Base", X, Y, Z + 80, INLINE, CROSSLINE),
        "".join(
            zmap(EAST, NORTH, plane(*mesh(EAST, NORTH)) + dz, name=n) for n, dz in [("Top", 0), ("Base", 80)]
        ),
    ],
    ids=["named rows", "side by side", "titles", "comments", "iesx", "zmap"],
)
def test_a_file_may_hold_several_horizons(read, content):
    top, base = read(content, reader=read_horizons)
    assert (top.name, base.name) == ("Top", "Base")
    assert_reads(top, Z)
    assert_reads(base, Z + 80)
    assert "Base" in read(content).doubts[0]
    assert_reads(read(content, name="Base"), Z + 80)
    with pytest.raises(InputError, match="It has Top, Base"):
        read(content, name="Middle")


def test_a_horizon_that_misses_the_survey_is_reported_on_the_others(read):
    content = LAYOUTS["opendtect-named"] + '"Far"\t1\t1\t1500\n'
    (horizon,) = read(content, reader=read_horizons)
    assert "Far lies outside" in horizon.doubts[0]


def test_iesx_fields_may_touch(read, tmp_path):
    survey = volume(tmp_path, xlines=CROSSLINE[0] + 10000, to_xy=None)
    assert_reads(read(iesx("Top", X, Y, -Z, INLINE, CROSSLINE + 10000, segment=100), on=survey), Z)


def test_the_order_of_a_cps3_grid_is_found_or_can_be_set(read):
    content = cps3(EAST, NORTH, plane(*mesh(EAST, NORTH)), by_rows=True)
    assert_reads(read(content), Z)
    assert np.abs(read(content, grid_order="columns").times * 1000 - Z).max() > 5
    square = EAST[0] + 50 * np.arange(len(NORTH))
    assert read(cps3(square, NORTH, plane(*mesh(square, NORTH)))).doubtful


def test_a_cps3_grid_may_give_its_geometry_in_comments(read):
    comments = (
        f"! Rows: 24 Columns: 21\n! Xmin: {EAST[0]} Xmax: {EAST[-1]} Ymin: {NORTH[0]} Ymax: {NORTH[-1]}\n"
    )
    assert_reads(read(comments + re.sub("FS(LIMI|NROW).*\n", "", LAYOUTS["cps3"])), Z)


def test_zmap_fields_may_touch_or_imply_their_decimals(read):
    touching = re.sub(r" {6}(?=1\d{3}\.)", "", LAYOUTS["zmap"]).replace("15, -", "9, -")
    assert_reads(read(touching), Z)
    head, values = LAYOUTS["zmap"].split("@\n")
    assert_reads(read(f"{head}@\n{values.replace('.', '')}"), Z)


def test_a_damaged_row_is_named_or_skipped_on_request(read):
    content = PLAIN.replace("210 642 ", "210 64Z ")
    with pytest.raises(InputError, match=r"Line 3 of top\.txt, “210 64Z"):
        read(content)
    horizon = read(content, skip_bad_rows=True)
    assert horizon.picks == Z.size - 1
    assert "Skipped 1 damaged row, from line 3." in horizon.assumed


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Dear Sir,\nplease find the horizon attached.\n", "no rows of numbers"),
        (bytes(range(256)) * 9, "not text"),
        (b"PK\x03\x04sheet", "spreadsheet"),
        ("# Inline Crossline\n210 640\n211 640\n", "no Z column"),
        (rows("{} {} {} {}", X, Y, INLINE, CROSSLINE), "no Z column"),
        (rows("{} {} {} {}", INLINE, CROSSLINE, X, Y), "no Z column"),
        ('"Top"\t210\t640\tabout 1500\n' + LAYOUTS["opendtect-named"], "Line 1 of"),
        ("210 1500.5\n211 1500.5\n", "only a 2D line"),
        (LAYOUTS["zmap"][:-200], "cut short"),
        (LAYOUTS["irap"] + "1500.0\n", "holds 2,201 values where its header promises 2,200"),
        (LAYOUTS["zmap"].replace("24, 21,", "2000000000, 2000000000,"), "cannot hold"),
        (LAYOUTS["irap"].replace("-996 55", "-996 -55"), "cannot hold"),
        (LAYOUTS["cps3"].replace("FSNROW 24 21", "FSNROW 9e9 21"), "cannot hold"),
        ("".join(f"H{n} 210 640 1500\n" for n in range(600)), "more than 500 horizons"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_file_that_cannot_be_read_says_why(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_missing_or_oversized_file_and_a_bad_option_say_why(read, survey, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="Cannot read"):
        read_horizon(tmp_path / "gone.txt", survey)
    with pytest.raises(InputError, match="not a file"):
        read_horizon(tmp_path, survey)
    with pytest.raises(InputError, match="another encoding"):
        read(PLAIN, encoding="runes")
    with pytest.raises(ValueError, match="z_unit"):
        read(PLAIN, z_unit="fathoms")
    monkeypatch.setattr("tfgui.limits.HORIZON_GB", 1e-7)
    with pytest.raises(InputError, match="limited to"):
        read(PLAIN)


def test_reading_reports_progress_and_can_be_cancelled(read, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK", 700)
    seen = []
    read(PLAIN, progress=seen.append)
    assert len(seen) > 10 and seen == sorted(seen) and seen[-1] == pytest.approx(1)

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        read(PLAIN, progress=cancel)


JUNK = st.sampled_from(
    [*b"nan inf 1e308 -1e20 1e-300 0 - , ; \" ' @ # 99999999999 EOD".split(), b"\n", b" ", b""]
)
DAMAGE = st.tuples(
    st.integers(0, 400) | st.integers(0, 9000), st.integers(0, 30), JUNK | st.binary(max_size=6)
)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=25)
@given(
    damage=st.lists(DAMAGE, min_size=1, max_size=3), cut=st.none() | st.integers(0, 900), skip=st.booleans()
)
def test_a_damaged_file_gives_a_horizon_or_an_input_error(read, layout, damage, cut, skip):
    content = bytearray(LAYOUTS[layout].encode()[:cut])
    for at, length, junk in damage:
        content[at : at + length] = junk
    try:
        horizon = read(bytes(content), skip_bad_rows=skip)
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert horizon.times.shape == Z.shape and horizon.picks and not np.isinf(horizon.times).any()
