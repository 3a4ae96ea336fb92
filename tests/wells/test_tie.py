from dataclasses import replace

import numpy as np
import pytest

import tfgui
from tests.wells.earth import DT, TIMES, layered_well, trace_of
from tfgui.errors import Refusal
from tfgui.survey import DOMAINS, ArraySurvey
from tfgui.wells.well_tie import WAVELETS

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

BETWEEN = (0.4, 1.2)


def alone(trace, **options):
    return ArraySurvey(trace[None], DT, **options)


@pytest.fixture(scope="module")
def earth():
    return layered_well()


@pytest.mark.parametrize("wavelet", WAVELETS)
@pytest.mark.parametrize(("shift", "phase"), [(0.0133, 0), (-0.021, 60), (0.005, -170)])
def test_a_known_shift_and_phase_are_found(earth, wavelet, shift, phase):
    well, *reflections = earth
    tie = tfgui.tie_well(well, alone(trace_of(*reflections, 28, shift, phase)), BETWEEN, wavelet=wavelet)
    assert tie.correlation > 0.95 > tie.chance and tie.ties
    assert tie.shift == pytest.approx(shift, abs=0.0007)
    assert tie.phase == pytest.approx(phase, abs=8)
    assert tie.frequency == pytest.approx(28, abs=1.5 if wavelet == "ricker" else 8)


def test_an_extracted_wavelet_follows_a_ghost_that_the_others_cannot(earth):
    well, *reflections = earth
    survey = alone(trace_of(*reflections) - 0.8 * trace_of(*reflections, shift=0.03))
    ricker, extracted = (tfgui.tie_well(well, survey, BETWEEN, wavelet=kind) for kind in WAVELETS[::2])
    assert extracted.correlation > 0.97 > 0.9 > ricker.correlation
    assert extracted.chance > ricker.chance


def test_what_is_given_is_held_and_chance_stays(earth):
    well, *reflections = earth
    survey = alone(trace_of(*reflections, shift=0.012))
    free, held = tfgui.tie_well(well, survey, BETWEEN), tfgui.tie_well(well, survey, BETWEEN, phase=0)
    assert (held.phase, held.shift) == pytest.approx((0, 0.012))
    wrong = tfgui.tie_well(well, survey, BETWEEN, shift=0.012, phase=180)
    assert wrong.correlation < -0.95 and wrong.chance == free.chance and "does not tie" in wrong.verdict
    assert free.moved(0.012, 180).correlation == pytest.approx(wrong.correlation)


def test_about_one_wrong_trace_in_twenty_beats_chance(earth):
    others = (alone(trace_of(*layered_well(seed)[1:])) for seed in range(1, 61))
    ties = [tfgui.tie_well(earth[0], other, (0.5, 1.0), wavelet="statistical") for other in others]
    assert 1 <= sum(tie.correlation > tie.chance for tie in ties) <= 8
    assert sum(tie.ties for tie in ties) <= 1


def test_a_well_that_drifts_is_tied_where_it_can_be_and_chance_allows_for_the_choice(earth):
    well, *reflections = earth
    other = trace_of(*layered_well(7)[1:])
    survey = alone(np.where(TIMES > 0.9, trace_of(*reflections), 1.5 * other))
    found = tfgui.tie_well(well, survey)
    assert found.ties and found.between[0] > 0.85 and "best of" in found.notes[0]
    given = tfgui.tie_well(well, survey, found.between)
    assert given.correlation == found.correlation and given.chance < found.chance - 0.02
    assert not tfgui.tie_well(well, alone(other)).ties


def test_a_gap_in_the_density_makes_no_reflection_and_no_density_is_said(earth):
    well, *reflections = earth
    survey, values = alone(trace_of(*reflections)), well.density.values.copy()
    values[2000:2300] = np.nan
    gapped = replace(well, density=replace(well.density, values=values))
    assert tfgui.tie_well(gapped, survey, BETWEEN).correlation > 0.96
    assert "Gardner" in tfgui.tie_well(replace(well, density=None), survey, BETWEEN).notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"between": (1.0, 0.5)}, "earlier one first"),
        ({"between": (400, 1200)}, "needs 100 ms"),
        ({"wavelet": "ormsby"}, "choose from ricker"),
        ({"frequency": 400}, "from 2 to 100 Hz"),
        ({"shift": 9}, "at most 0.4 s"),
        ({"phase": np.nan}, "degrees"),
    ],
)
def test_what_cannot_be_tied_is_refused(earth, options, message):
    with pytest.raises(Refusal, match=message):
        tfgui.tie_well(earth[0], alone(trace_of(*earth[1:])), **options)


def test_a_tie_needs_a_sonic_and_live_seismic_in_time(earth):
    trace = trace_of(*earth[1:])
    for well, survey, message in [
        (replace(earth[0], velocity=None), alone(trace), "no sonic"),
        (earth[0], alone(0 * trace), "dead"),
        (earth[0], alone(trace, domain=DOMAINS["m"]), "in depth"),
    ]:
        with pytest.raises(Refusal, match=message):
            tfgui.tie_well(well, survey)


def test_torosa_ties_to_its_own_trace_and_not_to_another(files):
    well = tfgui.read_well(logs=files / "poseidon/Torosa-1-calibrated.las")
    own, other = (tfgui.open_survey(files / f"poseidon/{n}-1-along-well.sgy") for n in ("Torosa", "Boreas"))
    for wavelet in WAVELETS:
        tie = tfgui.tie_well(well, own, (2.46, 2.98), wavelet=wavelet)
        assert tie.correlation > 0.84 and tie.verdict == "TOROSA-1 ties."
        assert tie.shift == pytest.approx(0.0092, abs=0.0015)
        assert not tfgui.tie_well(well, other, (2.46, 2.98), wavelet=wavelet).ties
    assert tfgui.tie_well(well, own).between[0] > 2.4  # above, its logs are filled in from checkshots


def test_torosa_does_not_tie_to_traces_from_elsewhere(data, files):
    well = tfgui.read_well(logs=files / "poseidon/Torosa-1-calibrated.las")
    line = tfgui.open_survey(data / "lines/penobscot-xl1155.sgy")
    pieces = [line.windows([20 * n], 150 + 20 * n, 160)[0] for n in range(5, 29)]
    surveys = [alone(each, t0=2.4) for each in pieces]
    ties = [
        tfgui.tie_well(well, each, (2.46, 2.98), wavelet=WAVELETS[n % 3]) for n, each in enumerate(surveys)
    ]
    assert not any(tie.ties for tie in ties) and sum(tie.correlation > tie.chance for tie in ties) <= 3


def test_f02_1_does_not_tie(data, files):
    well = tfgui.read_well(logs=files / "f3/F02-1.las", checkshots=files / "f3/F02-1-checkshot.txt")
    tie = tfgui.tie_well(well, tfgui.open_survey(data / "lines/f3-il362.sgy"), (0.55, 1.1))
    assert tie.correlation < tie.chance and "does not tie" in tie.verdict
