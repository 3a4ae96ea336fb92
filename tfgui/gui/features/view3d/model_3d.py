"""Everything that the 3D view shows, as meshes and lines that do not depend on the viewpoint."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter

from tfgui.arrays import Floats
from tfgui.gui.core.coords import MapCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.view3d.space import Settings3D, Space, geometry_of, nodes_at, usual_exaggeration
from tfgui.gui.plots.feature import item_kinds
from tfgui.gui.plots.item_kind import Patch, Track
from tfgui.gui.plots.map_plot import map_figure
from tfgui.interpret.colour_scales import clip_level, percentile
from tfgui.interpret.lines import node
from tfgui.progress import Progress, part
from tfgui.render3d.depth_buffer import Mesh
from tfgui.survey import Survey

MOST_POINTS = 700  # along the side of a mesh; the texture keeps the detail between them
_MOST_TEXELS = 2048
_LIGHT = np.array([-0.5, 0.5, 0.707])  # from the north-west, as on maps
_BOLD_SLOPE = 0.45
_FENCE = 0.24  # of the box's height, by which the lines through the cursor rise above the surface
_NEAR = 0.35  # s or km from the map, within which the box grows to hold a horizon
_ROOM = 0.06  # s or km, at least, above and below the surface


@dataclass(frozen=True, eq=False)
class Line3D:
    points: Floats  # (n, 3)
    style: Curve  # its x and y are not used
    draped: bool = False  # it lies on the surface, and is left out where that is hidden


@dataclass(frozen=True, eq=False)
class Model3D:
    space: Space
    map: FigureSpec
    meshes: tuple[Mesh, ...]  # the opaque ones first
    lines: tuple[Line3D, ...]
    level_label: str  # of the vertical axis
    level_scale: float  # numbers on that axis for each second or km

    @property
    def nbytes(self) -> int:
        return sum(mesh.nbytes for mesh in self.meshes)


def build_model(context: RenderContext, progress: Progress) -> Model3D:
    """Drape the map on its surface, and add the sections and the items that are shown."""
    survey, settings, kinds = context.survey, Settings3D.of(context.view), item_kinds()
    items = [each for each in context.project.here(context.project.drawn) if each.visible]
    solids = {each.id: (draw, each) for each in items if (draw := kinds[type(each)].in_3d)}
    flat = map_figure(replace(context, undrawn=frozenset(solids)).but(north_up=False), part(progress, 0, 0.7))
    picture = flat.pictures[0]
    assert isinstance(picture.coords, MapCoords)
    times = picture.coords.surface
    parts = [each for draw, item in solids.values() for each in draw(context, item)]
    patches = [
        each for each in parts if isinstance(each, Patch) and not (each.under_map and settings.surface)
    ]

    space = _space(context, settings, times, parts, part(progress, 0.7, 0.8))
    meshes = [_draped(space, times, picture)] if settings.surface else []
    meshes += _sections(context, space, settings, times)
    meshes += [_patch_mesh(space, each) for each in patches]
    lines = [_draped_line(space, times, curve) for curve in picture.curves if settings.surface]
    lines += _uncrowded(space, [_track_line(space, each) for each in parts if isinstance(each, Track)])
    progress(1)
    domain, units = survey.domain, context.view.depth
    axis = f"{domain.z_label} ({domain.z_unit})", domain.z_scale
    axis = (f"Depth ({units.unit})", 1000 * units.scale) if space.depth else axis
    in_order = tuple(sorted(meshes, key=lambda mesh: mesh.opacity < 1))
    return Model3D(space, flat, in_order, tuple(lines), *axis)


def _space(
    context: RenderContext,
    settings: Settings3D,
    times: Floats,
    parts: list[Patch | Track],
    progress: Progress,
) -> Space:
    """The box holds the surface and the bodies and horizons near it, with some seismic above and below."""
    survey = context.survey
    in_depth = settings.depth and not survey.domain.is_depth
    depth = context.depth(context.surface(progress), progress) if in_depth else None
    space = Space(survey, geometry_of(survey), 0, 1, 1, depth)
    held = [depth.depths / 1000 if depth else times]
    middle = percentile(times, 50)
    for each in parts:
        wanted = each.shows_through if isinstance(each, Patch) else each.held
        if wanted and (np.abs(each.times - middle) < _NEAR).any():
            held.append(space.levels(each.ilines, each.xlines, each.times))
    known = np.concatenate([each[np.isfinite(each)] for each in held])
    first, last = (known.min(), known.max()) if len(known) else survey.times[[0, -1]]
    relief = percentile(held[0], 99) - percentile(held[0], 1)
    room = max(0.15 * (last - first), _ROOM)
    top, bottom = float(first - room), float(last + room)
    exaggeration = settings.exaggeration or usual_exaggeration(survey, bottom - top, relief)
    return replace(space, top=top, bottom=bottom, exaggeration=exaggeration)


def _spread(size: int) -> NDArray[np.intp]:
    """Indices of up to `MOST_POINTS` evenly spread points, with both ends."""
    return np.linspace(0, size - 1, min(size, MOST_POINTS)).round().astype(int)


def _brightness(points: Floats, bold: bool = False) -> Floats:
    """1 where the mesh is level, more where it faces the light and less where it faces away.

    If `bold`, gentle slopes are lit as steeper ones, so that the form of a flat surface still reads.
    """
    from scipy.ndimage import uniform_filter  # kept off the start-up path

    normals = np.cross(np.gradient(points, axis=0), np.gradient(points, axis=1))
    normals = np.nan_to_num(normals * np.where(normals[..., 2:] < 0, -1, 1))
    normals = uniform_filter(normals, (3, 3, 1))  # or the noise of picks would speckle the colours
    if bold:
        some = normals[::3, ::3][normals[::3, ::3, 2] > 0]
        usual = np.quantile(np.hypot(some[:, 0], some[:, 1]) / some[:, 2], 0.9) if len(some) else 1
        normals[..., 2] /= np.clip(_BOLD_SLOPE / max(usual, 1e-6), 1, 3)
    length = np.linalg.norm(normals, axis=-1)
    facing = np.where(length > 0, normals @ _LIGHT / np.maximum(length, 1e-20), _LIGHT[2])
    return 1 + 0.85 * (facing.clip(0, 1) - _LIGHT[2])


def _paint(columns: Floats | float, rows: Floats | float, brightness: Floats) -> Floats:
    return np.stack(np.broadcast_arrays(columns, rows, brightness), axis=-1, dtype=np.float32)


def _draped(space: Space, times: Floats, picture: PlotSpec) -> Mesh:
    survey, texture = space.survey, _texture(picture)
    rows, columns = _spread(times.shape[0])[:, None], _spread(times.shape[1])
    ilines, xlines = survey.ilines[rows].astype(float), survey.xlines[columns].astype(float)
    points = space.points(ilines, xlines, space.levels(ilines, xlines, times[rows, columns]))
    down, across = np.divide(texture.shape[:2], times.shape)
    return Mesh(
        points,
        _paint((columns + 0.5) * across - 0.5, (rows + 0.5) * down - 0.5, _brightness(points, bold=True)),
        texture,
    )


def _texture(picture: PlotSpec) -> NDArray[np.uint8]:
    """The map's colours with its edges and greys, as the map view draws them."""
    first, *others = (layer for layer in picture.layers if not layer.hatch)
    image = first.image.copy()
    with QPainter(image) as painter:
        for layer in others:
            painter.setOpacity(layer.opacity)
            painter.drawImage(image.rect(), layer.image)
    width, height = (min(side, _MOST_TEXELS) for side in (image.width(), image.height()))
    image = image.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
    image = image.convertToFormat(QImage.Format.Format_RGBA8888_Premultiplied)
    return np.array(image.constBits(), np.uint8).reshape(height, width, 4)


def _sections(context: RenderContext, space: Space, settings: Settings3D, times: Floats) -> Iterator[Mesh]:
    """Grey seismic: at the survey's sides, and on the lines through the cursor."""
    survey, view = context.survey, context.view
    row, column = node(survey, view.inline, view.crossline)
    lines = [(0, row, True), (1, column, True)] * bool(settings.sections)
    lines += [(axis, end, False) for axis in (0, 1) for end in (0, -1)] * settings.sides
    steps = space.geometry.per_inline, space.geometry.per_crossline
    for axis, index, whole in lines:
        along = _spread(times.shape[1 - axis])
        rows, columns = (np.full(len(along), index), along)[:: -1 if axis else 1]
        ilines, xlines = survey.ilines[rows].astype(float), survey.xlines[columns].astype(float)
        ends = space.times(ilines, xlines, np.outer([space.top, space.bottom], np.ones(len(along))))
        first, last = ends.clip(*survey.times[[0, -1]])
        middle = np.clip(_bridged(times[rows, columns], last), first, last)
        texture = context.cache.get(
            ("3d section", survey, axis, index, view.clip),
            partial(_grey, survey, survey.grid[rows, columns], view.clip),
        )
        # So that they hide little of the map, lines stand low, and only the far sides rise above it.
        fence = np.maximum(middle - _FENCE * (last - first), first)
        inward = np.array([*(-1 if index else 1) * np.array(steps[axis]), 0])
        for upper, lower, faces in (
            [(fence, last, None)] if whole else [(middle, last, None), (first, middle, inward)]
        ):
            edges = np.linspace(upper, lower, 8 if space.depth else 2)  # depth is not linear in time
            brightness = np.full(edges.shape, 0.86 if axis else 1.0)
            paint = _paint(np.arange(len(along), dtype=float), (edges - survey.t0) / survey.dt, brightness)
            yield Mesh(
                space.points(ilines, xlines, space.levels(ilines, xlines, edges)), paint, texture, faces=faces
            )


def _bridged(times: Floats, otherwise: Floats) -> Floats:
    """Times along a line, straight across their holes."""
    known = np.flatnonzero(np.isfinite(times))
    return np.interp(np.arange(len(times)), known, times[known]) if len(known) else otherwise


def _grey(survey: Survey, numbers: NDArray[np.intp], clip: float) -> NDArray[np.uint8]:
    """(samples, traces, RGBA), with peaks black, and clear where there is no trace."""
    traces = survey.read(numbers).T
    grey = (127.5 * (1 - traces / (clip_level(traces, clip) or 1))).clip(0, 255)
    texture = np.dstack([grey, grey, grey, np.full_like(grey, 255)]) * np.reshape(traces.any(axis=0), (-1, 1))
    return np.ascontiguousarray(texture, np.uint8)


def _patch_mesh(space: Space, patch: Patch) -> Mesh:
    grids = np.broadcast_arrays(patch.ilines, patch.xlines, patch.times)
    rows, columns = _spread(grids[0].shape[0])[:, None], _spread(grids[0].shape[1])
    ilines, xlines, times = (each[rows, columns] for each in grids)
    levels = space.levels(ilines, xlines, times)
    points = space.points(
        ilines, xlines, np.where((levels < space.top) | (levels > space.bottom), np.nan, levels)
    )
    lit = _brightness(points) if min(times.shape) > 1 else np.ones(times.shape)
    texture = np.array([[QColor(patch.colour).getRgb()]], np.uint8)
    return Mesh(points, _paint(0.0, 0.0, lit), texture, patch.opacity, patch.shows_through)


def _draped_line(space: Space, times: Floats, curve: Curve) -> Line3D:
    survey = space.survey
    xlines, ilines = np.asarray(curve.x, float), np.asarray(curve.y, float)
    if curve.width and 1 < len(xlines) < 50:  # a long side must follow the surface between its corners
        between = np.linspace(0, len(xlines) - 1, 40 * len(xlines) - 39)
        xlines, ilines = (np.interp(between, np.arange(len(each)), each) for each in (xlines, ilines))
    from scipy.ndimage import map_coordinates  # kept off the start-up path

    places = [
        np.interp(np.nan_to_num(at), numbers, np.arange(len(numbers)))
        for at, numbers in ((ilines, survey.ilines), (xlines, survey.xlines))
    ]
    smooth = map_coordinates(times, places, order=1, mode="nearest")
    on_surface = np.where(np.isnan(smooth), times[nodes_at(survey, ilines, xlines)], smooth)
    points = space.points(ilines, xlines, space.levels(ilines, xlines, on_surface))
    return Line3D(
        points, replace(curve, fill=0, dots=0 if len(xlines) != len(curve.x) else curve.dots), draped=True
    )


def _uncrowded(space: Space, lines: list[Line3D]) -> Iterator[Line3D]:
    """Leave a top unnamed if it lies just under the one before it, as the base of a thin sand does."""
    last, near = np.full(3, np.inf), 0.06 * float(np.ptp(space.corners[..., 2]))
    for line in lines:
        is_note = line.style.tag == "note"
        if is_note and np.linalg.norm(line.points[0] - last) < near:
            yield replace(line, style=replace(line.style, label="", tag=""))
        else:
            last = line.points[0] if is_note else last
            yield line


def _track_line(space: Space, track: Track) -> Line3D:
    if space.depth and track.depths is not None:
        levels: Floats = track.depths / 1000
    else:
        levels = space.levels(track.ilines, track.xlines, track.times)
    above = space.top - 0.25 * (space.bottom - space.top) * (track.width > 1)  # wells stand out of the box
    levels = np.where((levels < above) | (levels > space.bottom), np.nan, levels)
    tag: Literal["", "name", "note"] = "" if not track.label else "name" if track.width else "note"
    style = Curve(
        levels,
        levels,
        track.colour,
        track.width,
        dots=track.dots,
        label=track.label,
        tag=tag,
        plain=track.width == 1,
    )
    return Line3D(space.points(track.ilines, track.xlines, levels), style)
