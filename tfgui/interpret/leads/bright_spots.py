"""Cut the bright parts of the layers into separate spots, each with the ring of its layer around it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats
from tfgui.interpret.leads.layer_brightness import LayerBrightness

LEAST_PEAK = 1.7  # times the ordinary, for a spot to count

_LEAST_EDGE = 1.3  # times the ordinary, at which a spot ends at the latest
_EDGE = 0.38  # of the way in decibels from the ordinary to the peak, at which it ends otherwise
_NARROWEST = 8  # traces across
_BRIDGE = 2  # traces on each side
_THICKEST = 6  # levels above or below the brightest
_GAP = 3  # dim levels, across which stacked spots of one outline are still one
_REPEATED = 0.2  # of its area
_MOST_PEAKS = 600


@dataclass(frozen=True, eq=False)
class Spot:
    """Maps are on the nodes of the `LayerBrightness`."""

    level: int  # with `node`, where it is brightest
    node: tuple[int, int]
    levels: range  # that it spans
    ratios: Floats  # the largest of the levels next to `level`
    edge: float  # the ratio at its outline
    area: Bools
    ring: Bools  # the layer around it
    width: float  # in traces: its length on a line, the root of its area in a volume

    @cached_property
    def strength(self) -> float:
        """Its brightness against the ordinary and against its own ring, with a little credit for size."""
        inside = float(np.percentile(self.ratios[self.area], 65))
        beside = float(np.percentile(self.ratios[self.ring], 70)) if self.ring.any() else 1
        size = min(self.width / 40, 1) ** 0.2 * min(self.width / 40, 3) ** 0.15
        return float(np.log(inside / np.sqrt(max(beside, 0.8))) * size)

    def repeats(self, other: "Spot") -> bool:
        """Tell whether a good part of this spot is `other`, on the same levels or the next."""
        apart = max(self.levels.start - other.levels.stop, other.levels.start - self.levels.stop)
        return apart < 2 and np.mean(other.area[self.area]).item() > _REPEATED


def bright_spots(brightness: LayerBrightness, allowed: Bools) -> Iterator[Spot]:
    """Yield the spots whose brightest node is `allowed`, brightest first. One may enclose an earlier."""
    ratios, stride = brightness.ratios, brightness.stride
    peaks = np.flatnonzero((ratios >= LEAST_PEAK) & allowed & (ratios == ndimage.maximum_filter(ratios, 3)))
    taken, tried = np.zeros(ratios.shape, bool), 0
    dimensions = max(sum(size > 1 for size in ratios.shape[1:]), 1)
    for peak in peaks[np.argsort(-ratios.ravel()[peaks], kind="stable")]:
        if taken.flat[peak]:
            continue
        if (tried := tried + 1) > _MOST_PEAKS:
            return
        level, row, column = map(int, np.unravel_index(peak, ratios.shape))
        near = ratios[max(level - 1, 0) : level + 2].max(axis=0)
        edge = max(_LEAST_EDGE, float(near[row, column]) ** _EDGE)
        # A dip of a few traces does not cut a spot in two.
        bridged = ndimage.grey_closing(near, 2 * round(_BRIDGE / stride) + 1)
        pieces = ndimage.label((bridged > edge) & (near > _LEAST_EDGE))[0]
        area = pieces == pieces[row, column]
        levels = _thickness(ratios, level, area, edge)
        taken[max(levels.start - 2, 0) : levels.stop + 2, area] = True
        width = stride * float(area.sum()) ** (1 / dimensions)
        if width >= _NARROWEST:
            ring = _ring(area, width / stride) & np.isfinite(brightness.times[level])
            yield Spot(level, (row, column), levels, bridged, edge, area, ring, width)


def _thickness(ratios: Floats, level: int, area: Bools, edge: float) -> range:
    """Return the levels around `level` that are bright over much of `area`."""

    def reach(step: int) -> int:
        last = level
        for other in range(level + step, level + step * (_THICKEST + 1), step):
            gap = abs(other - last) - 1
            if not 0 <= other < len(ratios) or gap > _GAP:
                break
            if np.mean(ratios[other][area] > edge) > (0.7 if gap else 0.4):
                last = other
        return last

    return range(reach(-1), reach(1) + 1)


def _ring(area: Bools, width: float) -> Bools:
    """Return the nodes around `area`, out to half its `width` in nodes, less those that its slope covers."""
    reach = max(round(width / 2), 4)
    (box,) = ndimage.find_objects(area.view(np.uint8))
    box = tuple(slice(max(each.start - reach - 1, 0), each.stop + reach + 1) for each in box)
    distance, ring = ndimage.distance_transform_edt(~area[box]), np.zeros_like(area)
    ring[box] = (distance > 1) & (distance <= reach + 1)
    return ring
