from dataclasses import replace

import numpy as np
import pytest

import tfgui
from tests.wells.earth import write_cube
from tfgui.errors import Refusal
from tfgui.survey import DOMAINS, ArraySurvey, Geometry
from tfgui.wells import Well, on_survey
from tfgui.wells.well import TimeDepth
from tfgui.wells.well_path import Trajectory

# At 45° to the east through rock of 2000 m/s, so that metres east, metres down and ms are all equal.
SLANT = Well(
    "S-1",
    (1100, 2200),
    bottom=500 * 2**0.5,
    path=Trajectory(np.array([0, 2**0.5]), np.array([[0, 0, 0], [1.0, 0, 1]])),
    time_depth=TimeDepth(np.array([0.0, 1000]), np.array([0.0, 1]), "checkshots"),
)


def cube(unit="m", **options):
    """Inlines run east. Each trace holds its column."""
    samples = np.broadcast_to(np.arange(40.0)[:, None], (20, 40, 150))
    geometry = Geometry((1000, 2000), (0, 25), (12.5, 0), unit)
    lines = {"ilines": np.arange(20), "xlines": 2 * np.arange(40)}
    return ArraySurvey(samples, 0.004, geometry=geometry, **lines, **options)


def test_a_slanted_well_cuts_a_dipping_surface_where_the_two_lines_meet():
    surface = np.tile(0.1 + 0.0125 * np.arange(40), (20, 1))  # 150 ms at the head, and half a ms a metre
    cut = on_survey.crossing(SLANT, cube(), surface)
    assert (cut.time, cut.x, cut.y, cut.row, cut.column) == pytest.approx((0.3, 1400, 2200, 8, 16))
    assert cut.md == pytest.approx(300 * 2**0.5)
    surface[:, 15:18] = np.nan
    assert on_survey.crossing(SLANT, cube(), surface) is None
    assert on_survey.crossing(SLANT, cube(), 0.55) is None


def test_feet_and_depth_surveys_are_met_in_their_own_units():
    assert on_survey.crossing(SLANT, cube("ft"), 0.03048).x == pytest.approx(1200)
    untimed = replace(SLANT, time_depth=None)
    assert on_survey.crossing(untimed, cube(domain=DOMAINS["m"]), 0.2).x == pytest.approx(1300)
    assert on_survey.crossing(untimed, cube(), 0.2) is None


def test_the_trace_follows_the_hole():
    survey = cube()
    trace = on_survey.trace_along(on_survey.course(SLANT, survey), survey)
    np.testing.assert_array_equal(trace[[0, 25, 100]], [4, 8, 20])


def test_line_numbers_place_a_well_with_or_without_coordinates():
    well = replace(SLANT, head=None, lines=(3, 10))
    assert on_survey.crossing(well, cube(), 0.1).column == pytest.approx(9)
    bare = ArraySurvey(np.ones((20, 40, 150)), 0.004)
    assert on_survey.crossing(well, bare, 0.1).column == pytest.approx(9)
    with pytest.raises(Refusal, match="no coordinates"):
        on_survey.require_course(SLANT, bare)


def test_a_well_elsewhere_is_refused_with_its_distance():
    with pytest.raises(Refusal, match=r"5\.0 km outside"):
        on_survey.require_course(replace(SLANT, head=(1100, -3000)), cube())


def test_real_wells_land_on_their_published_traces(data, files):
    for logs, seismic, place in [
        ("nuwara/WELL-01.las", "volumes/nuwara-3d.sgy", (2045, 2924)),
        ("f3/F02-1.las", "lines/f3-il362.sgy", (362, 336)),
    ]:
        survey = tfgui.open_survey(data / seismic)
        cut = on_survey.crossing(tfgui.read_well(files / logs), survey, 1.2)
        assert (survey.ilines[round(cut.row)], survey.xlines[round(cut.column)]) == place
    picks, line = files / "volve/well-picks.csv", tfgui.open_survey(data / "lines/volve-arbitrary-twt.sgy")
    cut = on_survey.crossing(tfgui.read_well(tops=picks, name="F-4"), line, 2.61717)
    assert line.xlines[round(cut.column)] == pytest.approx(167, abs=1)


@pytest.mark.parametrize(("head", "cause"), [((2250, 1250), "swapped"), ((4101, 7382), "in feet")])
def test_a_well_off_the_survey_is_told_the_likely_cause(tmp_path, head, cause):
    survey = tfgui.open_survey(write_cube(tmp_path / "cube.sgy"))
    with pytest.raises(Refusal, match=cause):
        on_survey.require_course(Well("A-1", head, bottom=100), survey)
