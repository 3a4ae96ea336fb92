"""Generated layers with a channel whose place is known, for the atlas's tests."""

from functools import cache

import numpy as np

from tests.benchmarks.atlas_cases import plant_channel
from tfgui.survey import ArraySurvey
from tfgui.synthetic.folded_layers import folded_layers


@cache
def channel_cube(shape=(56, 72, 110), times=(0.2,), seed=0, width=8, length=None):
    """The survey, and for each time its `Planted`. The first channel is the brightest."""
    earth, rng = folded_layers(shape, fold=0.012, throw=0, snr_db=15, seed=seed), np.random.default_rng(seed)
    cube, plain = earth.cube.copy(), ArraySurvey(earth.cube, earth.dt)
    levels = [earth.surface(shape[0] // 2, shape[1] // 2, time) for time in times]
    planted = [plant_channel(plain, cube, level, rng, width, 3 - n, length) for n, level in enumerate(levels)]
    return ArraySurvey(cube, earth.dt), planted


def write_cube(path, survey):
    import segyio

    cube = survey.read(survey.grid)
    spec = segyio.spec()
    spec.ilines, spec.xlines, spec.samples = survey.ilines, survey.xlines, 1000 * survey.times
    spec.sorting, spec.format = 2, 5
    with segyio.create(path, spec) as file:
        for number, (row, column) in enumerate(np.ndindex(cube.shape[:2])):
            file.header[number] = {189: survey.ilines[row], 193: survey.xlines[column], 117: 4000}
        file.trace = cube.reshape(-1, cube.shape[2])
    return path


def bright_line(path):
    """A line with a bright spot on traces 81 to 120, near 400 ms."""
    cube = folded_layers((1, 200, 200), fold=0.01, throw=0).cube
    cube[0, 80:120, 95:105] *= 6
    return write_cube(path, ArraySurvey(cube, 0.004))
