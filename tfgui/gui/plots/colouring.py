"""Values to a coloured layer with its legend, the same way on sections and maps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import BlendKey, ColourBar, Raster, Values
from tfgui.gui.core.render_context import RenderContext
from tfgui.interpret.attributes import Attribute, Scale
from tfgui.interpret.colour_scales import (
    Pixels,
    blend,
    blend_histograms,
    blend_levels,
    clip_level,
    colour,
    percentile,
)
from tfgui.project.view import SEISMIC_COLOURS, SPECTRAL_COLOURS, Look

TIME_COLOURS = "bids:viridis_r"
_FADE_IN = np.minimum(np.arange(256) * 2.2, 255).astype(np.uint8)


@dataclass(frozen=True)
class Coloured:
    layer: Raster
    legend: ColourBar | BlendKey
    values: Values


@cache
def table(name: str) -> NDArray[np.uint8]:
    """Return the 256 RGBA colours of the colour map with this name."""
    from cmap import Colormap  # slow to import, so left to the first job

    return np.ascontiguousarray(Colormap(name)(np.linspace(0, 1, 256), bytes=True))


def through(bar: ColourBar, values: Floats, opacity: float = 1.0) -> Coloured:
    """Colour (y, x) values as `bar` shows them."""
    pixels = colour(values, bar.table, bar.low, bar.high, bar.gamma)
    return Coloured(Raster.of(pixels, opacity), bar, Values(bar.label, values[None]))


def seismic_bar(values: Floats, colours: str, clip: float) -> ColourBar:
    level = clip_level(values, clip)
    return ColourBar(table(SEISMIC_COLOURS[colours]), -level, level, "Amplitude")


def spectral_bar(context: RenderContext, level: float, label: str = "Spectral amplitude") -> ColourBar:
    return ColourBar(
        table(SPECTRAL_COLOURS[context.view.spectral_colours]), 0, level, label, context.view.gamma
    )


def blended(look: Look, channels: Floats, levels: list[float]) -> Pixels:
    """Mix (3, y, x) amplitudes as `look` asks. `levels` are those of `blend_levels`."""
    return blend(channels, levels, look.gamma, look.mix == "cmy", look.ranges, look.saturation)


def _limits(scale: Scale, among: Sequence[Floats], clip: float) -> tuple[float, float]:
    if isinstance(scale.limits, tuple):
        return scale.limits
    if scale.limits != "range":
        level = max(clip_level(values, clip) for values in among)
        return -level if scale.limits == "symmetric" else 0, level
    clip = 99.8 if scale.palette == "time" else clip
    low, high = min(percentile(v, 100 - clip) for v in among), max(percentile(v, clip) for v in among)
    spare = 0.5 if high - low < 1e-3 else 0
    return low - spare, high + spare


def coloured(
    context: RenderContext,
    attribute: Attribute,
    channels: Floats,
    opacity: float = 1.0,
    among: Sequence[Floats] = (),
) -> Coloured:
    """Colour `channels` (1 or 3, y, x), in the units shown, on a scale that suits them or all of `among`."""
    view, domain, scale, among = context.view, context.survey.domain, attribute.scale, among or [channels]
    if scale.palette == "blend":
        levels = np.max([blend_levels(each, view.clip, view.shared_scale) for each in among], axis=0).tolist()
        pixels = blended(view, channels, levels)
        key = BlendKey(
            tuple(map(context.hertz, view.rgb)), view.mix == "cmy", None, blend_histograms(channels, levels)
        )
        return Coloured(Raster.of(pixels, opacity), key, Values(", ".join(view.mix.upper()), channels))
    colours = table(
        {
            "seismic": SEISMIC_COLOURS[view.seismic_colours],
            "spectral": SPECTRAL_COLOURS[view.spectral_colours],
            "time": TIME_COLOURS,
            "grey": "matplotlib:binary_r",
        }[scale.palette]
    )
    if scale.fades and opacity < 1:
        colours = np.column_stack([colours[:, :3], _FADE_IN])
    low, high = _limits(scale, among, view.clip)
    unit, name = attribute.unit_in(domain), attribute.legend or attribute.title(domain)
    bar = ColourBar(
        colours, low, high, f"{name} ({unit})" if unit else name, downward=scale.palette == "time"
    )
    return through(replace(bar, gamma=view.gamma) if low == 0 else bar, channels[0], opacity)


def title_of(context: RenderContext, attribute: Attribute) -> str:
    """Name in a few words what a picture of `attribute` shows."""
    view = context.view
    named = {"blend": f"{view.mix.upper()} blend", "frequency": context.hertz(view.frequency)}
    return named.get(attribute.name) or attribute.title(context.survey.domain)
