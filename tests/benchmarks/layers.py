"""Following layers and tracking on the public volumes, beside the plain recipe, and on generated layers."""

import time
import tracemalloc
from functools import partial

import numpy as np

import tfgui
from tests.benchmarks.timing import best_times, machine, ranges, seconds, table
from tests.conftest import DATA
from tests.interpret.layers.recipe import flatness, recipe, stepping
from tfgui.survey import ArraySurvey
from tfgui.synthetic.folded_layers import folded_layers

VOLUMES = {"Parihaka": "parihaka-260x270", "F3": "f3-140x180", "nuwara": "nuwara-3d"}
DRAWS, CLOSE = 6, 0.006


def seed_on(survey, times, rng):
    row, column = rng.choice(np.argwhere(np.isfinite(times)))
    return survey.ilines[row], survey.xlines[column], times[row, column]


def starts(survey):
    """Seeds drawn by lot from the middle half of the record, each with its own generator."""
    for draw in range(DRAWS):
        rng = np.random.default_rng(draw)
        level = rng.uniform(*np.quantile(survey.times, [0.25, 0.75]))
        yield seed_on(survey, np.full(survey.grid.shape, level), rng), rng


def real(name):
    survey = tfgui.open_survey(DATA / f"volumes/{VOLUMES[name]}.sgy")
    back, steps, flat, tracked = [], [], [], []
    for seed, rng in starts(survey):
        layer = tfgui.follow_layers(survey, [seed])
        times = layer.times
        inside = np.where((times > survey.times[0]) & (times < survey.times[-1]), times, np.nan)
        anywhere = seed_on(survey, inside, rng)
        steps.append([100 * stepping(times)])
        others = recipe(survey, seed), np.full(times.shape, seed[2])
        flat.append([flatness(survey, each) for each in (times, *others)])
        first = tfgui.track_horizon(survey, [seed]).times
        apart = tfgui.track_horizon(survey, [seed_on(survey, first, rng)]).times - first
        both = np.isfinite(apart)
        tracked.append([100 * np.mean(np.abs(apart[both]) <= CLOSE), 100 * both.mean()])
        sure = np.where(layer.confidence >= np.quantile(layer.confidence, 0.25), inside, np.nan)
        again = (tfgui.follow_layers(survey, [each]).times for each in (seed_on(survey, sure, rng), anywhere))
        back.append([100 * np.mean(np.abs(each - times) <= CLOSE) for each in again])
    return [name, *ranges(back), *ranges(steps), *ranges(flat, 2)], [name, *ranges(tracked, 0)]


def generated():
    """The share that is right, and how often a wrong trace has less confidence than a right one."""
    right, marked = [], []
    for draw in range(10):
        for throw in (0.012, 0.11):
            earth = folded_layers(throw=throw, seed=draw)
            survey = ArraySurvey(earth.cube, earth.dt)
            layer = tfgui.follow_layers(survey, [(survey.ilines[50], survey.xlines[15], 0.26)])
            good = np.abs(layer.times - earth.surface(50, 15, 0.26)) <= CLOSE
            if throw < 0.1:
                right.append([100 * good.mean()])
            else:
                ranks = np.searchsorted(np.sort(layer.confidence[~good]), layer.confidence[good])
                marked.append([100 * ranks.mean() / (~good).sum()])
    return (
        f"On ten generated volumes that fold and thicken, with a 12 ms fault and noise at 8 dB, "
        f"{ranges(right)[0]} % of the layer lies within 6 ms of the truth. With a 110 ms fault, which it "
        "cannot cross, a wrong trace has less confidence than a right one in "
        f"{ranges(marked, 0)[0]} % of pairs."
    )


def speed():
    survey, seed = tfgui.open_survey(DATA / f"volumes/{VOLUMES['Parihaka']}.sgy"), (2238, 4812, 1.296)
    shown, start = [], time.perf_counter()
    tfgui.follow_layers(survey, [seed], preview=lambda *_: shown.append(time.perf_counter() - start))
    ours, theirs = time.perf_counter() - start, seconds(partial(recipe, survey, seed))
    wide = np.pad(survey.read(survey.grid), ((0, 562), (0, 584), (0, 0)), "symmetric")
    costs = []
    for cube in (wide[:260, :270], wide):
        held = ArraySurvey(cube, survey.dt, t0=survey.t0)
        work = partial(tfgui.follow_layers, held, [(held.ilines[100], held.xlines[120], seed[2])])
        (taken,) = best_times(work, rounds=2)
        tracemalloc.start()
        work()
        costs.append((taken, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    slower, larger = np.divide(*costs[::-1])
    return (
        f"On Parihaka's 260 × 270 traces the first surface takes {shown[0]:.2f} s and the final one "
        f"{ours:.1f} s, against {theirs:.1f} s for the plain method. Mirrored to ten times the traces, it "
        f"takes {slower:.1f} times as long and {larger:.1f} times the memory ({costs[1][1] / 1e9:.2f} GB). "
        f"Measured on {machine()}."
    )


def main():
    layers, tracks = zip(*map(real, VOLUMES), strict=True)
    header = ["Comes back from a sure point (%)", "From any point", "Steps over 8 ms (%)"]
    header += ["Flattened traces agree", "Plain method", "Time slice"]
    print(table(["Real volume", *header], layers), end="\n\n")
    print(table(["Tracking", "Picks of two seeds that agree (%)", "Covered by both (%)"], tracks), end="\n\n")
    print(generated(), speed(), sep="\n\n")


if __name__ == "__main__":
    main()
