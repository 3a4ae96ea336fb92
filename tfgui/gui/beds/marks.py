"""What a map gains from beds: grey where one bed does not fit, and the wedge's colours as a legend."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.beds.colours import Ruler, strengths, strip, wedge_of
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import BlendKey, ColourBar, Picture, Raster, Values
from tfgui.interpret.attributes import Attribute
from tfgui.interpret.attributes.bed_attributes import OfBed, bed_under
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress

_GREY = 150, 150, 150, 205  # in no colour table, and it lets a hint of the value through


def marked(
    scene: Scene, attribute: Attribute, surface: Surface, picture: Picture, progress: Progress
) -> Picture:
    assert picture.values
    if isinstance(attribute, OfBed) and attribute.field != "poor":
        return _with_doubt(scene, attribute, surface, picture, progress)
    if scene.view.bed.legend and isinstance(picture.legend, BlendKey) and not surface.span:
        bar = _thickness_bar(scene, picture.values.channels, progress)
        return replace(picture, legend=replace(picture.legend, strip=bar))
    return picture


def _with_doubt(
    scene: Scene, attribute: OfBed, surface: Surface, picture: Picture, progress: Progress
) -> Picture:
    bed, ruler = (
        bed_under(scene.query(attribute), surface, progress),
        Ruler.of(scene.view, scene.survey.domain),
    )
    maps = np.float32(ruler.scale) * np.stack([bed.times, bed.low, bed.high])
    picture = replace(picture, values=Values(f"Thickness, low and high ({ruler.unit})", maps))
    if not bed.poor.any():
        return picture
    veil = Raster.of(np.where(bed.poor[..., None], _GREY, 0).astype(np.uint8))
    return replace(
        picture, title=f"{picture.title}  ·  grey: one bed does not fit", layers=(*picture.layers, veil)
    )


def _thickness_bar(scene: Scene, mapped: Floats, progress: Progress) -> ColourBar:
    wedge, ruler = wedge_of(scene, progress), Ruler.of(scene.view, scene.survey.domain)
    colours = strip(scene.view, strengths(scene, wedge, mapped, progress))[0]
    table = colours[np.linspace(0, len(colours) - 1, 256).round().astype(int)]
    return ColourBar(table, 0, float(wedge.thicknesses[-1] * ruler.scale), f"Wedge thickness ({ruler.unit})")


def footnote(scene: Scene, attribute: Attribute, surface: Surface, progress: Progress) -> str:
    """What a figure of thickness must carry with it."""
    if not isinstance(attribute, OfBed):
        return ""
    bed, ruler = (
        bed_under(scene.query(attribute), surface, progress),
        Ruler.of(scene.view, scene.survey.domain),
    )
    velocity = [f"{2 * ruler.scale:,.0f} m/s"] * (attribute.unit == "metres")
    facts = ", ".join(
        [f"{'soft' if bed.soft else 'hard'} bed", *velocity, f"tuning at {ruler.text(bed.tuning)}"]
    )
    return "".join(f"  ·  {each}" for each in (facts, *bed.doubts))
