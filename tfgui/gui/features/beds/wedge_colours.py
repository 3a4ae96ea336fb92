"""The wedge of the map in view, and the colour that each of its thicknesses takes in the blend."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.colouring import blended
from tfgui.interpret.attributes import ATTRIBUTES, Spectral
from tfgui.interpret.beds.wedge import Wedge
from tfgui.interpret.colour_scales import Pixels, blend_levels
from tfgui.interpret.wavelet import survey_wavelet
from tfgui.progress import Progress
from tfgui.project.view import View
from tfgui.project.view_surfaces import is_slice, top_of
from tfgui.survey import Domain

BLEND = ATTRIBUTES["blend"]


@dataclass(frozen=True)
class Ruler:
    """The unit in which thickness is shown."""

    scale: float  # of them in a two-way second
    unit: str

    @classmethod
    def of(cls, view: View, domain: Domain) -> "Ruler":
        velocity = None if domain.is_depth else view.bed.shown_velocity
        return (
            cls(view.depth.scale * velocity / 2, view.depth.unit)
            if velocity
            else cls(domain.z_scale, domain.z_unit)
        )

    def text(self, time: float) -> str:
        return f"{time * self.scale:.3g} {self.unit}"


def wedge_of(context: RenderContext, progress: Progress) -> Wedge:
    """Under the wavelet around the map's horizon or layer, or else that of whole traces."""
    survey, bed = context.survey, context.view.bed
    on_surface = survey.kind == "3d" and not is_slice(context.project)
    top = top_of(context.project, survey, context.cache, progress) if on_surface else None

    def make() -> Wedge:
        wavelet = context.cache.get(
            ("wavelet", survey, top and top.key), lambda: survey_wavelet(survey, top.times if top else None)
        )
        thickest, echo = (1.3 * bed.drilled.time, bed.drilled.echo) if bed.drilled else (0, -1)
        return Wedge.of(wavelet, bed.soft is not False, thickest, echo)

    return context.cache.get(("wedge", survey, top and top.key, bed.soft, bed.drilled), make)


def strengths(context: RenderContext, wedge: Wedge, mapped: Floats | None, progress: Progress) -> Floats:
    """(3, beds), 1 for a channel at its full strength in the blend `mapped`.

    The bed's contrast is not known, so the brightest of the wedge is taken for the brightest of the map.
    """
    view, query = context.view, context.query(BLEND)
    assert isinstance(BLEND, Spectral)
    freqs, band = BLEND.slices(query)
    key = ("wedge colours", wedge, view.analysis, freqs, band)
    amplitude = context.cache.get(key, lambda: wedge.amplitudes(freqs, view.analysis, band))
    amplitude = BLEND.reducer(query, progress)(amplitude, wedge.thicknesses)
    levels = blend_levels(amplitude if mapped is None else mapped, view.clip, view.shared_scale)
    shares = amplitude / np.array(levels)[:, None]
    peaks = shares.max(axis=1)
    return shares / (peaks.max() if view.shared_scale else np.exp(np.log(peaks + 1e-30).mean()))


def strip(view: View, shares: Floats) -> Pixels:
    """(1, beds, RGBA)"""
    return blended(view, shares[:, None].astype(np.float32), [1, 1, 1])
