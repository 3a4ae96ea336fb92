import numpy as np
import pytest

from tests.filters.baselines import best_fk, best_high_pass, on_shot, snr
from tests.filters.land import HIGH_PASSES, false_events, planted, read_shot
from tfgui.filters import estimate_cone, suppress_ground_roll
from tfgui.filters.recipes import FK, GroundRoll, HighPass
from tfgui.synthetic.shots import land_shot, spread

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

# Each with whether its ground roll is aliased where it is strong.
SHOTS = {
    "10 m": (False, spread(10), {}),
    "25 m": (True, spread(25), {}),
    "four modes": (True, spread(25), {"train": "modes", "seed": 11}),
    "strong sweep": (False, spread(10), {"train": "sweep", "strength": 10, "seed": 12}),
    "split, 4 ms": (False, spread(10, split=True), {"dt": 0.004, "seed": 13}),
    "irregular, rough": (
        True,
        spread(25, split=True, jitter=0.3),
        {"dt": 0.004, "roughness": 0.2, "seed": 14},
    ),
    "slow": (False, spread(5), {"velocities": (200, 400), "roll_frequency": 14, "frequency": 40, "seed": 15}),
    "fast": (True, spread(40), {"velocities": (650, 1200), "roll_frequency": 9, "dt": 0.004, "seed": 16}),
    "weak, from the shot": (False, 12.0 * np.arange(48), {"strength": 1, "dt": 0.004, "seed": 17}),
}


@pytest.fixture(scope="module")
def shot():
    return land_shot(spread(15, split=True), dt=0.004)


def filtered(shot, **settings):
    return suppress_ground_roll(shot.gather, shot.dt, shot.offsets, **settings)


def above(traces, dt, corner):
    """Tapered first: a train that the record cuts off has every frequency in it."""
    spectra = np.fft.rfft(traces * np.hanning(traces.shape[1]))
    return spectra[:, np.fft.rfftfreq(traces.shape[1], dt) > corner].copy().view(float)


@pytest.mark.parametrize("name", SHOTS)
def test_untuned_it_beats_the_best_high_pass_and_the_best_fk(name):
    aliased, offsets, options = SHOTS[name]
    score = on_shot(land_shot(offsets, **options))
    ours = score(GroundRoll())
    assert ours > best_high_pass(score)[0] + 6
    assert ours > best_fk(score)[0] + (8 if aliased else 2)


def test_the_published_mask_removes_ground_roll_but_less_cleanly(shot):
    masked = snr(shot.reflections, filtered(shot, method="mask", vmin=300, vmax=950, fmax=24, apex=0.3))
    assert 7 < masked < snr(shot.reflections, filtered(shot)) - 5


def test_the_estimate_holds_the_cone_and_is_not_much_wider():
    shot = land_shot(spread(10), train="sweep", velocities=(420, 800))
    vmin, vmax, fmax = estimate_cone(shot.gather, shot.dt, shot.offsets)
    assert 220 < vmin < 420 and 800 < vmax < 1200 and 16 < fmax < 30


@pytest.mark.parametrize(
    "given",
    [{}, {"fmax": 15}, {"vmin": 420, "vmax": 800, "fmax": 15}, {"vmin": 500, "vmax": 600, "fmax": 30}],
)
def test_nothing_changes_above_the_corner_or_outside_the_cone(shot, given):
    result = filtered(shot, **given)
    cone = GroundRoll(**given).completed(shot.gather, shot.dt, shot.offsets)
    early, late = cone.edges(shot.offsets[:, None])
    times = shot.dt * np.arange(result.shape[1])
    outside = (times < early) | (times > late)
    assert np.array_equal(result[outside], shot.gather[outside])
    assert snr(above(shot.gather, shot.dt, cone.fmax), above(result, shot.dt, cone.fmax)) > 30
    assert snr(shot.gather, result) < 15


def test_a_cone_without_an_apex_is_exactly_its_two_lines(shot):
    changed = filtered(shot, vmin=350, vmax=900, fmax=30, apex=0) != shot.gather
    traces, samples = np.nonzero(changed)
    velocity = np.abs(shot.offsets[traces]) / (samples * shot.dt)
    assert velocity.min() == pytest.approx(355, abs=5) and velocity.max() == pytest.approx(890, abs=10)


def test_the_generous_estimate_spares_what_lies_outside_the_true_cone(shot):
    times, distance = shot.dt * np.arange(shot.gather.shape[1]), np.abs(shot.offsets)[:, None]
    outside = (times < distance / 800 - 0.15) | (times > distance / 360 + 0.3)
    assert snr(shot.gather[outside], filtered(shot)[outside]) > 30


def test_a_completed_recipe_gives_the_same_as_the_open_one(shot):
    completed = GroundRoll().completed(shot.gather, shot.dt, shot.offsets)
    assert np.array_equal(completed.apply(shot.gather, shot.dt, offsets=shot.offsets), filtered(shot))


@pytest.mark.parametrize("given", [{"vmin": 3000}, {"vmax": 100}])
def test_one_given_edge_is_kept_even_beyond_the_estimate(shot, given):
    cone = GroundRoll(**given).completed(shot.gather, shot.dt, shot.offsets)
    assert cone.vmin < cone.vmax and given.items() <= dict(cone).items()


@pytest.mark.parametrize("recipe", [GroundRoll(), FK()])
def test_trace_order_and_the_sign_of_offsets_do_not_matter(shot, recipe):
    expected = recipe.apply(shot.gather, shot.dt, offsets=shot.offsets)
    order = np.random.default_rng(0).permutation(len(expected))
    assert snr(expected[order], recipe.apply(shot.gather[order], shot.dt, offsets=shot.offsets[order])) > 60
    assert snr(expected, recipe.apply(shot.gather, shot.dt, offsets=np.abs(shot.offsets))) > 60


def test_offsets_that_are_both_unsigned_and_shuffled_still_work(shot):
    order = np.random.default_rng(0).permutation(len(shot.offsets))
    result = suppress_ground_roll(shot.gather[order], shot.dt, np.abs(shot.offsets[order]))
    assert snr(shot.reflections[order], result) > 15


def test_a_late_first_sample_is_allowed_for(shot):
    result = suppress_ground_roll(shot.gather[:, 100:], shot.dt, shot.offsets, t0=100 * shot.dt)
    assert snr(shot.reflections[:, 100:], result) > 18


def test_dead_traces_do_not_harm_their_neighbours(shot):
    alive = np.ones(len(shot.offsets), bool)
    alive[[3, 20, 21, 22, 47, 60, 75]] = False
    result = suppress_ground_roll(shot.gather * alive[:, None], shot.dt, shot.offsets)
    assert snr(shot.reflections[alive], result[alive]) > snr(shot.reflections, filtered(shot)) - 3


def test_a_weak_receiver_is_not_lent_its_neighbours_amplitude(shot):
    gains = np.where(np.arange(96) == 20, 0.03, 1)[:, None]
    result = suppress_ground_roll(shot.gather * gains, shot.dt, shot.offsets)
    assert snr(0.03 * shot.reflections[20], result[20]) > 12


@pytest.mark.parametrize("spacing", [5, 25, 50])
@pytest.mark.parametrize("noise", [0, 0.05, 1])
def test_a_gather_without_ground_roll_is_untouched(spacing, noise):
    shot = land_shot(spread(spacing), dt=0.004)
    gather = shot.reflections + noise * np.random.default_rng(1).standard_normal((96, 500), np.float32)
    assert estimate_cone(gather, shot.dt, shot.offsets).fmax == 0
    assert np.array_equal(suppress_ground_roll(gather, shot.dt, shot.offsets), gather)


@pytest.mark.parametrize("offsets", [None, np.zeros(96)])
@pytest.mark.parametrize("call", [suppress_ground_roll, estimate_cone])
def test_missing_offsets_ask_for_the_spacing(shot, call, offsets):
    with pytest.raises(ValueError, match="Give the spacing"):
        call(shot.gather, shot.dt, offsets)


@pytest.mark.parametrize(
    ("given", "words"),
    [({"vmin": 900, "vmax": 300}, "must be slower"), ({"fmax": 125}, "Nyquist"), ({"vmin": -1}, "vmin")],
)
def test_an_impossible_cone_is_refused(shot, given, words):
    with pytest.raises(ValueError, match=words):
        filtered(shot, **given)


@pytest.mark.parametrize("number", range(4))
def test_marine_shots_are_untouched(data, number):
    gather, dt, offsets = read_shot(data / "gathers" / "viking-marine-4shots.sgy", number)
    assert np.array_equal(suppress_ground_roll(gather, dt, offsets), gather)


@pytest.mark.parametrize("spacing", [10, 25, 50])
def test_first_breaks_are_not_taken_for_ground_roll_whatever_the_spacing_given(data, spacing):
    gather, dt, _ = read_shot(data / "gathers" / "oz16.sgy")
    assert estimate_cone(gather, dt, spacing * np.arange(48.0, 0, -1)).fmax == 0


def test_real_reflections_are_recovered_from_under_added_ground_roll(data):
    gather, dt, offsets = read_shot(data / "gathers" / "viking-marine-4shots.sgy")
    roll = land_shot(offsets, dt=dt, duration=2.4).ground_roll
    assert snr(gather, suppress_ground_roll(gather + roll * 3 * gather.std() / roll.std(), dt, offsets)) > 15


def test_what_is_removed_from_a_real_shot_is_the_cone_and_not_the_hyperbolas(data):
    gather, dt, offsets = read_shot(data / "gathers" / "land-groundroll-288.sgy")
    result = suppress_ground_roll(gather, dt, offsets)
    times, distance = dt * np.arange(gather.shape[1]), np.abs(offsets)[:, None]
    core = (times > distance / 1400) & (times < distance / 700)
    before, after = (part - HighPass(corner=16).apply(part, dt) for part in (gather, result))
    assert np.sum(after[core] ** 2) < 0.1 * np.sum(before[core] ** 2)
    # In the window of the strongest hyperbolas, far more that is fast stays than goes.
    kept, gone = (
        FK(velocity=5000).apply(part, dt, offsets=offsets)[:, 375:500] for part in (result, gather - result)
    )
    assert np.sum(gone**2) < 0.1 * np.sum(kept**2)


@pytest.mark.parametrize("statics", [0, 0.004])
def test_reflections_added_to_a_real_shot_fare_better_than_under_a_high_pass(data, statics):
    shot = planted(data, "land-groundroll-288", 7, statics)
    recipe = shot.default()
    quieting = shot.quieting(recipe)
    assert quieting > 7
    assert shot.fidelity(recipe) > max(9, shot.rival(HIGH_PASSES[:1], quieting))


@pytest.mark.parametrize("spacing", [10, 25])
def test_random_noise_in_the_cone_does_not_become_flat_events(spacing):
    alike, flat = false_events(spread(spacing), seed=21)
    assert abs(alike) < 0.3 and flat < -3
