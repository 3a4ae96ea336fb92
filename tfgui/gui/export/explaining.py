"""What a figure must say in words, since its reader has no browser and no cursor."""

from dataclasses import replace

from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.sheets.overlays import ON_LINES
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import Curve, Sheet
from tfgui.project.model import HorizonEntry

_HOLES = "hatched: no data"


def with_horizon_names(sheet: Sheet, scene: Scene) -> Sheet:
    """On its first section."""
    for index, picture in enumerate(sheet.pictures):
        if isinstance(picture.frame, SectionFrame):
            names = [
                Curve(curve.x, curve.y, horizon.colour, 0, label=horizon.name, tag="name")
                for horizon in scene.horizons
                for curve in [*ON_LINES[HorizonEntry](scene, picture.frame, horizon)][:1]
            ]
            named = replace(picture, curves=(*picture.curves, *names))
            return replace(sheet, pictures=(*sheet.pictures[:index], named, *sheet.pictures[index + 1 :]))
    return sheet


def footnote_of(sheet: Sheet) -> str:
    hatched = any(layer.hatch for picture in sheet.pictures for layer in picture.layers)
    return "  ·  ".join(filter(None, (sheet.footnote, _HOLES * (hatched and _HOLES not in sheet.footnote))))
