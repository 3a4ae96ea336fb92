import numpy as np
import pytest

import tfgui
from tests.surveys import ILINES, XLINES, tone_cube
from tfgui.interpret import lines
from tfgui.interpret.section_slices import read_line


@pytest.fixture
def survey(tmp_path):
    return tfgui.open_survey(tone_cube(tmp_path / "tones.sgy", turned=30))


def test_a_crossline_runs_through_every_inline(survey):
    line = lines.crossline(survey, 103)
    assert line.positions.tolist() == ILINES.tolist()
    assert read_line(survey, line)[:, 0] == pytest.approx(ILINES / 10)


def test_an_arbitrary_line_is_measured_in_metres_and_turns_its_corners(survey):
    line = lines.arbitrary(survey, [(10, 100), (10, 112), (20, 112)])
    assert line.positions[-1] == pytest.approx(12 * 25 + 5 * 50, rel=1e-3)
    nodes = list(zip(ILINES[line.rows], XLINES[line.columns], strict=True))
    assert (nodes[0], nodes[12], nodes[-1]) == ((10, 100), (10, 112), (20, 112))


def test_a_line_that_does_not_exist_names_the_nearest(survey):
    with pytest.raises(ValueError, match=r"no inline 40.*nearest is 32"):
        lines.inline(survey, 40)


def test_a_very_long_line_is_thinned(survey, monkeypatch):
    monkeypatch.setattr(lines, "MAX_SAMPLES", 4 * survey.n_samples)
    assert np.diff(lines.inline(survey, 10).positions).tolist() == [4, 4, 4]
