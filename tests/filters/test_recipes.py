"""What every filter promises."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from tfgui.errors import Cancelled
from tfgui.filters import denoise, warm_up
from tfgui.filters.masks import Box
from tfgui.filters.recipes import FK, RECIPES, Denoise, GroundRoll, HighPass, Masking, Recipe
from tfgui.synthetic.noisy_sections import with_noise
from tfgui.synthetic.shots import land_shot, spread

CONE = {"vmin": 300, "vmax": 1000, "fmax": 25}
ALL = [
    Denoise(),
    Denoise(method="threshold"),
    Denoise(method="fx"),
    GroundRoll(),
    GroundRoll(**CONE),
    GroundRoll(method="mask", **CONE),
    Masking(masks=[Box(times=(0, 1), freqs=(0, 20))]),
    HighPass(),
    FK(),
]
each = pytest.mark.parametrize("recipe", ALL, ids=lambda recipe: recipe.describe())
SHOT = land_shot(spread(10, 32), dt=0.004, duration=1.2)
GATHER = with_noise(SHOT.gather, SHOT.dt, 25)


def run(recipe, gather=GATHER, **options):
    return recipe.apply(gather, SHOT.dt, offsets=SHOT.offsets, **options)


@each
def test_dead_traces_mutes_and_bad_samples_stay_as_they_are(recipe):
    gather = GATHER.copy()
    gather[5], gather[9], gather[12, :40], gather[13, 60:80], gather[14, -3:] = 0, np.nan, 0, 0, 0
    gather[20, 100], gather[21, 100], gather[22, 100] = np.nan, np.inf, 1e30
    before, kept = gather.copy(), gather != GATHER
    result = run(recipe, gather)
    assert np.array_equal(gather, before, equal_nan=True)
    assert result.dtype == np.float32 and np.array_equal(result[kept], gather[kept], equal_nan=True)
    assert 0 < np.abs(result[~kept] - gather[~kept]).max() < 3 * np.abs(GATHER).max()


@each
@pytest.mark.parametrize("scale", [2.0**-90, 2.0**90])
def test_the_units_of_amplitude_do_not_matter(recipe, scale):
    assert np.array_equal(run(recipe, GATHER * np.float32(scale)), run(recipe) * np.float32(scale))


@each
def test_progress_rises_to_one_and_can_cancel(recipe):
    seen = []
    run(recipe, progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1 and len(seen) > 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        run(recipe, progress=cancel)


@each
def test_a_recipe_survives_json_and_can_key_a_cache(recipe):
    again = TypeAdapter(Recipe).validate_json(recipe.model_dump_json())
    assert again == recipe and hash(again) == hash(recipe)


@pytest.mark.filterwarnings("error", "ignore::tfgui.notes.ResultWarning")
@settings(max_examples=250)
@given(
    st.sampled_from(ALL),
    st.sampled_from([1, 2, 3, 4, 5, 9, 20]),
    st.sampled_from([1, 2, 3, 7, 16, 33, 130]),
    st.sampled_from([0.0002, 0.001, 0.004, 0.016]),
    st.sampled_from([-0.1, 0, 3]),
    st.sampled_from(["noise", "constant", "zero", "spike", "half dead"]),
    st.sampled_from(["regular", "scattered", "repeated"]),
)
def test_any_small_input_gives_a_sane_result_or_a_plain_refusal(
    recipe, count, samples, dt, t0, content, layout
):
    random = np.random.default_rng(count * samples)
    noise = random.standard_normal((count, samples))
    traces = {
        "noise": noise,
        "constant": np.ones_like(noise),
        "zero": np.zeros_like(noise),
        "spike": noise == noise.max(),
        "half dead": noise * (np.arange(count) % 2)[:, None],
    }[content]
    offsets = {
        "regular": 10.0 * np.arange(count),
        "scattered": random.uniform(-500, 500, count),
        "repeated": 50.0 + 25 * (np.arange(count) // 4),
    }[layout]
    try:
        result = recipe.apply(traces, dt, t0=t0, offsets=offsets)
    except ValueError as error:
        assert any(words in str(error) for words in ("same offset", "longer than the trace", "two samples"))
    else:
        assert result.shape == traces.shape
        assert np.linalg.norm(result) <= 2 * np.linalg.norm(traces)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: denoise(np.ones((2, 3, 4, 5)), 0.004), "ilines, xlines, samples"),
        (lambda: denoise(GATHER, 0.004, "3d"), "needs a volume"),
        (lambda: Denoise().apply(np.ones((2, 3, 4)), 0.004), "one line or gather"),
        (lambda: denoise(GATHER, 0), "sample interval"),
        (lambda: denoise(GATHER, float("nan")), "sample interval"),
        (lambda: denoise(GATHER * 1j, 0.004), "complex"),
        (lambda: denoise(GATHER, 0.004, "median"), "method: input should be 'steered'"),
        (lambda: denoise(GATHER, 0.004, alpha=2), "alpha: input should be less than or equal to 1"),
        (lambda: denoise(GATHER, 0.004, strenght=2), "strenght: there is no such setting"),
        (lambda: FK().apply(GATHER, 0.004, offsets=[1, 2]), "32 traces"),
        (lambda: FK().apply(GATHER, 0.004, offsets=np.full(32, np.nan)), "not numbers"),
        (lambda: HighPass(corner=200).apply(GATHER, 0.004), "Nyquist"),
    ],
)
def test_a_bad_argument_is_named_in_one_line(call, words):
    with pytest.raises(ValueError, match=words) as caught:
        call()
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("kind", RECIPES)
def test_every_setting_has_a_title_and_a_hint(kind):
    fields = [field for name, field in kind.model_fields.items() if name not in ("kind", "masks")]
    assert fields and all(field.title and field.description for field in fields)


def test_recipes_load_without_numba_or_scipy():
    code = "import sys, tfgui.filters.recipes as r, tfgui.filters.gain; r.Masking(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "scipy"} & set(modules.split())


def test_after_warming_up_no_kernel_is_left_to_compile():
    from tfgui.filters import coarse_voices, fx, steering_kernels

    kernels = [
        fx._predict,
        coarse_voices._blur,
        steering_kernels.running_mean,
        steering_kernels.misties,
        steering_kernels.join,
    ]
    warm_up()
    for recipe in ALL:
        run(recipe, np.asfortranarray(GATHER, float))
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)
