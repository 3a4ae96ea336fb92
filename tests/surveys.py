"""Small surveys whose every value is known from a formula."""

import numpy as np

from tfgui.survey import write_segy

DT, SAMPLES = 0.004, 250
TIMES = np.arange(SAMPLES) * DT
ILINES, XLINES = np.arange(10, 34, 2), np.arange(100, 116)
BIN = 50.0, 25.0  # metres from one inline, and one crossline, to the next


def tone_cube(path, *, holes=(), dead=(), turned=0.0, mirrored=False):
    """Each trace is a cosine of amplitude inline / 10: 20 Hz up to crossline 107, and 40 Hz beyond."""
    ilines, xlines = (grid.ravel() for grid in np.meshgrid(ILINES, XLINES, indexing="ij"))
    traces = ilines[:, None] / 10 * np.cos(2 * np.pi * np.where(xlines < 108, 20, 40)[:, None] * TIMES)
    nodes = list(zip(ilines.tolist(), xlines.tolist(), strict=True))
    traces[[node in dead for node in nodes]] = 0
    kept = np.array([node not in holes for node in nodes])
    local = (xlines - 100) * BIN[1] * (-1 if mirrored else 1) + 1j * (ilines - 10) / 2 * BIN[0]
    xy = 500_000 + 6_000_000j + local * np.exp(1j * np.radians(turned))
    headers = {"ilines": ilines[kept], "xlines": xlines[kept], "x": xy.real[kept], "y": xy.imag[kept]}
    write_segy(path, traces[kept].astype(np.float32), DT, **headers)
    return path
