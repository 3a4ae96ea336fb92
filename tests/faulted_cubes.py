"""Generated faulted layers as SEG-Y files of 30 by 60 traces, whose lines count from 1."""

import numpy as np

from tfgui.survey import write_segy
from tfgui.synthetic.folded_layers import folded_layers

SHAPE = (30, 60, 150)
ROWS, COLUMNS = np.mgrid[: SHAPE[0], : SHAPE[1]]


def write_cube(path, cube):
    place = {"ilines": 1 + ROWS, "xlines": 1 + COLUMNS, "x": 5e5 + 25 * COLUMNS, "y": 6e6 + 25 * ROWS}
    write_segy(path, cube.reshape(ROWS.size, -1), 0.004, **place)
    return path


def write_ambiguous(path):
    """Beyond column 30 the layers are there twice, 48 ms up and 48 ms down. Returns them unfaulted."""
    earth = folded_layers(SHAPE, snr_db=20, throw=0, fold=0.01)
    both = (np.roll(earth.cube, 12, axis=2) + np.roll(earth.cube, -12, axis=2)) / np.sqrt(2)
    write_cube(path, np.where(COLUMNS[..., None] < 30, earth.cube, both).astype(np.float32))
    return earth
