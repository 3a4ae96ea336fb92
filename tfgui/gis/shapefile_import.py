"""A shapefile's polygons, lines and points as picks on the map."""

import codecs
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats
from tfgui.errors import InputError, Refusal
from tfgui.gis.coordinate_systems import system
from tfgui.gis.shapefile_export import STALE, is_clockwise
from tfgui.notes import note
from tfgui.progress import Progress, silent
from tfgui.project.model import Shape
from tfgui.survey import Survey
from tfgui.survey.horizons.horizon import span
from tfgui.survey.segy_options import counted

_PARTS = (".shp", ".shx", ".dbf", ".cpg", ".qmd", ".shp.xml", *STALE)
_SHAPES = {1: "point", 8: "point", 3: "polyline", 5: "polygon"}  # by the last digit of the file's type
_MARK, _MULTIPATCH = 9994, 31
# The code page for each "language driver", byte 29 of a .dbf.
_DRIVERS = {
    driver: page
    for page, drivers in {
        "cp437": "01 09 0B 0D 0F 11 15 18 19 1B",
        "cp737": "6A 86",
        "cp850": "02 0A 0E 10 12 14 16 1A 1D 25 37",
        "cp852": "1F 22 23 40 64 87",
        "cp857": "6B 88",
        "cp860": "24",
        "cp861": "67",
        "cp863": "1C 6C",
        "cp865": "08 17 66",
        "cp866": "26 65",
        "cp874": "50 7C",
        "cp932": "13 7B",
        "cp936": "4D 7A",
        "cp949": "4E 79",
        "cp950": "4F 78",
        "cp1250": "C8",
        "cp1251": "C9",
        "cp1253": "CB",
        "cp1254": "CA",
        "cp1255": "7D",
        "cp1256": "7E",
        "cp1257": "CC",
        "mac_roman": "04",
        "mac_cyrillic": "96",
        "mac_latin2": "97",
        "mac_greek": "98",
    }.items()
    for driver in bytes.fromhex(drivers)
}


def main_file(path: Path) -> Path | None:
    """The .shp, if `path` is one of the files that make up a shapefile."""
    part = next((each for each in _PARTS if path.name.lower().endswith(each)), None)
    if part is None:
        return None
    return path if part == ".shp" else _beside(path.with_name(f"{path.name[: -len(part)]}.shp"), ".shp")


def _beside(path: Path, suffix: str) -> Path | None:
    return next(filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))), None)


def read_shapefile(
    path: Path, survey: Survey, survey_id: str, epsg: int | None = None, progress: Progress = silent
) -> list[Shape]:
    """Those that touch the survey, whole. They are converted to the survey's system, if `epsg` gives it."""
    import shapely

    if (geometry := survey.geometry) is None:
        raise Refusal(
            f"A shapefile goes on the map of a volume with coordinates, which {survey.name} is not."
        )
    convert = _conversion(path, epsg)
    area = shapely.box(
        *(axis[end] + side for end, side in ((0, -0.5), (-1, 0.5)) for axis in (survey.ilines, survey.xlines))
    )
    picks: list[Shape] = []
    extents, corners, holes, outside = [], 0, 0, 0
    for number, (shape, parts, fields) in enumerate(_records(path, progress), 1):
        edges = [part for part in parts if shape != "polygon" or is_clockwise(part)] or parts
        before = len(picks)
        for index, part in enumerate(edges, 1):
            plan = convert(part)
            extents += [plan.min(axis=0), plan.max(axis=0)]
            lines = np.column_stack(geometry.to_lines(*plan.T)).round(4)
            drawn = {"point": shapely.MultiPoint, "polyline": shapely.LineString, "polygon": shapely.Polygon}
            if not np.ptp(lines, axis=0).max() < limits.PICK_SPAN or not area.intersects(drawn[shape](lines)):
                outside += 1
                continue
            name = fields["name"] or f"{path.stem} {number}"
            name += f" ({index})" * (len(edges) > 1)
            picks.append(_pick(name, shape, lines[:-1] if shape == "polygon" else lines, fields, survey_id))
            limits.check_count(len(picks), limits.IMPORTED_SHAPES, f"or more shapes in {path.name}")
            limits.check_count(corners := corners + len(lines), limits.IMPORTED_CORNERS, "or more corners")
        holes += (len(parts) - len(edges)) * (len(picks) > before)
    if not extents:
        raise InputError(f"{path.name} holds no points, lines or polygons.")
    if not picks:
        theirs = np.transpose(extents)
        ours = geometry.to_xy(*np.meshgrid(survey.ilines[[0, -1]], survey.xlines[[0, -1]]))
        raise InputError(
            f"{path.name} lies outside the survey: it covers X {span(theirs[0])}, Y {span(theirs[1])}, and "
            f"the survey X {span(ours[0].round())}, Y {span(ours[1].round())}. "
            "Check the coordinate system of both."
        )
    if outside:
        note(f"Left out as outside the survey: {counted(outside, 'shape')}.")
    if holes:
        note(f"Picks have no holes, so areas include the file's {counted(holes, 'hole')}.")
    return picks


def _pick(name: str, shape: Any, lines: Floats, fields: dict[str, str], survey_id: str) -> Shape:
    colour = fields.get("colour", "")
    return Shape(
        name=name,
        survey=survey_id,
        shape=shape,
        on="map",
        points=tuple((inline, crossline, None) for inline, crossline in lines.tolist()),
        note=fields.get("note", ""),
        fault=shape == "polyline" and fields.get("fault") == "yes",
        colour=colour if re.fullmatch("#[0-9a-fA-F]{6}", colour) else Shape.model_fields["colour"].default,
    )


def _conversion(path: Path, epsg: int | None) -> Callable[[Floats], Floats]:
    """From the file's coordinates to the survey's."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import CRSError

    theirs = None
    if projection := _beside(path, ".prj"):
        with suppress(CRSError):
            theirs = CRS.from_wkt(projection.read_text("utf-8-sig", "replace")).to_2d()
    if theirs is None or not (theirs.is_projected or theirs.is_geographic):
        note(f"{path.name} names no known coordinate system, so it is taken to be in the survey's.")
    elif epsg is None and theirs.is_geographic:
        raise Refusal(f"{path.name} is in degrees. Set the survey's coordinate system, and open it again.")
    elif epsg is None:
        note(
            f"{path.name} is in {theirs.name}. No coordinate system is set, so the survey is taken to be too."
        )
    elif theirs.to_epsg() != (ours := system(epsg)).to_epsg():
        transformer = Transformer.from_crs(theirs, ours, always_xy=True)
        shifted = " A change of datum may be metres out." * (theirs.datum != ours.datum)
        note(f"{path.name} is converted from {theirs.name} to {ours.name}.{shifted}")
        return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))
    return lambda points: points


def _records(path: Path, progress: Progress) -> Iterator[tuple[str, list[Floats], dict[str, str]]]:
    """Each shape, its parts, and its fields as text under lower-case names."""
    import shapefile

    table, page = _beside(path, ".dbf"), _beside(path, ".cpg")
    content = table.read_bytes() if table else b""
    encodings = _encodings(page.read_text("utf-8-sig", "replace") if page else "", content[29:30])
    try:
        with path.open("rb") as file:
            head, size = file.read(28), path.stat().st_size
            if int.from_bytes(head[:4]) != _MARK or 2 * int.from_bytes(head[24:]) > size:
                raise shapefile.ShapefileException
            file.seek(0)
            reader = shapefile.Reader(shp=file)
            # Latin-1 keeps every byte, for `_text` to decode.
            cells = table and shapefile.Reader(dbf=BytesIO(content), encoding="latin-1")
            for index, shape in enumerate(reader.iterShapes()):
                progress(file.tell() / size)
                record = cells.record(index) if isinstance(cells, shapefile.Reader) else False
                if record is None or shape.shapeType == _MULTIPATCH or not len(shape.points):
                    continue  # None is a deleted row
                kind, points = (
                    _SHAPES[shape.shapeType % 10],
                    np.array([each[:2] for each in shape.points], float),
                )
                parts = np.split(points, len(points) if kind == "point" else list(shape.parts)[1:])
                if kind == "polygon":
                    parts = [p if np.array_equal(p[0], p[-1]) else np.vstack([p, p[:1]]) for p in parts]
                fewest = {"point": 1, "polyline": 2, "polygon": 4}[kind]
                yield (
                    kind,
                    [p for p in parts if len(p) >= fewest],
                    _fields({} if isinstance(record, bool) else record.as_dict(), encodings),
                )
    except (shapefile.ShapefileException, struct.error, LookupError, ValueError, OverflowError) as error:
        raise InputError(f"{path.name} is not a shapefile, or is damaged. Export it again.") from error


def _encodings(page: str, driver: bytes) -> list[str]:
    """List the encodings to try, given the text of the .cpg and byte 29 of the .dbf.

    Writers put a Western driver, or none, on any text, so those leave UTF-8 to be tried first.
    """
    name = page.strip().upper().removeprefix("ANSI").removeprefix("OEM").strip()
    name = re.sub(r"^8859-?(\d+)$", r"iso8859-\1", name)
    with suppress(LookupError, ValueError):
        return [codecs.lookup(f"cp{name}" if name.isdigit() else name).name]
    return [_DRIVERS[driver[0]], "utf-8"] if driver and driver[0] in _DRIVERS else ["utf-8"]


def _fields(record: dict[str, Any], encodings: list[str]) -> dict[str, str]:
    """With a "name" from the field so called, or else from the first of text."""
    texts = {key.lower(): _text(value, encodings) for key, value in record.items() if isinstance(value, str)}
    named = sorted(texts.keys() - {"colour", "note", "fault", "picked_on"}, key=list(texts).index)
    named.sort(key=lambda key: (key != "name", "name" not in key))
    return texts | {"name": texts[named[0]] if named else ""}


def _text(cell: str, encodings: list[str]) -> str:
    content = cell.encode("latin-1")
    for encoding in encodings:
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding).strip()
    return content.decode("cp1252", "replace").strip()
