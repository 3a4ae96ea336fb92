import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfgui.interpret.tracking import snap

DT = 0.004
TIMES = DT * np.arange(200)


@given(peak=st.floats(0.3, 0.5), miss=st.floats(-0.008, 0.008))
@pytest.mark.parametrize(("to", "after"), [("peak", 0), ("trough", 0.02), ("zero", 0.01), ("rising", 0.03)])
def test_a_pick_snaps_to_the_event_between_samples(to, after, peak, miss):
    trace = np.cos(2 * np.pi * 25 * (TIMES - peak))
    assert snap(trace, DT, peak + after + miss, to) == pytest.approx(peak + after, abs=0.02 * DT)


def test_a_clipped_peak_snaps_to_its_middle():
    trace = np.clip(np.cos(2 * np.pi * 10 * (TIMES - 0.4)), -0.6, 0.6)
    assert snap(trace, DT, 0.39, "peak") == pytest.approx(0.4)


def test_a_step_on_a_flank_is_not_a_peak():
    assert snap([0, 1, 1, 2, 3, 2, 0], 1.0, 1.0, "peak") == 4


def test_the_edge_of_a_mute_is_not_a_zero_crossing():
    assert snap([0, 0, 0, 1, 2, 1, -1, -2, 0, 0], 1.0, 2.0, "zero") == 5.5


def test_a_pick_stays_where_no_event_is_within_reach():
    assert snap(np.zeros(50), DT, 0.1, "peak") == 0.1
    assert snap(np.full(50, np.nan), DT, 0.1, "zero") == 0.1
    assert snap(np.exp(-((TIMES - 0.6) ** 2) / 1e-3), DT, 0.1, "peak", reach=0.05) == 0.1


def test_an_unknown_event_is_refused():
    with pytest.raises(ValueError, match="peak, trough or zero"):
        snap(np.ones(9), DT, 0.01, "top")
