"""A map as a GeoTIFF. Each trace is one pixel, so nothing is resampled: the file itself is rotated."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Floats
from tfgui.atomic import replacing
from tfgui.errors import Refusal
from tfgui.gis.coordinate_systems import checked_system, some_coordinates
from tfgui.survey import Survey

TIFFS = (".tif", ".tiff")
_MOST_PIXELS = 500_000_000
_SCALE, _TIEPOINT, _TRANSFORMATION, _GEO_KEYS, _METADATA, _NO_DATA = 33550, 33922, 34264, 34735, 42112, 42113


def check_mappable(survey: Survey) -> None:
    if survey.kind != "3d":
        raise Refusal("A GeoTIFF holds the map of a 3D survey. Export this one as points instead.")
    some_coordinates(survey)


def write_geotiff(
    path: str | os.PathLike[str],
    survey: Survey,
    values: NDArray[Any],
    names: str | Sequence[str] = "",
    *,
    unit: str = "",
    epsg: int | None = None,
    inputs: Sequence[Path] = (),
) -> None:
    """Write a map in the units shown, with NaN for holes, or its colours.

    `values` is (ilines, xlines), or (bands, ilines, xlines) with one of `names` for each band, or bytes
    (ilines, xlines, RGBA).
    """
    import tifffile

    check_mappable(survey)
    crs = checked_system(epsg, survey)
    values = np.asarray(values)
    coloured = values.dtype == np.uint8 and values.shape == (*survey.grid.shape, 4)
    if not coloured and (values.ndim not in (2, 3) or values.shape[-2:] != survey.grid.shape):
        raise Refusal(f"The values have shape {values.shape}, but the survey's grid is {survey.grid.shape}.")
    if not coloured:
        values = np.where(np.isfinite(values), values, np.nan).astype(np.float32)
        values = np.moveaxis(values.reshape(-1, *survey.grid.shape), 0, -1)
    image, corner, right, down = _upright(values, survey, 0 if coloured else np.nan)
    tags = _placing(corner, right, down, image.shape)
    if crs:  # projected; a pixel is an area; the code
        keys = (1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, crs.to_epsg())
        tags.append((_GEO_KEYS, "H", len(keys), keys))
    tags.append((_METADATA, "s", 0, _described([names] if isinstance(names, str) else names, unit, coloured)))
    if not coloured:
        tags.append((_NO_DATA, "s", 0, "nan"))
    single = image.shape[2] == 1
    with replacing(Path(path), [survey.path, *inputs]) as temporary:
        tifffile.imwrite(
            temporary,
            image[..., 0] if single else image,
            photometric="rgb" if coloured else "minisblack",
            planarconfig=None if single else "contig",
            extrasamples=["unassalpha"] if coloured else None,
            compression="zlib",
            software="tfgui",
            metadata=None,
            extratags=[(code, kind, count, value, True) for code, kind, count, value in tags],
        )


def _upright(
    values: NDArray[Any], survey: Survey, hole: float
) -> tuple[NDArray[Any], Floats, Floats, Floats]:
    """The image as nearly north-up as flips allow; its outer top left corner; and a pixel's two sides."""
    geometry, axes = survey.geometry, (survey.ilines, survey.xlines)
    assert geometry is not None
    steps = [int(np.gcd.reduce(np.diff(axis))) or 1 for axis in axes]  # lines may be missing
    rows, columns = ((axis - axis[0]) // step for axis, step in zip(axes, steps, strict=True))
    shape = int(rows[-1]) + 1, int(columns[-1]) + 1
    if shape[0] * shape[1] * values.shape[2] > _MOST_PIXELS:
        raise Refusal("This survey is too large for a GeoTIFF. Export it as points instead.")
    image = np.full((*shape, values.shape[2]), hole, values.dtype)
    image[np.ix_(rows, columns)] = values
    first = np.array(geometry.to_xy(axes[0][0], axes[1][0]))
    down, right = np.array(geometry.per_inline) * steps[0], np.array(geometry.per_crossline) * steps[1]
    if abs(down[0]) / np.hypot(*down) > abs(right[0]) / np.hypot(*right):
        image, down, right = image.swapaxes(0, 1), right, down
    if down[1] > 0:
        image, first, down = image[::-1], first + down * (image.shape[0] - 1), -down
    if right[0] < 0:
        image, first, right = image[:, ::-1], first + right * (image.shape[1] - 1), -right
    return np.ascontiguousarray(image), first - (right + down) / 2, right, down


def _placing(corner: Floats, right: Floats, down: Floats, shape: tuple[int, ...]) -> list[tuple[Any, ...]]:
    """More programs read a scale than a matrix, so a turn of under 1/100 pixel overall is left out."""
    if max(abs(right[1] * shape[1] / down[1]), abs(down[0] * shape[0] / right[0])) < 0.01:
        return [(_SCALE, "d", 3, (right[0], -down[1], 0)), (_TIEPOINT, "d", 6, (0, 0, 0, *corner, 0))]
    matrix = np.diag([0.0, 0, 0, 1])
    matrix[:2, 0], matrix[:2, 1], matrix[:2, 3] = right, down, corner
    return [(_TRANSFORMATION, "d", 16, tuple(matrix.ravel()))]


def _described(names: Sequence[str], unit: str, coloured: bool) -> bytes:
    """Names and units, where GDAL looks for them. It unescapes a value twice."""

    def item(attributes: str, text: str) -> str:
        printable = "".join(c if c.isprintable() else " " for c in text)
        return f"<Item {attributes}>{escape(escape(printable))}</Item>" if text else ""

    items = [item('name="TITLE"', ", ".join(names))]
    for band, name in enumerate([] if coloured else names):
        items.append(item(f'name="DESCRIPTION" sample="{band}" role="description"', name))
        items.append(item(f'name="UNITTYPE" sample="{band}" role="unittype"', unit))
    return f"<GDALMetadata>{''.join(items)}</GDALMetadata>".encode()
