"""The coarse stacks that have been solved for each open survey, so that only the first click waits."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from tfgui.arrays import Ints
from tfgui.interpret.cache import Cache
from tfgui.interpret.layers.analytic_traces import PERIOD, StepAxis
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.drawn_faults import FaultSurface
from tfgui.interpret.layers.picked_layers import Picks, place_picks
from tfgui.interpret.layers.stack_solver import StackSolver, node_stride
from tfgui.interpret.seeds import period_near
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey

_BUDGET = 200 * 2**20  # bytes for each survey
_QUICK = 2_500_000  # steps of all nodes together, up to which a click solves the whole record
_AROUND = 16  # periods each side of the picks that it solves otherwise
_ROUGH = 100_000  # steps of all nodes together in a preview

_caches: WeakKeyDictionary[Survey, Cache] = WeakKeyDictionary()
Surfaces = tuple[FaultSurface, ...]
Preview = Callable[[CoarseStack], None]


def _cache(survey: Survey) -> Cache:
    return _caches.setdefault(survey, Cache(_BUDGET))


def step_axis(survey: Survey, first: int, last: int) -> StepAxis:
    """The steps over these samples, as far as they are in the record."""
    first, last = max(first, 0), min(last, survey.n_samples - 1)

    def measure() -> StepAxis:
        return StepAxis.over(survey, period_near(survey, np.linspace(first, last, 22)[1:-1]), first, last)

    return _cache(survey).get((first, last), measure)


def coarse_stack(
    survey: Survey,
    axis: StepAxis,
    faults: Surfaces,
    progress: Progress = silent,
    preview: Preview | None = None,
    grid: Ints | None = None,
) -> CoarseStack:
    """Solve the stack of the survey, or take it from the cache. That of a part, `grid`, is not kept."""
    numbers = survey.grid if grid is None else grid
    stride = node_stride(numbers.shape, axis.count)

    def solve() -> CoarseStack:
        return StackSolver(survey, numbers, axis, stride, faults).solve(part(progress, 0.05, 1))

    if grid is not None:
        return solve()
    if preview and (axis, faults) not in _cache(survey):
        wide = node_stride(numbers.shape, axis.count, _ROUGH)
        preview(StackSolver(survey, numbers, axis, wide, faults).solve(part(progress, 0, 0.05), rough=True))
    return _cache(survey).get_once((axis, faults), solve, progress)


def stack_around(
    survey: Survey,
    picks: Picks,
    faults: Surfaces,
    shift: float = 0.0,
    progress: Progress = silent,
    preview: Preview | None = None,
    grid: Ints | None = None,
) -> CoarseStack:
    """A coarse stack that holds the layer through the picks: of the whole record, unless that is slow."""
    whole, numbers = step_axis(survey, 0, survey.n_samples), survey.grid if grid is None else grid
    stride = node_stride(numbers.shape, 1)
    if numbers[::stride, ::stride].size * whole.count <= _QUICK:
        return coarse_stack(survey, whole, faults, progress, preview, grid)
    # The ends are rounded, so that clicks near each other share a stack.
    unit = round(_AROUND * PERIOD * whole.size / 2)
    samples = (np.r_[picks.times, picks.times[0] + shift] - survey.t0) / survey.dt
    if abs(samples[-1] - samples[0]) < 2 * unit:  # a drag through the layers keeps the click's stack
        samples = samples[:-1]
    first, last = int(samples.min() // unit - 2) * unit, int(samples.max() // unit + 3) * unit
    while True:
        axis = step_axis(survey, first, last)
        coarse = coarse_stack(survey, axis, faults, progress, preview, grid)
        layer = coarse.steps_of(place_picks(survey, coarse, picks, rough=True)[0][..., None])
        top, base = np.quantile(layer, [0.01, 0.99]) + np.array([-PERIOD, PERIOD]) + shift / axis.seconds
        above, below = top < 0 and first > 0, base > axis.count and last < survey.n_samples - 1
        if not above and not below:
            return coarse
        first, last = first - 4 * unit * above, last + 4 * unit * below
        progress, preview = part(progress, 1, 1), None
