"""The layer through some clicks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.drawn_faults import Faults, fault_surfaces
from tfgui.interpret.layers.picked_layers import Picks, blank_outside_data, layer_through
from tfgui.interpret.layers.stack_cache import stack_around
from tfgui.interpret.seeds import locate_seeds
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon

Seeds = Iterable[Sequence[float]]

_PREVIEWED = 10_000  # traces that a preview computes


@dataclass(frozen=True, eq=False)
class Layer(Horizon):
    """A horizon whose only holes are where it leaves the data. `confidence` is 0 to 1 at each trace."""

    confidence: Floats = field(kw_only=True)


def seed_picks(survey: Survey, seeds: Seeds, shift: float = 0.0) -> Picks:
    """Check (inline, crossline, time) clicks and put them on the grid. The last on a trace counts."""
    rows, columns, samples = locate_seeds(survey, seeds)
    limits.check_count(len(rows), limits.LAYER_CLICKS, "clicks on one layer")
    if not np.isfinite(shift):
        raise Refusal(f"The shift must be a time in seconds, not {shift}.")
    traces = dict(zip(zip(rows, columns, strict=True), range(len(rows)), strict=True))
    return Picks(rows, columns, survey.t0 + survey.dt * samples).subset(np.array([*traces.values()]))


def picked_layer(
    survey: Survey,
    coarse: CoarseStack,
    picks: Picks,
    shift: float,
    stride: int,
    name: str,
    progress: Progress,
) -> Layer:
    """The layer of a coarse stack through picks, at every `stride`th trace, blank where there is no data."""
    times, confidence = layer_through(survey, coarse, picks, shift, stride, progress)
    numbers = survey.grid[::stride, ::stride].ravel()
    blank_outside_data(survey, numbers, times.reshape(-1, 1), confidence.reshape(-1, 1))
    how = f"Followed along the layers from {len(picks.rows):,} seed{'s' * (len(picks.rows) > 1)}."
    return Layer(name, times, (how,), confidence=confidence)


def follow_layers(
    survey: Survey,
    seeds: Seeds,
    *,
    faults: Faults = (),
    shift: float = 0.0,
    stride: int = 1,
    name: str = "Layer",
    progress: Progress = silent,
    preview: Callable[[Floats, Floats], None] | None = None,
) -> Layer:
    """Follow the layer through one or more clicks over a whole volume or 2D line, across its faults.

    It is a layer of `layer_stack`, which is solved on a coarse grid at the first call and remembered while
    the survey is open. Of a long record, only the part around the clicks is solved.

    Parameters
    ----------
    survey : Survey
        From `open_survey`.
    seeds : list of (inline, crossline, time)
        Clicks on the layer, with times in s. One on a peak or a trough keeps the layer on that reflector.
        Further clicks correct it, each in its own fault block.
    faults : list, optional
        Where the layers may break, besides the faults that are found unaided: faults from `read_faults`, or
        map polylines of (inline, crossline).
    shift : float, optional
        Gives the layer that lies this much later than the first click, in s, on its trace.
    stride : int, optional
        Computes it on every `stride`th inline and crossline only, for a quick look.
    name : str, optional
        The name of the result.
    progress : callable, optional
        Is called with the fraction done, and may raise to cancel.
    preview : callable, optional
        Is called with rough times and confidence first, if the stack has yet to be solved.

    Returns
    -------
    Layer
        A horizon. `.times` is (ilines, xlines) in s, and NaN outside the record, in mutes and in water.
        `.confidence` is 0 to 1: that of the weakest match on the best path from a click. Check what is
        under 0.5.

    Examples
    --------
    >>> import tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.synthetic.folded_layers import folded_layers
    >>> earth = folded_layers((30, 40, 120), throw=0.04)
    >>> layer = tfgui.follow_layers(ArraySurvey(earth.cube, earth.dt), [(16, 6, 0.24)])
    >>> bool((abs(layer.times - earth.surface(15, 5, 0.24)) < 0.006).mean() > 0.95)
    True
    """
    picks, surfaces = seed_picks(survey, seeds, shift), fault_surfaces(survey, faults)
    height, width = survey.grid.shape

    def show(rough: CoarseStack) -> None:
        wide = 1 + int(np.sqrt(height * width / _PREVIEWED))
        layer = picked_layer(survey, rough, picks, shift, wide, name, silent)
        nearest = np.ix_(np.arange(0, height, stride) // wide, np.arange(0, width, stride) // wide)
        if preview:
            preview(layer.times[nearest], layer.confidence[nearest])

    coarse = stack_around(survey, picks, surfaces, shift, part(progress, 0, 0.8), preview and show)
    return picked_layer(survey, coarse, picks, shift, stride, name, part(progress, 0.8, 1))
