"""The picture of a line: seismic, with an attribute over it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.sheets.colouring import coloured, seismic_bar, through, title_of
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.sheets.overlays import section_overlays
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.shading import under_holes
from tfgui.gui.sheets.sheet import Axis, Picture, Sheet
from tfgui.gui.sheets.wiggles import wiggles
from tfgui.interpret.attributes import ATTRIBUTES, Attribute
from tfgui.interpret.section_slices import moved_up
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, silent
from tfgui.project.view_surfaces import is_slice

_SEISMIC = ATTRIBUTES["amplitude"]


def section_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    attribute = ATTRIBUTES[scene.view.section_shows]
    channels = section_values(scene, attribute, progress)

    shown = scene.view.flatten

    def sheet(surface: Surface | None) -> Sheet:
        picture = section_picture(scene, attribute, surface, channels)
        return Sheet(picture.title, (picture,), scene.footnote(attribute, picture.layers[0].hatch))

    def waiting(_: float) -> None:
        nonlocal shown
        progress(1)
        if not shown:  # the layers are being followed, and the section need not wait for that
            shown = True
            preview(lambda: sheet(None), True)

    def rough(surface: Surface) -> None:
        nonlocal shown
        shown = True
        preview(lambda: sheet(surface), True)

    return sheet(surface_on_section(scene, waiting, rough))


def surface_on_section(
    scene: Scene, progress: Progress, rough: Callable[[Surface], None] | None = None
) -> Surface | None:
    """The map's surface. If there is none to be had, the map says why."""
    with suppress(Refusal):
        return scene.surface(progress, rough)
    return None


def section_values(scene: Scene, attribute: Attribute, progress: Progress) -> Floats:
    """(channels, samples, traces) in the units shown."""
    query, numbers = scene.query(attribute), scene.line.numbers(scene.survey)

    def make() -> Floats:
        values = attribute.along(query, numbers, progress)
        return np.ascontiguousarray(attribute.shown(values, scene.survey.domain).swapaxes(1, 2))

    return scene.cache.get(
        ("section", query.survey, scene.line.key, attribute.name, attribute.depends_on(query)), make
    )


def line_axis(scene: Scene) -> Axis:
    line = scene.line
    return Axis.over(f"section.{scene.view.direction}", line.label, line.positions, whole=True)


def _frame(scene: Scene, surface: Surface | None) -> SectionFrame:
    """Flattened, the surface lies at its median time, which is the same on every line."""
    survey, line = scene.survey, scene.line
    if not (surface and scene.view.flatten) or is_slice(scene.project):
        return SectionFrame(survey, line)
    return SectionFrame(
        survey, line, lifts=surface.times[line.rows, line.columns] - np.nanmedian(surface.times)
    )


def section_picture(
    scene: Scene,
    attribute: Attribute,
    surface: Surface | None,
    channels: Floats,
    among: Sequence[Floats] = (),
) -> Picture:
    """`channels` of `section_values`. What is not seismic itself lies over grey seismic."""
    view, line, frame = scene.view, scene.line, _frame(scene, surface)
    x, y = line_axis(scene), scene.time_axis()
    alone = attribute.name == _SEISMIC.name
    seismic = channels if alone else section_values(scene, _SEISMIC, silent)
    title = f"{scene.name if scene.survey.kind == '2d' else line.title}  ·  {title_of(scene, attribute)}"
    if surface and frame.lifts is not None:
        channels, seismic = (moved_up(each, frame.lifts / scene.survey.dt) for each in (channels, seismic))
        title, y = (
            f"{title}  ·  flattened on {surface.title}",
            replace(y, label=f"Flattened {y.label[0].lower()}{y.label[1:]}"),
        )
    if line.stride > 1:
        title += f"  ·  1 trace in {line.stride}"
    top = coloured(scene, attribute, channels, 1 if alone else view.opacity, among)
    grey = seismic_bar(seismic[0], "Grey", view.clip)
    bare = alone and view.style == "wiggle"
    layers = [] if bare else [*under_holes(channels[0]), top.layer]
    if not alone and view.opacity < 1 and view.style != "wiggle":
        layers.insert(-1, through(grey, seismic[0]).layer)
    if view.style != "density":
        layers.append(wiggles(scene, seismic[0].T, grey.high, x, y, on_white=bare))
    curves = section_overlays(scene, frame, surface)
    return Picture(title, x, y, frame, tuple(layers), curves, None if bare else top.legend, top.values)
