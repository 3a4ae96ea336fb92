"""What a map gains from beds: grey where one bed does not fit, and the wedge's colours as a legend."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import BlendKey, ColourBar, PlotSpec, Raster, Values
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.beds.wedge_colours import Ruler, strengths, strip, wedge_of
from tfgui.interpret.attributes import Attribute
from tfgui.interpret.attributes.bed_attributes import OfBed, bed_under
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress

_GREY = 150, 150, 150, 205  # in no colour table, and it lets a hint of the value through


def marked(
    context: RenderContext, attribute: Attribute, surface: Surface, picture: PlotSpec, progress: Progress
) -> PlotSpec:
    assert picture.values
    if isinstance(attribute, OfBed) and attribute.field != "poor":
        return _with_doubt(context, attribute, surface, picture, progress)
    if context.view.bed.legend and isinstance(picture.legend, BlendKey) and not surface.span:
        bar = _thickness_bar(context, picture.values.channels, progress)
        return replace(picture, legend=replace(picture.legend, strip=bar))
    return picture


def _with_doubt(
    context: RenderContext, attribute: OfBed, surface: Surface, picture: PlotSpec, progress: Progress
) -> PlotSpec:
    bed, ruler = (
        bed_under(context.query(attribute), surface, progress),
        Ruler.of(context.view, context.survey.domain),
    )
    maps = np.float32(ruler.scale) * np.stack([bed.times, bed.low, bed.high])
    picture = replace(picture, values=Values(f"Thickness, P90 and P10 ({ruler.unit})", maps))
    if bed.stacked:
        picture = replace(picture, title=f"{picture.title}, as the net sand of stacked beds")
    if not bed.poor.any():
        return picture
    veil = Raster.of(np.where(bed.poor[..., None], _GREY, 0).astype(np.uint8))
    return replace(
        picture,
        title=f"{picture.title}  ·  grey: {'the beds do' if bed.stacked else 'one bed does'} not fit",
        layers=(*picture.layers, veil),
    )


def _thickness_bar(context: RenderContext, mapped: Floats, progress: Progress) -> ColourBar:
    wedge, ruler = wedge_of(context, progress), Ruler.of(context.view, context.survey.domain)
    colours = strip(context.view, strengths(context, wedge, mapped, progress))[0]
    table = colours[np.linspace(0, len(colours) - 1, 256).round().astype(int)]
    return ColourBar(table, 0, float(wedge.thicknesses[-1] * ruler.scale), f"Wedge thickness ({ruler.unit})")


def footnote(context: RenderContext, attribute: Attribute, surface: Surface, progress: Progress) -> str:
    """What a figure of thickness must carry with it."""
    if not isinstance(attribute, OfBed):
        return ""
    bed, ruler = (
        bed_under(context.query(attribute), surface, progress),
        Ruler.of(context.view, context.survey.domain),
    )
    velocity = [f"{context.view.bed.velocity:,.0f} m/s"] if attribute.unit in ("metres", "feet") else []
    facts = ", ".join(
        [
            f"{'soft' if bed.soft else 'hard'} {'sands' if bed.stacked else 'bed'}",
            *velocity,
            f"tuning at {ruler.text(bed.tuning)}",
        ]
    )
    return "".join(f"  ·  {each}" for each in (facts, *bed.doubts))
