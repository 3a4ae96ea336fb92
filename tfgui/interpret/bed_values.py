"""Thickness and bodies, for scripts."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.beds.body_growth import TOLERANCE, Colours, grow, node_at
from tfgui.interpret.beds.body_measures import Body
from tfgui.interpret.beds.thickness import Thickness, fit_thickness
from tfgui.interpret.coherence import coherence_on
from tfgui.interpret.map_values import AnySurface, map_values
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.surfaces import as_surface
from tfgui.limits import BODY_CLICKS, PICK_CORNERS, check_count
from tfgui.notes import note
from tfgui.progress import Progress, silent
from tfgui.survey import Survey


def thickness(
    survey: Survey,
    top: AnySurface,
    *,
    soft: bool | None = None,
    stacked: bool | None = None,
    progress: Progress = silent,
) -> Thickness:
    """Measure the thickness of the bed under a surface, or the net sand where beds are stacked.

    The wavelet and the bed's contrast are learnt from the data, which must be zero phase. Below tuning the
    thickness follows from the amplitude (Widess 1973). Whatever is in doubt gives a `ResultWarning`.

    Parameters
    ----------
    survey : Survey
        A volume.
    top : horizon, array or float
        The bed's top: a horizon or layer, an array (ilines, xlines) of times in s, or one time.
    soft : bool, optional
        A soft bed has a trough at its top, and a hard one a peak. By default that is found out.
    stacked : bool, optional
        True measures the net sand of several beds under the surface, and False fits one bed. By default
        the data decides.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    Thickness
        `.times`, and the 80 % range from `.low` to `.high`, are (ilines, xlines) in two-way s. They are NaN
        where there is no data, or where `.too_thick` is true. `.poor` marks what is not to be trusted,
        `.base` has the time of the fitted base, and `.soft` and `.stacked` say what was found.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.synthetic.wavelets import add_noise, ricker
    >>> lags, wedge = 0.004 * np.arange(-50, 60), np.tile(0.001 * np.arange(36), (8, 1))
    >>> cube = add_noise(ricker(lags - wedge[..., None], 30) - ricker(lags, 30), 20)
    >>> bed = tfgui.thickness(ArraySurvey(cube, 0.004), 0.2)
    >>> bed.soft, round(float(bed.times[:, 20].mean()), 3)
    (True, 0.02)
    """
    require_volume(survey)
    bed = fit_thickness(survey, as_surface(survey, top).check_within(survey).times, soft, progress, stacked)
    for doubt in bed.doubts:
        note(doubt)
    return bed


def grow_body(
    survey: Survey,
    surface: AnySurface,
    seeds: ArrayLike,
    *,
    freqs: Sequence[float] | Floats | None = None,
    tolerance: float = TOLERANCE,
    exclude: ArrayLike = (),
    within: ArrayLike | None = None,
    method: str = "sst",
    **options: Any,
) -> Body:
    """Outline a body, such as a channel, from clicks on a blend, going by its colours and their edges.

    Parameters
    ----------
    survey : Survey
        A volume.
    surface : horizon, array or float
        Where the blend lies: a horizon or layer, an array (ilines, xlines) of times in s, or one time.
    seeds : list of (inline, crossline)
        Places inside the body.
    freqs : list of float, optional
        The blend's frequencies in Hz. By default they come from the data's spectrum.
    tolerance : float
        From 0 to 1. More lets in fainter and more different colours.
    exclude : list of (inline, crossline)
        Places whose patches are taken out.
    within : list of (inline, crossline), optional
        The corners of a polygon that confines the body.
    method, **options
        As for `map_values`.

    Returns
    -------
    Body
        With `.mask` (ilines, xlines), `.area` in m², `.outline` and `.spectrum()`. `.volume(bed, velocity)`
        gives the m³ of a bed from `thickness`; `rock_volume` gives those between any top and base.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.survey.geometry import Geometry
    >>> from tfgui.synthetic.wavelets import add_noise, ricker
    >>> bright = np.where(abs(np.arange(40) - 20) < 4, 1.0, 0.2) * np.ones((30, 1))
    >>> cube = add_noise(bright[..., None] * ricker(0.004 * np.arange(-32, 32), 30), 20)
    >>> survey = ArraySurvey(cube, 0.004, geometry=Geometry((0, 0), (0, 25), (25, 0)))
    >>> body = tfgui.grow_body(survey, 0.128, [(15, 21)], freqs=[20, 30, 40])
    >>> bool(body.mask[:, 20].all()), bool(body.mask[:, :12].any())
    (True, False)
    """
    require_volume(survey)
    if not (isinstance(tolerance, Real) and 0 <= float(tolerance) <= 1):
        raise Refusal(f"The tolerance runs from 0 to 1, so not {tolerance!r}.")
    places = _pairs(seeds, "seeds", 1)
    nodes = [node_at(survey, *each) for each in places]
    excluded = [node_at(survey, *each) for each in _pairs(exclude, "exclude", 0)]
    inside = (
        None
        if within is None
        else plane_geometry.inside(_pairs(within, "within", 3), survey.ilines, survey.xlines)
    )
    where = as_surface(survey, surface)
    colours = Colours.of(map_values(survey, where, "blend", freqs=freqs, method=method, **options))
    for (iline, xline), node in zip(places, nodes, strict=True):
        if not colours.known[node] or not (inside is None or inside[node]):
            why = "outside the polygon" if colours.known[node] else "where the map has no value"
            raise Refusal(f"The seed at inline {iline:g}, crossline {xline:g} lies {why}.")
    if survey.geometry is None:
        note(f"{survey.name} has no coordinates, so the body has no area in m².")
    if (base := options.get("base")) is not None:
        where = where.towards(as_surface(survey, base), options.get("fraction"))
    times = where.times + options.get("shift", 0)
    if colours.wants_coherence(nodes):
        colours = colours.with_coherence(coherence_on(survey, times))
    return Body(
        survey, grow(colours, nodes, excluded, tolerance, inside), times, Analysis.of(method, options)
    )


def _pairs(given: ArrayLike, name: str, fewest: int) -> Floats:
    try:
        pairs = np.array(given, float, ndmin=2)
    except (TypeError, ValueError):
        pairs = np.full((1, 1), np.nan)
    if pairs.size == 0 == fewest:
        return np.empty((0, 2))
    if pairs.shape[1:] != (2,) or len(pairs) < fewest or not np.isfinite(pairs).all():
        raise Refusal(f"`{name}` is a list of (inline, crossline){f', at least {fewest}' * (fewest > 0)}.")
    check_count(len(pairs), PICK_CORNERS if name == "within" else BODY_CLICKS, f"points in `{name}`")
    return pairs
