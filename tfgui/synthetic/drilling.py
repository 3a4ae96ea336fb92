"""Wells drilled into the demo's earth, whose logs give the reflections that its seismic shows."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.synthetic.earth import Earth

KB = 30.0  # m above sea level
TOPS = ("Channel top", "Channel base", "Reservoir top", "Reservoir base")

_TIMES = np.arange(0, 1.5, 0.0002)
_LOGGED = 0.45  # s: where the logs start
_COEFFICIENT = 0.06  # of a reflection of strength 1
_KICK_OFF, _RADIUS = 250.0, 600.0  # m: where a deviated hole starts to turn, and how tightly


@dataclass(frozen=True)
class Site:
    """Where a demo well stands. A deviated hole heads towards higher crosslines, to stay on one inline."""

    name: str
    row: int
    column: float
    inclination: float = 0.0  # degrees, once it is built


@dataclass(frozen=True)
class Borehole:
    """The path, times, logs and tops of a demo well. Each array has a value at each of `md`, in m."""

    md: Floats
    inclination: Floats  # degrees
    times: Floats
    sonic: Floats  # µs/m; NaN above the logs
    density: Floats  # kg/m³
    gamma: Floats
    tops: dict[str, float]  # where there is no sand, its top and base are at one depth


def drill(earth: Earth, site: Site, bin_size: float) -> Borehole:
    from scipy.ndimage import gaussian_filter1d

    md = np.arange(0, 2600, 0.25)
    angle = np.clip((md - _KICK_OFF) / _RADIUS, 0, np.radians(site.inclination))
    depth, along = (0.25 * (np.cumsum(step) - step) for step in (np.cos(angle), np.sin(angle)))
    depth -= KB
    found, trend = earth.reflections(site.row), 1650 + 1100 * _TIMES
    velocity = trend
    for _ in range(3):  # the path sets the rock, whose velocity sets the path's times
        depths = np.cumsum(velocity) * (_TIMES[1] / 2)
        columns = np.rint(site.column + np.interp(depths, depth, along) / bin_size).astype(int)
        passed = found.times[columns] <= _TIMES[:, None]
        hardness = (found.strengths[columns] * passed).sum(axis=1)
        hardness -= gaussian_filter1d(hardness, 0.08 / _TIMES[1], mode="nearest")  # below the seismic band
        velocity = trend * np.exp(1.4 * _COEFFICIENT * hardness)
    density = 310 * trend**0.25 * np.exp(0.6 * _COEFFICIENT * hardness)  # Gardner and others (1974)

    river, _, base, reservoir, _, floor = passed[:, -6:].T
    sand = np.maximum((river & ~base) * earth.cleanness[site.row, columns], 0.9 * (reservoir & ~floor))
    gamma = (1 - sand) * (95 + 9 * hardness) + sand * 28
    drilled = depth <= depths[-1]
    md, depth, rng = md[drilled], depth[drilled], np.random.default_rng(site.row)
    times = np.interp(depth, depths, _TIMES)

    def logged(values: Floats, noise: float) -> Floats:
        read = np.interp(times, _TIMES, values) * (1 + noise * rng.standard_normal(len(md)))
        return np.where(times >= _LOGGED, gaussian_filter1d(read, 1.5), np.nan)

    tops = [float(np.interp(depths[each.argmax()], depth, md)) for each in (river, base, reservoir, floor)]
    logs = logged(1e6 / velocity, 0.02), logged(density, 0.015), logged(gamma, 0.12)
    return Borehole(md, np.degrees(angle[drilled]), times, *logs, dict(zip(TOPS, tops, strict=True)))


def _rows(form: str, *columns: Floats) -> str:
    return "".join(form % row + "\n" for row in zip(*(each.tolist() for each in columns), strict=True))


def well_texts(hole: Borehole, name: str, head: complex, azimuth: float) -> dict[str, str]:
    """Return the text of each of a well's files, by the end of its name."""
    kept = np.flatnonzero(np.isfinite(hole.sonic))[::2]
    logs = (each[kept] for each in (hole.md, hole.sonic, hole.density, hole.gamma))
    las = f"""~Version
VERS.  2.0 : CWLS log ASCII standard
WRAP.  NO  : One line for each depth
~Well
STRT.M  {hole.md[kept[0]]:.2f} : First depth
STOP.M  {hole.md[kept[-1]]:.2f} : Last depth
STEP.M  0.50 : Step
NULL.   -999.25 : No value
WELL.   {name} : Well
FLD .   tfgui demo, generated data : Field
X   .M  {head.real:.1f} : Easting
Y   .M  {head.imag:.1f} : Northing
EKB .M  {KB:.1f} : Kelly bushing above sea level
~Curve
DEPT.M    : Measured depth
DT  .US/M : Sonic
RHOB.K/M3 : Density
GR  .GAPI : Gamma ray
~ASCII
"""
    shots = np.append(np.arange(400, len(hole.md) - 40, 200), len(hole.md) - 1)
    texts = {
        ".las": las + _rows("%.2f %.1f %.0f %.1f", *logs),
        "-checkshots.txt": "MD (m)\tTWT (ms)\n"
        + _rows("%.1f\t%.1f", hole.md[shots], 1000 * hole.times[shots]),
        "-tops.txt": "Name\tMD (m)\n" + "".join(f"{top}\t{md:.1f}\n" for top, md in hole.tops.items()),
    }
    if hole.inclination.any():
        stations = np.append(np.arange(0, len(hole.md) - 40, 100), len(hole.md) - 1)
        rows = _rows(f"%.1f\t%.2f\t{azimuth:.1f}", hole.md[stations], hole.inclination[stations])
        texts["-deviation.txt"] = "MD (m)\tINC (deg)\tAZI (deg)\n" + rows
    return texts
