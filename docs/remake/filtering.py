"""The pictures and tables of docs/filtering.md."""

import time
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from docs.remake._tables import DOCS, replace_table
from tests.benchmarks.timing import machine, table
from tests.filters import baselines as best
from tfgui.arrays import Floats
from tfgui.filters.masks import Box
from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass, Masking
from tfgui.synthetic.sections import folded_section, with_noise
from tfgui.synthetic.shots import land_shot, spread

DT = 0.002


def draw(name: str, panels: dict[str, Floats], across: Floats, label: str) -> None:
    """Two rows of three on one scale."""
    figure = Figure(figsize=(10.5, 7), layout="constrained")
    axes = figure.subplots(2, 3, sharex=True, sharey=True)
    for axis, (title, traces) in zip(axes.flat, panels.items(), strict=True):
        extent = (across[0], across[-1], 1000 * DT * traces.shape[1], 0)
        image = axis.imshow(traces.T, cmap="RdBu_r", vmin=-1.5, vmax=1.5, aspect="auto", extent=extent)
        axis.set_title(title, fontsize=10)
        axis.set(xlabel=label, ylabel="Time (ms)")
        axis.label_outer()
    figure.colorbar(image, ax=axes, shrink=0.5, label="Amplitude")
    figure.savefig(DOCS / "images" / f"filtering-{name}.jpg", dpi=100, pil_kwargs={"quality": 88})


def decibels(values: Sequence[float]) -> list[str]:
    return [f"{round(value, 1) + 0:.1f}".replace("-", "−") for value in values]


def ground_roll() -> str:
    shots = {
        "10 m spacing": land_shot(spread(10)),
        "25 m, aliased": land_shot(spread(25)),
        "25 m, four modes": land_shot(spread(25), train="modes"),
        "25 m, split, irregular, rough": land_shot(spread(25, split=True, jitter=0.3), roughness=0.2),
    }
    rows = []
    for name, shot in shots.items():
        score = best.on_shot(shot)
        rivals = [search(score) for search in (best.best_high_pass, best.best_fk, best.best_cone_mask)]
        rows.append([name, *decibels([*(value for value, _ in rivals), score(GroundRoll())])])
        if name == "25 m, aliased":
            recipes = [GroundRoll(), *(recipe for _, recipe in rivals)]
            ours, *others = (recipe.apply(shot.gather, DT, offsets=shot.offsets) for recipe in recipes)
            panels = {"Input": shot.gather, "Result, no settings given": ours, "Removed": shot.gather - ours}
            panels |= zip(("Best high-pass", "Best f-k fan", "Best SST mask"), others, strict=True)
            draw("ground-roll", panels, shot.offsets, "Offset (m)")
    return table(["Shot", "Best high-pass", "Best f-k fan", "Best SST mask", "Default"], rows)


def random_noise() -> str:
    clean, rows = folded_section(), []
    for name, band in (("White", None), ("5 to 80 Hz", (5, 80))):
        for level in (0, 5):
            noisy = with_noise(clean, DT, level, band)
            score = best.on_section(clean, noisy, DT)
            rivals = [best.best_fx(score), best.best_threshold(score)]
            rows.append(
                [f"{name}, from {level} dB", *decibels([*(value for value, _ in rivals), score(Denoise())])]
            )
            if band is None and level == 0:
                ours, fx, threshold = (
                    recipe.apply(noisy, DT) for recipe in (Denoise(), rivals[0][1], rivals[1][1])
                )
                panels = {"Input": noisy, "Result, no settings given": ours, "Removed": noisy - ours}
                panels |= {
                    "Without noise": clean,
                    "Best f-x deconvolution": fx,
                    "Best SST threshold": threshold,
                }
                draw("random-noise", panels, np.arange(len(clean)), "Trace")
    change = decibels([-best.snr(clean, Denoise().apply(clean, DT))])[0]
    header = ["Noise", "Best f-x deconvolution", "Best SST threshold", "Default"]
    return f"{table(header, rows)}\n\nThe default changes the same section without noise by {change} dB."


def cost() -> str:
    shot = land_shot(spread(10, 240, split=True))
    gather = with_noise(shot.gather, DT, 25)
    recipes = {
        "Random noise": Denoise(),
        "f-x": Denoise(method="fx"),
        "SST threshold": Denoise(method="threshold"),
        "Ground roll": GroundRoll(),
        "SST masks": Masking(masks=(Box(times=(0, 1), freqs=(0, 20)),)),
        "High-pass": HighPass(),
        "f-k": FK(),
    }
    row = []
    for recipe in recipes.values():
        clock = []
        for _ in range(4):
            clock.append(time.process_time())
            recipe.apply(gather, DT, offsets=shot.offsets)
        row.append(f"{1000 * np.diff(clock).min() / len(gather):.2g}")
    return f"{table(list(recipes), [row])}\n\nMeasured on {machine()}."


def main() -> None:
    for make in (ground_roll, random_noise, cost):
        replace_table("filtering.md", make.__name__, make())
