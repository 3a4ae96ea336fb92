"""The user's changes to a body that has grown: smoothing its outline, and dragging it in or out."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools
from tfgui.interpret.beds.body_growth import Node, joined

_BEHIND = 2.5  # traces behind its start that a pull also covers, since the mouse is never quite on the line


def _bulge(shape: tuple[int, ...], start: Node, end: Node) -> Bools:
    """Half an ellipse that stands on `start` and reaches `end`."""
    rows, columns = np.ogrid[-start[0] : shape[0] - start[0], -start[1] : shape[1] - start[1]]
    down, across = np.subtract(end, start)
    length = max(np.hypot(down, across), 1e-6)
    ahead, aside = (rows * down + columns * across) / length, (rows * across - columns * down) / length
    along = ahead / np.where(ahead > 0, length + 0.5, _BEHIND)
    return np.asarray(along**2 + (aside / max(0.9 * length, 3)) ** 2 <= 1)


def reshaped(
    mask: Bools,
    seeds: Sequence[Node],
    smoothing: float,
    pulls: Sequence[tuple[Node, Node, bool]],
    allowed: Bools,
) -> Bools:
    """Pull the outline from each start to its end, outwards or inwards, and smooth it over so many traces.

    Only the pieces that hold a click are kept, so a pull across a neck cuts off what lies beyond it.
    """
    if not pulls and not smoothing:
        return mask
    shaped = mask
    for start, end, outwards in pulls:
        bulge = _bulge(mask.shape, start, end)
        shaped = shaped | bulge if outwards else shaped & ~bulge
    shaped = shaped & allowed
    shaped = kept if (kept := joined(shaped, seeds)).any() else shaped
    if smoothing:
        blurred = ndimage.gaussian_filter(shaped.astype(np.float32), smoothing, mode="nearest")
        # At the level that keeps the area, or smoothing would shrink a channel and so its volume.
        level = np.quantile(blurred[allowed], 1 - shaped.sum() / allowed.sum())
        shaped = (blurred > min(level, 0.99)) & allowed
    return shaped if shaped.any() else mask
