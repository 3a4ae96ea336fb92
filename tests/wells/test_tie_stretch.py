from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import tfgui
from tests.wells.earth import DT, TIMES, layered_well, trace_of
from tfgui.errors import Refusal
from tfgui.survey import ArraySurvey
from tfgui.wells.synthetic import reflectivity, ricker
from tfgui.wells.tie_search import standardised
from tfgui.wells.tie_stretch import DriftSearch

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

WELL, CLOCK, COEFFICIENTS = layered_well()
BETWEEN = (0.5, 1.1)


def drift(times):
    return np.interp(times, [0.5, 0.8, 1.1], [-0.004, 0.014, 0.006])


def alone(trace, **options):
    return ArraySurvey(trace[None], DT, **options)


DRIFTED = alone(trace_of(CLOCK + drift(CLOCK), COEFFICIENTS, phase=40))


def test_a_known_drift_is_found_and_given_to_the_well():
    rigid, tie = (tfgui.tie_well(WELL, DRIFTED, BETWEEN, stretch=each) for each in (False, True))
    assert tie.correlation > 0.97 > 0.8 > rigid.correlation
    assert tie.chance > rigid.chance + 0.03
    assert tie.phase == pytest.approx(40, abs=10)
    md = np.linspace(*WELL.md_at(BETWEEN), 30)
    np.testing.assert_allclose(
        tie.tied_well.time_at(md) - WELL.time_at(md), drift(WELL.time_at(md)), atol=0.002
    )
    again = tfgui.tie_well(tie.tied_well, DRIFTED, BETWEEN)
    assert again.correlation > 0.97 and abs(again.shift) < 0.001


def test_the_velocity_stays_within_its_bound():
    tie = tfgui.tie_well(WELL, DRIFTED, BETWEEN, stretch=True, max_stretch=0.03)
    edges = WELL.md_at(np.linspace(*BETWEEN, 40))
    ratios = np.diff(WELL.time_at(edges)) / np.diff(tie.tied_well.time_at(edges))
    assert 0.02 < np.abs(ratios - 1).max() < 0.0301


def test_a_well_that_needs_no_stretch_gets_none():
    tie = tfgui.tie_well(WELL, alone(trace_of(CLOCK, COEFFICIENTS, shift=0.008)), BETWEEN, stretch=True)
    assert tie.anchors == () and tie.shift == pytest.approx(0.008, abs=5e-4)
    assert "No stretch" in tie.notes[0]


def test_given_anchors_are_held_and_chance_grows_with_their_freedom():
    few = [(time, time + drift(time)) for time in (0.5, 0.8, 1.1)]
    many = [(time, time + drift(time)) for time in np.linspace(0.5, 1.1, 9)]
    one, three, nine = (tfgui.tie_well(WELL, DRIFTED, BETWEEN, stretch=each) for each in (few[:1], few, many))
    np.testing.assert_allclose(three.anchors, few)
    assert min(three.correlation, nine.correlation) > 0.98
    assert tfgui.tie_well(WELL, DRIFTED, BETWEEN).chance == one.chance < three.chance < nine.chance


def test_the_search_finds_what_trying_every_drift_finds():
    series, times, knots = reflectivity(WELL, 0, DT), TIMES[130:231], np.array([0.52, 0.72, 0.92])
    trace = standardised(trace_of(CLOCK + 0.008 * np.sin(9 * CLOCK), COEFFICIENTS)[130:231])
    search = DriftSearch(series, times, knots, 0.012, 0.004)
    fine = np.arange(0.4, 1.1, 2e-4)
    squared = (np.pi * 30 * (fine[:, None] - CLOCK)) ** 2
    synthetic = ((1 - 2 * squared) * np.exp(-squared)) @ COEFFICIENTS
    best = max(
        (each for each in product(search.lags, repeat=3) if np.abs(np.diff(each)).max() < 0.0081),
        key=lambda each: (
            trace @ standardised(np.interp(times - np.interp(times, knots, each), fine, synthetic))
        ),
    )
    np.testing.assert_allclose(search.best(ricker(series.freqs, 30), trace[None], [0.04], [0])[1][0, 0], best)


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"stretch": [(0.6, 0.6), (0.7, 0.75)]}, "more than 15 %"),
        ({"stretch": [(0.6, 0.7), (0.7, 0.6)]}, "more than 15 %"),
        ({"stretch": [(600, 610)]}, "at most 0.4 s"),
        ({"stretch": "yes"}, "pairs of well time"),
        ({"stretch": True, "shift": 0.01}, "one or the other"),
        ({"stretch": True, "max_stretch": 10}, "0 to 0.5"),
    ],
)
def test_an_impossible_stretch_is_refused(options, why):
    with pytest.raises(Refusal, match=why):
        tfgui.tie_well(WELL, DRIFTED, BETWEEN, **options)


def test_torosa_ties_through_12_ms_of_added_drift_and_wrong_traces_do_not(data, files):
    well = tfgui.read_well(logs=files / "poseidon/Torosa-1-calibrated.las")
    own, curve = tfgui.open_survey(files / "poseidon/Torosa-1-along-well.sgy"), well.time_depth
    along = np.clip((curve.times - 2.46) / 0.52, 0, 1)
    for shape in (-along, np.sin(np.pi * along)):
        late = replace(well, time_depth=replace(curve, times=curve.times + 0.012 * shape))
        tie = tfgui.tie_well(late, own, (2.46, 2.98), stretch=True)
        assert tie.ties and tie.correlation > 0.85 > 0.7 > tfgui.tie_well(late, own, (2.46, 2.98)).correlation
    line = tfgui.open_survey(data / "lines/penobscot-xl1155.sgy")
    for n in range(5, 29, 4):
        wrong = alone(line.windows([20 * n], 150 + 20 * n, 160)[0], t0=2.4)
        assert not tfgui.tie_well(well, wrong, (2.46, 2.98), stretch=True).ties


def test_l30_ties_from_1000_to_2700_ms(data, files):
    well = tfgui.read_well(logs=files / "penobscot/L-30.las", lines=(1177, 1155), start=0.4105)
    tie = tfgui.tie_well(well, tfgui.open_survey(data / "lines/penobscot-xl1155.sgy"), (1, 2.7), stretch=True)
    assert tie.correlation > 0.75 and tie.verdict.endswith("L-30 ties.")
    # Three intervals that were tied apart, at zero phase, have shifts of 0, 11 and 17 ms.
    np.testing.assert_allclose(tie.drift_at([1.8, 2.4]) - tie.drift_at(1.25), [0.011, 0.017], atol=0.004)
