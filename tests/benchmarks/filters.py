"""The processor time that each filter takes for a trace."""

import time
from functools import partial

import numpy as np

from tests.benchmarks.timing import machine, table
from tfgui import denoise
from tfgui.filters.masks import Box
from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass, Masking
from tfgui.synthetic.noisy_sections import with_noise
from tfgui.synthetic.shots import land_shot, spread

DT = 0.002


def main():
    shot = land_shot(spread(10, 240, split=True))
    gather = with_noise(shot.gather, DT, 25)
    recipes = {
        "Noise on a line": Denoise(),
        "f-x": Denoise(method="fx"),
        "SST threshold": Denoise(method="threshold"),
        "Ground roll": GroundRoll(),
        "SST masks": Masking(masks=(Box(times=(0, 1), freqs=(0, 20)),)),
        "In a fan": Masking(masks=(Box(times=(0, 0.2), freqs=(0, 20), follow="fan", vmin=400, vmax=800),)),
        "High-pass": HighPass(),
        "f-k": FK(),
    }
    cube = np.random.default_rng(0).standard_normal((144, 144, gather.shape[1]), np.float32)
    works = {"Noise in 3D": partial(denoise, cube, DT)}
    works |= {name: partial(each.apply, gather, DT, offsets=shot.offsets) for name, each in recipes.items()}
    row = []
    for work in works.values():
        clock = []
        for _ in range(4):
            clock.append(time.process_time())
            traces = work()[..., 0].size
        row.append(f"{1000 * np.diff(clock).min() / traces:.2g}")
    print(f"{table(list(works), [row])}\n\nMeasured on {machine()}.")


if __name__ == "__main__":
    main()
