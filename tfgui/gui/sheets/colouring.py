"""Values to a coloured layer with its legend, the same way on sections and maps."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Floats
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import BlendKey, ColourBar, Layer, Values
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.blend import blend, blend_levels, clip_level, colour, percentile
from tfgui.project.view import SEISMIC_COLOURS, SPECTRAL_COLOURS

TIME_COLOURS = "bids:viridis_r"
_FADE_IN = np.minimum(np.arange(256) * 2.2, 255).astype(np.uint8)


@dataclass(frozen=True)
class Coloured:
    layer: Layer
    legend: ColourBar | BlendKey
    values: Values


@cache
def table(name: str) -> NDArray[np.uint8]:
    """256 RGBA colours."""
    from cmap import Colormap  # slow to import, so left to the first job

    return np.ascontiguousarray(Colormap(name)(np.linspace(0, 1, 256), bytes=True))


def through(bar: ColourBar, values: Floats, opacity: float = 1.0) -> Coloured:
    """(y, x) values in the colours of `bar`."""
    pixels = colour(values, bar.table, bar.low, bar.high, bar.gamma)
    return Coloured(Layer.of(pixels, opacity), bar, Values(bar.label, values[None]))


def seismic_bar(values: Floats, colours: str, clip: float) -> ColourBar:
    level = clip_level(values, clip)
    return ColourBar(table(SEISMIC_COLOURS[colours]), -level, level, "Amplitude")


def spectral_bar(scene: Scene, level: float, label: str = "Spectral amplitude") -> ColourBar:
    return ColourBar(table(SPECTRAL_COLOURS[scene.view.spectral_colours]), 0, level, label, scene.view.gamma)


def _range_bar(values: Floats, colours: str, label: str, clip: float) -> ColourBar:
    low, high = percentile(values, 100 - clip), percentile(values, clip)
    spare = 0.5 if high - low < 1e-3 else 0
    return ColourBar(table(colours), low - spare, high + spare, label)


def coloured(
    scene: Scene, shows: str, channels: Floats, opacity: float = 1.0, level: float | None = None
) -> Coloured:
    """`channels` (1 or 3, y, x) as what `shows` names. `level` fixes the top of a spectral scale."""
    view, domain, values = scene.view, scene.survey.domain, channels[0]
    if shows == "blend":
        subtractive = view.mix == "cmy"
        pixels = blend(
            channels, blend_levels(channels, view.clip, view.shared_scale), view.gamma, subtractive
        )
        key = BlendKey(tuple(map(scene.hertz, view.rgb)), subtractive)
        return Coloured(Layer.of(pixels, opacity), key, Values(", ".join(view.mix.upper()), channels))
    attribute = ATTRIBUTES.get(shows)
    if shows == "amplitude":
        bar = seismic_bar(values, view.seismic_colours, view.clip)
    elif shows == "time":
        bar = _range_bar(values, TIME_COLOURS, f"{domain.z_label} ({domain.z_unit})", 99.8)
    elif attribute and attribute.unit == "frequency":
        label = f"{title_of(scene, shows)} ({domain.f_unit})"
        bar = _range_bar(values, SPECTRAL_COLOURS[view.spectral_colours], label, view.clip)
    elif attribute and attribute.unit == "ratio":
        # A fixed scale, or a line without gas would be made to look as if it had some.
        bar = spectral_bar(scene, 0.8, attribute.label)
        if opacity < 1:  # it is mostly zero, where the seismic should show through
            bar = replace(bar, table=np.column_stack([bar.table[:, :3], _FADE_IN]))
    else:
        label = attribute.label if attribute else "Spectral amplitude"
        bar = spectral_bar(scene, level or clip_level(values, view.clip), label)
    return through(bar, values, opacity)


def title_of(scene: Scene, shows: str) -> str:
    """What a picture shows, in a few words."""
    view, domain = scene.view, scene.survey.domain
    if shows == "blend":
        return f"{view.mix.upper()} blend"
    if shows == "frequency":
        return scene.hertz(view.frequency)
    if shows in ATTRIBUTES:
        return ATTRIBUTES[shows].label.replace("frequency", domain.f_label.lower())
    return domain.z_label if shows == "time" else "Seismic"
