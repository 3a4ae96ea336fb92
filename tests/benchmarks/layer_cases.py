"""Layers whose true times are known: markers, interpreters' picks, and faults put into real cubes.

Each function yields cases. `draw` picks other clicks and other faults.
"""

import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy import ndimage

import tfgui
from tests.conftest import DATA
from tests.interpret.beds.channels import channel
from tfgui.survey import ArraySurvey, Survey
from tfgui.synthetic.folded_layers import folded_layers

F3_LINES = [f"f3-il{n}" for n in (128, 228, 328, 628)] + [
    f"f3-xl{n}" for n in (322, 422, 740, 1008, 1122, 1208)
]
CUBES = {"f3-140x180": 1.26, "nuwara-3d": 1.40, "parihaka-260x270": 1.28}


@dataclass
class Case:
    name: str
    survey: Survey
    seed: tuple
    truth: np.ndarray  # NaN where it is not judged
    close: float  # s


@cache
def opened(name):
    return tfgui.open_survey(next(DATA.glob(f"*/{name}.sgy")))


def click(survey, times, rng):
    row, column = rng.choice(np.argwhere(np.isfinite(times)))
    return survey.ilines[row], survey.xlines[column], times[row, column]


def campos(draw, clicks=8):
    survey, rng = opened("campos-faulted"), np.random.default_rng(draw)
    line = survey.read(survey.grid)
    for name, first, last in (("upper", 68, 105), ("lower", 150, 185)):
        truth = survey.times[first + line[..., first : last + 1].argmax(axis=-1)]
        usual = np.abs(truth - ndimage.median_filter(truth, (1, 41))) < 0.02
        for _ in range(clicks):
            yield Case(name, survey, click(survey, np.where(usual, truth, np.nan), rng), truth, 0.008)


@cache
def picks(horizon):
    return np.loadtxt(DATA / f"horizons/f3-silva-{horizon}.txt")


def picks_on(name, horizon):
    survey, (ilines, xlines, ms) = opened(name), picks(horizon).T
    if "-xl" in name and len(survey.ilines) == 1:  # a crossline is held as one row
        ilines, xlines = xlines, ilines
    on = np.isin(ilines, survey.ilines) & np.isin(xlines, survey.xlines)
    times = np.full(survey.grid.shape, np.nan)
    times[np.searchsorted(survey.ilines, ilines[on]), np.searchsorted(survey.xlines, xlines[on])] = ms[on]
    return times / 1000


def interpreted(draw, names, horizons=("H1", "H3", "H4", "H5", "H6", "H7"), clicks=5):
    rng = np.random.default_rng(draw)
    for name in names:
        for horizon in horizons:
            survey, truth = opened(name), picks_on(name, horizon)
            for _ in range(clicks * (np.isfinite(truth).sum() > 200)):
                yield Case(horizon, survey, click(survey, truth, rng), truth, 0.008)


def with_fault(survey, throw, rng):
    """The survey with a curved, dipping fault and its crushed zone; the fault's column; the throws."""
    cube = survey.read(survey.grid)
    rows, columns = np.indices(cube.shape[:2])
    along = rows[:, :1] / len(rows)
    middle = cube.shape[1] * (rng.uniform(0.45, 0.55) + 0.08 * np.sin(4 * along + rng.uniform(0, 6)))
    lean, throws = rng.uniform(15, 45), throw * (1 + 0.15 * np.cos(3 * along + rng.uniform(0, 6)))

    def column_at(times):
        return middle + lean * (times - survey.times.mean())

    for row, (line, down) in enumerate(zip(cube, throws[:, 0], strict=True)):
        beyond = columns[0, :, None] - column_at(survey.times)[row]
        moved = ndimage.shift(line, (0, down / survey.dt), mode="reflect")
        crushed = 0.7 * np.exp(-(beyond**2))
        noise = line[rng.permutation(len(line)), ::-1]
        line[:] = (1 - crushed) * np.where(beyond > 0, moved, line) + crushed * noise
    faulted = ArraySurvey(cube, survey.dt, t0=survey.t0, ilines=survey.ilines, xlines=survey.xlines)
    return faulted, column_at, throws


def planted(draw, cubes=CUBES, throws=(0.02, 0.045, 0.08)):
    """The truth is the layer of the unbroken cube, moved by the throw. Only the far side is judged."""
    rng = np.random.default_rng(draw)
    for name in cubes:
        survey = opened(name)
        rows, columns = survey.grid.shape
        layer = None
        while layer is None or np.mean(layer.confidence >= 0.5) < 0.5:  # a click amid chaos gives no truth
            row, column = rng.integers(rows // 4, rows * 3 // 4), rng.integers(columns // 8, columns // 4)
            seed = survey.ilines[row], survey.xlines[column], CUBES[name] + rng.uniform(-0.02, 0.02)
            layer = tfgui.follow_layers(survey, [seed])
        whole = layer.times
        for throw in throws:
            faulted, column_at, down = with_fault(survey, throw, rng)
            far = np.arange(columns) > column_at(whole + down) + 2
            truth = np.where(far & (whole + down < survey.times[-1]), whole + down, np.nan)
            yield Case(f"{name} {1000 * throw:.0f} ms", faulted, seed, truth, 0.006)


def generated_faults(draw, count=6):
    for number in range(count * draw, count * (draw + 1)):
        earth = folded_layers(throw=0.04 * (-1) ** number, frequency=(25, 30, 40)[number % 3], seed=number)
        yield Case(
            "fault", ArraySurvey(earth.cube, earth.dt), (51, 16, 0.3), earth.surface(50, 15, 0.3), 0.006
        )


def bright_channels(draw, count=8):
    """Half of the clicks are in the channel, and half on its bank."""
    for number in range(count * draw, count * (draw + 1)):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # Windows holds a mapped file
            made = channel(Path(folder), number, dips=0, band=((5, 10, 50, 70), 30)[number // 2 % 2])
            survey = ArraySurvey(made.cube, made.survey.dt, t0=made.survey.t0)
        where = made.thickness > 0.015 if number % 2 else made.thickness == 0
        seed = click(survey, np.where(where, made.top, np.nan), np.random.default_rng(number))
        yield Case("channel", survey, seed, made.top, 0.006)
