"""What a scan finds, and what it must not."""

import numpy as np
import pytest
from scipy import ndimage

import tfgui
from tests.benchmarks.atlas_cases import with_footprint
from tests.benchmarks.layer_cases import with_fault
from tests.channel_cubes import channel_cube
from tfgui.batch.scanning import atlas_of
from tfgui.errors import Cancelled, Refusal
from tfgui.interpret.atlas import atlas_making
from tfgui.interpret.atlas.level_voices import level_voices
from tfgui.survey import ArraySurvey
from tfgui.synthetic.folded_layers import folded_layers

TWO = {"times": (0.3, 0.14)}


def test_a_tone_reads_its_amplitude_and_phase_between_samples():
    survey = ArraySurvey(3 * np.cos(2 * np.pi * 30 * 0.004 * np.arange(100))[None], 0.004)
    times = np.array([[0.2013], [np.nan]])
    voices = level_voices(survey, np.array([0]), times, np.tile([20.0, 30, 45], (2, 1)), 1)
    assert complex(*voices[0, 1::3, 0]) == pytest.approx(3 * np.exp(2j * np.pi * 30 * 0.2013), abs=0.08)
    assert not voices[1].any()


def test_each_channel_is_one_find_on_its_own_layer():
    survey, planted = channel_cube(**TWO)
    finds = tfgui.scan(survey)
    assert sorted(each.rank_in(finds, close=0.012) for each in planted) == [1, 2] and len(finds) == 2
    assert finds[0].score > finds[1].score
    for each in planted:
        find = finds[each.rank_in(finds) - 1]
        assert find.form == "ribbon" and find.mask[each.mask].mean() > 0.5 > find.mask[~each.mask].mean()
        assert each.mask[find.place[0] - 1, find.place[1] - 1]
        assert 15 < find.freqs[0] < find.freqs[1] < find.freqs[2] < 65


def test_the_demos_oval_gas_sand_is_a_patch_though_its_rim_is_brightest(demo):
    assert tfgui.scan(tfgui.open_survey(demo[0]), between=(1.2, 1.27))[0].form == "patch"


@pytest.mark.parametrize("spoiled", ["plain", "clean", "fault", "footprint", "dead lines", "mottled"])
def test_nothing_stands_out_in_layers(spoiled):
    earth, rng = (
        folded_layers((50, 70, 100), snr_db=80 if spoiled == "clean" else 12),
        np.random.default_rng(1),
    )
    cube = with_footprint(earth.cube, rng) if spoiled == "footprint" else earth.cube
    if spoiled == "mottled":
        patches = ndimage.gaussian_filter(rng.standard_normal(cube.shape), (5, 5, 3))
        cube = cube * np.exp(0.25 * patches / patches.std())
    if spoiled == "dead lines":
        cube[20:23], cube[:, 41] = 0, np.nan
    survey = ArraySurvey(cube, earth.dt)
    assert tfgui.scan(with_fault(survey, 0.02, rng)[0] if spoiled == "fault" else survey) == []


def test_frequencies_follow_the_band_down_the_record():
    high, low = (folded_layers((12, 12, 150), frequency=each, fold=0, throw=0).cube for each in (45, 18))
    atlas = atlas_of(ArraySurvey(np.concatenate([high, low], axis=2), 0.004))
    assert np.median(atlas.freqs[atlas.times < 0.4, 1]) > 1.7 * np.median(atlas.freqs[atlas.times > 0.8, 1])


def test_an_interval_or_an_area_confines_it():
    survey, planted = channel_cube(**TWO)
    atlas = atlas_of(survey, (0.1, 0.2))
    assert atlas.times.min() >= 0.1 and atlas.times.max() <= 0.2
    assert len(atlas.finds) == 1 and planted[1].rank_in(atlas.finds) == 1
    within = np.tri(56, 72, 20, dtype=bool) & (np.arange(56) > 4)[:, None]
    atlas = atlas_of(survey, within=within)
    top, bottom, left, right = atlas.box
    assert np.array_equal(atlas.pictures[len(atlas) // 2][..., 3] > 0, within[top:bottom, left:right])
    assert atlas.finds and not any(
        (find.mask & ~np.tri(56, 72, 22, dtype=bool)).any() for find in atlas.finds
    )


def test_tiles_find_a_narrow_channel_and_leave_no_seams(monkeypatch):
    survey, (planted,) = channel_cube((100, 110, 70), (0.14,), seed=2, width=4)
    whole = atlas_of(survey)
    monkeypatch.setattr(atlas_making, "_TILE", 56)
    stages = []
    tiled = atlas_of(survey, preview=lambda make: stages.append(make()))
    assert planted.rank_in(tiled.finds) == 1 and len(tiled.finds) == 1
    assert np.abs(np.array(tiled.pictures, int) - np.array(whole.pictures)).mean() < 0.5
    assert stages[0].pictures[0].size < tiled.pictures[0].size and not any(each.finished for each in stages)
    assert stages[-3].pictures[len(tiled) // 2][..., 3].all()  # the draft stands in for tiles to come


@pytest.mark.parametrize("factor", [1e-25, 1e25])
def test_the_unit_of_amplitude_does_not_matter(factor):
    survey, (planted,) = channel_cube()
    assert planted.rank_in(tfgui.scan(ArraySurvey(survey.read(survey.grid) * factor, survey.dt))) == 1


@pytest.mark.parametrize("shape", [(1, 1, 40), (2, 3, 8), (1, 60, 50), (40, 1, 50)])
def test_tiny_surveys_hold_nothing(shape):
    assert tfgui.scan(ArraySurvey(np.broadcast_to(np.cos(np.arange(shape[2])), shape), 0.004)) == []


def test_a_line_has_its_bright_patch():
    cube = folded_layers((1, 200, 120), fold=0.01, throw=0).cube
    cube[0, 80:120, 55:65] *= 5
    (find,) = tfgui.scan(ArraySurvey(cube, 0.004))
    assert find.times.shape == (1, 200) and abs(find.times[0, 100] - 0.24) < 0.02 and find.mask[0, 100]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"between": (300, 400)}, "runs from 0 to 436 ms"),
        ({"between": (0.3, 0.1)}, "downward"),
        ({"between": 0.3}, "two times"),
        ({"within": np.ones((3, 3), bool)}, "shape"),
        ({"within": np.zeros((56, 72), bool)}, "No trace"),
        ({"scheduler": "tcp://127.0.0.1:1"}, "has none"),
    ],
)
def test_a_senseless_request_is_refused(given, cause):
    with pytest.raises(Refusal, match=cause):
        tfgui.scan(channel_cube()[0], **given)


def test_progress_rises_and_can_cancel():
    seen, survey = [], channel_cube()[0]
    tfgui.scan(survey, progress=seen.append)
    assert seen[-1] == 1 and np.diff(seen).min() > -1e-9

    def cancel(fraction):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        tfgui.scan(survey, progress=cancel)


def test_parihaka_opens_on_its_channels_and_its_fill(data):
    finds = tfgui.scan(tfgui.open_survey(data / "volumes" / "parihaka-260x270.sgy"))[:3]
    assert any(abs(each.time - 1.296) < 0.02 and each.form == "ribbon" for each in finds)
    assert any(abs(each.time - 1.410) < 0.025 for each in finds)
