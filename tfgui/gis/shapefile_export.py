"""Writing points, lines and polygons with their fields as shapefiles."""

import io
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.atomic import check_replaceable, replacing
from tfgui.gis.coordinate_systems import checked_system
from tfgui.survey import Survey

STALE = (".prj", ".qpj", ".qix", ".sbn", ".sbx")  # they would describe the file that is replaced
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


def write_shapefiles(
    path: Path, sets: Sequence[FeatureSet], survey: Survey, epsg: int | None, inputs: Iterable[Path] = ()
) -> list[Path]:
    """No file takes its name until all are written. Without `epsg` there is no .prj."""
    crs, names = checked_system(epsg, survey), shapefile_names(path, sets)
    projection = {".prj": (crs.to_wkt("WKT1_ESRI") or crs.to_wkt()).encode()} if crs else {}
    contents = {
        name.with_suffix(suffix): content
        for name, each in zip(names, sets, strict=True)
        for suffix, content in (_encoded(each) | projection).items()
    }
    inputs = [survey.path, *inputs]
    with ExitStack() as stack:
        for file, content in contents.items():
            temporary = stack.enter_context(replacing(file, inputs))
            check_replaceable(file)  # a GIS keeps its layers open
            temporary.write_bytes(content)
    for file in {name.with_suffix(suffix) for name in names for suffix in STALE} - contents.keys():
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
