"""The thickness of the bed under a surface, with its range and where it is not to be trusted."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.beds.bed_estimation import THICKEST, learn
from tfgui.interpret.beds.bed_model import BedModel
from tfgui.interpret.beds.stacked_sands import StackModel, learn_stack
from tfgui.interpret.beds.trace_windows import clipped_share, hung
from tfgui.interpret.live_data import has_data
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.wavelet import Wavelet, survey_wavelet
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, serial_blas, spans

_POOR = 0.25, 0.5  # a misfit is poor at three times the map's median, but within these limits
# The range against the model's own, by the pick's drift. Shared evidence has less noise than the model takes,
# but under a pick that drifts, a thin bed can pass for a thicker one higher up. Set on generated channels.
_DRIFTS, _WIDTHS = (0, 0.16), (0.92, 1.65)
_SAMPLE = 3000  # traces that the model is learnt from
_FEWEST = 9
_BLOCK = 256  # traces whose candidates fit in the processor's cache
_STRIP = 60_000  # traces whose evidence is held at a time
_SUREST = 30  # log-likelihood: no neighbour rules a thickness out by more, so banks stay sharp
_CLIPPED = 0.0005  # of the samples: less clipping than this changes no thickness
_LOOSE = 0.13  # a misfit that one bed among weak layers mostly stays under
_HALO = 1  # neighbours on each side that share evidence


@dataclass(frozen=True, eq=False)
class Thickness:
    """Every array is (ilines, xlines), with NaN where there is no pick, no data or no base in reach."""

    times: Floats  # two-way s; 0 where there is no bed
    low: Floats  # the truth lies between these 80 % of the time, if the model holds
    high: Floats
    misfit: Floats  # what one bed leaves unexplained, as a share of a tuned bed's amplitude
    poor: Bools  # where one bed does not fit, fits in very different ways, or is thicker than was tried
    soft: bool  # whether its top is a trough
    wavelet: Wavelet
    resolved: bool  # whether it is anywhere above tuning. If not, only wells can give its scale
    too_thick: Bools  # where the top has no base within `thickest`; these are `poor` too
    thickest: float  # two-way s: the thickest bed that was tried
    clipped: float  # the share of the samples around the bed that are clipped
    base: Floats = field(default_factory=lambda: np.empty((0, 0)))  # its time in s; NaN without a bed
    stacked: bool = False  # if so, `times` is the net sand of several beds, and `base` that of the lowest

    @property
    def tuning(self) -> float:
        return self.wavelet.tuning

    @property
    def scale_doubts(self) -> list[str]:
        """Warnings that every thickness, and so any volume made from them, may be off by one factor."""
        said = []
        if self.clipped > _CLIPPED:
            said.append(
                f"{100 * self.clipped:.2g} % of the samples around the bed are clipped, so thin beds read too"
                " thick and the range may miss the truth. Use unclipped data if there is any."
            )
        if not self.resolved and not self.mostly_too_thick:
            said.append(
                "The bed is nowhere well above tuning, so it may be much thinner than this. Wells can tell."
            )
        return said

    @property
    def mostly_too_thick(self) -> bool:
        return bool(self.too_thick.sum() > 0.3 * (self.too_thick | (self.times > 0)).sum())

    @property
    def doubts(self) -> list[str]:
        """All the warnings that its user should see."""
        said, traces = self.scale_doubts, (np.isfinite(self.times) | self.too_thick).sum()
        if not traces:
            return ["This surface lies in a mute or in the water, so it has no thickness."]
        if self.mostly_too_thick:
            said.append(
                f"This {'soft' if self.soft else 'hard'} bed shows no base on"
                f" {100 * self.too_thick.sum() / traces:.0f} % of the surface: it is too thick to measure"
                " there, or its base is gradual. Pick the base, and map the interval."
            )
        if (share := (self.poor & ~self.too_thick).sum() / traces) > 0.3:
            said.append(
                f"One bed does not fit {100 * share:.0f} % of this surface. Check that it is a bed's top."
            )
        return said

    @property
    def nbytes(self) -> int:
        return 7 * self.times.nbytes


def fit_thickness(
    survey: Survey,
    top: Floats,
    soft: bool | None = None,
    progress: Progress = silent,
    stacked: bool | None = None,
) -> Thickness:
    """Measure the bed whose top is at the times `top` (ilines, xlines), or its net sand if it is stacked."""
    for name, value in {"soft": soft, "stacked": stacked}.items():
        if value not in (None, True, False):
            raise Refusal(f"`{name}` is True, False or None, not {value!r}.")
    inside = (survey.grid >= 0) & (top >= survey.times[0]) & (top <= survey.times[-1])
    require_volume(survey)
    live = inside & has_data(survey, top)
    if live.sum() < _FEWEST <= inside.sum():
        return _without_data(survey, bool(soft))
    given, top = top, np.where(live, top, np.nan)
    first = survey_wavelet(survey, top)
    stride = max(1, int(first.tuning / survey.dt / 3))  # finer samples would add nothing
    step = stride * survey.dt / first.tuning
    offsets = stride * np.arange(-round(3.5 / step), round((THICKEST + 2.5) / step) + 1)
    sample, clipped = _sample(survey, top, offsets)
    scale = float(np.sqrt(np.mean(sample**2)))
    sample, lags = sample / scale, offsets * survey.dt
    with serial_blas():
        model = learn(
            sample, lags, first, None if soft is None else -1 if soft else 1, part(progress, 0, 0.1)
        )
        # A bed with no base misleads the fit of the wavelet and the contrast, so it is sought without them.
        brightest = np.quantile(np.abs(sample[:, np.abs(lags) <= first.tuning]).max(axis=1), 0.99)
        lacks_base = partial(replace(model, wavelet=first).lacks_base, brightest=brightest)
        stack = None
        if stacked or (stacked is None and _may_be_stacked(model, sample, lacks_base)):
            sign = int(np.sign(model.contrast))
            stack = learn_stack(sample, lags, first, sign, bool(stacked), part(progress, 0.1, 0.15))
    if stack and (quiet := inside & ~live).any():  # clean mud above the first sand can pass for water
        at = np.rint((given[quiet] - survey.t0) / survey.dt).astype(int)
        quiet[quiet] = survey.windows(survey.grid[quiet], at, 1)[:, 0] != 0
        live |= has_data(survey, np.where(quiet, given + stack.edges[-1], np.nan))
        top = np.where(live, given, np.nan)

    rows, columns = top.shape
    maps = np.full((6, rows, columns), np.nan, np.float32)
    for strip in spans(rows, max(16, _STRIP // columns)):
        wide = slice(max(strip.start - _HALO, 0), strip.stop + _HALO)
        used = live[wide].copy()
        windows = hung(survey, survey.grid[wide][used], top[wide][used], offsets) / np.float32(scale)
        used[used] = alive = windows.any(axis=1)
        found = np.full((6, *used.shape), np.nan, np.float32)
        share = part(progress, 0.15 + 0.85 * strip.start / rows, 0.15 + 0.85 * strip.stop / rows)
        if used.any() and stack:
            found[:, used] = _net_sand(stack, windows[alive], share)
        elif used.any():
            found[:, used] = _one_bed(model, windows[alive], used, lacks_base, share)
        maps[:, strip] = found[:, strip.start - wide.start : strip.stop - wide.start]
    return _with_doubts(survey, top, maps, model, stack, clipped)


def _sample(survey: Survey, top: Floats, offsets: Ints) -> tuple[Floats, float]:
    """Windows under the surface at random traces, without spikes; and the share of them that is clipped."""
    nodes = np.flatnonzero(np.isfinite(top))
    nodes = np.sort(np.random.default_rng(0).choice(nodes, min(len(nodes), _SAMPLE), replace=False))
    numbers, times = survey.grid.ravel()[nodes], top.ravel()[nodes]
    sample = hung(survey, numbers, times, offsets).astype(float)
    sizes = np.linalg.norm(sample, axis=1)
    if np.count_nonzero(sizes) < _FEWEST:
        raise Refusal(
            f"Thickness needs a surface that meets at least {_FEWEST} live traces of {survey.name}."
        )
    starts = np.rint((times - survey.t0) / survey.dt).astype(int) + offsets[0]
    clipped = clipped_share(survey.windows(numbers, starts, int(np.ptp(offsets)) + 1))
    return sample[(sizes > 0) & (sizes <= 5 * np.quantile(sizes[sizes > 0], 0.98))], clipped


def _may_be_stacked(model: BedModel, sample: Floats, lacks_base: Callable[[Floats], Bools]) -> bool:
    """Whether one bed fits so loosely that the costlier model of stacked sands is worth learning."""
    some = sample[:: 1 + len(sample) // 500]
    evidence, best = model.evidence(some)
    bedded = model.chances(evidence)[:, 0] < 0.5
    if not bedded.any() or lacks_base(some).mean() > 0.5:
        return False
    return bool(np.quantile(model.misfit(some, best, bedded)[bedded], 0.7) > _LOOSE)


def _with_doubts(
    survey: Survey, top: Floats, maps: Floats, model: BedModel, stack: StackModel | None, clipped: float
) -> Thickness:
    """The result from the fitted maps: grey and with a wider range where the model does not hold."""
    from scipy.ndimage import binary_dilation, binary_opening

    times, low, high, base, misfit, lone = maps
    wavelet, resolved = (stack.wavelet, True) if stack else (model.wavelet, model.resolved)
    tuning, thickest = wavelet.tuning, float(model.thicknesses[-1])
    baseless = (lone > 0.5) | ((times > 0.94 * thickest) & (stack is None))
    patch = np.ones(np.minimum(top.shape, 3), bool)  # a trace or two without a base are noise, and just grey
    too_thick = binary_dilation(binary_opening(baseless, patch), patch, 0, mask=baseless)
    undecided = (times > 0) & (high - low > 1.2 * tuning)
    poor = (misfit > np.clip(3 * np.nanmedian(misfit), *_POOR)) | undecided | baseless
    if poor.sum() > 0.5 * np.isfinite(times).sum():  # then the model does not know what no bed looks like
        poor |= times == 0
    # A mute or the record's end may hide the base.
    poor |= np.isfinite(top) & ~has_data(survey, top + times + tuning)
    if not resolved:
        low /= 4
    # The model's own range means nothing where the model does not hold.
    low[poor] = np.minimum(low, times / 2)[poor]
    high[poor] = np.maximum(high, np.where(times > 0, times + np.maximum(times, tuning) / 2, thickest))[poor]
    np.maximum(high, model.thinnest_seen, out=high)
    maps[:4, too_thick] = np.nan
    found = Thickness(
        times, low, high, misfit, poor, model.contrast < 0, wavelet, resolved, too_thick, thickest, clipped
    )
    return replace(found, base=np.where(times > 0, top + base, np.nan), stacked=stack is not None)


def _without_data(survey: Survey, soft: bool) -> Thickness:
    """Return the blank result for a surface that lies in a mute or in the water."""
    times, low, high, misfit = np.full((4, *survey.grid.shape), np.nan, np.float32)
    poor, too_thick = np.zeros((2, *survey.grid.shape), bool)
    return Thickness(
        times, low, high, misfit, poor, soft, survey_wavelet(survey), False, too_thick, 0, 0, times
    )


def _net_sand(stack: StackModel, windows: Floats, progress: Progress) -> Floats:
    """As `_one_bed`, for stacked sands. They always have a base, and neighbours share nothing."""
    found = run_blocks(lambda span: stack.estimate(windows[span]), spans(len(windows), _BLOCK), progress)
    return np.vstack([np.concatenate(found).T, np.zeros(len(windows))])


def _one_bed(
    model: BedModel, windows: Floats, nodes: Bools, lacks_base: Callable[[Floats], Bools], progress: Progress
) -> Floats:
    """(6, windows) at these nodes: thickness, low, high, the base's lag, misfit, and the lack of a base."""
    from scipy.ndimage import gaussian_filter

    def shared(values: Floats) -> Floats:
        """The mean with live neighbours. Their errors are much alike, so evidence is not summed."""
        grid = np.zeros((*nodes.shape, values.shape[1] + 1), np.float32)
        grid[nodes] = np.column_stack([values, np.ones(len(values), np.float32)])
        near = gaussian_filter(grid, 0.45, mode="constant", radius=_HALO, axes=(0, 1))[nodes]
        return np.asarray(near[:, :-1] / near[:, -1:])

    found = run_blocks(lambda span: model.evidence(windows[span]), spans(len(windows), _BLOCK), progress)
    evidence, best = (np.concatenate(each) for each in zip(*found, strict=True))
    chances = model.chances(shared(np.maximum(evidence, -_SUREST)))
    low, times, high = (_quantile(model, chances, share) for share in (0.1, 0.5, 0.9))
    width = np.interp(model.drift, _DRIFTS, _WIDTHS)
    low, high = np.maximum(times - width * (times - low), 0), times + width * (high - times)
    lone = np.concatenate([lacks_base(windows[span]) for span in spans(len(windows), 8 * _BLOCK)])
    own = model.candidates(best)[0], model.misfit(windows, best, times > 0), lone
    shift, misfit, lone = shared(np.column_stack(own)).T
    return np.array([times, low, high, shift + times, misfit, lone])


def _quantile(model: BedModel, chances: Floats, share: float) -> Floats:
    """The thickness below which this share of the probability lies. Each stands for a step around it."""
    summed, points = chances.cumsum(axis=1), np.arange(len(chances))
    index = (summed < share).sum(axis=1)
    steps = index + 0.5 - (summed[points, index] - share) / chances[points, index]
    return np.where(index == 0, 0, model.thicknesses[0] * steps)
