"""Shots into several receiver lines, and what the filters say about their results."""

import warnings

import numpy as np
import pytest

from tests.filters.baselines import snr
from tfgui import ResultWarning, suppress_ground_roll
from tfgui.filters.masks import Box
from tfgui.filters.receiver_layout import receiver_lines
from tfgui.filters.recipes import FK, GroundRoll, HighPass, Masking
from tfgui.synthetic.shots import land_shot, patch, spread

DT = 0.004


def forms(places):
    """The ways in which a file may give them: each as the order of the traces, and their offsets."""
    distance, order = np.hypot(*places.T), np.arange(len(places))
    by_offset = np.argsort(distance)
    return {
        "unsigned": (order, distance),
        "signed, in whole metres": (order, np.round(np.copysign(distance, places[:, 0]))),
        "sorted, with coordinates": (by_offset, places[by_offset]),
        "sorted": (by_offset, distance[by_offset]),
    }


@pytest.fixture(scope="module")
def shot():
    return land_shot(spread(25, 48), dt=DT)


@pytest.mark.parametrize("form", forms(patch([0])))
def test_a_far_patch_without_ground_roll_is_untouched(form):
    places = patch([1800, 2000, 2200])
    order, offsets = forms(places)[form]
    gather = land_shot(places, dt=DT, duration=3, dip=5, seed=4).reflections[order]
    with pytest.warns(ResultWarning, match="No ground roll was found"):
        assert np.array_equal(suppress_ground_roll(gather, DT, offsets), gather)


@pytest.mark.parametrize("recipe", [GroundRoll(), FK()])
def test_several_lines_are_filtered_as_well_as_each_alone(recipe):
    places = patch([-150, 50, 250], spacing=12, receivers=61)
    shot, lines = (
        land_shot(places, dt=DT, duration=1.6, dip=5, strength=2, seed=5),
        np.arange(183).reshape(3, -1),
    )
    alone = np.concatenate([recipe.apply(shot.gather[n], DT, offsets=np.hypot(*places[n].T)) for n in lines])
    assert snr(shot.reflections, alone) > snr(shot.reflections, shot.gather) + 5
    for order, offsets in list(forms(places).values())[:3]:
        together = recipe.apply(shot.gather[order], DT, offsets=offsets)
        assert snr(shot.reflections[order], together) > snr(shot.reflections, alone) - 1.5


@pytest.mark.parametrize("seed", range(20))
def test_the_lines_of_any_patch_are_found(seed):
    random = np.random.default_rng(seed)
    count, receivers = random.integers(1, 7), random.integers(30, 120)
    asides = random.uniform(-1500, 500) + random.uniform(100, 400) * np.arange(count)
    places = patch(asides, 25, receivers) + np.array([random.uniform(-300, 300), 0])
    angle = random.uniform(0, 2 * np.pi)
    places = (places + random.normal(0, 1, places.shape)) @ [
        [np.cos(angle), np.sin(angle)],
        [-np.sin(angle), np.cos(angle)],
    ]
    truth = {frozenset(line) for line in np.arange(len(places)).reshape(count, -1)}
    assert {frozenset(line.numbers) for line in receiver_lines(np.hypot(*places.T), places)} == truth
    # From offsets alone, the last trace of one line can pass for the first of the next.
    starts = [line.numbers[0] for line in receiver_lines(np.hypot(*places.T))]
    assert starts == pytest.approx(receivers * np.arange(count), abs=1)


def test_lines_that_cross_are_told_apart_by_their_order():
    east = patch([30], spacing=12, receivers=61)
    places = np.concatenate([east, east[:, ::-1] + [20, 0]])
    starts = [line.numbers[0] for line in receiver_lines(np.hypot(*places.T), places)]
    assert starts == pytest.approx([0, 61], abs=1)


@pytest.mark.parametrize("recipe", [GroundRoll(), FK()])
def test_lines_sorted_into_one_another_warn(recipe):
    places = patch([-200, 50, 300], receivers=41)
    order, offsets = forms(places)["sorted"]
    with pytest.warns(ResultWarning, match="several receiver lines"):
        recipe.apply(land_shot(places, dt=DT, strength=2).gather[order], DT, offsets=offsets)


@pytest.mark.parametrize(
    "recipe", [HighPass(corner=100), Masking(masks=(Box(times=(0, 2), freqs=(0, 120)),)), FK(velocity=20_000)]
)
def test_a_filter_that_takes_nearly_everything_warns_at_the_callers_line(recipe):
    shot = land_shot(spread(5, 32), dt=DT, duration=1)
    with pytest.warns(ResultWarning, match="nearly everything") as caught:
        recipe.apply(shot.ground_roll * np.hanning(32)[:, None], DT, offsets=shot.offsets)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("recipe", [GroundRoll(), GroundRoll(vmin=300, vmax=900, fmax=20), FK()])
def test_absurd_offsets_are_named(shot, recipe):
    with pytest.warns(ResultWarning, match="about 1,401 km"):
        recipe.apply(shot.gather, DT, offsets=shot.offsets + 1.4e6)


@pytest.mark.parametrize(
    ("offsets", "words"), [(spread(0.025, 48), "only 1.23 m"), (np.full(48, 500), "Every offset is 500 m")]
)
def test_offsets_in_km_or_all_alike_are_named(shot, offsets, words):
    with pytest.warns(ResultWarning, match=f"No ground roll.*{words}"):
        suppress_ground_roll(shot.reflections, DT, offsets)


def test_a_cone_that_misses_the_record_says_so(shot):
    with pytest.warns(ResultWarning, match="outside the record"):
        suppress_ground_roll(shot.gather, DT, shot.offsets, vmin=1, vmax=2, fmax=20)


@pytest.mark.parametrize("recipe", [GroundRoll(), GroundRoll(fmax=0), FK(), HighPass()])
def test_ordinary_work_is_silent(shot, recipe):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        recipe.apply(shot.gather, DT, offsets=shot.offsets)
    assert not caught
