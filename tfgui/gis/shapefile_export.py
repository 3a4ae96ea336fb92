"""Writing points, lines and polygons with their fields as shapefiles."""

import io
import struct
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.atomic import check_replaceable, replacing
from tfgui.gis.coordinate_systems import checked_system
from tfgui.project.item_set import KINDS
from tfgui.survey import Survey

STALE = (".prj", ".qpj", ".qix", ".sbn", ".sbx")  # they would describe the file that is replaced
_PARTS = (".shp", ".shx", ".dbf", ".cpg", *STALE)
_SET_NAMES = ("points", "lines", "polygons", "well_paths", "well_tops")  # besides those of the kinds of item
_SHAPE_ENDINGS = ("", "_points", "_polylines", "_polygons")
_LONGEST_TEXT = 254  # bytes


@dataclass(frozen=True, eq=False)
class Feature:
    """`parts` are (points, 2) of X and Y. For polygons, `holes` are more rings."""

    parts: Sequence[Floats]
    fields: Mapping[str, str | float | None]  # names have up to ten letters
    holes: Sequence[Floats] = ()


@dataclass(frozen=True)
class FeatureSet:
    """What one shapefile holds."""

    name: str
    shape: Literal["point", "polyline", "polygon"]
    features: Sequence[Feature]


def shapefile_names(path: Path, sets: Sequence[FeatureSet]) -> list[Path]:
    """`path` for one set; for several, names that end in theirs."""
    return [path.with_name(f"{path.stem}{f'_{each.name}' * (len(sets) > 1)}.shp") for each in sets]


def stale_shapefiles(path: Path, sets: Sequence[FeatureSet], inputs: Iterable[Path] = ()) -> list[Path]:
    """Find the shapefiles that an earlier export under this name wrote, and this one does not replace."""
    kinds = (*_SET_NAMES, *(f"{kind}{end}" for kind in KINDS.values() for end in _SHAPE_ENDINGS))
    earlier = {path.with_suffix(".shp"), *(path.with_name(f"{path.stem}_{kind}.shp") for kind in kinds)}
    spared = {each.resolve() for each in (*shapefile_names(path, sets), *inputs)}
    return sorted(each for each in earlier if each.resolve() not in spared and _is_ours(each))


def _is_ours(path: Path) -> bool:
    """Whether a shapefile's table is laid out as `_encoded` does it. A user's own file is never removed."""
    import shapefile

    try:
        with path.with_suffix(".dbf").open("rb") as table:
            fields = [tuple(field) for field in shapefile.Reader(dbf=table).fields[1:]]
        ours = path.with_suffix(".cpg").read_bytes() == b"UTF-8" and fields[0][0] == "NAME"
    except (OSError, ValueError, LookupError, struct.error, shapefile.ShapefileException):
        return False
    numbers = [field[2:] for field in fields if field[1] != "C"]
    marked = numbers or len(fields) == 1 or any(field[0] == "COLOUR" for field in fields)
    return bool(ours and marked) and all(each == (24, 6) for each in numbers)


def write_shapefiles(
    path: Path, sets: Sequence[FeatureSet], survey: Survey, epsg: int | None, inputs: Iterable[Path] = ()
) -> list[Path]:
    """Write a shapefile for each set, and remove those left over from an earlier export under this name.

    No file takes its name until all are written. Without `epsg` there is no .prj.
    """
    crs, names = checked_system(epsg, survey), shapefile_names(path, sets)
    projection = {".prj": (crs.to_wkt("WKT1_ESRI") or crs.to_wkt()).encode()} if crs else {}
    contents = {
        name.with_suffix(suffix): content
        for name, each in zip(names, sets, strict=True)
        for suffix, content in (_encoded(each) | projection).items()
    }
    inputs = [survey.path, *inputs]
    stale = [each.with_suffix(end) for each in stale_shapefiles(path, sets, inputs) for end in _PARTS]
    for file in stale:
        check_replaceable(file)
    with ExitStack() as stack:
        for file, content in contents.items():
            temporary = stack.enter_context(replacing(file, inputs))
            check_replaceable(file)  # a GIS keeps its layers open
            temporary.write_bytes(content)
    for file in {name.with_suffix(suffix) for name in names for suffix in STALE} - contents.keys() | {*stale}:
        with suppress(FileNotFoundError):
            file.unlink()
    return names


def _encoded(shapes: FeatureSet) -> dict[str, bytes]:
    import shapefile

    files = {name: io.BytesIO() for name in ("shp", "shx", "dbf")}
    kind = {"point": shapefile.POINT, "polyline": shapefile.POLYLINE, "polygon": shapefile.POLYGON}
    writer = shapefile.Writer(shapeType=kind[shapes.shape], **files)
    names = dict.fromkeys(name for feature in shapes.features for name in feature.fields)
    columns = {name: [_cell(feature.fields.get(name)) for feature in shapes.features] for name in names}
    for name, cells in columns.items():
        if texts := [cell for cell in cells if isinstance(cell, str)]:
            writer.field(name, "C", max(1, *(len(text.encode()) for text in texts)))
        else:
            writer.field(name, "N", 24, 6)
    for index, feature in enumerate(shapes.features):
        if shapes.shape == "point":
            writer.point(*map(float, feature.parts[0][0]))
        elif shapes.shape == "polyline":
            writer.line([part.tolist() for part in feature.parts])
        else:  # the turn of a ring is all that tells a hole
            edges = [_ring(each, clockwise=True) for each in feature.parts]
            writer.poly([*edges, *(_ring(each, clockwise=False) for each in feature.holes)])
        writer.record(*(cells[index] for cells in columns.values()))
    writer.close()
    return {f".{name}": file.getvalue() for name, file in files.items()} | {".cpg": b"UTF-8"}


def _cell(value: str | float | None) -> str | float | None:
    if isinstance(value, str):
        return value.encode(errors="replace")[:_LONGEST_TEXT].decode(errors="ignore")
    return float(value) if value is not None and abs(value) < 1e16 else None


def is_clockwise(ring: Floats) -> bool:
    x, y = (ring - ring[0]).T
    return bool(x @ np.roll(y, -1) < y @ np.roll(x, -1))


def _ring(ring: Floats, *, clockwise: bool) -> Any:
    closed = ring if np.array_equal(ring[0], ring[-1]) else np.vstack([ring, ring[:1]])
    return closed[:: 1 if is_clockwise(closed) == clockwise else -1].tolist()
