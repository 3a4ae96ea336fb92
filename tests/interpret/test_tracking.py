import numpy as np
import pytest
from scipy import ndimage

from tfgui import open_survey, read_horizon, track_horizon
from tfgui.errors import Cancelled
from tfgui.survey import write_segy
from tfgui.synthetic.demo import SEEDS
from tfgui.synthetic.wavelets import ricker

DT, T0, PEAK = 0.004, 0.2, 25.0
TIMES = T0 + DT * np.arange(150)
ROWS, COLUMNS = np.mgrid[:24, :40]
DOME = 0.5 + 0.03 * np.sin(ROWS / 7) * np.cos(COLUMNS / 9)
SEED = (124, 510, DOME[12, 10])


def reflections(surface):
    return ricker(TIMES - surface[..., None], PEAK)


def noise(level):
    white = np.random.default_rng(3).normal(size=(*DOME.shape, len(TIMES)))
    coloured = ndimage.convolve1d(white, ricker(DT * np.arange(-15, 16), PEAK))
    return level * coloured / coloured.std()


@pytest.fixture
def volume(tmp_path):
    def write(cube, keep=None):
        keep = np.ones(DOME.shape, bool) if keep is None else keep
        lines = {"ilines": 100 + 2 * ROWS[keep], "xlines": 500 + COLUMNS[keep]}
        write_segy(tmp_path / "cube.sgy", cube[keep], DT, t0=T0, **lines)
        return open_survey(tmp_path / "cube.sgy")

    return write


@pytest.mark.parametrize("gain", [1, -1, 1e-20, 1e25])
def test_an_event_of_any_polarity_and_size_is_followed_between_samples(volume, gain):
    horizon = track_horizon(volume(gain * reflections(DOME)), [(124, 510, SEED[2] + 0.003)])
    np.testing.assert_allclose(horizon.times, DOME, atol=0.05 * DT)


@pytest.mark.parametrize(
    ("snap", "seed", "found"),
    [("trough", 0.012, np.sqrt(1.5)), ("zero", 0.007, np.sqrt(0.5)), ("auto", -0.009, -np.sqrt(0.5))],
)
def test_side_lobes_and_zero_crossings_can_be_followed(volume, snap, seed, found):
    horizon = track_horizon(volume(reflections(DOME)), [(124, 510, SEED[2] + seed)], snap=snap)
    np.testing.assert_allclose(horizon.times, DOME + found / (np.pi * PEAK), atol=0.15 * DT)


def test_picks_do_not_drift_along_a_long_noisy_line(tmp_path):
    event = 0.5 + 0.1 * np.sin(np.arange(DOME.size) / 70)
    write_segy(tmp_path / "line.sgy", reflections(event) + noise(0.08).reshape(len(event), -1), DT, t0=T0)
    line = open_survey(tmp_path / "line.sgy")
    error = track_horizon(line, [(line.ilines[0], line.xlines[0], event[0])]).times[0] - event
    assert np.abs(error).max() < 0.6 * DT
    assert abs(error[-200:].mean()) < 0.05 * DT


def test_tracking_stops_where_the_event_ends_unless_the_threshold_is_lowered(volume):
    survey = volume(reflections(DOME) * (COLUMNS < 20)[..., None] + noise(0.1))
    tracked = np.isfinite(track_horizon(survey, [SEED]).times)
    assert tracked[:, :20].all()
    assert tracked[:, 20:].mean() < 0.02
    assert np.isfinite(track_horizon(survey, [SEED], threshold=0.1).times[:, 20:]).mean() > 0.5


def test_a_fault_is_crossed_where_the_layers_match(volume):
    faulted = DOME + 0.06 * (COLUMNS >= 20)
    survey = volume(reflections(faulted))
    np.testing.assert_allclose(track_horizon(survey, [SEED]).times, faulted, atol=0.05 * DT)
    both = track_horizon(survey, [SEED, (100, 530, faulted[0, 30])])
    np.testing.assert_allclose(both.times, faulted, atol=0.05 * DT)


def test_dead_and_missing_traces_are_stepped_over_and_left_empty(volume):
    cube = reflections(DOME)
    cube[:, 20] = 0
    cube[3, 3] = np.nan
    expected = np.where((COLUMNS == 20) | (COLUMNS == 30), np.nan, DOME)
    expected[3, 3] = np.nan
    horizon = track_horizon(volume(cube, keep=COLUMNS != 30), [SEED])
    kept = np.isin(COLUMNS[0] + 500, volume(cube, keep=COLUMNS != 30).xlines)
    np.testing.assert_allclose(horizon.times, expected[:, kept], atol=0.05 * DT)


def test_within_confines_tracking_to_one_line(volume):
    horizon = track_horizon(volume(reflections(DOME)), [SEED, (100, 500, 0.5)], within=ROWS == 12)
    np.testing.assert_allclose(horizon.times, np.where(ROWS == 12, DOME, np.nan), atol=0.05 * DT)


def test_only_short_windows_of_a_large_survey_are_read(volume, monkeypatch):
    monkeypatch.setattr("tfgui.interpret.layers.stack_cache._QUICK", 0)
    survey = volume(np.pad(reflections(DOME), ((0, 0), (0, 0), (0, 2850))))
    windows, sizes = survey.windows, []
    monkeypatch.setattr(
        survey, "windows", lambda n, at, size, *_: sizes.append(len(n) * size) or windows(n, at, size)
    )
    track_horizon(survey, [SEED])
    assert sum(sizes) < DOME.size * survey.n_samples / 4


def test_progress_rises_to_one_and_can_cancel(volume):
    survey, seen = volume(reflections(DOME)), []
    track_horizon(survey, [SEED], progress=seen.append)
    assert seen == sorted(seen) and seen[0] < 0.1 and seen[-1] == 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        track_horizon(survey, [SEED], progress=cancel)


@pytest.mark.parametrize(
    ("seeds", "options", "message"),
    [
        ([], {}, "needs a seed"),
        (SEED, {}, "list of"),
        ([(124, 510)], {}, "list of"),
        ([(124, 510, np.nan)], {}, "all numbers"),
        ([(125, 510, 0.5)], {}, "Inline 125, but the survey has 100 to 146 in steps of 2"),
        ([(124, 9, 0.5)], {}, "Crossline 9, but the survey has 500 to 539"),
        ([(124, 510, 500)], {}, "outside the traces, 200 to 796 ms. Give it as 0.2 to 0.796 s"),
        ([(100, 500, 0.5)], {}, "dead"),
        ([SEED], {"snap": "top"}, "auto, peak, trough or zero"),
        ([SEED], {"threshold": 70}, "between 0 and 1"),
        ([SEED], {"within": ROWS == 0}, "No seed lies in the area"),
        ([SEED], {"within": np.ones((2, 2))}, "shape"),
    ],
)
def test_a_bad_request_names_its_cause(volume, seeds, options, message):
    cube = reflections(DOME)
    cube[0, 0] = 0
    with pytest.raises(ValueError, match=message):
        track_horizon(volume(cube), seeds, **options)


@pytest.mark.parametrize("draw", [None, 1, 2])
def test_any_seed_in_each_fault_block_covers_the_demo_horizon(demo, draw):
    survey = open_survey(demo[0])
    truth = read_horizon(demo[1], survey).times
    seeds = SEEDS
    if draw:
        blocks, _ = ndimage.label(ndimage.morphological_gradient(truth, 3) < 2.2 * survey.dt)
        largest = np.argsort(np.bincount(blocks.ravel())[1:])[-len(SEEDS) :] + 1
        nodes = [np.random.default_rng(draw).choice(np.argwhere(blocks == block)) for block in largest]
        seeds = [(survey.ilines[i], survey.xlines[j], truth[i, j]) for i, j in nodes]
    assert np.mean(np.abs(track_horizon(survey, seeds).times - truth) <= survey.dt) > 0.98


def test_one_seed_follows_a_faulted_trough_across_f3(data):
    survey = open_survey(data / "volumes/f3-140x180.sgy")
    picked = read_horizon(data / "horizons/f3-140x180-autopick.txt", survey).times
    tracked = track_horizon(survey, [(420, 490, picked[70, 90])]).times
    assert np.mean(np.abs(tracked - picked) <= survey.dt) > 0.95
