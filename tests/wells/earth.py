"""A generated well, and its trace worked out layer by layer in time."""

import numpy as np
from scipy.signal import hilbert

from tfgui.wells import Log, Well
from tfgui.wells.model import TimeDepth

DT = 0.004
TIMES = DT * np.arange(400)


def layered_well(seed=0, **fields):
    """The well, and the times and coefficients of its reflections."""
    rng = np.random.default_rng(seed)
    edges = np.cumsum([0, *rng.uniform(4, 25, 130)])
    speed, density = rng.uniform(2200, 2900, 130), rng.uniform(2100, 2400, 130)
    clock = np.cumsum([0, *(2 * np.diff(edges) / speed)])
    md = np.arange(200, edges[-1], 0.25)
    layer = np.searchsorted(edges, md) - 1
    logs = Log("VP", "m/s", md, speed[layer]), Log("RHOB", "kg/m³", md, density[layer])
    well = Well(
        "A-1",
        bottom=edges[-1],
        logs={log.name: log for log in logs},
        velocity=logs[0],
        density=logs[1],
        time_depth=TimeDepth(edges, clock, "checkshots"),
        **fields,
    )
    impedance = speed * density
    return well, clock[1:-1], np.diff(impedance) / (impedance[1:] + impedance[:-1])


def trace_of(times, coefficients, frequency=30, shift=0.0, phase=0.0):
    squared = (np.pi * frequency * (TIMES[:, None] - times - shift)) ** 2
    trace = ((1 - 2 * squared) * np.exp(-squared)) @ coefficients
    return (hilbert(trace) * np.exp(1j * np.radians(phase))).real
