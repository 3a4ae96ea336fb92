import numpy as np
import pytest
from scipy import fft

import tfgui
from tests.benchmarks import leads as benchmark
from tfgui.errors import Refusal
from tfgui.interpret.leads import layer_brightness
from tfgui.survey import ArraySurvey
from tfgui.synthetic.folded_layers import folded_layers

DT, SAMPLES = 0.004, 200
FREQS = fft.rfftfreq(2 * SAMPLES, DT)


def dome(shape, centre=0.5, sign=-1, absorbs=False, seed=0):
    """Beds over a dome of 40 ms, and a bright thin one near 0.3 s within a circle around `centre`."""
    random = np.random.default_rng(seed)
    rows, columns = (np.linspace(0, 1, size) if size > 1 else np.full(1, 0.5) for size in shape)
    relief = 0.04 * (1 - np.exp(-12 * ((rows[:, None] - 0.5) ** 2 + (columns - 0.5) ** 2)))
    mask = np.hypot(rows[:, None] - 0.5, columns - centre) < 0.12
    beds, bright = np.zeros((2, 2 * SAMPLES))
    beds[:SAMPLES], bright[[74, 77]] = random.standard_normal(SAMPLES), (9 * sign, -9 * sign)
    beds[68:84] *= 0.5
    above, below = (fft.rfft(beds * (side(np.arange(len(beds)), 80))) for side in (np.less, np.greater))
    dulled = np.exp(-absorbs * mask[..., None] * (FREQS / 45) ** 2)
    spectra = (
        (above + below * dulled + mask[..., None] * fft.rfft(bright))
        * FREQS**2
        * np.exp(-((FREQS / 30) ** 2))
    )
    cube = fft.irfft(spectra * np.exp(-2j * np.pi * FREQS * relief[..., None]))[..., :SAMPLES]
    return cube + 0.15 * cube.std() * random.standard_normal(cube.shape), mask, 75.5 * DT + relief


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


@pytest.mark.parametrize("shape", [(1, 150), (61, 62)])
def test_a_soft_absorbing_spot_on_a_crest_has_all_the_evidence(shape):
    cube, mask, times = dome(shape, absorbs=1.0)
    survey = ArraySurvey(cube, DT, xlines=100 + 2 * np.arange(shape[1]))
    lead = tfgui.find_leads(survey)[0]
    assert overlap(lead.mask, mask) > 0.65
    both = lead.mask & mask
    assert (lead.top[both] < times[both]).all() and (times[both] < lead.base[both]).all()
    assert np.nanmax(lead.base - lead.top) < 0.1 and np.array_equal(np.isfinite(lead.top), lead.mask)
    assert mask[lead.inline - 1, (lead.xline - 100) // 2] and lead.time == pytest.approx(
        times[mask].mean(), abs=0.012
    )
    assert np.nanstd(lead.times - times) < 0.004
    assert lead.brightness > 3 and lead.shadow < -3
    words = lead.evidence(survey.domain)
    assert [words[key] for key in ("Top", "Structure", "Edge")] == [
        "Trough",
        "On a high",
        "Follows a contour",
    ]
    assert "Hz lower" in words["Beneath"] and "gas" not in str(words).lower()


@pytest.mark.parametrize("size", [1e-20, 1e25])
def test_a_hard_spot_on_a_flank_has_none_whatever_its_units(size):
    cube, mask, _ = dome((1, 150), centre=0.3, sign=1, seed=1)
    lead = tfgui.find_leads(ArraySurvey(size * cube, DT))[0]
    assert overlap(lead.mask, mask) > 0.8
    assert lead.polarity == "peak" and abs(lead.shadow) < 1.5
    assert 0.25 < lead.structure < 0.75 and lead.conformance < 0.35


def test_what_cannot_be_measured_is_unknown():
    cube, mask, _ = dome((1, 150), centre=0.03)
    survey = ArraySurvey(cube[..., :105], DT)
    lead = tfgui.find_leads(survey)[0]
    assert overlap(lead.mask, mask) > 0.8
    assert list(lead.evidence(survey.domain).values())[2:] == ["Unknown"] * 3


def test_plain_layers_a_bright_marker_loud_traces_and_dead_ones_are_no_leads():
    cube = folded_layers((1, 200, 200), seed=4).cube
    assert tfgui.find_leads(ArraySurvey(0 * cube, DT)) == []
    assert tfgui.find_leads(ArraySurvey(cube, DT)) == []
    cube[:, :, 90:105] *= 1 + 4 * np.hanning(15).astype(np.float32)
    cube[:, 40:70] *= 3
    cube[:, 120:130], cube[:, 150:, :40] = 0, 0
    assert all(not lead.mask[0, 40:70].all() for lead in tfgui.find_leads(ArraySurvey(cube, DT)))


def test_the_search_can_be_confined_and_a_large_survey_is_thinned(monkeypatch):
    cube, mask, _ = dome((1, 150))
    survey = ArraySurvey(cube, DT)
    assert not any(lead.time < 0.4 for lead in tfgui.find_leads(survey, between=(0.4, 0.7)))
    assert tfgui.find_leads(survey, within=np.arange(150)[None] < 30) == []
    monkeypatch.setattr(layer_brightness, "_MOST_POINTS", 2500)
    assert overlap(tfgui.find_leads(survey, count=1)[0].mask, mask) > 0.75


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"count": 0}, "at least 1"),
        ({"within": np.ones((3, 3), bool)}, "shape"),
        ({"between": (400, 700)}, "runs from"),
        ({"stack": "layers"}, "layer_stack"),
    ],
)
def test_bad_requests_are_explained(asked, cause):
    with pytest.raises(Refusal, match=cause):
        tfgui.find_leads(ArraySurvey(dome((1, 20))[0], DT), **asked)


@pytest.mark.parametrize("spot", benchmark.F3_SPOTS)
def test_the_bright_spots_of_f3_are_among_the_first_three(data, spot):
    rank, share = benchmark.f3_rank(*spot)
    assert rank <= 3 and share > 0.5


def test_a_wide_spot_is_not_lost_for_a_small_brighter_one_within_it():
    cube, mask, _ = dome((1, 400))
    cube[0, 196:204, 68:84] *= 12
    assert any(overlap(lead.mask, mask) > 0.7 for lead in tfgui.find_leads(ArraySurvey(cube, DT), count=2))
