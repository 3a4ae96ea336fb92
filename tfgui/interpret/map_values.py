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
    """Compute a map of an attribute on a surface, or over an interval.

    Parameters
    ----------
    survey : Survey
        A volume or a 2D line.
    surface : horizon, array or float
        A horizon or layer, an array (ilines, xlines) of times in s, or one time.
    show : str
        The attribute, as in `tfgui map --show`. "blend" and "frequency" give a channel for each of `freqs`.
        Others are "amplitude", "coherence", "shadow", "peak-frequency", "time" and "thickness".
    freqs : list of float, optional
        In Hz. By default three come from the data's spectrum around the surface.
    method : str
        One of the methods of `tfr`, or "level", which leaves out the levels above and below.
    band : float, optional
        How far from its frequency a squeezed slice gathers, in Hz, as for `slices`.
    balance : bool
        Flatten the survey's average spectrum first.
    fmax : float, optional
        The highest frequency in Hz for attributes that scan the spectrum. By default the top of the data's.
    base : horizon, array or float, optional
        A second surface, like `surface`. Without a `fraction` the map covers all between the two.
    fraction : float, optional
        Where the map lies, from 0 at `surface` to 1 at `base`.
    shift : float
        Moves the surface down, in s.
    above, below : float
        Widen the surface to an interval, in s.
    denoise : float, optional
        The strength, up to 3, with which the data around the surface is denoised first.
    soft : bool, optional
        For "thickness": whether the bed has a trough at its top. By default that is found out.
    velocity : float, optional
        In m/s. It gives "thickness" in m.
    progress : callable, optional
        Called with the fraction done.
    **window : float
        As for `tfr`, such as `cycles`, or `sigma` in s.

    Returns
    -------
    array (channels, ilines, xlines)
        float32, NaN where there is no data. Amplitudes are in the survey's unit, and frequencies in Hz.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> tone = 2 * np.cos(2 * np.pi * 30 * 0.004 * np.arange(250))
    >>> survey = ArraySurvey(np.tile(tone, (4, 5, 1)), 0.004)
    >>> blend = tfgui.map_values(survey, 0.5, "blend", freqs=[15, 30, 45])
    >>> blend.shape, [round(float(value), 1) for value in blend[:, 0, 0]]
    ((3, 4, 5), [0.0, 2.0, 0.0])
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
    if attribute.name == "blend" and fmax is None:
        fmax = 0.5 / survey.dt  # a blend scans no spectrum, so the survey's need not be measured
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
    """Check a script's settings. Those that are None come from the spectrum around `times`, or of all."""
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
