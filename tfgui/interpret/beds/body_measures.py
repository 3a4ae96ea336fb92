"""A patch of a map, and its measures."""

from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.beds.thickness import Thickness
from tfgui.interpret.map_spectra import local_spectrum
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.notes import note
from tfgui.survey import Survey
from tfgui.survey.domain import FOOT


class RockVolume(NamedTuple):
    """In m³. Errors at neighbouring traces go together, so the range adds up theirs."""

    best: float
    low: float
    high: float
    unsure: float  # the share of the area where one bed does not fit, or that has no thickness


def bin_area(survey: Survey) -> float:
    """In m²; NaN without coordinates."""
    if survey.geometry is None or survey.frame.bin is None:
        return np.nan
    (a, b), (c, d) = survey.geometry.per_inline, survey.geometry.per_crossline
    squareness = abs(a * d - b * c) / np.prod(survey.geometry.spacing)
    return float(np.prod(survey.frame.bin) * squareness * (FOOT if survey.xy_unit == "ft" else 1) ** 2)


def metres_a_unit(survey: Survey, velocity: float | None) -> float:
    """Of thickness: for a two-way second, or for a km of a survey in depth."""
    if survey.domain.is_depth:
        return 1000.0
    if not isinstance(velocity, Real) or not 100 <= float(velocity) <= 10_000:
        raise Refusal(f"Metres need the bed's velocity, from 100 to 10,000 m/s, not {velocity}.")
    return float(velocity) / 2


def outlines(mask: Bools | Floats, ilines: Ints, xlines: Ints) -> list[list[Floats]]:
    """Each piece as closed rings (points, 2) of inline and crossline: its edge, then its holes."""
    from contourpy import contour_generator

    def beyond(lines: Ints) -> Floats:
        return np.pad(np.asarray(lines, float), 1, mode="reflect", reflect_type="odd")

    generator = contour_generator(beyond(ilines), beyond(xlines), np.pad(mask, 1).T, fill_type="OuterOffset")
    return [
        np.split(points, offsets[1:-1]) for points, offsets in zip(*generator.filled(0.5, 2), strict=True)
    ]


def drawn_outline(mask: Bools, ilines: Ints, xlines: Ints) -> Floats:
    """All the rings of `outlines` as (points, 2) with NaN between them, without the steps of the grid.

    The line still passes between each trace that is inside and its neighbour that is not.
    """
    from scipy.ndimage import gaussian_filter  # kept off the start-up path

    blurred = gaussian_filter(mask.astype(np.float32), 1.2, mode="nearest")
    field = np.where(mask, np.maximum(blurred, 0.52), np.minimum(blurred, 0.48))
    gap = np.full((1, 2), np.nan)
    rings = (ring for piece in outlines(field, ilines, xlines) for ring in piece)
    return np.concatenate([gap[:0], *(each for ring in rings for each in (ring, gap))])


@dataclass(frozen=True, eq=False)
class Body:
    """The traces inside an outline, on the map where it was found."""

    survey: Survey
    mask: Bools  # (ilines, xlines)
    times: Floats  # (ilines, xlines) of the map that it was found on
    analysis: Analysis

    @property
    def area(self) -> float:
        """In m²; NaN if the survey has no coordinates."""
        return int(self.mask.sum()) * bin_area(self.survey)

    @property
    def outline(self) -> list[list[Floats]]:
        """As `outlines` gives it."""
        return outlines(self.mask, self.survey.ilines, self.survey.xlines)

    def spectrum(self, freqs: Floats | None = None) -> tuple[Floats, Floats]:
        """Frequencies, and the mean amplitude at them over the body."""
        if freqs is None:
            top = min(survey_spectrum(self.survey).top, 0.45 / self.survey.dt)
            freqs = np.linspace(top / 16, top, 46)
        numbers, freqs = self.survey.grid[self.mask], np.asarray(freqs, float)
        return freqs, local_spectrum(self.survey, numbers, self.times[self.mask], self.analysis, freqs)

    def volume(self, bed: Thickness, velocity: float | None = None) -> RockVolume:
        """With the bed's `velocity` in m/s. Traces without a thickness count as the mean of the others."""
        size, known = self.area * metres_a_unit(self.survey, velocity), self.mask & np.isfinite(bed.times)
        thick = int((self.mask & bed.too_thick).sum())
        if thick > known.sum():
            raise Refusal("The bed is too thick to measure in most of this body. Pick its base for a volume.")
        if not known.any():
            raise Refusal("The thickness map has no values inside this body.")
        for doubt in bed.scale_doubts:
            note(doubt)
        best, low, high = (
            size * float(each[known].mean(dtype=float)) for each in (bed.times, bed.low, bed.high)
        )
        high += thick / (thick + known.sum()) * max(size * bed.thickest - high, 0)
        return RockVolume(best, low, high, float(1 - (known & ~bed.poor).sum() / self.mask.sum()))
