import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.filters.baselines import snr
from tfgui import InputError
from tfgui.filters.masks import Band, Box, Masking, Polygon, load_masks, save_masks
from tfgui.synthetic.wavelets import morlet
from tfgui.transforms.methods import METHODS

SAMPLE = Path(__file__).parents[1] / "samples" / "masks-1.json"
SAVED = Masking(
    method="sst",
    window={"cycles": 1.5},
    masks=[
        Box(times=(0.0, 0.4), freqs=(4, 18), follow="offset", velocity=600),
        Polygon(points=[(0.5, 40), (0.9, 45), (0.7, 70)], time_taper=0.04),
        Band(points=[(-0.2, 35), (0.3, 25)], width=30, action="keep", follow="horizon"),
    ],
)
DT = 0.004
TIMES = DT * np.arange(400)
MIDDLE = np.s_[..., 60:-60]
LOW, HIGH = np.cos(2 * np.pi * 12 * TIMES), np.cos(2 * np.pi * 50 * TIMES)


def burst(time):
    return morlet(TIMES - np.asarray(time)[..., None], 15, 2)


def test_a_box_acts_fully_inside_and_fades_over_its_tapers():
    box = Box(times=(1, 0.5), freqs=(10, 20), time_taper=0.1, freq_taper=4)
    assert box.cover(np.array([0.39, 0.45, 0.5, 1, 1.05, 1.11]), np.array([15]))[0] == pytest.approx(
        [0, 0.5, 1, 1, 0.5, 0]
    )
    assert box.cover(np.array([0.7]), np.array([5, 8, 10, 22, 25]))[:, 0] == pytest.approx(
        [0, 0.5, 1, 0.5, 0]
    )


def test_a_concave_polygon_covers_its_own_area():
    arrow = Polygon(points=[(0, 0), (1, 50), (0, 100), (0.4, 50)], time_taper=0, freq_taper=0)
    cover = arrow.cover(np.linspace(0, 1, 500), np.linspace(0, 100, 500))
    assert cover.mean() == pytest.approx(0.3, abs=0.003)
    assert cover[250, 100] == 0 and cover[250, 300] == 1


def test_a_band_is_its_width_around_the_ridge():
    band = Band(points=[(1, 40), (0, 20)], width=6, time_taper=0, freq_taper=0)
    freqs = np.arange(0.05, 60, 0.1)
    inside = freqs[band.cover(np.array([0.5]), freqs)[:, 0] > 0]
    assert (inside.min(), inside.max()) == pytest.approx((27.05, 32.95))


def test_keeps_add_up_and_a_remove_wins():
    def box(low, high, action):
        return Box(times=(0, 1), freqs=(low, high), action=action)

    masking = Masking(masks=[box(25, 35, "remove"), box(10, 40, "keep"), box(60, 70, "keep")])
    assert masking.weights(np.array([0.5]), np.array([2, 15, 30, 50, 65]))[:, 0].tolist() == [0, 1, 0, 0, 1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("action", "left"), [("remove", HIGH), ("keep", LOW)], ids=["remove", "keep"])
def test_a_box_separates_two_tones_in_every_method(method, action, left):
    masking = Masking(method=method, masks=[Box(times=(-1, 3), freqs=(0, 27), action=action)])
    assert snr(left[MIDDLE], masking.apply(LOW + HIGH, DT)[MIDDLE]) > 15


def test_a_band_lifts_a_chirp_from_beside_a_tone():
    chirp = np.cos(2 * np.pi * (35 * TIMES + 10 * TIMES**2))
    band = Band(points=[(0, 35), (1.6, 67)], action="keep")
    assert snr(chirp[MIDDLE], Masking(masks=[band]).apply(chirp + LOW, DT)[MIDDLE]) > 30


def test_samples_far_from_a_mask_are_unchanged():
    trace = np.random.default_rng(0).standard_normal(400)
    result = Masking(masks=[Box(times=(2.2, 2.4), freqs=(20, 60))]).apply(trace, DT, t0=2)
    assert snr(trace[200:], result[200:]) > 60 and snr(trace[50:100], result[50:100]) < 10


def test_a_mask_follows_offset_on_both_sides_of_the_shot():
    offsets = np.array([-533.0, -210, 190, 601])
    box = Box(times=(-0.2, 0.2), freqs=(0, 30), follow="offset", velocity=500)
    others = HIGH + burst(np.abs(offsets) / 500 + 0.55)
    assert (
        snr(
            others, Masking(masks=[box]).apply(others + 3 * burst(np.abs(offsets) / 500), DT, offsets=offsets)
        )
        > 22
    )


@pytest.mark.parametrize("action", ["remove", "keep"])
def test_a_mask_follows_a_horizon_and_spares_traces_without_a_pick(action):
    horizon = np.array([0.4, np.nan, 1.1])
    event = burst([0.4, 0.7, 1.1])
    box = Box(times=(-0.25, 0.25), freqs=(0, 30), follow="horizon", action=action)
    traces = (event + HIGH).astype(np.float32)
    result = Masking(masks=[box]).apply(traces, DT, horizon=horizon)
    assert np.array_equal(result[1], traces[1])
    assert snr((event if action == "keep" else traces - event)[::2], result[::2]) > 22


@pytest.mark.parametrize("velocity", [700, 1])
def test_what_is_applied_is_what_weights_shows(velocity):
    from tfgui import tfr

    traces, offsets = np.random.default_rng(0).standard_normal((3, 400)), np.array([0.3, 301, 555])
    masking = Masking(masks=[SAVED.masks[1].changed(follow="offset", velocity=velocity)])
    picture = tfr(traces, DT)
    weights = np.stack([masking.weights(TIMES, picture.freqs, offset=offset) for offset in offsets])
    assert snr(picture.inverse(1 - weights), traces - masking.apply(traces, DT, offsets=offsets)) > 40


@pytest.mark.parametrize("mask", SAVED.masks, ids=lambda mask: mask.shape)
@pytest.mark.parametrize("follow", ["time", "offset", "horizon"])
def test_changing_what_a_mask_follows_leaves_it_in_place(mask, follow):
    here = {"offset": -300.0, "horizon": 0.8}
    changed = mask.following(follow, 900, **here)
    assert changed.follow == follow
    assert changed.outline()[:, 0] + changed.shift(**here) == pytest.approx(
        mask.outline()[:, 0] + mask.shift(**here)
    )


@pytest.mark.parametrize(("number", "words"), [(0, "Give the spacing"), (2, "Choose a horizon")])
def test_a_mask_says_what_it_lacks(number, words):
    with pytest.raises(ValueError, match=words):
        Masking(masks=[SAVED.masks[number]]).apply(np.stack([LOW, HIGH]), DT)


def test_the_version_1_sample_opens():
    assert load_masks(SAMPLE) == SAVED


def test_the_manual_shows_a_valid_file(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "filtering.md").read_text("utf-8")
    (tmp_path / "masks.json").write_text(page.split("```json")[1].split("```")[0])
    described = load_masks(tmp_path / "masks.json").describe()
    assert described == "SST masks: remove box from 400 to 900 m/s, remove polygon, keep band"


def test_saved_masks_come_back(tmp_path):
    save_masks(tmp_path / "masks.json", SAVED)
    assert load_masks(tmp_path / "masks.json") == SAVED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_saved_again_on_windows_opens(tmp_path, encoding):
    (tmp_path / "masks.json").write_text(SAMPLE.read_text(), encoding, newline="\r\n")
    assert load_masks(tmp_path / "masks.json") == SAVED


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 3', "newer tfgui"),
        ('"version": 1,', "", "no format version"),
        ('"sst"', '"wigner"', "no method 'wigner'"),
        ('"cycles"', '"sigma"', "takes cycles, not 'sigma'"),
        ('"cycles": 1.5', '"cycles": -1', "cycles"),
        ('"polygon"', '"circle"', "circle"),
        ('"velocity": 600.0', '"velocity": 0', "velocity"),
        ('"width": 30.0', '"width": NaN', "width"),
        ('"width"', '"widht"', "widht"),
    ],
)
def test_a_damaged_file_names_its_fault(tmp_path, old, new, words):
    (tmp_path / "masks.json").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        load_masks(tmp_path / "masks.json")


@pytest.mark.parametrize("content", [None, "", '{"version": 1}', "[]"])
def test_a_missing_empty_or_foreign_file_is_refused(tmp_path, content):
    if content is not None:
        (tmp_path / "other.json").write_text(content)
    with pytest.raises(InputError, match=r"other\.json"):
        load_masks(tmp_path / "other.json")


def refused_or_usable(path, content):
    path.write_bytes(content)
    try:
        masking = load_masks(path)
    except InputError as error:
        assert path.name in str(error)
    else:
        weights = masking.weights(TIMES, np.arange(100.0), offset=100, horizon=0.5)
        assert weights.min() >= 0 and weights.max() <= 1


@given(st.integers(0, 10_000), st.integers(0, 40), st.binary(max_size=4))
def test_damaged_bytes_are_refused_or_still_make_masks(tmp_path, place, length, junk):
    content = SAMPLE.read_bytes()
    place %= len(content)
    refused_or_usable(tmp_path / "masks.json", content[:place] + junk + content[place + length :])


@given(
    st.data(),
    st.recursive(st.none() | st.floats() | st.integers() | st.text(max_size=3), st.lists, max_leaves=6),
)
def test_any_value_in_any_field_is_refused_or_still_makes_masks(tmp_path, draws, value):
    content = json.loads(SAMPLE.read_text())
    holder = draws.draw(st.sampled_from([content, content["window"], *content["masks"]]))
    holder[draws.draw(st.sampled_from(sorted(holder)))] = value
    refused_or_usable(tmp_path / "masks.json", json.dumps(content).encode())
