"""The envelope on every layer of a survey, measured against what is ordinary along that layer."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats
from tfgui.interpret import trace_measures
from tfgui.interpret.layers import LayerStack
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.progress import Progress
from tfgui.threads import spans

STEP = 2  # levels of the stack between those that are used, which are so half a period apart

_MOST_POINTS = 16_000_000  # levels times traces that are held, at about 20 bytes each
_BLOCK = 1_000_000  # samples that are read at a time
_ORDINARY = 70  # percentile along a layer. A spot may so cover almost a third of it
_SMOOTHING = 1.5  # traces
_NEIGHBOURING = 0.8  # of the next levels' ordinary: a level that strays onto a marker is no bright spot
_INTERVAL = 8  # levels on each side that tell what is ordinary at that depth
_UNEVEN = 1.25  # times the usual: rock alone makes a trace so much louder throughout
_SILENT = 0.05  # of the survey's mean envelope: nothing is measured against less


@dataclass(frozen=True, eq=False)
class LayerBrightness:
    """Arrays are (levels, rows, columns), on every `stride`th line."""

    stride: int
    times: Floats  # s; NaN outside the data
    ratios: Floats  # the envelope over what is ordinary for the layer, its depth and the trace; else 0
    ordinary: Floats  # (levels,): the envelope that is ordinary along each layer
    against: Floats  # (levels,): the same, raised where the layers around it are brighter
    confidence: Floats  # (levels,): the mean of the stack's along each
    gains: Floats  # (rows, columns): how much a trace is brighter than others throughout, at least 1


def layer_brightness(stack: LayerStack, progress: Progress) -> LayerBrightness:
    """Measure the brightness on every second level of `stack`, at as many traces as memory allows."""
    survey, count = stack.survey, -(-len(stack) // STEP)
    stride = 2 if min(survey.grid.shape) >= 60 else 1
    while survey.grid[::stride, ::stride].size * count > _MOST_POINTS:
        stride += 1
    times, values, confidence = _envelopes(stack, stride, progress)
    live = np.isfinite(times) & (values > 0)
    ordinary = np.zeros(count, np.float32)
    for level, (each, known) in enumerate(zip(values, live, strict=True)):
        if known.any():
            total, weight = (
                ndimage.gaussian_filter(a, _SMOOTHING / stride) for a in (each, known.astype("f4"))
            )
            each[:] = np.divide(total, weight, out=np.zeros_like(total), where=known)
            ordinary[level] = np.percentile(each[known], _ORDINARY)
    if not live.any():
        return LayerBrightness(
            stride, times, values, ordinary, ordinary, confidence, np.ones(times.shape[1:], np.float32)
        )
    ordinary = np.maximum(ordinary, _SILENT * values.sum(dtype=float) / live.sum())
    # A dim layer's brighter part is still dim, so it is measured against the layers around it too.
    around = ndimage.median_filter(ordinary, 2 * _INTERVAL + 1, mode="reflect")
    against = np.max([ordinary, around, _NEIGHBOURING * ndimage.maximum_filter1d(ordinary, 5)], axis=0)
    values /= against[:, None, None]
    gains = _gains(values, live)
    values /= gains
    return LayerBrightness(
        stride, np.where(live, times, np.float32(np.nan)), values, ordinary, against, confidence, gains
    )


def _envelopes(stack: LayerStack, stride: int, progress: Progress) -> tuple[Floats, Floats, Floats]:
    """Return the levels' times, the envelope on them (0 without data), and each one's mean confidence."""
    survey, grid = stack.survey, stack.survey.grid[::stride, ::stride]
    measure = trace_measures.envelope(survey_spectrum(survey), survey.dt)
    average = trace_measures.bell(0.15 * stack.period / survey.dt)
    rows, columns = stride * np.indices(grid.shape).reshape(2, -1)
    times, values = np.empty((2, -(-len(stack) // STEP), grid.size), np.float32)
    trust = np.zeros((2, len(times)))
    for span in spans(grid.size, max(1, _BLOCK // survey.n_samples)):
        progress(span.start / grid.size)
        times[:, span], sure = (each[::STEP] for each in stack.along(rows[span], columns[span]))
        known = np.isfinite(times[:, span])
        trust += sure.sum(axis=1, where=known), known.sum(axis=1)
        samples = np.rint((np.where(known, times[:, span], survey.t0) - survey.t0) / survey.dt).astype(int)
        samples = samples.clip(0, survey.n_samples - 1)
        first, last = samples.min(where=known, initial=survey.n_samples), samples.max()
        first, length = first - measure.reach, max(last - first, 0) + 2 * measure.reach + 1
        envelope = measure.apply(survey.windows(grid.ravel()[span], first, length))
        envelope = trace_measures.convolve(envelope, average).clip(0)
        values[:, span] = np.take_along_axis(envelope.T, (samples - first).clip(0), axis=0) * known
    return times.reshape(-1, *grid.shape), values.reshape(-1, *grid.shape), trust[0] / trust[1].clip(1)


def _gains(ratios: Floats, live: np.ndarray) -> Floats:
    """Find the traces that are brighter even at their dim levels, as acquisition makes them, not rock."""
    counts = live.sum(axis=0)
    gains = np.ones(ratios.shape[1:], np.float32)
    for row in range(len(gains)):  # a row at a time, to sort no copy of the whole
        quartiles = len(ratios) - 1 - 3 * counts[row] // 4
        gains[row] = np.take_along_axis(np.sort(ratios[:, row], axis=0), quartiles.clip(0)[None], axis=0)[0]
    enough = counts >= 3 * _INTERVAL  # in fewer levels a spot itself could be most of the trace
    usual = np.median(gains[enough]) if enough.any() else 0
    return (
        np.where(enough, np.maximum(gains / (_UNEVEN * usual), 1), np.float32(1))
        if usual
        else np.ones_like(gains)
    )
