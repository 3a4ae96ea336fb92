"""Horizons whose vertical domain, or unit of X and Y, is not the survey's."""

import numpy as np
import pytest

from tests.survey.horizons.surveys import (
    CROSSLINE,
    INLINE,
    X,
    Y,
    Z,
    assert_reads,
    layouts,
    mesh,
    plane,
    rows,
    volume,
    zmap,
)
from tfgui import InputError, read_horizon

LINES = rows("{} {} {:.3f}", INLINE, CROSSLINE, Z)
OPENWORKS = "#\n# Export file created May/03/2018\n#\nSURVEY01\nTop_Sand\nABC\n{}\n\n"


@pytest.mark.parametrize(
    ("content", "word"),
    [
        (OPENWORKS.format("DEPTH") + LINES, "DEPTH"),
        ("# Creation time: noon\n# Domain: Depth\n" + LINES, "Depth"),
        ("Top Sand, TVDSS\n" + LINES, "TVDSS"),
        ("Inline Crossline TVD\n" + LINES, "TVD"),
        ("# Converted from time\nIL XL Depth\n" + LINES, "Depth"),
        (rows("Top_Sand_depth {} {} {}", INLINE, CROSSLINE, Z), "depth"),
        (layouts()["zmap"].replace("TopSand", "TopSandDepth"), "Depth"),
        (layouts()["cps3"].replace("TopSand", "Top TVDSS"), "TVDSS"),
    ],
    ids=range(8),
)
def test_depth_on_a_survey_in_time_is_doubted_by_its_word(read, content, word):
    (doubt,) = read(content).doubts
    assert "in depth" in doubt and f"“{word}”" in doubt
    assert not read(content, z_unit="ms").doubts


@pytest.mark.parametrize(
    "head",
    [
        OPENWORKS.format("TIME"),
        "# Water depth 120 m\n",
        "# Picked on the depth migration\n",
        "# Depth converted to time\n",
        "IL XL Depth (ms)\n",
        "# Unit in depth: ms\n",
        "# For depth conversion\nIL XL TWT\n",
    ],
)
def test_other_mentions_of_depth_raise_no_doubt(read, head):
    assert not read(head + LINES).doubts


def test_depth_that_misses_the_traces_is_refused_as_depth(read):
    with pytest.raises(InputError, match=r"seems to be in depth.*“DEPTH”"):
        read(OPENWORKS.format("DEPTH") + rows("{} {} {}", INLINE, CROSSLINE, Z + 2500))


def test_a_grid_without_titles_is_doubted_by_its_file_name(tmp_path, survey):
    (tmp_path / "top_tvdss.irap").write_text(layouts()["irap"])
    assert "“tvdss”" in read_horizon(tmp_path / "top_tvdss.irap", survey).doubts[0]


def test_each_survey_takes_its_own_column_and_doubts_the_other(read, tmp_path):
    both = "IL,XL,TVDSS,TWT\n" + rows("{},{},{:.3f},{:.3f}", INLINE, CROSSLINE, Z + 300, Z)
    in_depth = volume(tmp_path, domain="m")
    for horizon, expected in ((read(both), Z), (read(both, in_depth), Z + 300)):
        assert_reads(horizon, expected)
        assert not horizon.doubts
    assert "“TWT”" in read("IL XL TWT\n" + LINES, in_depth).doubts[0]


def test_the_real_depth_horizon_of_volve_is_not_taken_for_time(data, tmp_path):
    path = data / "hard-wells" / "volve-hugin-depth-excerpt.dat"
    lines = np.arange(9970, 10000), np.arange(2460, 2480)
    assert "“DEPTH”" in read_horizon(path, volume(tmp_path, *lines, None, samples=200)).doubts[0]
    assert not read_horizon(path, volume(tmp_path, *lines, None, samples=200, domain="m")).doubts


def test_coordinates_in_feet_are_converted_with_a_doubt(read):
    horizon = read(rows("{:.2f} {:.2f} {:.3f}", X / 0.3048, Y / 0.3048, Z))
    assert_reads(horizon, Z)
    assert horizon.doubts == ("X and Y fit the survey only as feet, and are converted to its metres.",)
    east, north = np.arange(450700.0, 451750, 50), np.arange(6209950.0, 6210900, 40)
    assert_reads(read(zmap(east / 0.3048, north / 0.3048, plane(*mesh(east, north)))), Z)
    assert not read(rows("{} {} {:.2f} {:.2f} {:.3f}", INLINE, CROSSLINE, X / 0.3048, Y / 0.3048, Z)).doubts
