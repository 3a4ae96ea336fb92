import numpy as np
import pytest

import tfgui
from tests.interpret.beds.channels import T0, channel
from tfgui.errors import Cancelled, Refusal
from tfgui.interpret.beds import thickness as module
from tfgui.notes import ResultWarning
from tfgui.survey.array_survey import ArraySurvey
from tfgui.synthetic.wavelets import add_noise, ricker

TIMES = T0 + 0.004 * np.arange(110)
KINDS = (
    {},
    {"white": True, "dips": 0},
    {"band": 30, "sign": 1},
    {"band": (8, 14, 40, 55)},
    {"band": (6, 12, 60, 80), "dt": 0.002, "white": True},
)


def wedge(thicknesses, rows=12):
    truth = np.tile(thicknesses, (rows, 1))
    return truth, ricker(TIMES - 1 - truth[..., None], 30) - ricker(TIMES - 1, 30)


def survey_of(cube):
    return ArraySurvey(add_noise(cube, 20), 0.004, t0=T0)


@pytest.mark.parametrize("picked", [False, True])
def test_channels_under_wavelets_that_it_is_not_told(tmp_path, picked):
    held = []
    for seed, kind in enumerate(KINDS, 40):
        made = channel(tmp_path, seed, shape=(40, 50), **kind)
        bed, truth = tfgui.thickness(made.survey, made.snapped() if picked else made.top), made.thickness
        error = np.abs(bed.times - truth)
        assert bed.soft == (made.sign < 0)
        assert error[truth >= 0.012].mean() < 0.0015
        assert error[(truth > 0) & (truth < 0.012)].mean() < 0.003
        assert error[truth == 0].mean() < 0.001
        assert bed.poor.mean() < 0.1
        held.append(((bed.low <= truth) & (truth <= bed.high))[truth > 0].mean())
    assert 0.7 < np.mean(held) < 0.9


def test_a_second_bed_and_one_too_thick_to_try_are_marked():
    truth, cube = wedge(np.r_[np.linspace(0, 0.035, 70), np.full(6, 0.08)], 30)
    cube[:3, 40:60] += 1.2 * (ricker(TIMES - 0.985, 30) - ricker(TIMES - 0.97, 30))
    bed = tfgui.thickness(survey_of(cube), 1.0)
    assert bed.poor[:2, 42:58].mean() > 0.9
    assert bed.poor[:, 71:].mean() > 0.9
    assert not bed.poor[5:, :68].any()
    assert np.abs(bed.times - truth)[5:, 10:68].mean() < 0.0007


def test_a_bed_that_is_thin_everywhere_says_so_and_its_range_reaches_down():
    truth, cube = wedge(np.linspace(0.004, 0.007, 40))
    with pytest.warns(ResultWarning, match="nowhere well above tuning"):
        bed = tfgui.thickness(survey_of(cube), 1.0, soft=True)
    assert (bed.low <= truth).mean() > 0.9


def test_neither_scale_nor_strips_nor_holes_change_the_rest(monkeypatch):
    cube = add_noise(wedge(np.linspace(0, 0.035, 30), 40)[1], 20)
    top = np.full(cube.shape[:2], 1.0)
    top[3, 4], top[5, 6], cube[7, 8] = np.nan, 9.0, 0
    bed = tfgui.thickness(ArraySurvey(cube, 0.004, t0=T0), top)
    assert np.argwhere(np.isnan(bed.times)).tolist() == [[3, 4], [5, 6], [7, 8]]
    monkeypatch.setattr(module, "_STRIP", 1)
    other = tfgui.thickness(ArraySurvey(cube * -(2.0**70), 0.004, t0=T0), top)
    assert (bed.soft, other.soft) == (True, False)
    np.testing.assert_allclose(other.times, bed.times, atol=2e-5)


def test_what_it_cannot_do_is_refused_and_it_can_be_cancelled():
    cube = wedge(np.linspace(0, 0.035, 30))[1]
    survey, few = survey_of(cube), np.full(cube.shape[:2], np.nan)
    few[0, :4] = 1
    for asked, top, why in (
        (survey, 5.0, "outside"),
        (survey, few, "at least 9 live traces"),
        (survey, few[1:], "shape"),
        (survey_of(cube[0]), 1.0, "not a volume"),
        (ArraySurvey(0 * cube, 0.004, t0=T0), 1.0, "too little data"),
    ):
        with pytest.raises(Refusal, match=why):
            tfgui.thickness(asked, top)

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        tfgui.thickness(survey, 1.0, progress=cancel)


def test_a_real_reflector_that_is_no_beds_top_is_marked(data):
    survey = tfgui.open_survey(data / "volumes/f3-140x180.sgy")
    top = tfgui.read_horizon(data / "horizons/f3-140x180-autopick.txt", survey).times.copy()
    top[40:] = np.nan
    with pytest.warns(ResultWarning) as told:
        bed = tfgui.thickness(survey, top)
    assert any("does not fit" in str(each.message) for each in told)
    assert bed.poor[:40].mean() > 0.5


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("thick", [0.075, 0.09, 0.1, 0.15, 9])
def test_a_bed_too_thick_to_measure_keeps_its_polarity_and_gets_no_thickness(sign, thick):
    cube = -sign * wedge(np.full(30, thick))[1] * np.linspace(0.8, 1.2, 30)[:, None]
    with pytest.warns(ResultWarning, match="too thick to measure"):
        bed = tfgui.thickness(survey_of(cube), 1.0)
    assert bed.soft == (sign < 0)
    assert bed.poor.mean() > 0.95
    assert np.isnan(bed.times).mean() > 0.9


def test_a_real_carbonate_of_150_ms_is_hard_and_grey(data):
    survey = tfgui.open_survey(data / "volumes/nuwara-3d.sgy")
    with pytest.warns(ResultWarning):
        bed = tfgui.thickness(survey, tfgui.follow_layers(survey, [(2047, 2896, 1.416)]))
    assert not bed.soft
    assert bed.poor[38, 121]
    assert bed.poor[30:45, 105:140].mean() > 0.8
    assert not (bed.high <= bed.low).any()


def test_no_range_is_empty_and_a_misfit_widens_it():
    truth, cube = wedge(np.r_[np.zeros(20), np.linspace(0, 0.035, 50)], 30)
    cube[:3, 50:65] += 1.2 * (ricker(TIMES - 0.985, 30) - ricker(TIMES - 0.97, 30))
    bed = tfgui.thickness(survey_of(cube), 1.0)
    assert (bed.times[:, :18] == 0).all()
    assert (bed.high > bed.low).all()
    assert bed.high[5:, :18].max() < 0.002
    assert ((bed.low <= truth) & (truth <= bed.high))[bed.poor].mean() > 0.8


@pytest.mark.parametrize("levels", [127, 32767, None])
def test_clipped_data_gives_a_warning_and_whole_numbers_alone_do_not(levels):
    cube = add_noise(wedge(np.linspace(0, 0.035, 40), 20)[1], 20)

    def stored(limit):
        scaled = np.clip(cube / limit, -1, 1)
        return ArraySurvey(np.rint(levels * scaled) if levels else scaled, 0.004, t0=T0)

    assert not tfgui.thickness(stored(np.abs(cube).max()), 1.0).doubts
    with pytest.warns(ResultWarning, match="clipped"):
        tfgui.thickness(stored(np.quantile(np.abs(cube), 0.99)), 1.0)
