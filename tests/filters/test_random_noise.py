import tracemalloc

import numpy as np
import pytest

import tfgui
from tests.filters.baselines import best_fx, on_section, snr
from tfgui.filters import denoise, random_noise
from tfgui.filters.recipes import Denoise
from tfgui.filters.threshold import kept_share, noise_deviation
from tfgui.synthetic.noisy_sections import Fault, folded_section, with_noise
from tfgui.synthetic.wavelets import ricker

DT = 0.002
BAND = (5, 80)
SECTIONS = {
    "standard": {"dt": DT},
    "steep": {"dt": 0.004, "samples": 250, "fold": 0.05, "dip": -0.001, "frequency": 25, "seed": 21},
    "many faults": {
        "dt": 0.004,
        "samples": 250,
        "faults": [Fault(0.2, 0.012, 20), Fault(0.45, -0.03, -25), Fault(0.6, 0.016), Fault(0.85, 0.04, 10)],
        "frequency": 35,
        "beds": 60,
        "seed": 22,
    },
}


@pytest.fixture(scope="module")
def clean():
    return folded_section()


@pytest.mark.parametrize("level", [0, 5])
@pytest.mark.parametrize(("band", "margin"), [(None, 4), (BAND, 3)])
@pytest.mark.parametrize("name", SECTIONS)
def test_untuned_it_beats_a_tuned_fx_deconvolution(name, band, margin, level):
    section, dt = folded_section(**SECTIONS[name]), SECTIONS[name]["dt"]
    score = on_section(section, with_noise(section, dt, level, band, seed=7), dt)
    rival = best_fx(score, rounds=1)[0]
    assert rival > level + 4
    assert score(Denoise()) > rival + margin


@pytest.mark.parametrize("method", ["steered", "threshold"])
@pytest.mark.parametrize("name", SECTIONS)
def test_a_clean_section_is_hardly_changed(name, method):
    section = folded_section(**SECTIONS[name])
    assert snr(section, denoise(section, SECTIONS[name]["dt"], method)) > 35


def test_a_fault_stays_one_trace_wide():
    section = folded_section(fold=0, dip=0, faults=[Fault(0.5, 0.012)], variation=0)
    result = denoise(with_noise(section, DT, 0), DT)
    step = section[60] - section[59]
    steps = np.diff(result, axis=0) @ step / (step @ step)
    assert steps[59] > 0.85
    assert np.abs(np.delete(steps, 59)).max() < 0.1


def test_an_event_that_crosses_the_beds_survives(clean):
    crossing = ricker(DT * np.arange(500) - 0.2 - 0.004 * np.arange(120)[:, None], 30)
    noisy = with_noise(clean + crossing, DT, 5)
    kept = np.sum((denoise(noisy, DT) - clean) * crossing) / np.sum(crossing**2)
    assert kept > 0.75


def test_noise_that_grows_with_time_is_followed(clean):
    growth = np.linspace(0.1, 2, 500)
    noisy = clean + (with_noise(clean, DT, 0) - clean) * growth
    result = denoise(noisy, DT)
    for part in (np.s_[:, :150], np.s_[:, 350:]):
        assert snr(clean[part], result[part]) > snr(clean[part], noisy[part]) + 10


@pytest.mark.parametrize("method", ["steered", "threshold", "fx"])
def test_more_strength_removes_more(clean, method):
    noisy = with_noise(clean[:40], DT, 5)
    removed = [np.std(noisy - denoise(noisy, DT, method, strength=s)) for s in (0, 0.5, 1, 2)]
    assert removed[0] == 0 and (np.diff(removed) > 0).all()


@pytest.mark.parametrize(("method", "loss"), [("steered", 1), ("fx", 2)])
def test_dead_traces_and_mutes_do_not_harm_their_neighbours(clean, method, loss):
    noisy = with_noise(clean, DT, 0)
    live = np.arange(500) > np.arange(120)[:, None]
    live[[10, 50, 51, 52, 100]] = False
    whole = snr(clean[live], denoise(noisy, DT, method)[live])
    assert snr(clean[live], denoise(noisy * live, DT, method)[live]) > whole - loss


@pytest.mark.parametrize("method", ["steered", "fx"])
def test_blocks_with_their_halo_leave_no_seam(method):
    noisy = with_noise(folded_section(traces=250, samples=250, dt=0.004), 0.004, 0)
    recipe = Denoise(method=method)
    whole = recipe.apply(noisy, 0.004)
    left, right = (
        recipe.apply(noisy[: 125 + recipe.halo], 0.004),
        recipe.apply(noisy[125 - recipe.halo :], 0.004),
    )
    assert snr(whole[120:130], np.concatenate([left[120:125], right[recipe.halo :][:5]])) > 55


def test_a_weak_trace_is_cleaned_and_stays_weak(clean):
    gains = np.where(np.arange(120) == 60, 0.03, 1)[:, None]
    assert snr(0.03 * clean[60], denoise(with_noise(clean, DT, 0) * gains, DT)[60]) > 10


def test_its_own_tiles_leave_no_seam(monkeypatch):
    noisy = with_noise(folded_section(traces=200, samples=900, dt=0.004), 0.004, 0)
    whole = denoise(noisy, 0.004)
    monkeypatch.setattr(random_noise, "_TILE_TRACES", 100)
    monkeypatch.setattr(random_noise, "_TILE_FRAMES", 90)
    assert 0 < np.abs(denoise(noisy, 0.004) - whole).max() < 0.005 * np.abs(whole).max()


def test_memory_beyond_the_arrays_does_not_grow_with_the_line(monkeypatch):
    monkeypatch.setattr(random_noise, "_TILES_AT_ONCE", 1)
    extra = []
    for count in (768, 3072):
        line = np.random.default_rng(0).standard_normal((count, 100), np.float32)
        denoise(line[:9], 0.004)
        tracemalloc.start()
        denoise(line, 0.004)
        extra.append(tracemalloc.get_traced_memory()[1] - 2 * line.nbytes)
        tracemalloc.stop()
    assert extra[1] < 1.2 * extra[0]


@pytest.mark.parametrize(("alpha", "expected"), [(0, [0, 2, -3j]), (0.5, [0, 1.5, -2.5j]), (1, [0, 1, -2j])])
def test_the_threshold_is_the_published_rule(alpha, expected):
    values = np.array([0.9, 2, -3j])
    assert values * kept_share(values, np.array(1.0), alpha) == pytest.approx(expected)


def test_the_noise_estimate_ignores_signal_and_mutes(clean):
    noise = np.random.default_rng(0).standard_normal(clean.shape, np.float32)
    mixed = (10 * clean + 2 * noise) * (np.arange(500) > 200)
    assert noise_deviation(mixed, DT).mean() == pytest.approx(2 * noise_deviation(noise, DT).mean(), rel=0.05)


def test_the_threshold_helps_on_white_noise_and_not_on_band_limited(clean):
    section = clean[:20]
    assert snr(section, denoise(with_noise(section, DT, 0), DT, "threshold")) > 3
    assert snr(section, denoise(with_noise(section, DT, 0, BAND), DT, "threshold")) < 0.5


def test_a_single_trace_is_thresholded(clean):
    noisy = with_noise(clean[0], DT, 0)
    assert snr(clean[0], denoise(noisy, DT)) > 3


def test_fx_deconvolution_passes_plane_waves():
    times, x = DT * np.arange(500), np.arange(60)[:, None]
    planes = ricker(times - 0.3 - 0.002 * x, 30) + ricker(times - 0.5 + 0.003 * x, 25)
    assert snr(planes, denoise(planes, DT, "fx", fx_time=2)) > 30


@pytest.mark.parametrize(
    "name", ["f3-il362", "penobscot-xl1155", "npra-31-81", "volve-arbitrary-twt", "bend-l1"]
)
def test_no_reflections_leak_from_real_lines(data, name):
    survey = tfgui.open_survey(data / "lines" / f"{name}.sgy")
    line = survey.traces(20, 220)[:, :800]
    removed = line - denoise(line, survey.dt)

    def continuity(traces):
        return np.sum(traces[3:] * traces[:-3]) / np.sum(traces**2)

    # Reflections resemble themselves three traces on. Criss-crossing noise does not, or is reversed.
    assert continuity(removed) < 0.1 and continuity(line) > 0.5
    assert snr(line, denoise(with_noise(line, survey.dt, 0), survey.dt)) > 6
