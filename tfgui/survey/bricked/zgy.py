"""Petrel's ZGY, through OpenZGY."""

import warnings
from pathlib import Path

import numpy as np
import zfpy  # noqa: F401  without it, OpenZGY would fail only at the first compressed brick

from tfgui.arrays import Floats
from tfgui.survey.bricked.brick_store import UNITS, Description, Triple, half_step

with warnings.catch_warnings(action="ignore"):  # of cloud storage
    from openzgy.api import ZgyReader

_BITS = {"int8": 8, "int16": 16}
_BY_FACTOR = {
    "time": {1e-6: "us", 0.001: "ms", 1: "s"},
    "length": {0.001: "mm", 0.01: "cm", 0.1: "dm", 0.3048: "ft", 0.9144: "yd", 1: "m", 1000: "km"},
}


def _unit(name: str, dimension: str, factor: float, doubts: list[str]) -> str:
    """Name an axis's unit by its factor to SI. The stored name is only a label, in any language."""
    if dimension == "arcangle":
        return "degrees"
    named = UNITS.get(name.strip().lower())
    if dimension not in _BY_FACTOR:
        if not named or factor in (0, 1):  # what OpenZGY stores when it is told nothing
            return name
        dimension = "time" if named[0] == "time" else "length"
    if not factor > 0:
        return name
    unit = _BY_FACTOR[dimension].get(
        float(f"{factor:.4g}"), f"{factor:g} {'s' if dimension == 'time' else 'm'}"
    )
    if named and named != UNITS.get(unit):
        doubts.append(
            f"The file calls a unit {name}, but its factor of {factor:g}, which counts, means {unit}."
        )
    return unit


class ZgyStore:
    def __init__(self, path: Path) -> None:
        self._reader = reader = ZgyReader(str(path))
        bits = _BITS.get(reader.datatype.name)
        first, last_inline, last_crossline = np.array(reader.corners[:3], np.float64)
        across, along = (max(1, count - 1) for count in reader.size[:2])
        doubts: list[str] = []
        self.description = Description(
            shape=reader.size,
            brick=reader.bricksize,
            firsts=(reader.annotstart[0], reader.annotstart[1], reader.zstart),
            steps=(reader.annotinc[0], reader.annotinc[1], reader.zinc),
            z_unit=_unit(reader.zunitname, reader.zunitdim.name, reader.zunitfactor, doubts),
            corner=np.array([first, (last_inline - first) / across, (last_crossline - first) / along]),
            xy_unit=_unit(reader.hunitname, reader.hunitdim.name, reader.hunitfactor, doubts),
            storage=f"{bits}-bit integers" if bits else "floats",
            quiet=half_step(reader.datarange[0], reader.datarange[1], bits) if bits else 0.0,
            doubts=tuple(doubts),
        )

    def read(self, start: Triple, shape: Triple) -> Floats:
        box = np.empty(shape, np.float32)
        self._reader.read(start, box)
        return box

    def close(self) -> None:
        self._reader.close()
