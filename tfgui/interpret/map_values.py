"""Any map of any volume, for scripts."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.analysis import Analysis, find_decomposition
from tfgui.interpret.attributes import Query, Settings, Spectral, find_attribute
from tfgui.interpret.attributes.bed_attributes import with_bed
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.interpret.surface_sampling import require_surfaces
from tfgui.interpret.surfaces import Surface, as_surface
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.transforms.request import checked_band, usable_freqs

AnySurface = Surface | Horizon | Floats | float


def map_values(
    survey: Survey,
    surface: AnySurface,
    show: str = "blend",
    *,
    freqs: Sequence[float] | Floats | None = None,
    method: str = "sst",
    band: float | None = None,
    balance: bool = False,
    fmax: float | None = None,
    base: AnySurface | None = None,
    fraction: float | None = None,
    shift: float = 0.0,
    above: float = 0.0,
    below: float = 0.0,
    denoise: float | None = None,
    soft: bool | None = None,
    velocity: float | None = None,
    progress: Progress = silent,
    **window: float,
) -> Floats:
    """float32 (channels, ilines, xlines) of the attribute `show`; NaN where there is nothing.

    `surface` is a horizon, an array (ilines, xlines) of times in s, or one time. With a `base` the map lies
    at `fraction` of the way to it, or without a fraction covers all between the two. `above` and `below`
    (s) make it an interval too. "blend" and "frequency" give a channel for each of `freqs`, which otherwise
    come from the data's spectrum. `method`, `band` and the window are those of `slices`. `denoise` is
    the strength, up to 3, with which the data around the surface is cleaned first. `soft` is that of
    `thickness`, and a `velocity` (m/s) gives "thickness" in metres.
    """
    require_surfaces(survey)
    attribute = find_attribute(show)
    for name, value in {"shift": shift, "above": above, "below": below, "fraction": fraction or 0}.items():
        if not isinstance(value, Real) or not math.isfinite(value):
            raise Refusal(f"`{name}` must be a number, not {value!r}.")
    if fraction is not None and base is None:
        raise Refusal("A fraction lies between two surfaces. Give the second as `base`.")
    where = as_surface(survey, surface)
    if base is not None:
        where = where.towards(as_surface(survey, base), fraction)
    where = where.shifted(shift).widened(above, below).check_within(survey)
    if attribute.name == "frequency" and freqs is not None:
        attribute = find_attribute("blend")
    settings = settings_for(survey, where.times, freqs, method, window, band, balance, fmax)
    if isinstance(attribute, Spectral):
        settings.analysis.decomposition.check(survey, settings.freqs, settings.analysis.window)
    settings = with_bed(settings, survey, attribute, soft, velocity)
    return attribute.under(settings).on_surface(Query(survey, settings).cleaned(denoise), where, progress)


def settings_for(
    survey: Survey,
    times: Floats | None,
    freqs: Sequence[float] | Floats | None,
    method: str,
    window: Mapping[str, float],
    band: float | None = None,
    balance: bool = False,
    fmax: float | None = None,
) -> Settings:
    """Checked. What is None comes from the spectrum around `times`, or of whole traces."""
    analysis = Analysis.of(method, find_decomposition(method).window(window))
    if freqs is None:
        freqs = survey_spectrum(survey, times).suggest_rgb()
    given = tuple(usable_freqs(freqs, survey.dt, survey.n_samples).tolist())
    if fmax is not None and not (isinstance(fmax, Real) and 0 < fmax < math.inf):
        raise Refusal(f"The top frequency is {fmax!r}. Give one greater than zero.")
    band = None if band is None else checked_band(band, given)
    return Settings(
        analysis, given, given[len(given) // 2], fmax or survey_spectrum(survey).top, band, balance
    )
