"""Small surveys for the tests of exports and commands, and a reading of results that does not use ours."""

import numpy as np
import segyio

from tfgui.survey import open_survey, write_segy
from tfgui.synthetic.wavelets import ricker

DT, T0, SAMPLES = 0.004, 0.2, 200
TIMES = T0 + DT * np.arange(SAMPLES)


def section(count, seed=0):
    """Dipping reflections in noise."""
    lags = TIMES - 0.01 * np.sin(np.arange(count) / 15)[:, None]
    signal = sum(
        (-1) ** index * ricker(lags - time, 30) for index, time in enumerate(np.arange(0.3, 0.95, 0.07))
    )
    return (signal + 0.2 * np.random.default_rng(seed).normal(size=signal.shape)).astype(np.float32)


def volume(path, shape=(6, 20), order=slice(None), traces=None):
    """`order` picks and sorts the traces of an inline-sorted cube."""
    rows, columns = np.indices(shape).reshape(2, -1)[:, order]
    traces = section(shape[0] * shape[1]) if traces is None else traces
    x, y = 5e5 + 20 * columns + 15 * rows, 6e6 - 15 * columns + 20 * rows
    write_segy(
        path,
        traces[order],
        DT,
        t0=T0,
        ilines=10 + 2 * rows,
        xlines=100 + columns,
        x=x,
        y=y,
        text="Shot in 1999",
    )
    return open_survey(path)


def shot(offsets, seed=0):
    """Flat reflections under a slow, strong, low-frequency train. It starts at time zero."""
    roll = ricker(TIMES - T0 - np.abs(offsets)[:, None] / 600, 10)
    return (8 * roll + section(len(offsets), seed)).astype(np.float32)


def samples(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def trace_headers(path):
    return np.fromfile(path, np.uint8, offset=3600).reshape(-1, 240 + 4 * SAMPLES)[:, :240]


def patch(path, position, raw):
    with path.open("r+b") as file:
        file.seek(position)
        file.write(raw)


def header_byte(trace, byte):
    """The position in a file of one byte, counted from 1, of a trace's header."""
    return 3600 + trace * (240 + 4 * SAMPLES) + byte - 1
