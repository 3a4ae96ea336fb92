"""What a figure must say in words, since its reader has no browser and no cursor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tfgui.gui.sheets.frames import SectionFrame, TraceFrame
from tfgui.gui.sheets.overlays import ON_LINES
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import Curve, Picture, Sheet
from tfgui.interpret.lines import node
from tfgui.project.view_surfaces import follows_layers, layer_so_far

_HOLES = "hatched: no data"


def with_names(sheet: Sheet, scene: Scene) -> Sheet:
    """Of the horizons and bodies on its first section or trace. Wells and picks carry their own."""
    for index, picture in enumerate(sheet.pictures):
        if names := [
            Curve(curve.x, curve.y, curve.colour, 0, label=name, tag="name")
            for name, curve in _unnamed(picture, scene)
        ]:
            named = replace(picture, curves=(*picture.curves, *names))
            return replace(sheet, pictures=(*sheet.pictures[:index], named, *sheet.pictures[index + 1 :]))
    return sheet


def _unnamed(picture: Picture, scene: Scene) -> Iterator[tuple[str, Curve]]:
    frame, project, survey = picture.frame, scene.project, scene.survey
    if isinstance(frame, SectionFrame):
        for item in project.here((*project.horizons, *project.bodies)):
            for curve in [*ON_LINES[type(item)](scene, frame, item)][:1] if item.visible else ():
                yield item.name, curve
        drawn = next((curve for curve in picture.curves if not curve.dashed), None)  # a layer comes first
        if drawn and follows_layers(project) and (layer := layer_so_far(project, survey, scene.cache)):
            yield layer.title, drawn
    elif isinstance(frame, TraceFrame) and frame.spectral:
        across, here = (
            np.linspace(picture.x.high, picture.x.low, 8),
            node(survey, frame.inline, frame.crossline),
        )
        for horizon in scene.horizons:
            if horizon.grid:
                level = np.full(len(across), horizon.grid.on(survey)[here] * frame.z_scale)
                yield horizon.name, Curve(across, level, horizon.colour)


def footnote_of(sheet: Sheet) -> str:
    hatched = any(layer.hatch for picture in sheet.pictures for layer in picture.layers)
    return "  ·  ".join(filter(None, (sheet.footnote, _HOLES * (hatched and _HOLES not in sheet.footnote))))
