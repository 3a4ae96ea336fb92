"""Surveys of real size for the benchmarks: the demo, mirrored in all three directions."""

import tempfile
from pathlib import Path

import numpy as np

from tfgui.atomic import write_text
from tfgui.survey import open_survey, write_segy
from tfgui.survey.horizons import read_horizon
from tfgui.synthetic import demo

SIDE, SAMPLES = 401, 1000
DATA = Path(__file__).parents[3] / "shared" / "data"  # not from conftest, which takes the screen away
FOLDER = Path(tempfile.gettempdir()) / f"tfgui-benchmark-{demo.VERSION}"


def write_survey(folder, side):
    """A `side` × `side` × 1,000 volume and a horizon on it: their paths."""
    with tempfile.TemporaryDirectory() as scratch:
        files = demo.write_demo(scratch)
        small = open_survey(files[0])
        cube, times = small.read(small.grid), read_horizon(files[1], small).times
        del small
    rows, columns, samples = (
        np.pad(np.arange(have), (0, want - have), "symmetric")
        for have, want in zip(cube.shape, (side, side, SAMPLES), strict=True)
    )
    volume, horizon = folder / f"survey-{side}.sgy", folder / f"horizon-{side}.txt"
    ilines, xlines = np.indices((side, side)).reshape(2, -1) + 1
    inlines = (cube[row][:, samples][columns] for row in rows)
    x, y = 450_000 + 25 * xlines, 6_200_000 + 25 * ilines
    write_segy(volume, inlines, demo.DT, ilines=ilines, xlines=xlines, x=x, y=y)
    picks = 1000 * (times[rows][:, columns] - demo.T0 + 2 * demo.SAMPLES * demo.DT)  # in the third copy down
    points = zip(ilines.tolist(), xlines.tolist(), picks.ravel().tolist(), strict=True)
    write_text(horizon, "".join(f"{iline} {xline} {pick:.2f}\n" for iline, xline, pick in points))
    return volume, horizon


def field_survey():
    """Paths of the 401 × 401 × 1,000 survey (0.7 GB) and its horizon, kept in the temporary folder."""
    paths = FOLDER / f"survey-{SIDE}.sgy", FOLDER / f"horizon-{SIDE}.txt"
    FOLDER.mkdir(exist_ok=True)
    return paths if all(path.exists() for path in paths) else write_survey(FOLDER, SIDE)
