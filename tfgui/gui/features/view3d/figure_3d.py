"""The 3D model seen from one viewpoint, as a figure: an image of its meshes under its lines and axes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import Coords, MapCoords, Place
from tfgui.gui.core.figure_spec import Axis, Compass, Curve, FigureSpec, PlotSpec, Raster
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.features.view3d.model_3d import MOST_POINTS, Line3D, Model3D, build_model
from tfgui.gui.features.view3d.space import Settings3D
from tfgui.gui.plots.legends import round_below
from tfgui.progress import Progress, silent
from tfgui.render3d.camera import Camera
from tfgui.render3d.depth_buffer import DepthBuffer

_DRAFT_POINTS, _DRAFT_PIXELS = 130, 200_000  # along a mesh's side, and in the image, while it turns
_BOX = "#80808890"


@dataclass(frozen=True, eq=False)
class Coords3D(Coords):
    model: Model3D
    buffer: DepthBuffer

    def place(self, x: float, y: float) -> Place:
        point = self.buffer.point_at(x, y)
        return Place() if point is None else Place(*self.model.space.place(point))

    def on_surface(self, inline: float, crossline: float) -> tuple[float, float] | None:
        """Where the picture shows this trace of the draped surface."""
        flat, space = self.model.map.pictures[0].coords, self.model.space
        assert isinstance(flat, MapCoords)
        if (time := flat.place(crossline, inline).time) is None:
            return None
        at = np.array(float(inline)), np.array(float(crossline))
        x, y, _ = self.buffer.camera.project(space.points(*at, space.levels(*at, np.array(time))))
        return float(x), float(y)


def figure_3d(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    """The 3D view for a figure or a slide, which it fills."""
    return seen(build_model(context, progress), context)


def seen(model: Model3D, context: RenderContext, steady: bool = False, draft: bool = False) -> FigureSpec:
    """Draw the model from the view's viewpoint. If `steady`, its scale is the same from every azimuth."""
    settings, space, flat = Settings3D.of(context.view), model.space, model.map.pictures[0]
    camera = Camera(settings.azimuth_on(context.survey), settings.elevation)
    radius = float(np.hypot(space.corners[..., 0], space.corners[..., 1]).max())
    axes = list(_axes(model, camera, radius))
    x, y = _extent(model, camera, radius, axes, steady)
    across, up = (_shown(axis, context) for axis in (x, y))
    if steady and x.name in context.view.zoom:  # a zoomed canvas also shows what is beside that part
        across, up = _widened(across, up, context.pixels, x, y)
    wide, tall = across[1] - across[0], up[1] - up[0]
    scale = min(context.pixels[0] / wide, context.pixels[1] / tall)
    # Finer than the screen at rest, which smooths the edges.
    scale = min(scale, math.sqrt(_DRAFT_PIXELS / (wide * tall))) if draft else 1.5 * scale
    buffer = DepthBuffer(camera, across, up, (max(2, round(wide * scale)), max(2, round(tall * scale))))
    for mesh in model.meshes:
        buffer.draw(mesh, _DRAFT_POINTS if draft else MOST_POINTS)

    margin = 0.02 * radius
    lines = [*model.lines, *axes]
    lines = [
        each for each in lines if not (draft and (each.style.bare or each.style.tag == "note" or each.draped))
    ]
    north = camera.project(np.array([0.0, 1, 0]))
    has_north = context.survey.geometry is not None and math.hypot(north[0], north[1]) > 1e-3
    picture = PlotSpec(
        flat.title,
        x,
        y,
        Coords3D(model, buffer),
        (replace(Raster.of(buffer.pixels, premultiplied=True), x=across, y=up),),
        tuple(curve for line in lines for curve in _curves(line, buffer, margin)),
        flat.legend,
        aspect=1.0,
        compass=Compass((float(north[0]), float(north[1])), 1, "m") if has_north else None,
    )
    in_time = space.depth is None and not context.survey.domain.is_depth
    stretch = f"vertical exaggeration {space.exaggeration:g}" + " at 2,000 m/s" * in_time
    viewpoint = f"from {camera.azimuth % 360:.0f}°, {settings.elevation:.0f}° up"
    return FigureSpec(
        f"{flat.title}  ·  3D",
        (picture,),
        f"{model.map.footnote}  ·  {viewpoint}, {stretch}",
        warnings=model.map.warnings,
    )


def _extent(
    model: Model3D, camera: Camera, radius: float, axes: list[Line3D], steady: bool
) -> tuple[Axis, Axis]:
    if steady:
        tilt, height = math.radians(camera.elevation), float(np.ptp(model.space.corners[..., 2]))
        half = np.array([1.2 * radius, 1.1 * radius * abs(math.sin(tilt)) + 0.6 * height * math.cos(tilt)])
        low, high = -half, half
    else:
        points = np.concatenate([model.space.corners.reshape(-1, 3), *(each.points for each in axes)])
        points = camera.project(np.concatenate([points, *(each.points for each in model.lines)]))[:, :2]
        spare = radius * np.array([0.1, 0.04])  # for the width of the outermost labels
        low, high = np.nanmin(points, axis=0) - spare, np.nanmax(points, axis=0) + spare
    x, y = (Axis(f"3d.{name}", "", float(low[n]), float(high[n]), ticks=False) for n, name in enumerate("xy"))
    return x, y


def _shown(axis: Axis, context: RenderContext) -> tuple[float, float]:
    low, high = context.view.zoom.get(axis.name, (axis.low, axis.high))
    low, high = max(low, axis.low), min(high, axis.high)
    return (low, high) if low < high else (axis.low, axis.high)


def _widened(
    across: tuple[float, float], up: tuple[float, float], pixels: tuple[int, int], x: Axis, y: Axis
) -> tuple[tuple[float, float], tuple[float, float]]:
    size = 1.15 * max((across[1] - across[0]) / pixels[0], (up[1] - up[0]) / pixels[1])
    first, second = (
        (max((low + high - size * count) / 2, axis.low), min((low + high + size * count) / 2, axis.high))
        for (low, high), count, axis in zip((across, up), pixels, (x, y), strict=True)
    )
    return first, second


def _curves(line: Line3D, buffer: DepthBuffer, margin: float) -> list[Curve]:
    """Solid where it is seen. Where it is hidden a well is dashed, and any other line is left out."""
    x, y, _ = buffer.camera.project(line.points).T
    hidden, style = buffer.hides(line.points, margin), line.style
    if style.small:  # the number of a contour, which must not seem to label a hill in front of it
        hidden |= buffer.hides(line.points - 2 * margin * buffer.camera.axes[1], 8 * margin)
    if style.bare or not hidden.any():
        return [replace(style, x=x, y=y)]
    if line.draped or style.plain:
        return [replace(style, x=np.where(hidden, np.nan, x), y=y)]
    if not style.width:  # the name of a hidden top would seem to label the map in front of it
        style = replace(style, label="", tag="") if style.dots else style
        return [replace(style, x=x, y=y, dots=0.6 * style.dots)]
    behind = Curve(np.where(hidden, x, np.nan), y, style.colour, 1, dashed=True)
    return [behind, replace(style, x=np.where(hidden, np.nan, x), y=y)]


def _ticks(low: float, high: float, count: int) -> Floats:
    step = round_below(1.8 * (high - low) / count) if high > low else 1
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step + 0.0


def _axes(model: Model3D, camera: Camera, radius: float) -> Iterator[Line3D]:
    """The floor and the far edges of the box, with numbers on the two near edges and the leftmost one."""
    space, corners, nothing = model.space, model.space.corners, np.empty(0)
    seen_at = camera.project(corners[:, :, 0])
    near = np.unravel_index(seen_at[..., 2].argmax(), (2, 2))
    left = np.unravel_index(seen_at[..., 0].argmin(), (2, 2))
    far = 1 - near[0], 1 - near[1]
    edges = [corners[n, :, 0] for n in (0, 1)] + [corners[:, n, 0] for n in (0, 1)]
    edges += [corners[far[0], :, 1], corners[:, far[1], 1]]
    edges += [corners[i, j] for i in (0, 1) for j in (0, 1) if (i, j) != near]
    gap = np.full((1, 3), np.nan)
    points = np.concatenate([each for ends in edges for each in (np.linspace(ends[0], ends[1], 60), gap)])
    yield Line3D(points, Curve(nothing, nothing, _BOX, 1, plain=True))

    def labels(
        ends: Floats, first: float, last: float, name: str, outward: Floats, count: int
    ) -> Iterator[Line3D]:
        flat = camera.project(outward)[:2]
        out = outward * radius / max(float(np.hypot(*flat)), 1e-6 * radius)
        length = np.hypot(*camera.project(ends[1] - ends[0])[:2]) / radius
        if length < 0.15:  # seen end on
            return
        ticks = _ticks(min(first, last), max(first, last), max(3, min(count, round(5 * length))))
        shares = (ticks - first) / (last - first or 1)
        for tick, share in zip(ticks, shares, strict=True):
            if 0.04 < share < 0.96:  # clear of the next edge's numbers
                at = ends[0] + share * (ends[1] - ends[0]) + 0.055 * out
                yield Line3D(at[None], Curve(nothing, nothing, width=0, label=f"{tick:g}", bare=True))
        upright = abs(ends[1, 2] - ends[0, 2]) > 0
        at = ends[1] + (0, 0, 0.07 * radius) + 0.09 * out if upright else ends.mean(axis=0) + 0.19 * out
        yield Line3D(at[None], Curve(nothing, nothing, width=0, label=name, bare=True))

    survey, floor = space.survey, corners[:, :, 0]
    outward = floor[near] - floor[near[0], far[1]], floor[near] - floor[far[0], near[1]]
    yield from labels(floor[:, near[1]], survey.ilines[0], survey.ilines[-1], "Inline", outward[0], 6)
    yield from labels(floor[near[0]], survey.xlines[0], survey.xlines[-1], "Crossline", outward[1], 6)
    bottom, top = space.bottom * model.level_scale, space.top * model.level_scale
    yield from labels(corners[left], bottom, top, model.level_label, -camera.axes[0], 4)
