"""Every layer of a volume or a 2D line."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.layers.ambiguous_matches import Ambiguity, find_ambiguities
from tfgui.interpret.layers.analytic_traces import PERIOD
from tfgui.interpret.layers.coarse_stack import CoarseStack, levels_at
from tfgui.interpret.layers.drawn_faults import Faults, fault_surfaces
from tfgui.interpret.layers.fault_finding import FoundFault, find_faults
from tfgui.interpret.layers.given_horizons import GivenHorizon, honour_horizons
from tfgui.interpret.layers.layer_following import Layer, Seeds, picked_layer, seed_picks
from tfgui.interpret.layers.level_refining import LevelRefiner
from tfgui.interpret.layers.picked_layers import blank_outside_data, refined_columns
from tfgui.interpret.layers.stack_cache import coarse_stack, step_axis
from tfgui.interpret.surfaces import as_surface, z_text
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.survey.source_file import require_memory
from tfgui.threads import spans

_MARGIN = 3  # periods beyond `between` that help to match its ends
_BLOCK = 2_000_000  # times that are worked on at once


class LayerStack:
    """Levels about a quarter of a period apart, top first, that never cross. Times are in s.

    It holds a coarse grid, and computes what is asked for from the seismic. A level is NaN where it has left
    the data. Safe to share between threads.
    """

    def __init__(
        self,
        survey: Survey,
        coarse: CoarseStack,
        between: tuple[float, float],
        horizons: Sequence[GivenHorizon] = (),
    ) -> None:
        self.survey, self.stride, self.period = survey, coarse.stride, PERIOD * coarse.axis.seconds
        self._coarse, self._between, self._horizons = coarse, between, horizons
        sources = coarse.surest_nodes()
        for horizon in horizons:
            sources[..., horizon.level] = horizon.nodes
        self._trust = coarse.trust(sources)
        # Every second level is one of the coarse stack's. Those that hardly meet the data are left out.
        times = coarse.axis.times(coarse.levels.reshape(-1, coarse.count))
        met = (
            (times >= between[0]) & (times <= between[1]) & (coarse.flattened() != 0).reshape(times.shape)
        ).mean(axis=0)
        kept = [*np.flatnonzero(met >= min(0.01, met.max())), *(horizon.level for horizon in horizons)]
        self._first, last = int(min(kept)), int(max(kept))
        halves = np.arange(2 * self._first, 2 * last + 1) / 2
        self.level_times: Floats = np.interp(halves, np.arange(coarse.count), times.mean(axis=0))
        self.nbytes = coarse.nbytes + self._trust.nbytes + sum(each.times.nbytes for each in horizons)

    def __len__(self) -> int:
        return len(self.level_times)

    def __repr__(self) -> str:
        return f"<LayerStack of {self.survey.name}: {len(self)} levels>"

    @cached_property
    def _whole(self) -> tuple[Floats, Floats]:
        return self.levels(0, len(self))

    @property
    def times(self) -> Floats:
        """(levels, ilines, xlines) in s. This and `confidence` alone make the whole array."""
        return self._whole[0]

    @property
    def confidence(self) -> Floats:
        """(levels, ilines, xlines), 0 to 1: the weakest match on the way from a level's surest part."""
        return self._whole[1]

    def levels(
        self, first: int, stop: int, stride: int = 1, progress: Progress = silent
    ) -> tuple[Floats, Floats]:
        """Times and confidence, (levels, ilines, xlines), from `first` to `stop` on every `stride`th line."""
        return self._maps(np.arange(len(self))[first:stop], stride, progress)

    def level(self, number: float, stride: int = 1, progress: Progress = silent) -> Layer:
        """One level as a horizon, at every `stride`th line. A fraction lies between two levels."""
        if not 0 <= number <= len(self) - 1:
            raise Refusal(f"The levels run from 0 to {len(self) - 1}, so there is no level {number:g}.")
        times, confidence = self._maps(np.array([number]), stride, progress)
        mean = float(np.interp(number, np.arange(len(self)), self.level_times))
        name = f"Layer near {z_text(self.survey.domain, round(mean, 3))}"
        return Layer(name, times[0].astype(float), confidence=confidence[0])

    def along(
        self, rows: ArrayLike, columns: ArrayLike, numbers: Ints | None = None
    ) -> tuple[Floats, Floats]:
        """Times and confidence, (levels, traces), at these rows and columns: of all levels, or `numbers`."""
        rows, columns = (np.ravel(each).astype(np.intp) for each in np.broadcast_arrays(rows, columns))
        return self._at(np.arange(len(self)) if numbers is None else numbers, rows, columns, silent)

    def level_at(self, iline: float, xline: float, time: float) -> float:
        """The fractional level that passes through a point, or else the nearest."""
        rows, columns, times = seed_picks(self.survey, [(iline, xline, time)])
        steps = refined_columns(self.survey, self._coarse, rows, columns)
        level = levels_at(steps, self._coarse.axis.steps(times))[0]
        return float(np.clip(2 * (level - self._first), 0, len(self) - 1))

    def layer(self, seeds: Seeds, shift: float = 0.0, stride: int = 1, progress: Progress = silent) -> Layer:
        """The layer through (inline, crossline, time) clicks, as `follow_layers` gives it."""
        picks = seed_picks(self.survey, seeds, shift)
        return picked_layer(self.survey, self._coarse, picks, shift, stride, "Layer", progress)

    def found_faults(self, progress: Progress = silent) -> list[FoundFault]:
        """The surfaces at which the layers break, largest first, as sticks with their throws."""
        return find_faults(self.survey, self._coarse, progress)

    def ambiguities(self, seeds: Seeds) -> list[Ambiguity]:
        """Where the layer through these clicks may be wrongly matched, with the candidates; largest first."""
        return find_ambiguities(self.survey, self._coarse, seed_picks(self.survey, seeds))

    def _maps(self, numbers: Floats | Ints, stride: int, progress: Progress) -> tuple[Floats, Floats]:
        shape = self.survey.grid[::stride, ::stride].shape
        size = 8 * len(numbers) * shape[0] * shape[1]
        require_memory(size, f"Holding {len(numbers):,} levels at once", "Take a few at a time with `levels`")
        rows, columns = stride * np.indices(shape).reshape(2, -1)
        times, confidence = self._at(numbers, rows, columns, progress)
        return times.reshape(-1, *shape), confidence.reshape(-1, *shape)

    def _at(
        self, numbers: Floats | Ints, rows: Ints, columns: Ints, progress: Progress
    ) -> tuple[Floats, Floats]:
        out = np.empty((2, len(numbers), len(rows)), np.float32)
        if not out.size:
            return out[0], out[1]
        levels = self._first + numbers / 2
        first, stop = int(levels[0]), int(np.ceil(levels[-1])) + 1
        refiner = LevelRefiner(self.survey, self._coarse, self._trust, first, stop)
        above, below = np.floor(levels).astype(np.intp) - first, np.ceil(levels).astype(np.intp) - first
        share, slack = (levels % 1).astype(np.float32), self.survey.dt / 2
        for span in spans(len(rows), max(_BLOCK // len(numbers), 1)):
            at = rows[span], columns[span]
            steps, sure = refiner.at(*at, part(progress, span.start / len(rows), span.stop / len(rows)))
            times = self._coarse.axis.times(steps)
            for horizon in self._horizons:
                horizon.impose(times, sure, first, *at)
            top, bottom = times.take(above, axis=1), times.take(below, axis=1)
            times = np.minimum(top + share * (bottom - top), bottom)
            sure = np.minimum(sure.take(above, axis=1), sure.take(below, axis=1))
            times[(times < self._between[0] - slack) | (times > self._between[1] + slack)] = np.nan
            blank_outside_data(self.survey, self.survey.grid[at], times, sure)
            out[0, :, span], out[1, :, span] = times.T, sure.T
        return out[0], out[1]


def layer_stack(
    survey: Survey,
    between: tuple[float, float] | None = None,
    through: Iterable[Horizon | Floats] = (),
    faults: Faults = (),
    *,
    progress: Progress = silent,
    preview: Callable[[LayerStack], None] | None = None,
) -> LayerStack:
    """Find every layer of a volume or a 2D line, and match them across its faults.

    The layers never cross. They may pinch out, and leave the record. They are solved on a coarse grid, so
    a survey may be larger than memory, and a level is computed at every trace only when it is asked for.

    Parameters
    ----------
    survey : Survey
        From `open_survey`.
    between : (float, float), optional
        The first and the last time to cover, in s. By default, the whole record.
    through : list of horizons, optional
        Horizons, layers from `follow_layers`, or (ilines, xlines) arrays of times in s, with NaN in their
        holes. Each becomes one of the levels, and guides those around it.
    faults : list, optional
        Where the layers may break, besides the faults that are found unaided: faults from `read_faults`, or
        map polylines of (inline, crossline).
    progress : callable, optional
        Is called with the fraction done, and may raise to cancel.
    preview : callable, optional
        Is called with a rough stack first, if this one has yet to be solved.

    Returns
    -------
    LayerStack
        `.times` is (levels, ilines, xlines) in s, top first and about a quarter of a period apart, and NaN
        where a level has left the data. `.confidence` is 0 to 1; check what is under 0.5. `.level(n)` gives
        one level as a horizon without making the whole array, and `.found_faults()` the faults as sticks.

    Examples
    --------
    >>> import numpy as np
    >>> import tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.synthetic.folded_layers import folded_layers
    >>> earth = folded_layers((30, 40, 120), throw=0.04)
    >>> stack = tfgui.layer_stack(ArraySurvey(earth.cube, earth.dt))
    >>> stack.times.shape[1:], bool((np.diff(stack.times, axis=0) < 0).any())
    ((30, 40), False)
    >>> round(stack.found_faults()[0].throw, 2)
    0.04
    """
    window, surfaces = time_window(survey, between), fault_surfaces(survey, faults)
    given = [through] if isinstance(through, Horizon) or getattr(through, "ndim", 0) == 2 else through
    horizons = [as_surface(survey, each) for each in given]  # type: ignore[arg-type]
    axis = step_axis(survey, 0, survey.n_samples)
    margin = _MARGIN * PERIOD * axis.size
    first, last = (np.array(window) - survey.t0) / survey.dt
    axis = step_axis(survey, int(first - margin), int(last + margin) + 1)

    def show(rough: CoarseStack) -> None:
        if preview:
            preview(LayerStack(survey, rough, window))

    share = 0.5 if horizons else 1
    coarse = coarse_stack(survey, axis, surfaces, part(progress, 0, share), preview and show)
    coarse, honoured = honour_horizons(survey, coarse, horizons, surfaces, part(progress, share, 1))
    stack = LayerStack(survey, coarse, window, honoured)
    progress(1.0)
    return stack


def time_window(survey: Survey, between: tuple[float, float] | None) -> tuple[float, float]:
    """The times to cover, checked and cut to the record."""
    first, last = float(survey.times[0]), float(survey.times[-1])
    try:
        top, base = (first, last) if between is None else map(float, between)
    except (TypeError, ValueError):
        raise Refusal("`between` must be two times in seconds: the first and the last to cover.") from None
    if between is not None and not (top < base and top < last and base > first):
        raise Refusal(
            f"`between` is {top:g} to {base:g}, but must be a first and a later time in {survey.name}, "
            f"which runs from {first:g} to {last:g} {'km' if survey.domain.is_depth else 's'}."
        )
    return max(top, first), min(base, last)
