"""Coherence against plain single-band numpy: processor time, and how surely each finds a small fault."""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.stats import mannwhitneyu

import tfgui
from tests.benchmarks.blend import processor_time
from tests.benchmarks.timing import machine, ranges, table
from tests.conftest import DATA
from tests.filters.cubes import DT, layered_cube, real_crop
from tfgui.survey import ArraySurvey
from tfgui.threads import serial_blas

THROW, DECIBELS, CASES, ROUNDS = 0.012, 10, 12, 5
SHAPE = 40, 40, 96
REAL = "parihaka-260x270", "f3-140x180", "nuwara-3d"


def script(cube, samples, half=5):
    """The largest eigenvalue's share for 3 x 3 traces, flattened on the nearest `samples`, with no dip."""
    slab = np.take_along_axis(cube, samples[..., None] + np.arange(-half, half + 1), axis=2)
    windows = sliding_window_view(np.pad(slab, ((1, 1), (1, 1), (0, 0))), (3, 3), (0, 1))
    windows = windows.reshape(*slab.shape, 9)
    covariance = windows.swapaxes(2, 3) @ windows
    return np.linalg.eigvalsh(covariance)[..., -1] / np.trace(covariance, axis1=2, axis2=3)


def faulted(cube, dt, seed, white):
    """Add a fault of any strike, and noise. Return the cube, and each trace's distance from the fault."""
    random, size = np.random.default_rng(seed), 2 * cube.shape[2]
    rows, columns = np.indices(cube.shape[:2]) - 19.5
    strike = random.uniform(0, np.pi)
    distance = rows * np.cos(strike) + columns * np.sin(strike)
    spectra = fft.rfft(cube, size)
    moved = fft.irfft(spectra * np.exp(-2j * np.pi * fft.rfftfreq(size, dt) * THROW))[..., : cube.shape[2]]
    noise = random.standard_normal((*cube.shape[:2], size))
    if not white:
        noise = fft.irfft(fft.rfft(noise) * np.abs(spectra).mean(axis=(0, 1)))
    noise = noise[..., : cube.shape[2]] * cube.std() / noise.std() * 10 ** (-DECIBELS / 20)
    return (np.where(distance[..., None] > 0, moved, cube) + noise).astype(np.float32), np.abs(distance)


def area(values, distance):
    """The chance that a trace beside the fault is less coherent than one away from it."""
    values, distance = values[1:-1, 1:-1], distance[1:-1, 1:-1]
    fault, rest = values[distance < 1], values[distance > 2]
    return mannwhitneyu(rest, fault).statistic / fault.size / rest.size


def areas(cube, dt, seed, white):
    cube, distance = faulted(cube, dt, seed, white)
    ours = tfgui.map_values(ArraySurvey(cube, dt), 48 * dt, "coherence")[0]
    return area(ours, distance), area(script(cube, np.full(SHAPE[:2], 48)), distance)


def sureness():
    cases = {
        f"Generated, {name}": [areas(layered_cube(SHAPE, seed), DT, seed, white) for seed in range(CASES)]
        for name, white in (("white noise", True), ("noise in the band", False))
    }
    for name in REAL if DATA.is_dir() else ():
        crops = (real_crop(DATA, name, seed, SHAPE) for seed in range(CASES))
        cases[f"Real, {name}"] = [areas(*crop, seed, False) for seed, crop in enumerate(crops)]
    rows = [
        [
            name,
            *(f"{mean:.2f} ({span})" for mean, span in zip(np.mean(found, 0), ranges(found, 2), strict=True)),
        ]
        for name, found in cases.items()
    ]
    return table(("Data", "Coherence", "numpy script"), rows)


def speed(name, survey, times):
    cube, samples = survey.read(survey.grid), np.rint((times - survey.t0) / survey.dt).astype(int)

    def theirs():
        with serial_blas():
            script(cube, samples)

    def ours():
        tfgui.map_values(survey, times, "coherence", freqs=[20, 35, 50], fmax=80)

    ours()
    other, mine = np.median(
        [[processor_time(each) for each in (theirs, ours)] for _ in range(ROUNDS)], axis=0
    )
    return [name, f"{other:.3f} s", f"{mine:.3f} s", f"{other / mine:.1f}×"]


def speeds():
    generated = ArraySurvey(layered_cube((200, 200, 128)), DT)
    rows = [speed("Generated, a time slice", generated, np.full((200, 200), 0.25))]
    if DATA.is_dir():
        parihaka, f3 = (tfgui.open_survey(DATA / "volumes" / f"{name}.sgy") for name in REAL[:2])
        horizon = tfgui.read_horizon(DATA / "horizons" / "f3-140x180-autopick.txt", f3).times
        rows.append(speed("Real, Parihaka, a time slice", parihaka, np.full(parihaka.grid.shape, 1.3)))
        rows.append(speed("Real, F3, a faulted horizon", f3, horizon))
    return table(("Map", "numpy script", "Coherence", "Faster by"), rows)


if __name__ == "__main__" and sys.argv[1:] == ["faults"]:
    print(
        f"{sureness()}\n\nThe area under the curve for a fault of {1000 * THROW:g} ms and any strike, put in "
        f"with noise at {DECIBELS} dB: the mean and range of {CASES} cubes. The real crops' own faults and "
        "channels count as false alarms."
    )
elif __name__ == "__main__":
    print(
        f"{speeds()}\n\nProcessor time, median of {ROUNDS}. The script takes the eigenvalues of 3 × 3 traces "
        "in one band with no dip, from a cube in memory; tfgui reads the real files, and follows the dip. "
        f"Measured on {machine()}."
    )
