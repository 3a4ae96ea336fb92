"""The filters' pictures and tables in docs/validation.md. The tables of real data need the public files."""

import warnings
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from docs.remake._tables import DOCS, replace_table
from tests.benchmarks.timing import ranges, table
from tests.conftest import DATA
from tests.filters import baselines as best
from tests.filters import cubes, land
from tfgui import ResultWarning, denoise, open_survey
from tfgui.arrays import Floats
from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass
from tfgui.synthetic.noisy_sections import folded_section, with_noise
from tfgui.synthetic.shots import land_shot, spread

DT = 0.002
SEEDS = range(1, 6)
_LINE_COLUMNS = "From {} dB: best SST threshold", "Best f-x", "Default"
# The file, its first trace and its first sample. Each crop has 200 traces of 350 samples.
LINES = {
    "F3, inline 362": ("f3-il362", 400, 100),
    "Penobscot, crossline 1155": ("penobscot-xl1155", 200, 350),
    "Alaska, line 31-81": ("npra-31-81", 200, 300),
    "Volve": ("volve-arbitrary-twt", 10, 450),
    "Bend": ("bend-l1", 150, 300),
}


def draw(
    name: str,
    panels: dict[str, Floats],
    across: Floats,
    label: str,
    times: Floats,
    clip: float = 1.5,
    down: str = "Time (ms)",
) -> None:
    """Rows of three on one scale."""
    rows = len(panels) // 3
    figure = Figure(figsize=(10.5, 0.6 + 3.2 * rows), layout="constrained")
    axes = figure.subplots(rows, 3, sharex=True, sharey=True)
    for axis, (title, traces) in zip(axes.flat, panels.items(), strict=True):
        extent = (across[0], across[-1], 1000 * times[-1], 1000 * times[0])
        image = axis.imshow(traces.T, cmap="RdBu_r", vmin=-clip, vmax=clip, aspect="auto", extent=extent)
        axis.set_title(title, fontsize=10)
        axis.set(xlabel=label, ylabel=down)
        axis.label_outer()
    figure.colorbar(image, ax=axes, shrink=0.5, label="Amplitude")
    figure.savefig(DOCS / "images" / f"filtering-{name}.jpg", dpi=100, pil_kwargs={"quality": 88})


def real_lines() -> str:
    rows = []
    for name, (file, trace, sample) in LINES.items():
        survey = open_survey(DATA / "lines" / f"{file}.sgy")
        line, dt = survey.traces(trace, trace + 200)[:, sample : sample + 350], survey.dt
        line, row = line / line.std(), [name]
        for level in (0, 6):
            noisy = with_noise(line, dt, level, (5, 80), seed=level)
            score = best.on_section(line, noisy, dt)
            rival = best.best_fx(score)
            row += ranges([[best.best_threshold(score)[0], rival[0], score(Denoise())]])
            if file == "f3-il362" and level == 0:
                ours, fx = (recipe.apply(noisy, dt) for recipe in (Denoise(), rival[1]))
                panels = {"With added noise": noisy, "Result, no settings given": ours, "Best f-x": fx}
                panels |= {"Without added noise": line, "Removed": noisy - ours, "Removed by f-x": noisy - fx}
                times = survey.times[sample : sample + 350]
                draw("random-noise", panels, survey.xlines[trace : trace + 200], "Crossline", times, 3)
        rows.append(row)
    return table(["Real line", *(each.format(level) for level in (0, 6) for each in _LINE_COLUMNS)], rows)


def _by_inline(cube: Floats, dt: float) -> Floats:
    return np.array([denoise(line, dt) for line in cube])


def real_cubes() -> str:
    rows = []
    for name, file in (("F3", "f3-140x180"), ("nuwara", "nuwara-3d"), ("Parihaka", "parihaka-260x270")):
        for level in (0, 6):
            scores, stripes = [], []
            for seed in SEEDS:
                clean, dt = cubes.real_crop(DATA, file, seed)
                noisy = with_noise(clean, dt, level, (5, 80), seed)
                results = _by_inline(noisy, dt), cubes.wiener(noisy), denoise(noisy, dt)
                lines, floor, ours = (cubes.decibels(clean, each) for each in results)
                threshold = cubes.decibels(clean, denoise(noisy, dt, method="threshold"))
                scores.append([threshold, lines, floor, ours, ours - floor])
                stripes.append([cubes.stripes(clean, each) for each in results[::2]])
            rows.append([f"{name}, from {level} dB", *ranges(scores), *ranges(stripes, 2)])
    _draw_slices()
    header = ["Real cube", "SST threshold", "Inline by inline", "3D Wiener", "Default", "Its lead"]
    return table([*header, "Stripes, inline by inline", "Stripes, default"], rows)


def _draw_slices() -> None:
    survey = open_survey(DATA / "volumes/f3-140x180.sgy")
    clean, dt = survey.read(survey.grid)[..., 24:88], survey.dt
    noisy = with_noise(clean, dt, 0, (5, 80))
    result = denoise(noisy, dt)
    panels = {"With added noise": noisy, "Result, no settings given": result, "Removed": noisy - result}
    panels |= {"Without added noise": clean, "3D Wiener": cubes.wiener(noisy)}
    panels["Inline by inline"] = _by_inline(noisy, dt)
    maps = {name: cube[..., 32].T / clean[..., 32].std() for name, cube in panels.items()}
    draw("volume", maps, survey.xlines, "Crossline", survey.ilines / 1000, 2.5, "Inline")


def small_features() -> str:
    methods = {
        "Inline by inline": partial(_by_inline, dt=cubes.DT),
        "3D Wiener": cubes.wiener,
        "Default": partial(denoise, dt=cubes.DT),
    }
    rows = []
    for name, method in methods.items():
        kept, change = [], []
        for seed in SEEDS:
            clean = cubes.layered_cube(seed=seed)
            noises = [with_noise(clean, cubes.DT, level, (5, 80), seed) - clean for level in (0, 6)]
            measures = cubes.channel_kept, cubes.step_kept
            kept.append([100 * measure(method, noise, seed) for measure in measures for noise in noises])
            whole = cubes.layered_cube(seed=seed, throw=0.008, channel=2)
            change.append([100 * 10 ** (-cubes.decibels(whole, method(whole)) / 20)])
        rows.append([name, *ranges(kept, 0), *ranges(change)])
    header = ["Generated cube", "Channel kept at 0 dB (%)", "At 6 dB", "Step kept at 0 dB (%)", "At 6 dB"]
    return table([*header, "Change to a clean cube (%)"], rows)


def real_shots() -> str:
    rows = []
    for file, name in zip(land.LAND, ("Strong ground roll", "Weak ground roll"), strict=True):
        for statics in (0, 0.004):
            found = []
            for seed in SEEDS:
                shot = land.planted(DATA, file, seed, statics)
                quieting = shot.quieting(recipe := shot.default())
                rivals = [shot.rival(recipes, quieting) for recipes in (land.HIGH_PASSES, land.FANS)]
                mask = shot.fidelity(recipe.but(method="mask"))
                found.append([quieting, *rivals, mask, shot.fidelity(recipe)])
            rows.append([name, "4 ms" if statics else "none", *ranges(found)])
    return table(
        ["Real shot", "Statics", "Cone quieter by", "Best high-pass", "Best f-k fan", "SST mask", "Default"],
        rows,
    )


def ground_roll() -> str:
    cases = {
        "10 m spacing": (spread(10), {}),
        "25 m, aliased": (spread(25), {}),
        "25 m, split, irregular, rough": (spread(25, split=True, jitter=0.3), {"roughness": 0.2}),
        "25 m, four modes": (spread(25), {"train": "modes"}),
        "25 m, 4 ms statics": (spread(25), {"statics": 0.004}),
        "25 m, ground roll at 20 Hz": (spread(25), {"roll_frequency": 20}),
    }
    rows = []
    for name, (offsets, options) in cases.items():
        found = []
        for seed in SEEDS:
            shot = land_shot(offsets, dt=0.004, seed=seed, **options)
            score = best.on_shot(shot)
            rivals = [search(score) for search in (best.best_high_pass, best.best_fk, best.best_cone_mask)]
            found.append([*(value for value, _ in rivals), score(GroundRoll())])
            if name == "25 m, aliased" and seed == SEEDS[0]:
                recipes = [GroundRoll(), *(recipe for _, recipe in rivals)]
                ours, *others = (recipe.apply(shot.gather, shot.dt, offsets=offsets) for recipe in recipes)
                panels = {
                    "Input": shot.gather,
                    "Result, no settings given": ours,
                    "Removed": shot.gather - ours,
                }
                panels |= zip(("Best high-pass", "Best f-k fan", "Best SST mask"), others, strict=True)
                draw("ground-roll", panels, offsets, "Offset (m)", np.array([0, 2]))
        rows.append([name, *ranges(found)])
    return table(["Generated shot", "Best high-pass", "Best f-k fan", "Best SST mask", "Default"], rows)


def false_events() -> str:
    offsets = spread(10)
    gather, noise, _ = land.under_noise(offsets, SEEDS[0])
    panels = {
        "Ground roll and noise, no reflections": gather,
        "Result, no settings given": GroundRoll().apply(gather, 0.004, offsets=offsets),
        "The noise alone after an f-k fan": FK().apply(noise, 0.004, offsets=offsets),
    }
    low = {name: traces - HighPass(corner=30).apply(traces, 0.004) for name, traces in panels.items()}
    draw("false-events", low, offsets, "Offset (m)", np.array([0, 2]), 1.2 * noise.std())
    rows = []
    cases = {
        "f-k fan, on the noise alone": (FK(), 0),
        "Default, with no reflections": (None, 0),
        "Default, among reflections": (None, 1),
    }
    for name, (linear, share) in cases.items():
        shots = [(land_shot(spread(step), dt=0.004, seed=seed), seed) for step in (10, 25) for seed in SEEDS]
        found = np.array(
            [land.false_events(s.offsets, seed, linear, share * s.reflections) for s, seed in shots]
        )
        rows.append([name, *ranges(found[:, :1], 2), *ranges(found[:, 1:])])
    return table(["Filter", "Correlation of neighbours", "Flat part, against that of the noise (dB)"], rows)


def random_noise() -> str:
    rows = []
    for name, band in (("White", None), ("5 to 80 Hz", (5, 80))):
        found = []
        for seed in SEEDS:
            clean = folded_section(seed=seed)
            score = best.on_section(clean, with_noise(clean, DT, 0, band, seed), DT)
            found.append([best.best_fx(score)[0], best.best_threshold(score)[0], score(Denoise())])
        rows.append([f"{name}, from 0 dB", *ranges(found)])
    return table(["Generated section", "Best f-x", "Best SST threshold", "Default"], rows)


def main() -> None:
    warnings.simplefilter("ignore", ResultWarning)  # the search for the best settings tries bad ones too
    real = [real_cubes, real_lines, real_shots] * DATA.is_dir()
    for make in (*real, small_features, false_events, ground_roll, random_noise):
        replace_table("validation.md", make.__name__, make())
