"""The one writer of maps: text, ZMAP+, NumPy and GeoTIFF, chosen by the ending of the file's name."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tfgui.atomic import refuse_overwriting, replacing
from tfgui.errors import Refusal
from tfgui.gis.geotiff import TIFFS, write_geotiff
from tfgui.interpret.colour_scales import Pixels
from tfgui.interpret.map_result import MapResult
from tfgui.progress import Progress, part, silent
from tfgui.survey.horizons import write_points, write_zmap

NPZ_VERSION = 1
ENDINGS = (".npz", ".txt", ".zmap", *TIFFS)


def write_map(
    path: Path,
    result: MapResult,
    *,
    inputs: Sequence[Path] = (),
    epsg: int | None = None,
    colours: Pixels | None = None,
    key: str = "values",
    progress: Progress = silent,
) -> list[Path]:
    """Write a map in the units shown, and return the files, none of which may be among `inputs`.

    A GeoTIFF is labelled with `epsg`, and holds `colours` in place of the values if they are given. A .npz
    has the values under `key`. Any other ending gives text.
    """
    survey, ending, files = result.survey, path.suffix.lower(), map_files(path, result)
    for file in files:
        refuse_overwriting(file, [survey.path, *inputs])
    if ending in TIFFS:
        image, names = (result.shown, result.channel_names) if colours is None else (colours, [result.name])
        write_geotiff(path, survey, image, names, unit=result.unit_label, epsg=epsg)
    elif ending == ".npz":
        arrays = {key: result.shown, "times_ms": MapResult.of_surface(survey, result.surface).shown[0]}
        write_npz(path, result.freqs, result.method, ilines=survey.ilines, xlines=survey.xlines, **arrays)
    else:
        writer = write_zmap if ending == ".zmap" else write_points
        for index, (file, values) in enumerate(zip(files, result.shown, strict=True)):
            share = part(progress, index / len(files), (index + 1) / len(files))
            writer(file, survey, values, result.name, unit=result.unit_label, progress=share)
    return files


def map_files(path: Path, result: MapResult) -> list[Path]:
    """Name the files that `write_map` makes. Text and ZMAP+ need one for each frequency."""
    count = len(result.values)
    if count == 1 or path.suffix.lower() in (".npz", *TIFFS):
        return [path]
    colours = ("_R", "_G", "_B") if count == 3 else [""] * count
    files = [path.with_stem(f"{path.stem}{c}_{f:g}") for c, f in zip(colours, result.freqs, strict=True)]
    if len(set(files)) < count:
        raise Refusal("Two of the frequencies are the same, and so would their files be. Give each once.")
    return files


def write_npz(path: Path, freqs: Sequence[float], method: str, **arrays: Any) -> None:
    """Write the arrays of a map or a section, with the version of the format and how they were computed."""
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, version=NPZ_VERSION, freqs=freqs, method=method, **arrays)
