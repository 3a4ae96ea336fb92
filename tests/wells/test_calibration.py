from dataclasses import replace

import numpy as np
import pytest

import tfgui
from tfgui.errors import Refusal
from tfgui.interpret.beds.thickness import Thickness
from tfgui.survey.array_survey import ArraySurvey
from tfgui.survey.geometry import Geometry
from tfgui.synthetic import demo as settings
from tfgui.synthetic.drilling import TOPS
from tfgui.wells import Well
from tfgui.wells.calibration import calibrate

SURVEY = ArraySurvey(np.ones((2, 4, 9)), 0.004, geometry=Geometry((0, 0), (0, 100), (100, 0)))
TIMES = np.tile([0.01, 0.02, 0.0, np.nan], (2, 1))
BED = Thickness(TIMES, TIMES / 2, TIMES * 2, TIMES, TIMES == 0.02, True, None, True, TIMES < 0, 0.06, 0)


def well(name, xline, metres):
    return Well(name, (100.0 * xline, 100.0), bottom=900, tops={"Top": 800, "Base": 800 + metres})


def test_each_well_is_predicted_from_the_others_alone():
    wells = [well("A", 1, 10), well("B", 2, 30), well("Dry", 3, 0), well("Hole", 4, 5), well("Far", 9, 5)]
    found = calibrate(
        BED, SURVEY, [*wells, replace(wells[0], name="Short", tops={"Top": 800})], "Top", "Base"
    )
    assert found.velocity == pytest.approx(2 * (0.01 * 10 + 0.02 * 30) / (0.01**2 + 0.02**2))
    assert found.left_out[0] == pytest.approx([15, 20, 0])
    assert (found.error, found.error_without_seismic) == pytest.approx((5, 50 / 3))
    assert found.poor == ("B",)
    assert found.unused == ("Hole is off the map.", "Far is off the map.", "Short has no Base.")


def test_one_well_gives_a_velocity_but_no_error_and_a_dry_one_neither():
    found = calibrate(BED, SURVEY, [well("A", 1, 10)], "Top", "Base")
    assert found.velocity == pytest.approx(2000)
    assert np.isnan(found.error)
    with pytest.raises(Refusal, match="No well has the bed"):
        calibrate(BED, SURVEY, [well("Dry", 3, 0)], "Top", "Base")


def test_the_demos_wells_tie_meet_its_horizons_and_calibrate_its_channel(demo, tmp_path):
    settings.write_study(tmp_path)
    second, files = settings.study_files(tmp_path)
    survey = tfgui.open_survey(demo[0])
    channel, reservoir = (tfgui.read_horizon(path, survey).times for path in (demo[1], second))
    keys = "logs", "checkshots", "tops", "deviation"
    wells = [tfgui.read_well(**dict(zip(keys, paths, strict=False))) for paths in files.values()]
    near = np.zeros(channel.shape, bool)
    for each in wells:
        tie = tfgui.tie_well(each, survey)
        assert not each.doubts
        assert tie.correlation > 0.85
        assert abs(tie.shift) < 0.002
        for top, times in ((TOPS[0], channel), (TOPS[2], reservoir)):
            iline, xline = survey.geometry.to_lines(*each.position_at(each.tops[top])[:2])
            row, column = round(iline - 1001), round(xline - 2001)
            assert each.time_at(each.tops[top]) == pytest.approx(times[row, column], abs=0.001)
            near[row - 25 : row + 25, column - 25 : column + 25] = True
    assert [each.bottom - each.kb - each.depth_at(each.bottom) > 100 for each in wells] == [
        False,
        True,
        False,
    ]
    found = calibrate(tfgui.thickness(survey, np.where(near, channel, np.nan)), survey, wells, *TOPS[:2])
    assert (found.drilled > 0).tolist() == [True, True, False]
    assert found.error < 2
    assert found.velocity == pytest.approx(wells[0].velocity_between(*list(wells[0].tops.values())[:2]), 0.1)
