"""The method `level` beside SST and a short STFT: leak, thickness from colour, sharpness and cost.

python -m tests.benchmarks.level [FIRST_SEED [COUNT]]
"""

import sys
import time
from functools import partial

import numpy as np

import tfgui
from tests.benchmarks.timing import table
from tests.conftest import DATA
from tests.interpret.stacked_channels import leak, likeness, planted, stacked, thickness_from_colour
from tfgui.survey import ArraySurvey

METHODS = {
    "SST, 0.7 cycles": {"method": "sst", "cycles": 0.7},
    "STFT, 8 ms": {"method": "stft", "sigma": 0.008},
    "Level": {"method": "level"},
}
REAL = {  # a horizon, the shift to the level, and the frequencies
    "parihaka-260x270": ("parihaka-upper-autopick", 0.02, (30, 45, 60)),
    "f3-140x180": ("f3-140x180-autopick", -0.15, (25, 40, 55)),
    "nuwara-3d": ("nuwara-3d-autopick", -0.15, (16, 28, 42)),
}


def summary(values):
    return f"{np.mean(values):.2f} ({np.min(values):.2f} to {np.max(values):.2f})"


def generated(made, thin, how):
    def blend(each, shift=0.0):
        return tfgui.map_values(each.survey, each.level + shift, freqs=each.freqs, **how)

    values = blend(made)
    off = np.mean([leak(blend(made, shift), made) for shift in (-0.004, 0.004)])
    return (
        leak(values, made),
        off,
        thickness_from_colour(values, made),
        likeness(values, made),
        likeness(blend(thin), thin),
    )


def real_leaks(survey, level, freqs, seed):
    """For each method, how much a channel 20 and 30 ms off changes the map, over the same on the level."""
    cube, changes = survey.read(survey.grid), []

    def blends(samples):
        seen = ArraySurvey(samples, survey.dt, t0=survey.t0)
        return np.array([tfgui.map_values(seen, level, freqs=freqs, **how) for how in METHODS.values()])

    plain = blends(cube)
    for offset in (0, -0.02, 0.02, -0.03, 0.03):
        added, mask = planted(survey, cube, level + offset, np.random.default_rng(seed), strength=4)
        changes.append(np.nanmean(np.abs(blends(cube + added) - plain)[..., mask], axis=(1, 2)))
    return np.reshape(changes[1:], (2, 2, -1)).mean(axis=1) / changes[0]


def processor_time(work):
    def once():
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(6))


def main(first=200, count=24):
    found = []
    for seed in range(first, first + count):
        made, thin = stacked(seed), stacked(seed, width=3)
        found.append([generated(made, thin, how) for how in METHODS.values()])
    heads = [
        "",
        "Leak",
        "Leak, 4 ms off",
        "Thickness from colour (R²)",
        "Likeness",
        "Likeness, 3 traces wide",
    ]
    rows = [
        [name, *map(summary, each)]
        for name, each in zip(METHODS, np.transpose(found, (1, 2, 0)), strict=True)
    ]
    print(table(heads, rows), end="\n\n")
    leaks, costs = [], []
    for name, (horizon, shift, freqs) in REAL.items():
        survey = tfgui.open_survey(DATA / "volumes" / f"{name}.sgy")
        level = tfgui.read_horizon(DATA / "horizons" / f"{horizon}.txt", survey).times + shift
        leaks.append(real_leaks(survey, level, freqs, first))
        blend = partial(tfgui.map_values, survey, level, freqs=freqs)
        costs.append(
            [processor_time(partial(blend, **how)) / processor_time(blend) for how in METHODS.values()]
        )
    columns = [*np.transpose(leaks, (1, 2, 0)), np.transpose(costs)]
    rows = [[name, *(summary(each[index]) for each in columns)] for index, name in enumerate(METHODS)]
    print(table(["", "Real leak at 20 ms", "At 30 ms", "Processor time over the default SST's"], rows))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
