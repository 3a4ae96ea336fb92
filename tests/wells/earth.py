"""A generated well, and its trace worked out layer by layer in time."""

import numpy as np
from scipy.signal import hilbert

from tfgui.survey import write_segy
from tfgui.wells import Log, Well
from tfgui.wells.well import TimeDepth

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


def write_well(folder, name="A-1", head=(1250, 2250), seed=0):
    """Logs, checkshots, tops and a path that is vertical to 300 m and then leans east. The KB is 25 m."""
    well = layered_well(seed)[0]
    rows = np.column_stack([well.velocity.md, 1e6 / well.velocity.values, well.density.values])[::4]
    texts = {
        f"{name}.las": f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. {name} :\nEKB.M 25 :\n"
        f"X.M {head[0]} :\nY.M {head[1]} :\n~C\nDEPT.M :\nDT.US/M :\nRHOB.K/M3 :\n~A\n"
        + "".join(f"{md + 25:.2f} {dt:.2f} {rho:.1f}\n" for md, dt, rho in rows),
        f"{name}-checkshots.txt": "MD (m),TWT (ms)\n"
        + "".join(f"{md + 25},{1000 * well.time_at(md):.2f}\n" for md in range(100, 1800, 100)),
        f"{name}-tops.txt": "Name,MD (m)\nTop <b>sand,825\nBase sand,1025\n",
        f"{name}-deviation.txt": "MD (m),INC,AZI\n0,0,0\n300,0,90\n400,4,90\n1800,4,90\n",
    }
    for file, text in texts.items():
        (folder / file).write_text(text)
    return [folder / file for file in texts]


def write_cube(path, shift=0.012):
    """The trace of the first well everywhere, on 20 by 30 bins of 25 m from X 1000, Y 2000."""
    trace = trace_of(*layered_well()[1:], shift=shift)
    ilines, xlines = np.indices((20, 30)).reshape(2, -1)
    places = {
        "ilines": ilines + 100,
        "xlines": xlines + 200,
        "x": 1000 + 25 * xlines,
        "y": 2000 + 25 * ilines,
    }
    write_segy(path, np.tile(trace, (600, 1)).astype(np.float32), DT, **places)
    return path
