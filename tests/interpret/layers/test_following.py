import numpy as np
import pytest

import tfgui
from tests.interpret.layers.recipe import flatness, recipe, stepping
from tfgui import follow_layers, open_survey
from tfgui.errors import Cancelled, Refusal
from tfgui.survey import write_segy
from tfgui.synthetic.folded_layers import folded_layers

SHAPE = (50, 70, 150)
ROWS, COLUMNS = np.mgrid[: SHAPE[0], : SHAPE[1]]
SEED = (125, 516, 0.3)


@pytest.fixture
def volume(tmp_path):
    def write(cube, keep=ROWS >= 0):
        write_segy(
            tmp_path / "cube.sgy", cube[keep], 0.004, ilines=100 + ROWS[keep], xlines=500 + 2 * COLUMNS[keep]
        )
        return open_survey(tmp_path / "cube.sgy")

    return write


def right(layer, truth):
    return np.abs(layer.times - truth) <= 0.006


def on(truth, row, column, miss=0.0):
    return (100 + row, 500 + 2 * column, truth[row, column] + miss)


@pytest.mark.parametrize(
    ("frequency", "throw", "draw"), [(25, 0.012, 0), (30, -0.012, 1), (40, 0.012, 2), (30, 0.025, 3)]
)
def test_one_seed_follows_noisy_folded_layers_across_a_fault(volume, frequency, throw, draw):
    earth = folded_layers(SHAPE, frequency=frequency, throw=throw, seed=draw)
    layer = follow_layers(volume(earth.cube), [SEED])
    assert right(layer, earth.surface(25, 8, 0.3)).mean() > 0.97
    assert layer.times[25, 8] == pytest.approx(0.3)


@pytest.fixture(scope="module")
def thrown():
    earth = folded_layers(SHAPE, throw=0.24, snr_db=12, seed=4)
    return earth, earth.surface(25, 8, 0.3)


def test_low_confidence_marks_the_block_beyond_a_fault_that_was_not_crossed(volume, thrown):
    layer = follow_layers(volume(thrown[0].cube), [SEED])
    good = right(layer, thrown[1])
    assert 0.3 < good.mean() < 0.7
    assert np.percentile(layer.confidence[~good], 95) < np.percentile(layer.confidence[good], 25)


def test_a_second_seed_corrects_its_whole_block(volume, thrown):
    layer = follow_layers(volume(thrown[0].cube), [SEED, on(thrown[1], 5, 65)])
    assert right(layer, thrown[1]).mean() > 0.97


def test_a_roughly_drawn_fault_lets_it_break_and_finds_the_throw(volume, thrown):
    drawn = (thrown[0].fault + np.array([(3, 1), (-3, -1)])) * (1, 2) + (100, 500)
    assert right(follow_layers(volume(thrown[0].cube), [SEED], faults=[drawn]), thrown[1]).mean() > 0.97


def test_a_fault_drawn_where_there_is_none_does_no_harm(volume):
    earth = folded_layers(SHAPE, throw=0)
    faults = [[(90, 560), (160, 580)], [(110, 600), (120, 620), (135, 610)], [(120, 520), (120, 520)]]
    assert (
        right(follow_layers(volume(earth.cube), [SEED], faults=faults), earth.surface(25, 8, 0.3)).mean()
        > 0.99
    )


def test_seeds_that_are_slightly_off_bend_the_surface_without_a_spike(volume):
    earth = folded_layers(SHAPE, throw=0, snr_db=60)
    survey = volume(earth.cube)
    alone = follow_layers(survey, [SEED]).times
    bend = follow_layers(survey, [SEED, on(alone, 30, 60, 0.005)]).times - alone
    assert bend[25, 8] == pytest.approx(0, abs=1e-6) and bend[30, 60] == pytest.approx(0.005)
    assert max(np.abs(np.diff(bend, axis=axis)).max() for axis in (0, 1)) < 0.0006


def test_ragged_edges_and_dead_traces_leave_no_holes_but_have_no_confidence(volume):
    earth = folded_layers(SHAPE, snr_db=12)
    dead = (np.random.default_rng(0).random(SHAPE[:2]) < 0.3) | (abs(COLUMNS - 15) < 2) | (ROWS == 25)
    keep = ROWS + COLUMNS > 20
    layer = follow_layers(volume(earth.cube * ~dead[..., None], keep), [SEED])
    assert np.isfinite(layer.times).all()
    assert right(layer, earth.surface(25, 8, 0.3))[keep].mean() > 0.97
    assert not layer.confidence[dead | ~keep].any() and np.median(layer.confidence[keep & ~dead]) > 0.6


def test_a_2d_line_is_followed(tmp_path):
    earth = folded_layers((1, 400, 150), snr_db=12)
    write_segy(tmp_path / "line.sgy", earth.cube[0], earth.dt)
    line = open_survey(tmp_path / "line.sgy")
    layer = follow_layers(line, [(line.ilines[0], line.xlines[200], 0.3)])
    assert right(layer, earth.surface(0, 200, 0.3)).mean() > 0.95


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 2), (3, 9), (9, 2)])
@pytest.mark.parametrize("gain", [0, 1e-25, 1e25])
def test_tiny_blank_and_huge_surveys_give_a_surface_through_the_seeds(volume, shape, gain):
    cube = gain * folded_layers((*SHAPE[:2], 12)).cube
    survey = volume(cube, (shape[0] > ROWS) & (shape[1] > COLUMNS))
    seeds = [(survey.ilines[k], survey.xlines[k], 0.02) for k in (0, -1)]
    layer = follow_layers(survey, seeds, faults=[[(99, 501), (120, 501)]])
    assert np.isfinite(layer.times).all() and layer.times[0, 0] == pytest.approx(0.02)
    assert ((layer.confidence >= 0) & (layer.confidence <= 1)).all()


def test_only_a_slab_of_a_large_survey_is_read(volume, monkeypatch):
    monkeypatch.setattr("tfgui.interpret.layers.stack_cache._QUICK", 0)
    survey = volume(folded_layers((*SHAPE[:2], 1000)).cube)
    windows, sizes = survey.windows, []
    monkeypatch.setattr(
        survey, "windows", lambda n, at, size, *_: sizes.append(len(n) * size) or windows(n, at, size)
    )
    follow_layers(survey, [(125, 516, 2.0)])
    assert sum(sizes) < 0.2 * ROWS.size * 1000


def test_it_previews_reports_progress_and_can_be_cancelled(volume, thrown):
    survey, seen, shown = volume(thrown[0].cube), [], []
    follow_layers(
        survey, [SEED], progress=seen.append, preview=lambda times, _: shown.append((seen[-1], times))
    )
    assert seen == sorted(seen) and seen[-1] == 1
    assert shown[0][0] < 0.3 and right(follow_layers(survey, [SEED]), shown[0][1]).mean() > 0.4

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        follow_layers(survey, [SEED], progress=cancel)


@pytest.mark.parametrize("faults", [[(110, 520), (120, 530)], [[(110, 520)]], [[(110, np.nan), (1, 2)]], "x"])
def test_bad_faults_are_refused(volume, thrown, faults):
    with pytest.raises(Refusal, match="two or more"):
        follow_layers(volume(thrown[0].cube), [SEED], faults=faults)


REAL = [
    ("f3-140x180", (420, 490, 1.24)),
    ("nuwara-3d", (2047, 2865, 1.55)),
    ("parihaka-260x270", (2238, 4812, 1.296)),
]


@pytest.mark.parametrize(("name", "seed"), REAL)
def test_real_layers_come_back_from_another_point_and_are_smooth(data, name, seed):
    survey = open_survey(data / f"volumes/{name}.sgy")
    times = follow_layers(survey, [seed]).times
    again = follow_layers(survey, [(survey.ilines[20], survey.xlines[40], times[20, 40])])
    assert right(again, times)[np.isfinite(times)].mean() > 0.95
    assert stepping(times) < 0.01
    # The plain recipe maximises this very measure, noise and all, one layer at a time.
    assert flatness(survey, times) > flatness(survey, recipe(survey, seed)) - 0.04


@pytest.mark.parametrize(("name", "seed"), REAL[:2])
def test_real_events_are_tracked_alike_from_two_seeds(data, name, seed):
    survey = open_survey(data / f"volumes/{name}.sgy")
    first = tfgui.track_horizon(survey, [seed]).times
    row, column = np.random.default_rng(0).choice(np.argwhere(np.isfinite(first)))
    second = tfgui.track_horizon(survey, [(survey.ilines[row], survey.xlines[column], first[row, column])])
    apart = second.times - first
    assert min(np.isfinite(first).mean(), np.isfinite(second.times).mean()) > 0.6
    assert np.mean(np.abs(apart[np.isfinite(apart)]) <= 0.006) > 0.95


def test_a_layer_leaves_the_record_rather_than_run_along_its_end(volume):
    earth = folded_layers(SHAPE, throw=0, snr_db=20)
    truth = earth.surface(25, 8, 0.3)
    end = round(np.quantile(truth, 0.8) / earth.dt)
    row, column = np.unravel_index(truth.argmin(), truth.shape)
    layer = follow_layers(volume(earth.cube[..., : end + 1]), [on(truth, row, column)])
    beyond = truth > (end + 2) * earth.dt
    assert beyond.any() and np.isnan(layer.times[beyond]).all() and not layer.confidence[beyond].any()
    assert right(layer, truth)[truth < (end - 2) * earth.dt].mean() > 0.97
