"""The atlas: its speed and memory, or with `channels` what it finds and with `layers` what it should not."""

import os
import sys
import tempfile
import time
import tracemalloc
from types import SimpleNamespace

import numpy as np
from scipy import signal

import tfgui
from tests.benchmarks.atlas_cases import layer_at, like, plant_channel, with_footprint
from tests.benchmarks.layer_cases import opened, with_fault
from tests.benchmarks.timing import machine, table
from tests.conftest import DATA
from tfgui.batch.scanning import atlas_of
from tfgui.survey import ArraySurvey
from tfgui.synthetic.folded_layers import folded_layers

CUBES = {"f3-140x180": 10, "nuwara-3d": 10, "f3-181x441": 5, "parihaka-260x270": 5}  # and the trials on each
SEED = 9


def brightest_levels(survey):
    """The simple way: the levels of the same stack whose envelope has the most contrast, a period apart."""
    times = tfgui.layer_stack(survey).times
    envelope = np.abs(signal.hilbert(survey.read(survey.grid))).transpose(2, 0, 1)
    samples = np.nan_to_num((times - survey.t0) / survey.dt).round().astype(int).clip(0, survey.n_samples - 1)
    contrast = np.zeros(len(times))
    for n, (level, values) in enumerate(zip(times, np.take_along_axis(envelope, samples, 0), strict=True)):
        if (live := np.isfinite(level)).mean() > 0.5:
            contrast[n] = np.divide(*np.quantile(values[live], [0.97, 0.5]))
    for _ in range(5):
        best = contrast.argmax()
        contrast[max(best - 4, 0) : best + 5] = 0
        yield SimpleNamespace(times=times[best])


def channels():
    rows, rng = [], np.random.default_rng(SEED)
    for name, trials in CUBES.items():
        survey, ranks = opened(name), []
        for trial in range(trials):
            cube, share = survey.read(survey.grid), 0.08 + 0.84 * (trial + rng.uniform()) / trials
            planted, changed = plant_channel(survey, cube, layer_at(survey, share), rng), like(survey, cube)
            ranks.append(
                [planted.rank_in(each) or 99 for each in (tfgui.scan(changed), brightest_levels(changed))]
            )
        ours, simple = np.transpose(ranks)
        rows.append([name, *(f"{sum(each)} of {trials}" for each in (ours <= 5, ours == 1, simple <= 5))])
    return table(("Real cube", "In the first five", "First", "By contrast alone, in the first five"), rows)


def layers():
    scores, rng = (
        {"Plain, or a vertical fault": [], "Footprint": [], "A dipping, crushed fault": []},
        np.random.default_rng(SEED),
    )
    for n in range(12):
        settings = {"throw": (0, 0.012, 0.03)[n % 3], "snr_db": (3, 8, 20, 60)[n % 4], "seed": 100 * SEED + n}
        earth = folded_layers((90, 110, 130), frequency=(25, 30, 40)[n // 4], **settings)
        plain = ArraySurvey(earth.cube, earth.dt)
        cases = plain, like(plain, with_footprint(earth.cube, rng)), with_fault(plain, 0.02, rng)[0]
        for kept, survey in zip(scores.values(), cases, strict=True):
            kept.append(max((find.score for find in tfgui.scan(survey)), default=0))
    rows = [
        [name, f"{each.count(0)} of {len(each)}", f"{max(each):.0f}" if any(each) else "none"]
        for name, each in scores.items()
    ]
    return table(("Generated layers, 3 to 60 dB", "Nothing stands out", "Highest false score"), rows)


def timed(survey):
    """Seconds to the first sheet and to the whole, and the processor time."""
    start, used, sheets = time.perf_counter(), time.process_time(), []
    atlas_of(survey, preview=lambda make: sheets or sheets.append((make(), time.perf_counter() - start)))
    whole = time.perf_counter() - start
    return [
        f"{each:.2f} s" for each in (sheets[0][1] if sheets else whole, whole, time.process_time() - used)
    ]


def speed():
    block = folded_layers((160, 160, 100)).cube
    tfgui.scan(ArraySurvey(block[:40, :40], 0.004))
    path = DATA / "volumes" / "parihaka-260x270.sgy"
    rows = [
        [name, *timed(tfgui.open_survey(path))]
        for name in ("Real, Parihaka", "The same, opened again")
        if path.exists()
    ]
    for side in (320, 640):
        cube = np.pad(block, ((0, side - 160), (0, side - 160), (0, 0)), mode="symmetric")
        rows.append([f"Generated, {side} × {side} × 100", *timed(ArraySurvey(cube, 0.004))])
    survey = ArraySurvey(cube, 0.004)
    tracemalloc.start()
    atlas_of(survey)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    return (
        f"{table(('Volume', 'First sheet', 'Whole', 'Processor time'), rows)}\n\nThe largest held "
        f"{peak:.0f} MB of arrays at most, besides its own samples. Measured on {machine()}."
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TFGUI_HOME"]:
        print({"channels": channels, "layers": layers, "": speed}["".join(sys.argv[1:])]())
