import numpy as np
import pytest

from tests.survey.segy_files import IL, SAMPLES, TRACES, make_cube, warned
from tfgui.survey import DOMAINS, open_survey
from tfgui.text.questions import Question

REV1 = {3501: ("B", 1)}


def with_text(line):
    return line.ljust(3200).encode()


@pytest.mark.parametrize(("binary", "own"), [(2000, 0), (0, 2000)])
def test_an_interval_missing_from_one_header_comes_from_the_other(sgy, binary, own):
    survey = open_survey(make_cube(sgy, {117: own}, binary={3217: binary}))
    assert survey.dt == 0.002
    assert warned(survey, "no sample interval")
    assert not survey.doubtful


@pytest.mark.parametrize(("binary", "own"), [(0, 0), (2000, 4000)])
def test_an_absent_or_conflicting_interval_is_asked_for_and_never_invented(sgy, binary, own):
    make_cube(sgy, {117: own}, binary={3217: binary})
    with pytest.raises(Question, match=r"sample interval.*dt= or --dt"):
        open_survey(sgy)
    survey = open_survey(sgy, dt=0.003)
    assert survey.dt == 0.003
    assert not survey.doubtful


def test_the_interval_is_unsigned(sgy):
    assert open_survey(make_cube(sgy, {117: 40_000}, binary={3217: 40_000})).dt == 0.04


def test_revision_2_gives_the_interval_to_a_fraction_of_a_microsecond(sgy):
    make_cube(sgy, {117: 62}, binary={3217: 62, 3501: ("B", 2), 3273: ("d", 62.5)})
    assert open_survey(sgy).dt == 62.5e-6


def test_an_interval_that_changes_between_traces_is_questioned(sgy):
    assert open_survey(make_cube(sgy, {117: np.where(IL == 15, 2000, 4000)})).doubtful


@pytest.mark.parametrize(
    ("delay", "scalar", "revision", "t0"),
    [
        (-100, 0, {}, -0.1),
        (10_005, -10, REV1, 1.0005),
        (12, 100, REV1, 1.2),
        (500, -10, {}, 0.5),
        (500, 37, REV1, 0.5),
    ],
)
def test_the_delay_is_scaled_only_where_the_scalar_can_be_trusted(sgy, delay, scalar, revision, t0):
    survey = open_survey(make_cube(sgy, {109: delay, 215: scalar}, binary=revision))
    assert survey.t0 == pytest.approx(t0)
    assert survey.times[3] == pytest.approx(t0 + 0.012)
    assert warned(survey, "215") == (delay == 500)


def test_traces_with_different_delays_show_an_event_at_its_true_time(sgy):
    delays = 100 + 8 * ((np.arange(len(TRACES)) + 2) % 5)
    traces = np.zeros_like(TRACES)
    traces[np.arange(len(traces)), (200 - delays) // 4] = 1
    survey = open_survey(make_cube(sgy, {109: delays}, traces=traces))
    assert warned(survey, "delays", "100 to 132 ms")
    assert (survey.t0, survey.n_samples) == (0.1, SAMPLES + 8)
    np.testing.assert_allclose(survey.times[survey.read(survey.grid).argmax(axis=-1)], 0.2)
    assert (survey.windows(survey.grid, 24, 3) == [0, 1, 0]).all()
    assert (survey.headers(survey.grid)[:, 108:110] == [0, 100]).all()
    np.testing.assert_array_equal(survey.traces(), traces)


def test_the_delay_of_a_dead_trace_does_not_stretch_the_axis(sgy):
    dead = IL == 10
    survey = open_survey(make_cube(sgy, {109: np.where(dead, 0, 1000), 29: 1 + dead}))
    assert (survey.t0, survey.n_samples) == (1, SAMPLES)


def test_junk_delays_are_questioned_and_do_not_stretch_the_axis(sgy):
    survey = open_survey(make_cube(sgy, {109: np.where(IL == 12, 32_000, 0)}))
    assert survey.doubtful
    assert (survey.t0, survey.n_samples) == (0, SAMPLES)


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", 0.3048)])
def test_depth_is_in_km_so_that_wavenumbers_are_cycles_per_km(sgy, unit, metres):
    survey = open_survey(make_cube(sgy, {117: 5000, 109: 1500}, binary={3217: 5000}), domain=unit)
    assert (survey.dt, survey.t0) == pytest.approx((0.005 * metres, 1.5 * metres))
    facts = dict(survey.facts())
    assert facts["Depth"] == f"1500 to 1795 {unit}"
    assert facts["Nyquist"] == f"{100 / metres:.4g} cycles/km"
    assert not any("Hz" in text or " ms" in text for text in facts.values())


@pytest.mark.parametrize(
    "line", ["FINAL PSDM STACK", "Domain: Depth", "Kirchhoff depth migration", "SAMPLE RATE: 5 M"]
)
def test_a_text_header_that_speaks_of_depth_raises_the_question(sgy, line):
    survey = open_survey(make_cube(sgy, text=with_text(line)))
    assert survey.domain.z_unit == "ms"
    assert "depth" in survey.doubts[0]
    assert not open_survey(sgy, domain="time").doubtful


@pytest.mark.parametrize(
    "line", ["SOURCE DEPTH 6 M  CABLE DEPTH 8 M", "PSDM stretched to time", "SAMPLE RATE: 4 MS"]
)
def test_other_mentions_of_depth_raise_no_question(sgy, line):
    assert not open_survey(make_cube(sgy, text=with_text(line))).doubtful


def test_an_interval_too_long_for_time_raises_the_question(sgy):
    assert "depth" in open_survey(make_cube(sgy, {117: 10_000}, binary={3217: 10_000})).doubts[0]


@pytest.mark.parametrize("name", DOMAINS)
def test_our_own_statement_of_the_domain_is_believed(sgy, name):
    survey = open_survey(make_cube(sgy, text=with_text(DOMAINS[name].statement)))
    assert survey.domain.name == name
    assert not survey.doubtful


def test_blank_padding_traces_do_not_decide_the_delay_even_as_a_majority(sgy):
    real = IL > 13
    survey = open_survey(make_cube(sgy, {109: 1000 * real, 115: SAMPLES * real, 117: 4000 * real}))
    assert (survey.t0, survey.n_samples) == (1, SAMPLES)
