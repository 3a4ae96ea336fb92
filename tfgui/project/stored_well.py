"""A well as a capture keeps it, so that a report needs none of the well's files."""

import base64
import binascii
import zlib
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.wells.well import Log, TimeDepth, Well
from tfgui.wells.well_options import METRES
from tfgui.wells.well_path import Trajectory

_POINTS = 2000  # of each curve, in a picture
_MAX_BYTES = 200 * 2**20


def _every(count: int) -> np.ndarray:
    return np.unique(np.linspace(0, count - 1, _POINTS).round().astype(int))


def thinned(well: Well, log: Log | None) -> Well:
    """Reduce a well to what a map or a section draws: the path, tops and times, and one log."""
    path, times, logs = well.path, well.time_depth, {}
    if path.directions is None:
        path = Trajectory(*(each[_every(len(each))] for each in (path.md, path.points)))
    if times:
        kept = _every(len(times.depths))
        times = TimeDepth(times.depths[kept], times.times[kept], times.source)
    if log:
        starts = _every(len(log.md))
        counts = np.diff(starts, append=len(log.md))
        means = (np.add.reduceat(each, starts) / counts for each in (log.md, log.values))
        logs[log.name] = Log(log.name, log.unit, *means)
    return replace(
        well, path=path, time_depth=times, logs=logs, velocity=None, density=None, assumed=(), doubts=()
    )


def _packed(*columns: Floats) -> str:
    """Encode columns as compressed little-endian doubles, with the bytes of one rank together."""
    ranks = np.concatenate(columns).astype("<f8").view(np.uint8).reshape(-1, 8).T
    return base64.b64encode(zlib.compress(ranks.tobytes())).decode()


def _unpacked(text: str, count: int, least: int = 2) -> Floats:
    data = zlib.decompressobj().decompress(base64.b64decode(text), _MAX_BYTES)
    columns = np.frombuffer(data, np.uint8).reshape(8, -1).T.copy().view("<f8").reshape(count, -1)
    if columns.shape[1] < least or not (np.diff(columns[0]) > 0).all():
        raise ValueError("depths do not increase")
    return columns


def _to_text(well: Well) -> dict[str, Any]:
    def log(each: Log | None) -> list[str] | None:
        return [each.name, each.unit, _packed(each.md, each.values)] if each else None

    path, times = well.path, well.time_depth
    return {
        **{
            name: getattr(well, name)
            for name in ("name", "head", "lines", "xy_unit", "kb", "datum", "bottom", "tops")
        },
        "path": _packed(path.md, *path.points.T),
        "directions": None if path.directions is None else _packed(path.md, *path.directions.T),
        "times": times and [_packed(times.depths, times.times), times.source],
        "logs": [log(each) for each in well.logs.values()],
        "velocity": log(well.velocity),
        "density": log(well.density),
    }


def _from_text(stored: Any) -> Well:
    if isinstance(stored, Well):
        return stored

    def log(fields: list[str]) -> Log:
        md, values = _unpacked(fields[2], 2, 1)
        return Log(str(fields[0]), str(fields[1]), md, values)

    def pair(values: list[float] | None) -> tuple[float, float] | None:
        return None if values is None else (float(values[0]), float(values[1]))

    try:
        path, directions, times = _unpacked(stored["path"], 4), stored["directions"], stored["times"]
        if not (0 <= stored["bottom"] < 1e5 and stored["xy_unit"] in (None, *METRES)):
            raise ValueError("no well is like this")
        timed = _unpacked(times[0], 2) if times else None
        return Well(
            str(stored["name"]),
            pair(stored["head"]),
            stored["xy_unit"],
            float(stored["kb"]),
            float(stored["bottom"]),
            Trajectory(
                path[0], path[1:].T, directions and _unpacked(directions, 4).reshape(path.shape)[1:].T
            ),
            {name: float(md) for name, md in stored["tops"].items()},
            {each.name: each for each in map(log, stored["logs"])},
            stored["velocity"] and log(stored["velocity"]),
            stored["density"] and log(stored["density"]),
            None if timed is None else TimeDepth(timed[0], timed[1], str(times[1])),
            pair(stored["lines"]),
            datum=float(stored.get("datum", 0)),
        )
    except (ValueError, TypeError, LookupError, AttributeError, binascii.Error, zlib.error) as error:
        raise Refusal("the captured well cannot be read") from error


StoredWell = Annotated[Well, PlainValidator(_from_text), PlainSerializer(_to_text)]
