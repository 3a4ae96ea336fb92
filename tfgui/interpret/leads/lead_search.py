"""Find the bright spots of a line or a volume, weigh their evidence, and rank them."""

import heapq
import math
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from tfgui.arrays import Bools, Floats
from tfgui.errors import Refusal
from tfgui.interpret.layers import LayerStack, layer_stack
from tfgui.interpret.layers.stack import time_window
from tfgui.interpret.leads import lead_evidence
from tfgui.interpret.leads.bright_spots import Spot, bright_spots
from tfgui.interpret.leads.layer_brightness import STEP, LayerBrightness, layer_brightness
from tfgui.interpret.leads.lead import SURE, Lead
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey

_LEAST_STRENGTH = 0.25
_WEIGHED = 20  # spots beyond those asked for, whose evidence may lift them into the list
_MARGIN = 0.5  # periods from the outermost bright level to the top or the base
_LOST = 0.6  # of its score that a spot keeps on a layer of no confidence
_SAY = 0.15  # the most that the shadow, or the structure, changes a score by
_FULL_SHADOW = 0.12  # of the dominant frequency


def find_leads(
    survey: Survey,
    *,
    between: tuple[float, float] | None = None,
    within: ArrayLike | None = None,
    count: int = 10,
    stack: LayerStack | None = None,
    progress: Progress = silent,
) -> list[Lead]:
    """Find the bright spots of a volume or a 2D line, and the evidence for each.

    A bright spot is a patch whose envelope stands out along its own layer. Gas makes one, and so do coal,
    volcanic rock, hard streaks and tuning: a lead is a place to look at, not a discovery.

    Parameters
    ----------
    survey : Survey
        From `open_survey`.
    between : (float, float), optional
        The first and the last time to search, in s. By default, the whole record.
    within : array of bool, optional
        (ilines, xlines): where a lead may be brightest. It is still measured against its whole layer.
    count : int
        The most leads to return.
    stack : LayerStack, optional
        From `layer_stack`, to follow your own faults and horizons.
    progress : callable, optional
        Is called with the fraction done, and may raise to cancel.

    Returns
    -------
    list of Lead
        Best first, and empty if nothing stands out. `.mask` (ilines, xlines) is a lead's outline, and
        `.top` and `.base` its times there in s. It is brightest at `.inline`, `.xline` and `.time` (s).
        Its evidence is `.brightness` (times its layer's), `.polarity` (of its top), `.shadow` (Hz: the mean
        frequency beneath less that beside), `.structure` (1 on a crest, 0 in a low) and `.conformance`
        (1 if its edge follows a contour). What could not be measured is NaN. `.confidence` is its layer's;
        under 0.5, the layer may have been followed into other rock.

    Examples
    --------
    >>> import tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.synthetic.folded_layers import folded_layers
    >>> earth = folded_layers((1, 200, 200))
    >>> earth.cube[0, 80:120, 95:105] *= 5
    >>> lead = tfgui.find_leads(ArraySurvey(earth.cube, earth.dt))[0]
    >>> bool(lead.mask[0, 100]), abs(lead.time - 95 * earth.dt) < 0.01  # its brightest sample
    (True, True)
    """
    if survey.kind == "gathers":
        raise Refusal(f"{survey.name} holds gathers. Leads are sought on a stacked line or volume.")
    if not isinstance(count, Integral) or count < 1:
        raise Refusal(f"`count` must be a whole number of at least 1, not {count!r}.")
    allowed = np.ones(survey.grid.shape, bool) if within is None else np.asarray(within)
    if allowed.shape != survey.grid.shape or allowed.dtype != bool:
        raise Refusal(f"`within` must be an array of True and False with the shape {survey.grid.shape}.")
    if stack is not None and not (isinstance(stack, LayerStack) and stack.survey is survey):
        raise Refusal(f"`stack` must be what `layer_stack` returned for {survey.name}.")
    first, last = time_window(survey, between)
    start = 0.6 * (stack is None)
    stack = layer_stack(survey, between, progress=part(progress, 0, start)) if stack is None else stack
    brightness = layer_brightness(stack, part(progress, start, 0.9))
    stride, times = brightness.stride, brightness.times
    allowed = allowed[::stride, ::stride] & (times >= first) & (times <= last)

    def strength(spot: Spot) -> float:
        progress(0.9)
        # Where the layer is lost, it is other rock that the spot was measured against.
        return spot.strength * np.interp(brightness.confidence[spot.level], [0, SURE], [_LOST, 1]).item()

    spots: list[Spot] = []
    for spot in heapq.nlargest(2 * count + _WEIGHED, bright_spots(brightness, allowed), key=strength):
        if spot.strength >= _LEAST_STRENGTH and not any(map(spot.repeats, spots)):
            spots.append(spot)
    leads = (_lead(stack, brightness, spot, strength(spot)) for spot in spots)
    best = heapq.nlargest(count, leads, key=lambda lead: lead.score)
    progress(1)
    return best


def _lead(stack: LayerStack, brightness: LayerBrightness, spot: Spot, strength: float) -> Lead:
    """Measure the evidence for a spot, and outline it on the survey's own grid."""
    survey, stride, period, (row, column) = stack.survey, brightness.stride, stack.period, spot.node
    area, ring, levels = spot.area, spot.ring, slice(spot.levels.start, spot.levels.stop)
    envelope = brightness.ratios[levels, area] * brightness.against[levels, None] * brightness.gains[area]
    at_node = brightness.ratios[levels, row, column] * brightness.against[levels]
    loudest, times = spot.levels[int(at_node.argmax())], brightness.times[spot.level]
    # One level gives the shape, since the others may leave the data or jump across a bright reflection.
    offsets = np.nan_to_num(brightness.times[levels, area] - times[area])
    above, below = np.median(offsets[[0, -1]], axis=1) * [-1, 1] + _MARGIN * period
    shadow = lead_evidence.shadow(survey, stride, times + below, area, ring, period)
    structure = lead_evidence.structure(times, area, ring, period)
    support = np.nan_to_num([-shadow * period / _FULL_SHADOW, 2 * structure - 1]).clip(-1, 1)
    mask, middle = _outline(survey, stride, spot, times)
    return Lead(
        mask=mask,
        top=np.maximum(middle - np.float32(above), np.float32(survey.t0)),
        base=np.minimum(middle + np.float32(below), np.float32(survey.times[-1])),
        inline=int(survey.ilines[stride * row]),
        xline=int(survey.xlines[stride * column]),
        time=float(brightness.times[loudest, row, column]),
        score=strength * math.prod(1 + _SAY * float(each) for each in support),
        brightness=float((envelope / brightness.ordinary[levels, None]).max(axis=0).mean()),
        polarity=lead_evidence.polarity(survey, stride, times - above, area, above + below),
        shadow=shadow,
        structure=structure,
        conformance=lead_evidence.conformance(times, area, ring, period),
        confidence=float(brightness.confidence[spot.level]),
        _level=lambda: stack.level(STEP * loudest).times,
    )


def _outline(survey: Survey, stride: int, spot: Spot, times: Floats) -> tuple[Bools, Floats]:
    """Interpolate a spot to every trace. Return its mask, and its level's times under that."""
    known = np.isfinite(times)
    near = ndimage.binary_dilation(spot.area, np.ones((3, 3), bool))
    (box,) = ndimage.find_objects(near.view(np.uint8))
    fine = tuple(
        slice(stride * each.start, min(stride * each.stop, size))
        for each, size in zip(box, survey.grid.shape, strict=True)
    )
    places = np.mgrid[fine] / stride
    ratios = np.where(spot.area, spot.ratios, np.minimum(spot.ratios, 0.99 * spot.edge))
    ratios, total, weight = (
        ndimage.map_coordinates(each, places, order=1, mode="nearest")
        for each in (ratios, np.where(known, times, 0), known.astype(np.float32))
    )
    mask, middle = np.zeros(survey.grid.shape, bool), np.full(survey.grid.shape, np.nan, np.float32)
    mask[fine] = (ratios > spot.edge) & (weight > 0.5) & (survey.grid[fine] >= 0)
    middle[fine] = np.where(mask[fine], total / weight.clip(0.5), np.nan)
    return mask, middle
