"""The input, the result and the removed part of the line, on one colour scale."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import ColourBar, PlotSpec, Raster, Values
from tfgui.gui.features.filtering.filter_preview import FilterPreview, Part, PartCoords
from tfgui.gui.plots.colouring import seismic_bar, through
from tfgui.gui.plots.overlays import section_overlays
from tfgui.gui.plots.section_plot import line_axis
from tfgui.gui.plots.wiggles import wiggles
from tfgui.interpret.surfaces import Surface
from tfgui.threads import spans

GAINED = {"none": "Amplitude", "agc": "Amplitude after AGC", "time": "Amplitude after gain"}


@dataclass(frozen=True, eq=False)
class _Gained:
    """The input's gain and colour scale, which the result and the removed part share."""

    factors: Floats
    bar: ColourBar

    @property
    def nbytes(self) -> int:
        return self.factors.nbytes


@dataclass(frozen=True, eq=False)
class _Painted:
    layer: Raster
    values: Values
    energy: float
    boost: float

    @property
    def nbytes(self) -> int:
        return 2 * self.values.channels.nbytes


def section_pictures(
    preview: FilterPreview, result: Floats | None, surface: Surface | None = None
) -> list[PlotSpec]:
    """Draw the line's input, result and removed part. Without a `result`, the last two are empty."""
    context, traces, gain = preview.context, preview.traces, preview.setup.gain
    view, survey, line = context.view, context.survey, context.line
    look = (gain, view.seismic_colours, view.clip)
    x, y = line_axis(context, preview.offsets), context.time_axis()

    def measure() -> _Gained:
        factors = gain.factors(traces, survey.dt, survey.t0)
        bar = seismic_bar(traces * factors, view.seismic_colours, view.clip)
        return _Gained(factors, replace(bar, label=GAINED[gain.kind]))

    gained = context.cache.get(("gain", context.line_key, look), measure)

    def drawn(key: object, samples: Callable[[], Floats], boost: float = 1) -> _Painted:
        def draw() -> _Painted:
            true = samples()  # what the read-out gives
            layer = through(gained.bar, (boost * true * gained.factors).T).layer
            return _Painted(layer, Values("Amplitude", true.T[None]), energy(true), boost)

        return context.cache.get(("filter picture", key, look, boost), draw)

    def picture(name: Part, title: str, shown: _Painted | None) -> PlotSpec:
        coords = PartCoords(survey, line, preview, name)
        bare = view.style == "wiggle"
        layers = [shown.layer] if shown and not bare else []
        if shown and view.style != "density":
            width, height = context.pixels
            small = replace(context, pixels=(max(width // 3, 20), height))
            samples = shown.boost * shown.values.channels[0].T * gained.factors
            layers.append(wiggles(small, samples, gained.bar.high, x, y, on_white=bare))
        curves = section_overlays(context, coords, surface) if name == "Input" else ()
        legend = None if bare else gained.bar
        return PlotSpec(title, x, y, coords, tuple(layers), curves, legend, shown.values if shown else None)

    given = drawn(context.line_key, lambda: traces)
    thinned = f"  ·  1 trace in {line.stride}" if line.stride > 1 else ""
    first = picture("Input", f"Input  ·  {line.title}{thinned}", given)
    if result is None:
        return [first, picture("Result", "Result", None), picture("Removed", "Removed", None)]
    kept = drawn(("result", preview.key), lambda: result)
    removed = drawn(("removed", preview.key), lambda: traces - result, preview.setup.boost)
    return [
        first,
        picture("Result", "Result", kept),
        picture("Removed", removed_title(removed.energy, given.energy, removed.boost), removed),
    ]


def energy(traces: Floats) -> float:
    return sum(float(np.nansum(np.square(traces[block], dtype=float))) for block in spans(len(traces), 128))


def removed_title(removed: float, given: float, boost: float) -> str:
    """Title the removed part with its share of the input's energy, and its boost."""
    return f"Removed{f' × {boost:g}' * (boost != 1)}  ·  {_share(removed, given)}"


def _share(removed: float, given: float) -> str:
    if not removed:
        return "nothing"
    percent = 100 * removed / given
    return (
        f"{percent:.{0 if 9.95 <= percent < 99.5 else 1}f} % of energy" if percent >= 0.05 else "under 0.1 %"
    )
